//! A second look at the first seconds, which passed before the notch knew their carriers.

use crate::lanes::mirror;
use meteorgram_model::Sample;
use meteorgram_model::notch::Notch;

/// The samples after which a look is due: when strong carriers are known, and when all are.
const LOOKS: [usize; 2] = [14_400, 48_000];
/// The notch goes to and fro over a short opening until it has heard this many samples.
const PRACTICE: usize = 48_000;
/// A shorter opening holds no frame.
const SHORTEST: usize = 512;

#[derive(Default)]
pub struct Opening {
    samples: Vec<Sample>,
    /// The carriers that the last look took out.
    carriers: usize,
    is_over: bool,
}

impl Opening {
    /// The samples until the next look.
    pub fn room(&self) -> usize {
        let next = LOOKS.into_iter().find(|&look| !self.is_over && look > self.samples.len());
        next.map_or(usize::MAX, |look| look - self.samples.len())
    }

    /// Keeps up to [`room`](Self::room) samples, as they were before the notch.
    pub fn push(&mut self, samples: &[Sample]) {
        if !self.is_over {
            self.samples.extend(samples);
        }
    }

    /// The cleaned samples, and the notch that cleaned them, if a look is due and would show more.
    pub fn look_if_due(&mut self, notch: &Notch) -> Option<(Vec<Sample>, Notch)> {
        let is_due = LOOKS.contains(&self.samples.len());
        let look = (is_due && notch.carriers().count() > self.carriers).then(|| self.clean(notch));
        if self.samples.len() == LOOKS[1] {
            *self = Self { is_over: true, ..Self::default() };
        }
        look
    }

    /// The same at the end of the recording, when the notch may not have had time.
    pub fn last_look(
        &mut self,
        notch: &Notch,
        has_delivered: bool,
    ) -> Option<(Vec<Sample>, Notch)> {
        let known = self.carriers;
        let may_help = notch.carriers().count() > known || !has_delivered;
        let look = (may_help && self.samples.len() >= SHORTEST).then(|| self.clean(notch));
        self.is_over = true;
        look.filter(|_| self.carriers > known)
    }

    fn clean(&mut self, notch: &Notch) -> (Vec<Sample>, Notch) {
        let (mut notch, mut cleaned) = (notch.clone(), Vec::new());
        for is_backward in [true, false].repeat(PRACTICE.div_ceil(2 * self.samples.len())) {
            cleaned.clone_from(&self.samples);
            if is_backward {
                cleaned.reverse();
                mirror(&mut cleaned);
            }
            notch.turn_back();
            notch.clean(&mut cleaned);
        }
        self.carriers = notch.carriers().count();
        (cleaned, notch)
    }
}
