//! The recent samples, and sums over them against a pulse or the marker.

use crate::event::Level;
use crate::parameters::*;
use std::sync::LazyLock;

/// Holds the longest reach of any rate.
const KEPT: usize = 8192;

/// I plus Q times 65536, so that one addition sums both.
static CARTESIAN: LazyLock<[i32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|stored| {
        let (i, q) = cartesian_entry(stored as u8);
        i32::from(i) + (i32::from(q) << 16)
    })
});

/// A complex sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub x: i32,
    pub y: i32,
}

/// A way through the history. Read backward and conjugated, MSK is MSK with its bits reversed.
#[derive(Clone, Copy, Debug)]
pub struct Path {
    /// The number of the sample at offset 0.
    pub origin: usize,
    pub backward: bool,
    pub inverted: bool,
}

/// The carrier that a sum removes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Carrier {
    /// At the sum's first sample, in 2048ths of a turn.
    pub phase: i32,
    /// The phase step from sample to sample.
    pub frequency: i32,
}

/// The marker's samples with its modulation taken off: a plain carrier, if it is really there.
pub struct Unmodulated([u8; MARKER_SAMPLES]);

/// The history of stored samples.
#[derive(Clone, Debug)]
pub struct Correlator {
    samples: Box<[u8; KEPT]>,
    levels: [u8; KEPT / LEVEL_STRIDE],
    count: usize,
}

impl Default for Correlator {
    fn default() -> Self {
        Self { samples: Box::new([0; KEPT]), levels: [0; KEPT / LEVEL_STRIDE], count: 0 }
    }
}

impl Correlator {
    #[inline]
    pub fn push(&mut self, stored: u8, level: u8) {
        let place = self.count % KEPT;
        self.samples[place] = stored;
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

    #[inline]
    fn read(&self, path: Path, offset: usize) -> u8 {
        let number = if path.backward {
            path.origin.wrapping_sub(offset)
        } else {
            path.origin.wrapping_add(offset)
        };
        let stored = self.samples[number % KEPT];
        if path.backward != path.inverted { stored ^ 31 } else { stored }
    }

    /// Seven samples from `offset` on, each attenuated by its tap.
    #[inline]
    pub fn filter(&self, path: Path, offset: usize, taps: [u8; 7], carrier: Carrier) -> Sum {
        derotate(
            (0..taps.len()).map(|tap| {
                let stored = self.read(path, offset + tap);
                stored.saturating_sub(taps[tap] << 5) & 0xE0 | stored & 31
            }),
            carrier,
        )
    }

    /// The samples from `offset` on, less the phase that `marker` puts on them.
    pub fn unmodulate(
        &self,
        path: Path,
        offset: usize,
        marker: &[bool; MARKER_BITS],
    ) -> Unmodulated {
        let mut modulation = 0u8;
        Unmodulated(std::array::from_fn(|n| {
            modulation =
                modulation.wrapping_add_signed(if marker[n / SAMPLES_PER_BIT] { 2 } else { -2 });
            rotate(self.read(path, offset + n), modulation)
        }))
    }
}

impl Unmodulated {
    pub fn correlate(&self, carrier: Carrier) -> Sum {
        derotate(self.0.iter().copied(), carrier)
    }
}

#[inline]
fn rotate(stored: u8, clockwise: u8) -> u8 {
    stored & 0xE0 | stored.wrapping_sub(clockwise) & 31
}

#[inline]
fn derotate(samples: impl Iterator<Item = u8>, Carrier { mut phase, frequency }: Carrier) -> Sum {
    let table = &*CARTESIAN;
    let mut both = 0;
    for stored in samples {
        both += table[usize::from(rotate(stored, (phase >> (PHASE_BITS - 5)) as u8))];
        phase += frequency;
    }
    let x = i32::from(both as i16);
    Sum { x, y: (both - x) >> 16 }
}
