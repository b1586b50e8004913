//! Plays ADPCM.

use crate::kit::*;
use meteorgram_model::standalone::adpcm::TOP_SCALE;

/// Decodes a code for each `tick`, by shifts and then additions, in at most 24 cycles.
///
/// `sample` changes only at a tick, and is the one decoded after the tick before. While no code waits, it holds.
#[derive(LogicBlock, Documented, Default)]
pub struct Player {
    pub clock: Signal<In, Clock>,
    /// While this is low the decoder is at its start, and silent.
    pub playing: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    /// One cycle, with two codes, the high one first.
    pub wants: Signal<Out, Bit>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub sample: Signal<Out, Bits<16>>,
    codes: DFF<Bits<8>>,
    /// A bit for each code that waits.
    waiting: DFF<Bits<2>>,
    scale: DFF<Bits<6>>,
    step: DFF<Bits<11>>,
    shifts_left: DFF<Bits<3>>,
    additions_left: DFF<Bits<4>>,
    down: DFF<Bit>,
    predicted: DFF<Bits<16>>,
    played: DFF<Bits<16>>,
    top_scale: Value<6, { TOP_SCALE as usize }>,
    code: Signal<Local, Bits<4>>,
    raised: Signal<Local, Bits<7>>,
    addend: Signal<Local, Bits<16>>,
}

#[documented]
impl Logic for Player {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            codes,
            waiting,
            scale,
            step,
            shifts_left,
            additions_left,
            down,
            predicted,
            played
        );
        self.sample.next = self.played.q.val();
        self.wants.next = self.playing.val() & !self.waiting.q.val().any();
        self.code.next = self.codes.q.val().get_bits::<4>(0);
        if self.waiting.q.val().all() {
            self.code.next = self.codes.q.val().get_bits::<4>(4);
        }
        // Sizes 4 to 7 raise the scale by 2, 4, 6 and 8.
        self.raised.next = bit_cast::<7, 6>(self.scale.q.val())
            + (bit_cast::<7, 2>(self.code.val().get_bits::<2>(0)) << 1)
            + 2;
        self.addend.next = bit_cast::<16, 11>(self.step.q.val());
        if self.down.q.val() {
            self.addend.next = !self.addend.val();
        }

        if self.shifts_left.q.val().any() {
            self.step.d.next = self.step.q.val() << 1;
            self.shifts_left.d.next = self.shifts_left.q.val() - 1;
        } else if self.additions_left.q.val().any() {
            self.predicted.d.next = self.predicted.q.val() + self.addend.val() + self.down.q.val();
            self.additions_left.d.next = self.additions_left.q.val() - 1;
        }
        if self.tick.val() {
            self.played.d.next = self.predicted.q.val();
        }
        if self.tick.val() & self.waiting.q.val().any() {
            self.waiting.d.next = self.waiting.q.val() >> 1;
            // The step is 8 to 15, shifted by the scale's octave, and is added twice the size and once more.
            self.step.d.next =
                bit_cast::<11, 3>(self.scale.q.val().get_bits::<3>(0)).replace_bit(3, true);
            self.shifts_left.d.next = self.scale.q.val().get_bits::<3>(3);
            self.additions_left.d.next = (self.code.val() << 1) + 1;
            self.down.d.next = self.code.val().get_bit(3);
            if !self.code.val().get_bit(2) {
                if self.scale.q.val().any() {
                    self.scale.d.next = self.scale.q.val() - 1;
                }
            } else if self.raised.val().get_bit(6) {
                self.scale.d.next = self.top_scale.val();
            } else {
                self.scale.d.next = self.raised.val().get_bits::<6>(0);
            }
        }
        if self.valid.val() {
            self.codes.d.next = self.data.val();
            self.waiting.d.next = 3.into();
        }
        if !self.playing.val() {
            self.waiting.d.next = 0.into();
            self.scale.d.next = 0.into();
            self.additions_left.d.next = 0.into();
            self.predicted.d.next = 0.into();
        }
    }
}
