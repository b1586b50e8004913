//! The tracker's three running estimates: carrier, timing and level. Each takes one symbol on
//! `advance`, and shows the result in the next cycle. Errors are signed.

use crate::kit::*;
use meteorgram_model::parameters::{
    DROP_MARGIN, LOOP_SHIFT, MIN_WEIGHT, SAMPLES_PER_BIT, SLIP_LIMIT, STRONG_WEIGHT,
};

// The logic has these as shifts and as tests of single bits.
const _: () = assert!(
    MIN_WEIGHT == 2 && LOOP_SHIFT == 3 && SLIP_LIMIT == 1 << 8 && STRONG_WEIGHT == 0b11_0000
);

/// The tracker's second-order phase-locked loop, which also turns a quarter for each bit.
///
/// With the error e, the angle gains 8 e + drift / 8 and the drift gains e. It takes one symbol on
/// `advance`, and shows the result in the next cycle.
#[derive(LogicBlock, Documented, Default)]
pub struct CarrierLoop {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    /// In 2048ths of a turn, as is `frequency` from sample to sample.
    pub first_phase: Signal<In, Bits<11>>,
    pub frequency: Signal<In, Bits<8>>,
    pub advance: Signal<In, Bit>,
    pub error: Signal<In, Bits<9>>,
    /// The error pulls twice as hard, and as hard again at the next symbol.
    pub is_strong: Signal<In, Bit>,
    pub phase: Signal<Out, Bits<11>>,
    /// In 65536ths of a turn.
    angle: DFF<Bits<16>>,
    /// The sum of the errors, signed.
    drift: DFF<Bits<16>>,
    /// The next step without its own error. This and the next four are in units of 8, the gain.
    coasting: DFF<Bits<13>>,
    free_running: Signal<Local, Bits<13>>,
    pull: Signal<Local, Bits<13>>,
    carried: Signal<Local, Bits<13>>,
    correction: Signal<Local, Bits<13>>,
    /// A quarter of a turn, in the units of `angle` and in those of `coasting`.
    quarter_turn: Value<16, { 1 << 14 }>,
    quarter_step: Value<13, { 1 << (14 - LOOP_SHIFT) }>,
    drift_step: Signal<Local, Bits<16>>,
}

#[documented]
impl Logic for CarrierLoop {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, angle, drift, coasting);
        self.phase.next = self.angle.q.val().get_bits::<11>(5);
        // Four samples of the frequency, and the quarter turn of a bit.
        self.free_running.next = self.frequency.val().to_signed_bits::<13>().to_bits();
        self.free_running.next = (self.free_running.val() << 4) + self.quarter_step.val();
        self.pull.next = self.error.val().to_signed_bits::<13>().to_bits();
        self.carried.next = 0.into();
        if self.is_strong.val() & self.advance.val() {
            self.pull.next = self.pull.val() << 1;
            self.carried.next = self.pull.val();
        }
        if self.start.val() | self.advance.val() {
            self.coasting.d.next = self.free_running.val() + self.carried.val();
        }
        self.correction.next = self.coasting.q.val() + self.pull.val();
        self.drift_step.next =
            self.drift.q.val().get_bits::<13>(3).to_signed_bits::<16>().to_bits();
        if self.start.val() {
            self.angle.d.next =
                (bit_cast::<16, 11>(self.first_phase.val()) << 5) + self.quarter_turn.val();
            self.drift.d.next = 0.into();
        } else if self.advance.val() {
            self.angle.d.next = self.angle.q.val()
                + (bit_cast::<16, 13>(self.correction.val()) << 3)
                + self.drift_step.val();
            self.drift.d.next = (self.drift.q.val().to_signed_bits::<16>()
                + self.error.val().to_signed_bits())
            .to_bits();
        }
    }
}

/// The tracker's symbol timing. Between two equal bits a timing error shows as a phase error with the
/// sign of the tone; a leaky sum of those errors slips the timing by a sample when it reaches 256.
#[derive(LogicBlock, Documented, Default)]
pub struct TimingLoop {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub error: Signal<In, Bits<9>>,
    /// The samples to the next symbol, only in the cycle after `advance`.
    pub stride: Signal<Out, Bits<3>>,
    /// Signed, and less a sixteenth of itself at each step.
    lateness: DFF<Bits<10>>,
    last_bit: DFF<Bit>,
    /// The bit of the last pair that counted. Tones count in turn, so that a phase error cancels.
    last_tone: DFF<Bit>,
    /// The last error, negated if its bit was a zero.
    last_late: DFF<Bits<9>>,
    on_time: Value<3, SAMPLES_PER_BIT>,
    sooner: Value<3, { SAMPLES_PER_BIT - 1 }>,
    later: Value<3, { SAMPLES_PER_BIT + 1 }>,
}

#[documented]
impl Logic for TimingLoop {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, lateness, last_bit, last_tone, last_late);
        self.stride.next = self.on_time.val();
        // The top two bits differ from 256 up and below -256.
        if self.lateness.q.val().get_bit(9) ^ self.lateness.q.val().get_bit(8) {
            self.lateness.d.next = 0.into();
            self.stride.next = self.sooner.val();
            if self.lateness.q.val().get_bit(9) {
                self.stride.next = self.later.val();
            }
        }
        if self.start.val() {
            self.lateness.d.next = 0.into();
            self.last_bit.d.next = false;
            self.last_tone.d.next = false;
        } else if self.advance.val() {
            self.last_bit.d.next = self.data.val();
            self.last_late.d.next = self.error.val();
            if !self.data.val() {
                self.last_late.d.next = bits::<9>(0) - self.error.val();
            }
            if (self.data.val() == self.last_bit.q.val())
                & (self.data.val() != self.last_tone.q.val())
            {
                self.last_tone.d.next = self.data.val();
                self.lateness.d.next = (self.lateness.q.val().to_signed_bits::<10>()
                    + self.last_late.q.val().to_signed_bits()
                    - self.lateness.q.val().get_bits::<6>(4).to_signed_bits())
                .to_bits();
            }
        }
    }
}

/// The trail's level for the tracker: two running means of |x| - |y|, over 32 symbols and over 8.
#[derive(LogicBlock, Documented, Default)]
pub struct Quality {
    pub clock: Signal<In, Clock>,
    pub start: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    pub excess: Signal<In, Bits<9>>,
    /// The trail has neither faded nor stopped short.
    pub alive: Signal<Out, Bit>,
    /// While alive; it saturates at 63.
    pub weight: Signal<Out, Bits<7>>,
    pub is_strong: Signal<Out, Bit>,
    /// 32 times the slow mean, and 8 times the fast one; signed.
    slow: DFF<Bits<14>>,
    fast: DFF<Bits<12>>,
    drop_margin: Value<9, { DROP_MARGIN as usize }>,
    most_weight: Value<7, 63>,
    fast_with_margin: Signal<Local, Bits<9>>,
}

#[documented]
impl Logic for Quality {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, slow, fast);
        self.fast_with_margin.next = self.fast.q.val().get_bits::<9>(3) + self.drop_margin.val();
        // The slow mean is 2 or more, and the fast one with its margin is at least half of it.
        self.alive.next = !self.slow.q.val().get_bit(13)
            & self.slow.q.val().get_bits::<7>(6).any()
            & !self.fast_with_margin.val().get_bit(8)
            & (self.fast_with_margin.val().get_bits::<8>(0) >= self.slow.q.val().get_bits::<8>(6));
        self.weight.next = bit_cast::<7, 6>(self.slow.q.val().get_bits::<6>(5));
        if self.slow.q.val().get_bits::<2>(11).any() {
            self.weight.next = self.most_weight.val();
        }
        // A weight of 48 or more.
        self.is_strong.next =
            !self.slow.q.val().get_bit(13) & self.weight.val().get_bits::<2>(4).all();
        if self.start.val() {
            self.slow.d.next = 0.into();
            self.fast.d.next = 0.into();
        } else if self.advance.val() {
            self.slow.d.next = (self.slow.q.val().to_signed_bits::<14>()
                + self.excess.val().to_signed_bits()
                - self.slow.q.val().get_bits::<9>(5).to_signed_bits())
            .to_bits();
            self.fast.d.next = (self.fast.q.val().to_signed_bits::<12>()
                + self.excess.val().to_signed_bits()
                - self.fast.q.val().get_bits::<9>(3).to_signed_bits())
            .to_bits();
        }
    }
}
