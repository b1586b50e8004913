//! Finds impulses at the converter's rate, where they are still short.
//!
//! Behind a filter an impulse rings for longer than a bit, and takes that bit with it.

/// The running mean of the words' size follows over two to this power words.
pub const MEAN_SHIFT: usize = 6;
/// These bits of the limit are always set, so that a converter's last bits are no impulses.
pub const LEAST_LIMIT: u32 = 15;
/// What lasts longer than this is a rise in level.
pub const LONGEST_IMPULSE_S: f64 = 0.0004;

/// Calls a sample an impulse if I or Q is 4.5 times the mean size: in noise, one word in 3000.
#[derive(Clone, Debug)]
pub struct Blanker {
    longest: u8,
    mean: u32,
    /// Counts up over samples that pass the limit, and down over the others.
    run: u8,
}

impl Blanker {
    /// One that blanks fewer than `longest` samples in a row, and so none if that is zero.
    pub fn new(longest: u8) -> Self {
        Self { longest, mean: 0, run: 0 }
    }

    /// Whether this sample is to be blanked.
    pub fn push(&mut self, sample: crate::Sample) -> bool {
        let mut struck = false;
        for word in sample {
            let size = word.max(!word) as u32;
            let limit = (self.mean >> (MEAN_SHIFT - 2)) + (self.mean >> (MEAN_SHIFT + 1));
            let is_over = size > limit | LEAST_LIMIT;
            // Zero is a squelch, or the unused channel of audio.
            if word != 0 && (!is_over || self.run == self.longest) {
                self.mean = self.mean + size - (self.mean >> MEAN_SHIFT);
            }
            struck |= is_over;
        }
        self.run =
            if struck { (self.run + 1).min(self.longest) } else { self.run.saturating_sub(1) };
        struck && self.run != self.longest
    }
}
