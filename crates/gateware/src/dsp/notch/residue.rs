//! Subtracts the tones from a sample, and measures what is left.

use crate::dsp::arithmetic::{Clip, ToSample};
use crate::kit::*;
use meteorgram_model::notch::parameters::*;

/// The cycles from `subtract` to `residue`. The measures take one more.
pub const DEPTH: usize = 2;

/// `cleaned` is the input less the carriers, and `residue` the input less all tones.
///
/// Both saturate, and are zero if the input is: that is a squelch. The residue is also clipped to
/// four times the size of the last block's output, which keeps impulses from the loops.
#[derive(LogicBlock, Documented, Default)]
pub struct Residue {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// I in the low half.
    pub sample: Signal<In, Bits<32>>,
    pub carriers: [Signal<In, Bits<22>>; 2],
    pub all: [Signal<In, Bits<22>>; 2],
    pub subtract: Signal<In, Bit>,
    /// Follows `subtract` by one cycle.
    pub cleaned: Signal<Out, Bits<32>>,
    pub residue: [Signal<Out, Bits<16>>; 2],
    /// Begins new measures.
    pub block_ends: Signal<In, Bit>,
    /// The mean of |I| + |Q| of the residue, with four fraction bits.
    pub size: Signal<Out, Bits<21>>,
    /// Some sample was not zero.
    pub heard: Signal<Out, Bit>,
    /// The output's envelope dips as that of noise does, and a signal's does not.
    pub is_noisy: Signal<Out, Bit>,
    /// Bit n: `subtract` was n + 1 cycles ago.
    stages: DFF<Bits<2>>,
    less_carriers: [ToSample<23>; 2],
    less_all: [ToSample<23>; 2],
    kept: [DFF<Bits<16>>; 2],
    left: [DFF<Bits<16>>; 2],
    kept_clips: [Clip<16>; 2],
    left_clips: [Clip<16>; 2],
    /// The limit with its bits inverted, so that it is widest at power-up.
    headroom: DFF<Bits<15>>,
    kept_length: DFF<Bits<16>>,
    left_length: DFF<Bits<16>>,
    kept_sum: DFF<Bits<23>>,
    left_sum: DFF<Bits<23>>,
    /// A leaky count of the output's samples that have under half of its size.
    dips: DFF<Bits<10>>,
    any_sound: DFF<Bit>,
    size_shift: Value<5, { BLOCK_BITS - FRACTION_BITS }>,
    limit_shift: Value<5, { BLOCK_BITS - CLIP_SHIFT }>,
    dip_shift: Value<5, { CLIP_SHIFT + 1 }>,
    dips_shift: Value<5, DIPS_SHIFT>,
    clip_floor: Value<23, { CLIP_FLOOR as usize }>,
    noise_dips: Value<10, { NOISE_DIPS as usize }>,
    parts: [Signal<Local, Bits<16>>; 2],
    limit: Signal<Local, Bits<15>>,
    next_limit: Signal<Local, Bits<23>>,
}

#[documented]
impl Logic for Residue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stages, headroom, kept_length, left_length);
        dff_setup!(self, clock, kept_sum, left_sum, dips, any_sound);
        self.stages.d.next = (self.stages.q.val() << 1) + self.subtract.val();
        self.limit.next = !self.headroom.q.val();
        self.parts[0].next = self.sample.val().get_bits::<16>(0);
        self.parts[1].next = self.sample.val().get_bits::<16>(16);
        for part in 0..2 {
            self.less_carriers[part].value.next = (self.parts[part].val().to_signed_bits::<23>()
                - self.carriers[part].val().to_signed_bits())
            .to_bits();
            self.less_all[part].value.next = (self.parts[part].val().to_signed_bits::<23>()
                - self.all[part].val().to_signed_bits())
            .to_bits();
            self.kept_clips[part].value.next = self.kept[part].q.val();
            self.left_clips[part].value.next = self.left[part].q.val();
            self.kept_clips[part].limit.next = bit_cast::<16, 15>(self.limit.val());
            self.left_clips[part].limit.next = bit_cast::<16, 15>(self.limit.val());

            self.kept[part].clock.next = self.clock.val();
            self.left[part].clock.next = self.clock.val();
            self.kept[part].d.next = self.kept[part].q.val();
            self.left[part].d.next = self.left[part].q.val();
            if self.subtract.val() & self.sample.val().any() {
                self.kept[part].d.next = self.less_carriers[part].narrowed.val();
                self.left[part].d.next = self.less_all[part].narrowed.val();
            } else if self.subtract.val() {
                self.kept[part].d.next = 0.into();
                self.left[part].d.next = 0.into();
            } else if self.stages.q.val().get_bit(0) {
                self.left[part].d.next = self.left_clips[part].clipped.val();
            }
            self.residue[part].next = self.left[part].q.val();
        }
        self.cleaned.next = (bit_cast::<32, 16>(self.kept[1].q.val()) << 16)
            | bit_cast::<32, 16>(self.kept[0].q.val());

        if self.stages.q.val().get_bit(0) {
            self.kept_length.d.next = self.kept_clips[0].size.val() + self.kept_clips[1].size.val();
            self.left_length.d.next = self.left_clips[0].size.val() + self.left_clips[1].size.val();
            self.any_sound.d.next = self.any_sound.q.val() | self.sample.val().any();
        }
        if self.stages.q.val().get_bit(1) {
            self.kept_sum.d.next =
                self.kept_sum.q.val() + bit_cast::<23, 16>(self.kept_length.q.val());
            self.left_sum.d.next =
                self.left_sum.q.val() + bit_cast::<23, 16>(self.left_length.q.val());
            if self.kept_length.q.val()
                < (bit_cast::<16, 15>(self.limit.val()) >> self.dip_shift.val())
            {
                self.dips.d.next = self.dips.q.val() + 1;
            }
        }
        self.size.next =
            bit_cast::<21, 20>(self.left_sum.q.val().get_bits::<20>(self.size_shift.val().index()));
        self.heard.next = self.any_sound.q.val();
        self.is_noisy.next = self.dips.q.val() >= self.noise_dips.val();

        self.next_limit.next =
            (self.kept_sum.q.val() >> self.limit_shift.val()) + self.clip_floor.val();
        if self.block_ends.val() | self.reset.val() {
            self.kept_sum.d.next = 0.into();
            self.left_sum.d.next = 0.into();
            self.any_sound.d.next = false;
            self.dips.d.next = self.dips.q.val() - (self.dips.q.val() >> self.dips_shift.val());
            self.headroom.d.next = !self.next_limit.val().get_bits::<15>(0);
            if self.next_limit.val().get_bits::<8>(15).any() | self.reset.val() {
                self.headroom.d.next = 0.into();
            }
        }
        if self.reset.val() {
            self.stages.d.next = 0.into();
            self.dips.d.next = 0.into();
        }
    }
}
