//! Measures a marker's frequency, timing and phase by trying them against the stored samples.

use crate::meteor::demodulator::correlator::{Correlator, Path, Unmodulated};
use crate::meteor::demodulator::sum::Carrier;
use crate::meteor::parameters::{COARSE_STEP, MARKER_BITS, PHASE_BITS, POWER_SHIFT, TIMINGS};

/// Where the tracker starts.
#[derive(Clone, Copy, Debug)]
pub struct Estimate {
    /// The offset of the first sample after the marker's first bit edge.
    pub timing: usize,
    pub carrier: Carrier,
}

/// Searches frequencies from `-range` to `range`. Of equal powers the first tried wins.
pub fn search(
    history: &Correlator,
    path: Path,
    marker: &[bool; MARKER_BITS],
    range: i32,
) -> Estimate {
    let timings: [Unmodulated; TIMINGS] =
        std::array::from_fn(|timing| history.unmodulate(path, timing, marker));
    // Power, timing and frequency.
    let mut best = (0, TIMINGS / 2, 0);
    let consider = |best: &mut (i32, usize, i32), timing: usize, frequency| {
        let sum = timings[timing].correlate(Carrier { phase: 0, frequency });
        let power = (sum.x >> POWER_SHIFT).pow(2) + (sum.y >> POWER_SHIFT).pow(2);
        if power > best.0 {
            *best = (power, timing, frequency);
        }
    };
    for frequency in (-range..=range).step_by(COARSE_STEP as usize) {
        consider(&mut best, TIMINGS / 2, frequency);
    }
    let coarse = best.2;
    for frequency in coarse - 1..=coarse + 1 {
        for timing in 0..TIMINGS {
            consider(&mut best, timing, frequency);
        }
    }

    // Halve the phase error five times, by the sign of what is left in quadrature.
    let (_, timing, frequency) = best;
    let mut carrier = Carrier { phase: 0, frequency };
    for halvings in 2..7 {
        let step = 1 << (PHASE_BITS - halvings);
        carrier.phase += if timings[timing].correlate(carrier).y >= 0 { step } else { -step };
    }
    Estimate { timing, carrier }
}
