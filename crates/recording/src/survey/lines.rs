//! The mark of MSK. Squaring it leaves two lines, as far apart as the bit rate, either side of
//! twice its centre.

use crate::signal::Planes;
use crate::simd::vectorized;
use crate::spectrum::quantile;

/// A line may lie this many bins from its place, for a sound card that is 0.7% off its rate.
const SLACK_BINS: usize = 2;
const NEIGHBOURHOOD_BINS: usize = 64;
/// Both lines must be this far above the median around them. Noise does so at about one in 10^8 places.
const SIGNIFICANCE: f32 = 16.0;
/// Impulses in step with the mains leave a comb. Its teeth around a line have this share of the
/// line's power at least, stand this far above the median, and fill more bins than this.
const TOOTH_SHARE: f32 = 0.25;
const TOOTH_SIGNIFICANCE: f32 = 8.0;
const MOST_TEETH: usize = 3;

/// Doubles each sample's phase. Keeping its magnitude keeps impulses from drowning the lines.
pub(super) fn square(samples: &mut Planes) {
    vectorized(
        #[inline(always)]
        || {
            for (i, q) in samples.i.iter_mut().zip(&mut samples.q) {
                let scale = 1.0 / (*i * *i + *q * *q + f32::MIN_POSITIVE).sqrt();
                (*i, *q) = ((*i * *i - *q * *q) * scale, 2.0 * *i * *q * scale);
            }
        },
    );
}

/// The spectrum of squared samples. Its bins wrap round, and their number is a power of two.
pub(super) struct Lines<'a> {
    powers: &'a [f32],
    /// The highest power within the slack of each bin.
    highest: Vec<f32>,
}

impl<'a> Lines<'a> {
    pub fn new(powers: &'a [f32]) -> Self {
        let mut highest = powers.to_vec();
        for shift in 1..=SLACK_BINS {
            let raise =
                |(high, &near): (&mut f32, &f32)| *high = if near > *high { near } else { *high };
            highest.iter_mut().zip(&powers[shift..]).for_each(raise);
            highest[shift..].iter_mut().zip(powers).for_each(raise);
        }
        Self { powers, highest }
    }

    fn wrap(&self, bin: usize) -> usize {
        bin & (self.powers.len() - 1)
    }

    pub fn weaker(&self, pair: [usize; 2]) -> f32 {
        let [low, high] = pair.map(|bin| self.highest[self.wrap(bin)]);
        if low < high { low } else { high }
    }

    /// Whether both stand out, from the noise and from other lines.
    pub fn are_msk(&self, pair: [usize; 2]) -> bool {
        pair.into_iter().all(|bin| {
            let (first, line) =
                (bin + self.powers.len() - NEIGHBOURHOOD_BINS, self.highest[self.wrap(bin)]);
            let around: [f32; 2 * NEIGHBOURHOOD_BINS + 1] =
                std::array::from_fn(|next| self.powers[self.wrap(first + next)]);
            let median = quantile(&mut { around }, 0.5);
            let tooth = (TOOTH_SHARE * line).max(TOOTH_SIGNIFICANCE * median);
            let beside =
                (0..around.len()).filter(|at| at.abs_diff(NEIGHBOURHOOD_BINS) > 3 * SLACK_BINS);
            // A payload of one tone leaves the other in short pieces, whose line is a comb too.
            let may_be_comb = pair.iter().any(|&other| self.highest[self.wrap(other)] > line);
            line > SIGNIFICANCE * median
                && (may_be_comb || beside.filter(|&at| around[at] > tooth).count() <= MOST_TEETH)
        })
    }
}
