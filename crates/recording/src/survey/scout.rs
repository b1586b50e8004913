//! Watches a stream for MSK of one bit rate, and says where.

use std::ops::RangeInclusive;

use super::lines::{Lines, square};
use crate::signal::Planes;
use crate::spectrum::Spectrum;
use crate::{Block, Kind, Signal};

/// A look lasts this long or up to twice that, which a short trail still fills.
const SHORTEST_LOOK_S: f64 = 0.07;
/// One signal may be foreign, or an alias of the other.
const SIGNALS_A_LOOK: usize = 2;
/// Centres closer than this are of one signal.
const APART_HZ: f64 = 150.0;

/// Finds the centre of MSK in I/Q, to some ten hertz.
pub struct Scout {
    spectrum: Spectrum,
    bit_rate: f64,
    centers_hz: RangeInclusive<f64>,
    look: Planes,
}

impl Scout {
    /// Looks for `bit_rate` among `centers_hz`, which lie within the sample rate of 0 Hz.
    pub fn new(signal: Signal, bit_rate: u32, centers_hz: RangeInclusive<f64>) -> Self {
        let len = ((signal.sample_rate() * SHORTEST_LOOK_S) as usize).next_power_of_two();
        let spectrum = Spectrum::new(signal, len);
        Self { spectrum, bit_rate: bit_rate.into(), centers_hz, look: Planes::default() }
    }

    /// Takes samples up to the end of a look. Gives how many that were, and the centres that it saw.
    pub fn push(&mut self, mut block: Block<'_>) -> (usize, Vec<f64>) {
        let part = block.take(self.spectrum.len() - self.look.len());
        self.look.append(part, Kind::Iq);
        let is_whole = self.look.len() == self.spectrum.len();
        (part.len(), if is_whole { self.judge() } else { Vec::new() })
    }

    fn judge(&mut self) -> Vec<f64> {
        square(&mut self.look);
        // The squared signal's middle moves by a bin when the centre moves by half of one.
        let (len, step_hz) = (self.spectrum.len() as i64, self.spectrum.bin_width_hz() / 2.0);
        let lines = Lines::new(self.spectrum.powers(self.look.block(), [0.0; 2]));
        self.look.clear();
        let steps = |hz: f64| (hz / step_hz).round() as i64;
        let (half, apart) = (steps(self.bit_rate / 4.0), steps(APART_HZ));
        let pair = |center: i64| [-half, half].map(|side| (center + side + 9 * len / 2) as usize);
        let mut found: Vec<i64> = Vec::new();
        while found.len() < SIGNALS_A_LOOK {
            let mut best = (0.0, 0);
            for center in steps(*self.centers_hz.start())..steps(*self.centers_hz.end()) {
                let power = lines.weaker(pair(center));
                if power > best.0 && found.iter().all(|other| (other - center).abs() > apart) {
                    best = (power, center);
                }
            }
            if best.0 == 0.0 || !lines.are_msk(pair(best.1)) {
                break;
            }
            found.push(best.1);
        }
        found.into_iter().map(|center| center as f64 * step_hz).collect()
    }
}
