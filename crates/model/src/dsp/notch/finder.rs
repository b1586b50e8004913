//! Finds narrow lines in a running mean of the logarithm of the spectrum.
//!
//! In the logarithm a burst counts for no more than the noise before it.

use super::parameters::*;
use crate::Sample;
use crate::dsp::fft::{FFT_BITS, FFT_INPUT_LIMIT, FFT_LEN, Planes, place_of, transform};

/// The places of the bins, from the lowest frequency to the highest.
static PLACES: [u16; FFT_LEN] = {
    let (mut places, mut position) = ([0; FFT_LEN], 0);
    while position < FFT_LEN {
        places[position] = place_of(position ^ (FFT_LEN / 2)) as u16;
        position += 1;
    }
    places
};

#[derive(Clone, Debug)]
pub struct Finder {
    samples: Planes,
    /// How many samples have been taken. None while the last spectrum's lines are handed out.
    taken: Option<usize>,
    /// The octave of the size by which the samples are scaled.
    octave: u32,
    sums: [i16; FFT_LEN],
    /// The highest frequency first.
    lines: Vec<i16>,
    scans: u8,
    rest: u8,
}

impl Default for Finder {
    fn default() -> Self {
        let samples = [[0; FFT_LEN]; 2];
        let (sums, lines) = ([0; FFT_LEN], Vec::new());
        Self { samples, taken: None, octave: 0, sums, lines, scans: 0, rest: 0 }
    }
}

impl Finder {
    /// Takes a whole block and its size. Gives a line's frequency, in 2^-16 of the sample rate.
    pub fn push(&mut self, block: &[Sample; BLOCK_LEN], size: i32, may_rest: bool) -> Option<i16> {
        let Some(taken) = self.taken else {
            if self.rest > 0 {
                self.rest -= 1;
                return None;
            }
            if self.lines.is_empty() {
                (self.taken, self.octave) = (Some(0), (size | 1).ilog2());
            }
            return self.lines.pop();
        };
        let limit = i32::from(FFT_INPUT_LIMIT);
        let scale = |part: i16| {
            let scaled =
                i32::from(part) << (SCALED_SIZE_BITS + FRACTION_BITS as u32) >> self.octave;
            scaled.clamp(-limit, limit) as i16
        };
        let [i, q] = &mut self.samples;
        for ((i, q), sample) in i[taken..].iter_mut().zip(&mut q[taken..]).zip(block) {
            (*i, *q) = (scale(sample[0]), scale(sample[1]));
        }
        self.taken = Some(taken + BLOCK_LEN).filter(|&taken| taken < FFT_LEN);
        if self.taken.is_none() {
            self.scan();
            self.rest = if may_rest && self.scans == EAGER_SCANS { REST_BLOCKS } else { 0 };
            self.scans = (self.scans + 1).min(EAGER_SCANS);
        }
        None
    }

    /// Gives up the samples taken so far, which the next ones do not continue.
    pub fn restart(&mut self) {
        self.taken = None;
    }

    fn scan(&mut self) {
        transform(&mut self.samples);
        let mut bins = [[0; FFT_LEN]; 2];
        for (position, &place) in PLACES.iter().enumerate() {
            let place = usize::from(place) % FFT_LEN;
            (bins[0][position], bins[1][position]) =
                (self.samples[0][place], self.samples[1][place]);
        }
        let mut levels = [0; FFT_LEN];
        for at in 1..FFT_LEN - 1 {
            // A Hann window, applied to the spectrum.
            let windowed = |bins: &[i16; FFT_LEN]| {
                (2 * i32::from(bins[at]) - i32::from(bins[at - 1]) - i32::from(bins[at + 1])).abs()
            };
            levels[at] = quarter_octaves(super::length(windowed(&bins[0]), windowed(&bins[1])));
        }
        for (sum, level) in self.sums.iter_mut().zip(levels) {
            *sum += level - (*sum >> SMOOTHING_SHIFT);
        }
        for at in (1 + VALLEY_REACH..FFT_LEN - 1 - VALLEY_REACH).rev() {
            let is_there = || (levels[at] << SMOOTHING_SHIFT) + GONE_MARGIN >= self.sums[at];
            if levels[at] >= LOUD_LEVEL && is_there() && is_line(&self.sums[at - VALLEY_REACH..]) {
                self.lines.push((at as i16 - (FFT_LEN / 2) as i16) << (16 - FFT_BITS));
            }
        }
    }
}

/// Whether the middle sum is a peak that stands clear of the valleys.
fn is_line(sums: &[i16]) -> bool {
    let (below, [before, peak, after], above) = (
        &sums[..VALLEY_REACH - 1],
        [0, 1, 2].map(|next| sums[VALLEY_REACH - 1 + next]),
        &sums[VALLEY_REACH + 2..=2 * VALLEY_REACH],
    );
    let has_valley = |side: &[i16]| side.iter().any(|&sum| sum + CONTRAST <= peak);
    peak > before && peak >= after && has_valley(below) && has_valley(above)
}

/// The octave, and the two bits after the leading one. A float's top bits are just that.
fn quarter_octaves(length: i32) -> i16 {
    let top_bits = |value: f32| (value.to_bits() >> (f32::MANTISSA_DIGITS - 3)) as i16;
    top_bits((length | 1) as f32) - top_bits(1.0)
}
