//! Scales samples to the noise floor, limits them and blanks impulses.

use crate::kit::*;
use meteorgram_model::parameters::*;

/// `done` follows `valid` by one cycle. It needs a reset after power-up.
#[derive(LogicBlock, Default)]
pub struct GainControl {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub zero: Signal<In, Bit>,
    pub level: Signal<In, Bits<7>>,
    pub phase: Signal<In, Bits<5>>,
    pub done: Signal<Out, Bit>,
    /// Three bits of magnitude in 3 dB steps over five of phase; the magnitude saturates.
    pub stored: Signal<Out, Bits<8>>,
    /// The fast median of `level`.
    pub running_level: Signal<Out, Bits<7>>,
    finished: DFF<Bit>,
    result: DFF<Bits<8>>,
    running: DFF<Bits<7>>,
    floor: DFF<Bits<17>>,
    warmed: DFF<Bits<9>>,
    max_level: Value<7, { MAX_LEVEL as usize }>,
    fraction_bits: Value<5, FLOOR_FRACTION_BITS>,
    headroom: Value<8, { FLOOR_HEADROOM as usize }>,
    warm_up: Value<9, { WARM_UP_SAMPLES as usize }>,
    impulse_margin: Value<8, { IMPULSE_MARGIN as usize }>,
    magnitude_offset: Value<9, { MAGNITUDE_OFFSET as usize }>,
    whole_floor: Signal<Local, Bits<7>>,
    above_floor: Signal<Local, Bits<9>>,
    scaled: Signal<Local, Bits<9>>,
    magnitude: Signal<Local, Bits<3>>,
    floor_step: Signal<Local, Bits<17>>,
    running_step: Signal<Local, Bits<7>>,
}

impl Logic for GainControl {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, finished, result, running, floor, warmed);
        self.done.next = self.finished.q.val();
        self.stored.next = self.result.q.val();
        self.running_level.next = self.running.q.val();
        self.finished.d.next = self.valid.val();

        self.whole_floor.next = self.floor.q.val().get_bits::<7>(self.fraction_bits.val().index());
        self.above_floor.next =
            bit_cast::<9, 7>(self.level.val()) - bit_cast::<9, 7>(self.whole_floor.val());
        self.scaled.next = self.above_floor.val() + self.magnitude_offset.val();
        self.magnitude.next = self.scaled.val().get_bits::<3>(2);
        if bit_cast::<8, 7>(self.level.val())
            > bit_cast::<8, 7>(self.running.q.val()) + self.impulse_margin.val()
        {
            self.magnitude.next = 0.into();
        } else if self.scaled.val().get_bit(8) | (self.scaled.val().get_bits::<6>(2) == 0) {
            self.magnitude.next = 1.into();
        } else if self.scaled.val().get_bits::<3>(5).any() {
            self.magnitude.next = 7.into();
        }

        self.floor_step.next = 1.into();
        if bit_cast::<8, 7>(self.whole_floor.val())
            > bit_cast::<8, 7>(self.running.q.val()) + self.headroom.val()
        {
            self.floor_step.next = bits::<17>(0x1FFFF) << self.fraction_bits.val();
        } else if self.above_floor.val().get_bit(8) {
            self.floor_step.next = 0x1FFFF.into();
        }
        self.running_step.next = 1.into();
        if self.level.val() < self.running.q.val() {
            self.running_step.next = 127.into();
        }

        if self.valid.val() {
            self.result.d.next = 0.into();
            if !self.zero.val() {
                self.result.d.next = (bit_cast::<8, 3>(self.magnitude.val()) << 5)
                    | bit_cast::<8, 5>(self.phase.val());
                self.running.d.next = self.running.q.val() + self.running_step.val();
                self.floor.d.next = self.floor.q.val() + self.floor_step.val();
                if self.warmed.q.val() != self.warm_up.val() {
                    self.warmed.d.next = self.warmed.q.val() + 1;
                    self.floor.d.next =
                        bit_cast::<17, 7>(self.running.q.val()) << self.fraction_bits.val();
                }
            }
        }
        if self.reset.val() {
            self.finished.d.next = false;
            self.running.d.next = self.max_level.val();
            self.floor.d.next = bit_cast::<17, 7>(self.max_level.val()) << self.fraction_bits.val();
            self.warmed.d.next = 0.into();
        }
    }
}
