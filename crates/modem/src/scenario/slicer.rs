//! Stands for the radio's FSK slicer, which comes before a receiver of sliced bits.

use meteorgram_model::{Sample, Subclocks};
use std::collections::VecDeque;

/// Averages three quarters of a bit, and gives the sign of the phase gained over half a bit.
pub struct Slicer {
    /// The latest samples, the newest first.
    recent: VecDeque<Sample>,
    taps: usize,
    lag: usize,
}

impl Slicer {
    pub fn new(subclocks: Subclocks) -> Self {
        let (taps, lag) = (3 * subclocks.get() / 4, subclocks.get() / 2);
        Self { recent: vec![[0; 2]; taps + lag].into(), taps, lag }
    }

    pub fn slice(&mut self, sample: Sample) -> Sample {
        self.recent.pop_back();
        self.recent.push_front(sample);
        let filtered = |age: usize| {
            let taps = self.recent.range(age..age + self.taps);
            taps.fold((0, 0), |(i, q), tap| (i + i64::from(tap[0]), q + i64::from(tap[1])))
        };
        let (now, then) = (filtered(0), filtered(self.lag));
        [if now.1 * then.0 >= now.0 * then.1 { 1 } else { -1 }, 0]
    }
}
