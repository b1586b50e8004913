//! The recent samples, and sums over them against a pulse or the marker.

use super::sum::{Carrier, Sum};
use crate::meteor::event::Level;
use crate::meteor::parameters::*;
use std::sync::LazyLock;

/// Holds the longest reach of any rate.
const KEPT: usize = 8192;

/// I plus Q times 65536, so that one addition sums both.
pub static CARTESIAN: LazyLock<[i32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|stored| {
        let (i, q) = cartesian_entry(stored as u8);
        i32::from(i) + (i32::from(q) << 16)
    })
});

/// A way through the history. Read backward and conjugated, MSK is MSK with its bits reversed.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    /// The number of the sample at offset 0.
    pub origin: usize,
    pub backward: bool,
    pub inverted: bool,
}

/// The marker's samples with its modulation taken off: a plain carrier, if it is really there.
pub struct Unmodulated([u8; MARKER_SAMPLES]);

/// The history of stored samples.
#[derive(Clone, Debug)]
pub struct Correlator {
    /// Each is written twice, so that any run of them lies in one slice.
    samples: Box<[u8; 2 * KEPT]>,
    levels: [u8; KEPT / LEVEL_STRIDE],
    count: usize,
}

impl Default for Correlator {
    fn default() -> Self {
        Self { samples: Box::new([0; 2 * KEPT]), levels: [0; KEPT / LEVEL_STRIDE], count: 0 }
    }
}

impl Correlator {
    #[inline]
    pub fn push(&mut self, stored: u8, level: u8) {
        let place = self.count % KEPT;
        (self.samples[place], self.samples[place + KEPT]) = (stored, stored);
        if place.is_multiple_of(LEVEL_STRIDE) {
            self.levels[place / LEVEL_STRIDE] = level;
        }
        self.count = self.count.wrapping_add(1);
    }

    /// The number that the next sample gets.
    pub fn cursor(&self) -> usize {
        self.count
    }

    pub fn level_at(&self, number: usize) -> Level {
        Level(self.levels[number % KEPT / LEVEL_STRIDE])
    }

    /// `N` samples along `path`, from `offset` on.
    #[inline(always)]
    fn read<const N: usize>(&self, path: Path, offset: usize) -> [u8; N] {
        let oldest = if path.backward {
            path.origin.wrapping_sub(offset).wrapping_sub(N - 1)
        } else {
            path.origin.wrapping_add(offset)
        };
        let mut run = [0; N];
        run.copy_from_slice(&self.samples[oldest % KEPT..][..N]);
        if path.backward {
            run.reverse();
        }
        let conjugation = if path.backward != path.inverted { 31 } else { 0 };
        run.iter_mut().for_each(|stored| *stored ^= conjugation);
        run
    }

    /// Seven samples from `offset` on, each attenuated by its tap.
    #[inline(always)]
    pub fn filter(&self, path: Path, offset: usize, taps: [u8; 7], carrier: Carrier) -> Sum {
        // Eight bytes move as one word.
        let run: [u8; 8] = self.read(path, offset);
        let mut weighted = [0; 7];
        for ((weighted, stored), tap) in weighted.iter_mut().zip(run).zip(taps) {
            *weighted = attenuate(stored, tap);
        }
        derotate(weighted, carrier)
    }

    /// The samples from `offset` on, less the phase that `marker` puts on them.
    pub fn unmodulate(
        &self,
        path: Path,
        offset: usize,
        marker: &[bool; MARKER_BITS],
    ) -> Unmodulated {
        let (mut modulation, mut phase) = ([0u8; MARKER_SAMPLES], 0u8);
        for (period, &bit) in modulation.as_chunks_mut::<SAMPLES_PER_BIT>().0.iter_mut().zip(marker)
        {
            for turned in period {
                phase = phase.wrapping_add_signed(if bit { 2 } else { -2 });
                *turned = phase;
            }
        }
        let mut run: [u8; MARKER_SAMPLES] = self.read(path, offset);
        run.iter_mut()
            .zip(&modulation)
            .for_each(|(stored, &turned)| *stored = rotate(*stored, turned));
        Unmodulated(run)
    }
}

impl Unmodulated {
    pub fn correlate(&self, carrier: Carrier) -> Sum {
        correlate(&self.0, carrier)
    }
}

/// The sum of stored samples, a multiple of 32, with `carrier` taken off.
#[inline]
pub fn correlate<const N: usize>(samples: &[u8; N], carrier: Carrier) -> Sum {
    #[cfg(target_arch = "x86_64")]
    if let Some(sum) = super::wide_sum::correlate(samples, carrier) {
        return sum;
    }
    derotate(*samples, carrier)
}

#[inline(always)]
fn rotate(stored: u8, clockwise: u8) -> u8 {
    stored & 0xE0 | stored.wrapping_sub(clockwise) & 31
}

/// Rotating first and looking up afterwards lets the compiler vectorize the one and unroll the other.
#[inline(always)]
fn derotate<const N: usize>(mut samples: [u8; N], Carrier { phase, frequency }: Carrier) -> Sum {
    let mut phase = phase as u16;
    for stored in &mut samples {
        *stored = rotate(*stored, (phase >> (PHASE_BITS - 5)) as u8);
        phase = phase.wrapping_add(frequency as u16);
    }
    let table = &*CARTESIAN;
    let add = |sum: i32, &stored: &u8| sum.wrapping_add(table[usize::from(stored)]);
    unpack(samples.iter().fold(0, add))
}

#[inline(always)]
pub fn unpack(both: i32) -> Sum {
    let x = i32::from(both as i16);
    Sum { x, y: (both - x) >> 16 }
}

#[inline(always)]
fn attenuate(stored: u8, tap: u8) -> u8 {
    stored.saturating_sub(tap << 5) & 0xE0 | stored & 31
}

/// The sum of the last seven samples against [`CHANNEL_TAPS`].
#[derive(Clone, Debug)]
pub struct ChannelFilter {
    /// What a sample adds at each age, packed as in [`CARTESIAN`].
    terms: Box<[[i32; 256]; CHANNEL_TAPS.len()]>,
    /// The stored samples, the newest in the low byte.
    latest: u64,
}

impl Default for ChannelFilter {
    fn default() -> Self {
        let terms = |age: usize| {
            let tap = CHANNEL_TAPS[CHANNEL_TAPS.len() - 1 - age];
            std::array::from_fn(|stored| CARTESIAN[usize::from(attenuate(stored as u8, tap))])
        };
        Self { terms: Box::new(std::array::from_fn(terms)), latest: 0 }
    }
}

impl ChannelFilter {
    #[inline(always)]
    pub fn push(&mut self, stored: u8) {
        self.latest = self.latest << 8 | u64::from(stored);
    }

    #[inline(always)]
    pub fn sum(&self) -> Sum {
        let ages = self.terms.iter().zip(self.latest.to_le_bytes());
        unpack(ages.map(|(terms, stored)| terms[usize::from(stored)]).sum())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_vector_sum_is_the_plain_sum() {
        let uniform = (0..=255).map(|stored| [stored; MARKER_SAMPLES]);
        let mixed = (1..99).map(|step| std::array::from_fn(|n| (n * n / step + n * step) as u8));
        for (number, samples) in (0..).zip(uniform.chain(mixed)) {
            for (phase, frequency) in [(0, 0), (number * 37 - 999, number % 255 - 127)] {
                let carrier = Carrier { phase, frequency };
                assert_eq!(Unmodulated(samples).correlate(carrier), derotate(samples, carrier));
            }
        }
    }
}
