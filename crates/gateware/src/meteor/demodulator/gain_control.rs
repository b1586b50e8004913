//! Scales samples to the noise floor, limits them and blanks impulses.

use crate::kit::*;
use meteorgram_model::parameters::*;

/// Keeps two running medians of the level: a fast one, and the slow noise floor.
///
/// The gain follows the floor and not the signal, so a strong trail counts for more than a weak
/// one. Levels are logarithms, so gain is a subtraction, and a median moves one step towards each
/// sample. `done` follows `valid` by one cycle. It needs a reset after power-up.
#[derive(LogicBlock, Documented, Default)]
pub struct GainControl {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    /// The sample is zero, as from a squelch, and says nothing about the noise.
    pub zero: Signal<In, Bit>,
    /// In eighths of an octave.
    pub level: Signal<In, Bits<7>>,
    /// In 32nds of a turn.
    pub phase: Signal<In, Bits<5>>,
    pub done: Signal<Out, Bit>,
    /// Three bits of magnitude in 3 dB steps over five of phase; the magnitude saturates.
    pub stored: Signal<Out, Bits<8>>,
    /// The fast median of `level`.
    pub running_level: Signal<Out, Bits<7>>,
    /// That level has come down from where it starts.
    pub warm: Signal<Out, Bit>,
    finished: DFF<Bit>,
    result: DFF<Bits<8>>,
    running: DFF<Bits<7>>,
    /// The slow median, with ten fraction bits.
    floor: DFF<Bits<17>>,
    /// The samples since reset, until the floor moves by itself.
    warmed: DFF<Bits<9>>,
    max_level: Value<7, { MAX_LEVEL as usize }>,
    fraction_bits: Value<5, FLOOR_FRACTION_BITS>,
    headroom: Value<8, { FLOOR_HEADROOM as usize }>,
    warm_up: Value<9, { WARM_UP_SAMPLES as usize }>,
    impulse_margin: Value<8, { IMPULSE_MARGIN as usize }>,
    magnitude_offset: Value<9, { MAGNITUDE_OFFSET as usize }>,
    /// Silence, and the ends of the range of a sample that counts.
    blanked: Value<3, 0>,
    weakest: Value<3, 1>,
    strongest: Value<3, 7>,
    running_down: MinusOne<7>,
    floor_down: MinusOne<17>,
    floor_level_down: Value<17, { usize::MAX << FLOOR_FRACTION_BITS }>,
    whole_floor: Signal<Local, Bits<7>>,
    /// Signed, and so is `scaled`.
    above_floor: Signal<Local, Bits<9>>,
    scaled: Signal<Local, Bits<9>>,
    magnitude: Signal<Local, Bits<3>>,
    floor_step: Signal<Local, Bits<17>>,
    running_step: Signal<Local, Bits<7>>,
}

impl GainControl {
    /// The cycles from `valid` to `done`.
    pub const LATENCY: usize = 1;
}

#[documented]
impl Logic for GainControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, finished, result, running, floor, warmed);
        self.done.next = self.finished.q.val();
        self.stored.next = self.result.q.val();
        self.running_level.next = self.running.q.val();
        self.warm.next = self.warmed.q.val() == self.warm_up.val();
        self.finished.d.next = self.valid.val();

        self.whole_floor.next = self.floor.q.val().get_bits::<7>(self.fraction_bits.val().index());
        self.above_floor.next =
            bit_cast::<9, 7>(self.level.val()) - bit_cast::<9, 7>(self.whole_floor.val());
        self.scaled.next = self.above_floor.val() + self.magnitude_offset.val();
        // Four levels make one step of 3 dB.
        self.magnitude.next = self.scaled.val().get_bits::<3>(2);
        if bit_cast::<8, 7>(self.level.val())
            > bit_cast::<8, 7>(self.running.q.val()) + self.impulse_margin.val()
        {
            self.magnitude.next = self.blanked.val();
        } else if self.scaled.val().get_bit(8) | (self.scaled.val().get_bits::<6>(2) == 0) {
            self.magnitude.next = self.weakest.val();
        } else if self.scaled.val().get_bits::<3>(5).any() {
            self.magnitude.next = self.strongest.val();
        }

        // After a long strong trail the floor falls by a whole level a sample, to be ready for the next.
        self.floor_step.next = 1.into();
        if bit_cast::<8, 7>(self.whole_floor.val())
            > bit_cast::<8, 7>(self.running.q.val()) + self.headroom.val()
        {
            self.floor_step.next = self.floor_level_down.val();
        } else if self.above_floor.val().get_bit(8) {
            self.floor_step.next = self.floor_down.val();
        }
        self.running_step.next = 1.into();
        if self.level.val() < self.running.q.val() {
            self.running_step.next = self.running_down.val();
        }

        if self.valid.val() {
            self.result.d.next = 0.into();
            if !self.zero.val() {
                self.result.d.next = (bit_cast::<8, 3>(self.magnitude.val()) << 5)
                    | bit_cast::<8, 5>(self.phase.val());
                self.running.d.next = self.running.q.val() + self.running_step.val();
                self.floor.d.next = self.floor.q.val() + self.floor_step.val();
                if !self.warm.val() {
                    self.warmed.d.next = self.warmed.q.val() + 1;
                    self.floor.d.next =
                        bit_cast::<17, 7>(self.running.q.val()) << self.fraction_bits.val();
                }
            }
        }
        // Both start high, so that the first samples are not taken for impulses.
        if self.reset.val() {
            self.finished.d.next = false;
            self.running.d.next = self.max_level.val();
            self.floor.d.next = bit_cast::<17, 7>(self.max_level.val()) << self.fraction_bits.val();
            self.warmed.d.next = 0.into();
        }
    }
}
