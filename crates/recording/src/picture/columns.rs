//! Spectra over time, merged in pairs whenever there are too many.

use crate::signal::Planes;
use crate::spectrum::Spectrum;
use crate::{Block, Signal};

const MAX_COLUMNS: usize = 2048;
const MAX_ROWS: usize = 1024;
/// Spectra are averaged over about this long, to calm the noise. Beyond it a column keeps the
/// highest average, so that a short burst still shows in a picture of hours.
const AVERAGING_S: f64 = 0.04;

pub(super) struct Columns {
    signal: Signal,
    pub spectrum: Spectrum,
    hop: usize,
    waiting: Planes,
    pub samples: u64,
    /// The powers of each column, from the lowest frequency up.
    pub done: Vec<Vec<f32>>,
    spectra_per_column: u64,
    spectra_per_average: u64,
    /// The unfinished column, its unfinished average, and how many spectra it has had.
    highest: Vec<f32>,
    sums: Vec<f32>,
    spectra: u64,
}

impl Columns {
    pub fn new(signal: Signal) -> Self {
        let rate = signal.sample_rate();
        let spectrum = Spectrum::new(
            signal,
            ((rate / 100.0) as usize).next_power_of_two().clamp(128, 1 << 13),
        );
        let hop = if spectrum.len() > MAX_ROWS { spectrum.len() } else { spectrum.len() / 4 };
        let rows = spectrum.bins().min(MAX_ROWS);
        let mut waiting = Planes::default();
        // With this lead, each spectrum is centred on the stretch of time that it stands for.
        waiting.append(Block::audio(&vec![0.0; (spectrum.len() - hop) / 2]), signal.kind());
        Self {
            signal,
            spectrum,
            hop,
            waiting,
            samples: 0,
            done: Vec::new(),
            spectra_per_column: 1,
            spectra_per_average: ((AVERAGING_S * rate / hop as f64) as u64).next_power_of_two(),
            highest: vec![0.0; rows],
            sums: vec![0.0; rows],
            spectra: 0,
        }
    }

    pub fn samples_per_column(&self) -> f64 {
        self.hop as f64 * self.spectra_per_column as f64
    }

    pub fn push(&mut self, mut block: Block<'_>) {
        self.samples += block.len() as u64;
        while !block.is_empty() {
            let room = self.spectrum.len() - self.waiting.len();
            self.waiting.append_finite(block.take(room), self.signal.kind());
            if self.waiting.len() == self.spectrum.len() {
                self.add_spectrum();
                self.waiting.drop_first(self.hop);
            }
        }
    }

    fn add_spectrum(&mut self) {
        let powers = self.spectrum.powers(self.waiting.block(), [0.0; 2]);
        let bins_per_row = powers.len() / self.sums.len();
        for (sum, bins) in self.sums.iter_mut().zip(powers.chunks_exact(bins_per_row)) {
            *sum += bins.iter().sum::<f32>();
        }
        self.spectra += 1;
        let averaged = self.spectra_per_average.min(self.spectra_per_column);
        if self.spectra.is_multiple_of(averaged) {
            for (highest, sum) in self.highest.iter_mut().zip(&mut self.sums) {
                *highest = highest.max(std::mem::take(sum) / averaged as f32);
            }
        }
        if self.spectra == self.spectra_per_column {
            self.done.push(std::mem::replace(&mut self.highest, vec![0.0; self.sums.len()]));
            self.spectra = 0;
        }
        if self.done.len() == MAX_COLUMNS {
            let averaging = self.spectra_per_column < self.spectra_per_average;
            let merge = |(a, b): (&f32, &f32)| if averaging { (a + b) / 2.0 } else { a.max(*b) };
            self.done = self
                .done
                .as_chunks()
                .0
                .iter()
                .map(|[a, b]| a.iter().zip(b).map(merge).collect())
                .collect();
            self.spectra_per_column *= 2;
        }
    }

    /// Every column, the unfinished one too if it has anything to show.
    pub fn all(&self) -> Vec<&[f32]> {
        let unfinished = Some(&self.highest).filter(|_| self.spectra >= self.spectra_per_average);
        self.done.iter().chain(unfinished).map(Vec::as_slice).collect()
    }
}
