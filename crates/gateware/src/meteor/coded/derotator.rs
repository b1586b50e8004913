//! Reads symbols from the ring, takes a carrier off, and adds them up, one a cycle.

use crate::kit::*;
use crate::meteor::demodulator::correlator::cartesian_table;
use meteorgram_model::coded::*;

const _: () = assert!(TURN == 1 << 11 && PHASE_STEPS == 1 << 6 && PHASE_STRIDE == 1 << 2);

/// Reads symbols from the ring, takes a carrier off, and adds them up, one a cycle.
///
/// `done` pulses six cycles after `last`, or five for a probe. All inputs but those of a symbol
/// must hold until then.
#[derive(LogicBlock, Documented, Default)]
pub struct Derotator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Adds the symbol `index` places after `window`. With `clear` it is the first of a sum.
    pub take: Signal<In, Bit>,
    pub clear: Signal<In, Bit>,
    pub last: Signal<In, Bit>,
    pub window: Signal<In, Bits<11>>,
    pub index: Signal<In, Bits<11>>,
    /// A cycle after `take`: the symbol is subtracted.
    pub negate: Signal<In, Bit>,
    /// The sample of each symbol, the oscillator's step, and a phase in 16ths of a turn.
    pub lane: Signal<In, Bits<2>>,
    pub step: Signal<In, Bits<11>>,
    pub phase: Signal<In, Bits<3>>,
    /// Adds the squares of the symbols.
    pub squared: Signal<In, Bit>,
    /// Leaves the sum alone, and multiplies the symbol by it.
    pub probe: Signal<In, Bit>,
    /// The ring's ports.
    pub read: Signal<Out, Bit>,
    pub number: Signal<Out, Bits<13>>,
    pub stored: Signal<In, Bits<8>>,
    pub done: Signal<Out, Bit>,
    /// The real part of the sum, signed. It stands from two cycles before `done`.
    pub x: Signal<Out, Bits<15>>,
    /// With `done`: the power of the sum, or the signed real part of a probe's product.
    pub dot: Signal<Out, Bits<28>>,
    /// Bit n: `take`, or `last`, was n + 1 cycles ago.
    takes: DFF<Bits<3>>,
    lasts: DFF<Bits<6>>,
    symbol: DFF<Bits<11>>,
    negating: DFF<Bit>,
    /// The symbol's number times the step.
    oscillator: Multiplier<11, 11>,
    /// Q over I of a stored sample, six signed bits each.
    cartesian: Table<12, 8>,
    sum_x: DFF<Bits<15>>,
    sum_y: DFF<Bits<15>>,
    times_x: Multiplier<15, 15>,
    times_y: Multiplier<15, 15>,
    product: DFF<Bits<28>>,
    /// Four bits for each magnitude, the weakest lowest.
    squared_magnitudes: Value<32>,
    /// In 64ths of a turn.
    rotation: Signal<Local, Bits<6>>,
    angle: Signal<Local, Bits<6>>,
    magnitude_place: Signal<Local, Bits<5>>,
    from_magnitude: Signal<Local, Bits<32>>,
    term_x: Signal<Local, Bits<15>>,
    term_y: Signal<Local, Bits<15>>,
}

impl Derotator {
    pub fn new() -> Self {
        let packed =
            SQUARED_MAGNITUDES.iter().rev().fold(0, |word, &it| word << 4 | usize::from(it));
        Self {
            cartesian: cartesian_table(),
            squared_magnitudes: Value::new(packed),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Derotator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, takes, lasts, symbol, negating, sum_x, sum_y, product);
        clock!(self, clock, oscillator, times_x, times_y);
        self.takes.d.next = (self.takes.q.val() << 1) + self.take.val();
        self.lasts.d.next = (self.lasts.q.val() << 1) + (self.take.val() & self.last.val());
        self.done.next =
            self.lasts.q.val().get_bit(5) | (self.probe.val() & self.lasts.q.val().get_bit(4));
        if self.take.val() {
            self.symbol.d.next = self.window.val() + self.index.val();
        }

        self.read.next = self.takes.q.val().get_bit(0);
        self.number.next =
            (bit_cast::<13, 11>(self.symbol.q.val()) << 2) | bit_cast::<13, 2>(self.lane.val());
        self.oscillator.a.next = self.symbol.q.val();
        self.oscillator.b.next = self.step.val();
        self.negating.d.next = self.negate.val();

        self.rotation.next = self.oscillator.product.val().get_bits::<6>(5)
            + (bit_cast::<6, 3>(self.phase.val()) << 2).replace_bit(5, self.negating.q.val());
        self.angle.next =
            (bit_cast::<6, 5>(self.stored.val().get_bits::<5>(0)) << 1) - self.rotation.val();
        self.magnitude_place.next = bit_cast::<5, 3>(self.stored.val().get_bits::<3>(5)) << 2;
        self.from_magnitude.next = self.squared_magnitudes.val() >> self.magnitude_place.val();
        self.cartesian.clock.next = self.clock.val();
        if self.squared.val() {
            // An angle in 64ths of a turn, read as 32nds, is twice as large.
            self.cartesian.address.next =
                (bit_cast::<8, 3>(self.from_magnitude.val().get_bits::<3>(0)) << 5)
                    | bit_cast::<8, 5>(self.angle.val().get_bits::<5>(0));
        } else {
            self.cartesian.address.next = (bit_cast::<8, 3>(self.stored.val().get_bits::<3>(5))
                << 5)
                | bit_cast::<8, 5>(self.angle.val().get_bits::<5>(1));
        }

        self.term_x.next =
            self.cartesian.data.val().get_bits::<6>(0).to_signed_bits::<15>().to_bits();
        self.term_y.next =
            self.cartesian.data.val().get_bits::<6>(6).to_signed_bits::<15>().to_bits();
        if self.take.val() & self.clear.val() {
            self.sum_x.d.next = 0.into();
            self.sum_y.d.next = 0.into();
        } else if self.takes.q.val().get_bit(2) & !self.probe.val() {
            self.sum_x.d.next = self.sum_x.q.val() + self.term_x.val();
            self.sum_y.d.next = self.sum_y.q.val() + self.term_y.val();
        }
        self.x.next = self.sum_x.q.val();

        self.times_x.a.next = self.sum_x.q.val();
        self.times_y.a.next = self.sum_y.q.val();
        self.times_x.b.next = self.sum_x.q.val();
        self.times_y.b.next = self.sum_y.q.val();
        if self.probe.val() {
            self.times_x.b.next = self.term_x.val();
            self.times_y.b.next = self.term_y.val();
        }
        self.product.d.next = self.times_x.product.val().get_bits::<28>(0)
            + self.times_y.product.val().get_bits::<28>(0);
        self.dot.next = self.product.q.val();

        if self.done.val() | self.reset.val() {
            self.takes.d.next = 0.into();
            self.lasts.d.next = 0.into();
        }
    }
}
