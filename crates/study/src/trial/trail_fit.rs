//! A burst's peak and decay, and whether it is the trial's own signal.

use super::block::BLOCK_BITS;
use meteorgram_model::parameters::SAMPLES_PER_BIT;
use meteorgram_protocol::Frame;
use num_complex::Complex32;
use std::ops::Range;

/// The decay is fitted from the first block with this share of the highest level.
const NEAR_THE_TOP: f64 = 0.7;
/// It is fitted down to this share, or to this Eb/N0 if that is higher. Other trails spoil the rest.
const LOWEST_SHARE: f64 = 1.0 / 30.0;
const LOWEST_LEVEL: f64 = 2.0;
/// A slower decay than this is none.
const LONGEST_TAU_BLOCKS: f64 = 1e4;

const MOST_COMPARED_BITS: usize = 10 * BLOCK_BITS;
/// Of the best match's size. The trial's signal gives about 0.8 at 10 dB.
const LEAST_MATCH: f32 = 0.4;
/// Noise matches at its best place to about 3.2 over the root of the bits compared.
const NOISE_MATCH: f32 = 4.2;

pub(super) struct Fit {
    pub peak: f64,
    /// The time constant of the amplitude.
    pub tau_blocks: Option<f64>,
    /// The blocks that it was fitted to.
    pub strong: Range<usize>,
}

/// Fits an exponential to a trail's levels, as ratios. The highest level alone would overstate the
/// peak by its noise, and understate it by the decay within a block.
pub(super) fn fit(levels: &[f64]) -> Option<Fit> {
    // The first block is only partly filled.
    let highest =
        levels.iter().skip(1).copied().reduce(f64::max).filter(|&it| it > LOWEST_LEVEL)?;
    let top = 1 + levels[1..].iter().position(|&level| level >= NEAR_THE_TOP * highest)?;
    let lowest = LOWEST_LEVEL.max(LOWEST_SHARE * highest);
    let last = levels.iter().rposition(|&level| level == highest)?;
    let end = last + levels[last..].iter().take_while(|&&level| level > lowest).count();
    let strong = top..end;

    let logs: Vec<f64> =
        levels[top..end].iter().map(|level| libm::log(level.max(lowest))).collect();
    let (count, middle) = (logs.len() as f64, (logs.len() - 1) as f64 / 2.0);
    let moment: f64 = logs.iter().zip(0..).map(|(log, at)| (f64::from(at) - middle) * log).sum();
    let fall = -12.0 * moment / (count * (count * count - 1.0));
    if count < 2.0 || fall < 2.0 / LONGEST_TAU_BLOCKS {
        return Some(Fit { peak: highest, tau_blocks: None, strong });
    }
    let before_top = 0.5 + (levels[top - 1] / levels[top]).clamp(0.0, 1.0);
    let fitted = libm::exp(logs.iter().sum::<f64>() / count + fall * (middle + before_top));
    // The line would pass far above a trail that rises slowly and then stops short.
    let peak = fitted.min(1.1 * highest * libm::exp(fall * before_top));
    Some(Fit { peak, tau_blocks: Some(2.0 / fall), strong })
}

/// Whether the phase steps of `samples` follow some part of the repeating frame. The frequency
/// offset and an inverted spectrum do not matter.
pub(super) fn carries(samples: &[Complex32], frame: &Frame) -> bool {
    let cycle = frame.bits().iter().by_vals().map(|bit| if bit { 1.0 } else { -1.0 });
    let mut signs: Vec<f32> = cycle.collect();
    let period = signs.len();
    signs.extend((0..MOST_COMPARED_BITS).map(|at| signs[at % period]).collect::<Vec<_>>());
    (0..SAMPLES_PER_BIT).any(|timing| {
        let edges = samples.iter().skip(timing).step_by(SAMPLES_PER_BIT);
        let steps = edges.clone().zip(edges.skip(1)).map(|(then, now)| now * then.conj());
        // Only the phase counts, or one impulse would match anything.
        let steps = steps.map(|step| step / step.norm_sqr().sqrt().max(f32::MIN_POSITIVE));
        let steps: Vec<Complex32> = steps.take(MOST_COMPARED_BITS).collect();
        let bits = steps.len() as f32;
        let needed = bits * LEAST_MATCH.max(NOISE_MATCH / bits.sqrt());
        (0..period).any(|place| {
            let sum: Complex32 =
                steps.iter().zip(&signs[place..]).map(|(it, sign)| it * sign).sum();
            sum.norm_sqr() > needed * needed
        })
    })
}
