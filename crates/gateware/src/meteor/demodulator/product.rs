//! A filtered sample times the conjugate of an earlier one, with two multipliers in two rounds.

use crate::kit::*;
use meteorgram_model::parameters::PRODUCT_SHIFT;

/// A filtered sample times the conjugate of an earlier one, with two multipliers in two rounds.
/// Its angle is the phase gained between them.
///
/// `x` and `y` must hold from `start` until `done` pulses, four cycles later. All are signed.
#[derive(LogicBlock, Documented, Default)]
pub struct Product {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub x: Signal<In, Bits<8>>,
    pub y: Signal<In, Bits<8>>,
    pub done: Signal<Out, Bit>,
    /// From `done` to the next start; they saturate at 127 and -127.
    pub re: Signal<Out, Bits<8>>,
    pub im: Signal<Out, Bits<8>>,
    /// Bit n: `start` was n + 1 cycles ago.
    steps: DFF<Bits<4>>,
    /// The earlier samples, y over x, the oldest first.
    earlier: Vec<DFF<Bits<16>>>,
    times_x: Multiplier<8, 8>,
    times_y: Multiplier<8, 8>,
    /// x x' + y y' in the first round, and y x' - x y' in the second.
    total: DFF<Bits<17>>,
    real_part: DFF<Bits<8>>,
    imaginary_part: DFF<Bits<8>>,
    shift: Value<4, PRODUCT_SHIFT>,
    /// All ones in the second round: with a carry, that subtracts.
    negate: Signal<Local, Bits<17>>,
    scaled: Saturate<11, 8>,
}

impl Product {
    /// The cycles from `start` to `done`.
    pub const LATENCY: usize = 4;

    /// Multiplies by the sample `lag` starts ago.
    pub fn new(lag: usize) -> Self {
        Self { earlier: (0..lag).map(|_| DFF::default()).collect(), ..Self::default() }
    }
}

#[documented]
impl Logic for Product {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, steps, total, real_part, imaginary_part);
        clock!(self, clock, times_x, times_y);
        self.steps.d.next = (self.steps.q.val() << 1) + self.start.val();
        self.done.next = self.steps.q.val().get_bit(3);
        self.re.next = self.real_part.q.val();
        self.im.next = self.imaginary_part.q.val();

        self.times_x.a.next = self.x.val();
        self.times_y.a.next = self.y.val();
        self.times_x.b.next = self.earlier[0].q.val().get_bits::<8>(0);
        self.times_y.b.next = self.earlier[0].q.val().get_bits::<8>(8);
        if self.steps.q.val().get_bit(0) {
            self.times_x.b.next = self.earlier[0].q.val().get_bits::<8>(8);
            self.times_y.b.next = self.earlier[0].q.val().get_bits::<8>(0);
        }
        self.negate.next = self.steps.q.val().get_bits::<1>(1).to_signed_bits::<17>().to_bits();
        self.total.d.next = self.times_y.product.val().get_bits::<17>(0)
            + (self.times_x.product.val().get_bits::<17>(0) ^ self.negate.val())
            + self.steps.q.val().get_bit(1);

        self.scaled.value.next = self.total.q.val().get_bits::<11>(self.shift.val().index());
        if self.steps.q.val().get_bit(1) {
            self.real_part.d.next = self.scaled.limited.val();
        }
        if self.steps.q.val().get_bit(2) {
            self.imaginary_part.d.next = self.scaled.limited.val();
        }

        for i in 0..self.earlier.len() {
            self.earlier[i].clock.next = self.clock.val();
            self.earlier[i].d.next = self.earlier[i].q.val();
            if self.steps.q.val().get_bit(1) {
                self.earlier[i].d.next =
                    (bit_cast::<16, 8>(self.y.val()) << 8) | bit_cast::<16, 8>(self.x.val());
            }
        }
        for i in 1..self.earlier.len() {
            if self.steps.q.val().get_bit(1) {
                self.earlier[i - 1].d.next = self.earlier[i].q.val();
            }
        }
        if self.reset.val() {
            self.steps.d.next = 0.into();
            for i in 0..self.earlier.len() {
                self.earlier[i].d.next = 0.into();
            }
        }
    }
}
