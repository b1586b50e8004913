//! Whether an input clips or is silent.

use meteorgram_recording::Block;

/// The input is judged by stretches of this length.
const STRETCH_S: f64 = 1.0;

/// An alarm needs so many stretches in a row, which a trail or a crash of static does not give.
const CLIPPING_STRETCHES: u32 = 3;
const SILENT_STRETCHES: u32 = 10;

/// And it ends after so many without, so that it does not flicker.
const SOUND_STRETCHES: u32 = 3;

/// Less than this share of values at full scale is the odd impulse.
const CLIPPED_SHARE: f64 = 1e-3;
const FULL_SCALE: std::ops::RangeInclusive<f32> = 0.99..=1.0;

/// About two steps of a 16-bit converter: what a sound card gives with its radio off.
const SILENT_DBFS: f64 = -85.0;

/// A fault that must last to count, and must stay away to end.
#[derive(Default)]
struct Lasting {
    stands: bool,
    stretches_against: u32,
}

impl Lasting {
    fn push(&mut self, is_faulty: bool, needed: u32) {
        self.stretches_against =
            if is_faulty == self.stands { 0 } else { self.stretches_against + 1 };
        if self.stretches_against >= if self.stands { SOUND_STRETCHES } else { needed } {
            *self = Self { stands: is_faulty, stretches_against: 0 };
        }
    }
}

#[derive(Default)]
struct Sums {
    count: f64,
    values: f64,
    squares: f64,
    clipped: f64,
}

pub(super) struct LevelWatch {
    stretch_samples: f64,
    sums: Sums,
    clipping: Lasting,
    silence: Lasting,
}

impl LevelWatch {
    pub fn new(sample_rate: f64) -> Self {
        let (sums, clipping, silence) = Default::default();
        Self { stretch_samples: sample_rate * STRETCH_S, sums, clipping, silence }
    }

    /// I alone is judged, since Q has its level.
    pub fn push(&mut self, block: Block<'_>) {
        for &value in block.i() {
            let sums = &mut self.sums;
            sums.count += 1.0;
            sums.values += f64::from(value);
            sums.squares += f64::from(value) * f64::from(value);
            sums.clipped += f64::from(FULL_SCALE.contains(&value.abs()));
            if sums.count >= self.stretch_samples {
                self.judge();
            }
        }
    }

    fn judge(&mut self) {
        let Sums { count, values, squares, clipped } = std::mem::take(&mut self.sums);
        let variance = squares / count - (values / count).powi(2);
        self.clipping.push(clipped / count >= CLIPPED_SHARE, CLIPPING_STRETCHES);
        self.silence.push(variance < 10_f64.powf(SILENT_DBFS / 10.0), SILENT_STRETCHES);
    }

    pub fn clips(&self) -> bool {
        self.clipping.stands
    }

    pub fn is_silent(&self) -> bool {
        self.silence.stands
    }
}
