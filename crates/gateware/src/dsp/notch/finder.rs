//! Finds narrow lines in what the tones leave over.

use super::scanner::Scanner;
use crate::dsp::arithmetic::{Clip, Octave};
use crate::dsp::fft::Fft;
use crate::kit::*;
use meteorgram_model::fft::FFT_INPUT_LIMIT;
use meteorgram_model::notch::parameters::*;

/// Scaling shifts left and then drops this many bits, so that it need not shift both ways.
const SPARE_BITS: usize = 5;

/// Takes eight blocks, transforms and scans them during the next, and then offers a line a block.
///
/// The transform and the scan take 32,800 cycles, so samples must be 257 cycles apart or more.
#[derive(LogicBlock, Documented, Default)]
pub struct Finder {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub residue: [Signal<In, Bits<16>>; 2],
    pub valid: Signal<In, Bit>,
    /// One cycle, two or more after the block's last sample. It takes the line on offer.
    pub block_ends: Signal<In, Bit>,
    /// The block's size, with four fraction bits.
    pub size: Signal<In, Bits<21>>,
    /// No tone was followed in the block.
    pub may_rest: Signal<In, Bit>,
    pub offers: Signal<Out, Bit>,
    /// In 2^-16 of the sample rate.
    pub line: Signal<Out, Bits<16>>,
    fft: Fft,
    scanner: Scanner,
    size_octave: Octave<21>,
    clips: [Clip<31>; 2],
    taking: DFF<Bit>,
    taken: DFF<Bits<10>>,
    /// How far the samples are shifted left, to fill the transform's range at any level.
    gain: DFF<Bits<5>>,
    scaled: [DFF<Bits<36>>; 2],
    writing: DFF<Bit>,
    was_busy: DFF<Bit>,
    /// The spectra since reset, up to the number after which it may rest.
    scans: DFF<Bits<4>>,
    rest: DFF<Bits<4>>,
    most_gain: Value<5, { SCALED_SIZE_BITS as usize + FRACTION_BITS + SPARE_BITS }>,
    spare_bits: Value<5, SPARE_BITS>,
    limit: Value<31, { FFT_INPUT_LIMIT as usize }>,
    eager_scans: Value<4, { EAGER_SCANS as usize }>,
    rest_blocks: Value<4, { REST_BLOCKS as usize }>,
    wide: Signal<Local, Bits<36>>,
    is_full: Signal<Local, Bit>,
}

#[documented]
impl Logic for Finder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, taking, taken, gain, writing, was_busy, scans, rest);
        clock!(self, clock, fft, scanner);
        for part in 0..2 {
            self.scaled[part].clock.next = self.clock.val();
            self.scaled[part].d.next = self.scaled[part].q.val();
            self.wide.next = self.residue[part].val().to_signed_bits::<36>().to_bits();
            if self.valid.val() {
                self.scaled[part].d.next = self.wide.val() << self.gain.q.val();
            }
            self.clips[part].value.next =
                self.scaled[part].q.val().get_bits::<31>(self.spare_bits.val().index());
            self.clips[part].limit.next = self.limit.val();
        }
        self.writing.d.next = self.valid.val() & self.taking.q.val();
        if self.writing.q.val() {
            self.taken.d.next = self.taken.q.val() + 1;
        }
        self.is_full.next = self.block_ends.val() & self.taking.q.val() & !self.taken.q.val().any();

        self.fft.reset.next = self.reset.val();
        self.fft.write.next = self.writing.q.val();
        self.fft.sample.next = (bit_cast::<32, 16>(self.clips[1].clipped.val().get_bits::<16>(0))
            << 16)
            | bit_cast::<32, 16>(self.clips[0].clipped.val().get_bits::<16>(0));
        self.fft.start.next = self.is_full.val();
        if self.taking.q.val() {
            self.fft.index.next = self.taken.q.val();
        } else {
            self.fft.index.next = self.scanner.index.val();
        }
        self.was_busy.d.next = self.fft.busy.val();

        self.offers.next = self.scanner.found.val() & !self.rest.q.val().any();
        self.line.next = self.scanner.line.val();
        self.scanner.reset.next = self.reset.val();
        self.scanner.start.next = self.was_busy.q.val() & !self.fft.busy.val();
        self.scanner.is_first.next = self.scans.q.val() == 1;
        self.scanner.bin.next = self.fft.bin.val();
        self.scanner.go_on.next = self.block_ends.val() & self.offers.val();

        self.size_octave.value.next = self.size.val();
        if self.is_full.val() {
            self.taking.d.next = false;
            if self.scans.q.val() != self.eager_scans.val() {
                self.scans.d.next = self.scans.q.val() + 1;
            } else if self.may_rest.val() {
                self.rest.d.next = self.rest_blocks.val();
            }
        } else if self.block_ends.val() & !self.taking.q.val() {
            if self.rest.q.val().any() {
                self.rest.d.next = self.rest.q.val() - 1;
            } else if !self.scanner.found.val() {
                self.taking.d.next = true;
                self.gain.d.next = self.most_gain.val() - self.size_octave.octave.val();
            }
        }
        if self.reset.val() {
            self.taking.d.next = false;
            self.taken.d.next = 0.into();
            self.writing.d.next = false;
            self.was_busy.d.next = false;
            self.scans.d.next = 0.into();
            self.rest.d.next = 0.into();
        }
    }
}
