//! Samples in memory, and what they stand for.

use std::ops::Range;

use crate::simd::vectorized;
use crate::text::hertz;
use crate::{Error, Result, limits};

/// Whether samples are real or complex.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    /// Real samples, as from a receiver's loudspeaker output.
    Audio,
    /// Complex baseband.
    Iq,
}

impl Kind {
    /// Where the signal sits unless the user says otherwise, in Hz.
    pub fn default_center_hz(self) -> f64 {
        match self {
            Self::Audio => 1800.0,
            Self::Iq => 0.0,
        }
    }
}

/// The kind and rate of a stream of [`Block`]s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Signal {
    kind: Kind,
    sample_rate: f64,
    /// Whether the values are 16-bit I/Q, which the receiver can take as they are.
    pub(crate) native: bool,
}

impl Signal {
    /// Fails if the rate, in Hz, is outside the [`limits`].
    pub fn new(kind: Kind, sample_rate: f64) -> Result<Self> {
        if !(limits::MIN_RATE_HZ..=limits::MAX_RATE_HZ).contains(&sample_rate) {
            return Err(Error::PastLimit(format!(
                "a sample rate of {} is outside the limits of {} to {}",
                hertz(sample_rate),
                hertz(limits::MIN_RATE_HZ),
                hertz(limits::MAX_RATE_HZ)
            )));
        }
        Ok(Self { kind, sample_rate, native: false })
    }

    /// Audio or I/Q.
    pub fn kind(self) -> Kind {
        self.kind
    }

    /// Samples a second.
    pub fn sample_rate(self) -> f64 {
        self.sample_rate
    }
}

/// Consecutive samples. Integer formats span -1 to 1; floats keep their own scale.
#[derive(Clone, Copy, Debug, Default)]
pub struct Block<'a> {
    pub(crate) i: &'a [f32],
    /// Empty for audio.
    pub(crate) q: &'a [f32],
}

impl<'a> Block<'a> {
    /// Real samples.
    pub fn audio(samples: &'a [f32]) -> Self {
        Self { i: samples, q: &[] }
    }

    /// Complex samples, as many as the shorter slice has.
    pub fn iq(i: &'a [f32], q: &'a [f32]) -> Self {
        let len = i.len().min(q.len());
        Self { i: &i[..len], q: &q[..len] }
    }

    /// The audio, or the in-phase part.
    pub fn i(self) -> &'a [f32] {
        self.i
    }

    /// The quadrature part; empty for audio.
    pub fn q(self) -> &'a [f32] {
        self.q
    }

    /// The number of samples.
    pub fn len(self) -> usize {
        self.i.len()
    }

    /// Whether there are no samples.
    pub fn is_empty(self) -> bool {
        self.i.is_empty()
    }

    pub(crate) fn slice(self, range: Range<usize>) -> Self {
        Self { i: &self.i[range.clone()], q: self.q.get(range).unwrap_or_default() }
    }

    /// Removes and returns the first `most` samples, or all if there are fewer.
    pub(crate) fn take(&mut self, most: usize) -> Self {
        let count = most.min(self.len());
        let head = self.slice(0..count);
        *self = self.slice(count..self.len());
        head
    }

    pub(crate) fn sample(self, index: usize) -> [f32; 2] {
        [self.i[index], self.q.get(index).copied().unwrap_or(0.0)]
    }

    pub(crate) fn samples(self) -> impl Iterator<Item = [f32; 2]> + Clone + 'a {
        (0..self.len()).map(move |index| self.sample(index))
    }
}

/// The owned form of a [`Block`].
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Planes {
    pub i: Vec<f32>,
    pub q: Vec<f32>,
}

impl Planes {
    pub fn len(&self) -> usize {
        self.i.len()
    }

    pub fn block(&self) -> Block<'_> {
        Block { i: &self.i, q: &self.q }
    }

    pub fn clear(&mut self) {
        self.i.clear();
        self.q.clear();
    }

    /// Appends `block` as samples of `kind`, dropping or zeroing Q if the block is of the other kind.
    pub fn append(&mut self, block: Block<'_>, kind: Kind) {
        self.i.extend_from_slice(block.i);
        if kind == Kind::Iq {
            self.q.extend_from_slice(block.q);
            self.q.resize(self.i.len(), 0.0);
        }
    }

    /// Appends with zeros for values that are not finite, and returns their number.
    pub fn append_finite(&mut self, block: Block<'_>, kind: Kind) -> u64 {
        let start = self.len();
        self.append(block, kind);
        let (i, q) = (&mut self.i[start..], self.q.get_mut(start..).unwrap_or_default());
        vectorized(
            #[inline(always)]
            move || zero_non_finite(i) + zero_non_finite(q),
        )
    }

    pub fn drop_first(&mut self, count: usize) {
        self.i.drain(..count.min(self.i.len()));
        self.q.drain(..count.min(self.q.len()));
    }
}

/// Replaces what is not a usable number with zero, and counts it. Values past 10^12 are damage too:
/// no format is scaled so, and sums of their squares would overflow.
#[inline(always)]
pub(crate) fn zero_non_finite(values: &mut [f32]) -> u64 {
    let usable = |value: f32| value.abs() <= 1e12;
    // Checking first keeps masked stores, which are slow on some processors, out of the usual case.
    if values.iter().fold(true, |all, &value| all & usable(value)) {
        return 0;
    }
    let mut count = 0;
    for value in values.iter_mut().filter(|value| !usable(**value)) {
        *value = 0.0;
        count += 1;
    }
    count
}
