//! How far the filtered noise is above white noise.

use crate::kit::*;
use meteorgram_model::coded::{MAX_EXCESS, NOISE_LEVEL};

const _: () = assert!(MAX_EXCESS == 15);

/// How far the median level is above that of white noise: four bits of levels over a fraction.
#[derive(LogicBlock, Documented, Default)]
pub struct Excess<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub level: Signal<In, Bits<5>>,
    /// Moves one step towards `level`, or with `jump` to `target`.
    pub follow: Signal<In, Bit>,
    pub jump: Signal<In, Bit>,
    pub target: Signal<In, Bits<W>>,
    pub value: Signal<Out, Bits<W>>,
    /// `level` less the excess, and not under zero.
    pub scaled: Signal<Out, Bits<5>>,
    excess: DFF<Bits<W>>,
    above_noise: AtLeast<5>,
    fraction_bits: Value<4>,
    down: MinusOne<W>,
    /// Under a borrow.
    difference: Signal<Local, Bits<6>>,
    change: Signal<Local, Bits<W>>,
    at_end: Signal<Local, Bit>,
}

impl<const W: usize> Excess<W> {
    pub fn new() -> Self {
        Self {
            above_noise: AtLeast::new(NOISE_LEVEL as usize),
            fraction_bits: Value::new(W - 4),
            ..Self::default()
        }
    }
}

#[documented]
impl<const W: usize> Logic for Excess<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, excess);
        self.value.next = self.excess.q.val();
        self.difference.next = bit_cast::<6, 5>(self.level.val())
            - bit_cast::<6, 4>(self.excess.q.val().get_bits::<4>(self.fraction_bits.val().index()));
        self.scaled.next = self.difference.val().get_bits::<5>(0);
        if self.difference.val().get_bit(5) {
            self.scaled.next = 0.into();
        }
        self.above_noise.value.next = self.scaled.val();
        self.change.next = self.down.val();
        self.at_end.next = !self.excess.q.val().any();
        if self.above_noise.reached.val() {
            self.change.next = 1.into();
            self.at_end.next = self.excess.q.val().all();
        }
        if self.reset.val() {
            self.excess.d.next = 0.into();
        } else if self.follow.val() & self.jump.val() {
            self.excess.d.next = self.target.val();
        } else if self.follow.val() & !self.at_end.val() {
            self.excess.d.next = self.excess.q.val() + self.change.val();
        }
    }
}
