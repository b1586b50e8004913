//! Measures two channels apart from mains hum, which is alike in both and so looks like audio.

use rustfft::FftPlanner;
use rustfft::num_complex::{Complex32, Complex64};
use std::f64::consts::{PI, TAU};

/// This parts the harmonics well enough to leave a third of the band between them.
const WINDOW_S: f64 = 0.25;
const MAINS_HZ: [f64; 2] = [50.0, 60.0];
/// A harmonic covers the window's main lobe, and the error of the mains and of the sound card.
const LOBE_HZ: f64 = 12.0;
const RATE_ERROR: f64 = 0.003;
/// Higher up, the harmonics would leave no room.
const HIGHEST_HZ: f64 = 3000.0;
/// There is hum if the bins at the harmonics have this many times the power of those between.
const HUM_RATIO: f64 = 2.0;

/// Left², right² and their product.
pub(super) type Products = [f64; 3];

pub(super) struct HumFilter {
    rate: f64,
    len: usize,
    planner: FftPlanner<f32>,
    /// Left as the real part, and right as the imaginary.
    samples: Vec<Complex32>,
    /// The mean power at the harmonics and between them, summed over the windows.
    powers: [f64; 2],
    /// What each window holds between the harmonics.
    pub windows: Vec<Products>,
}

impl HumFilter {
    pub fn new(rate: f64) -> Self {
        let len = ((rate * WINDOW_S) as usize).next_multiple_of(256);
        let (planner, samples, windows) = (FftPlanner::new(), Vec::new(), Vec::new());
        Self { rate, len, planner, samples, powers: [0.0; 2], windows }
    }

    pub fn push(&mut self, [left, right]: [f64; 2]) {
        let weight = (PI * self.samples.len() as f64 / self.len as f64).sin().powi(4);
        self.samples.push(Complex32::new((left * weight) as f32, (right * weight) as f32));
        if self.samples.len() == self.len {
            self.measure();
            self.samples.clear();
        }
    }

    pub fn hums(&self) -> bool {
        self.powers[0] > HUM_RATIO * self.powers[1]
    }

    fn measure(&mut self) {
        self.planner.plan_fft_forward(self.len).process(&mut self.samples);
        let (mut sums, mut counts) = ([[0.0; 3]; 2], [0.0; 2]);
        let bin_hz = self.rate / self.len as f64;
        for bin in 1..(self.len / 2).min((HIGHEST_HZ / bin_hz) as usize) {
            let [up, down] = [self.samples[bin], self.samples[self.len - bin].conj()]
                .map(|it| Complex64::new(it.re.into(), it.im.into()));
            let (left, right) = (up + down, (up - down) * -Complex64::I);
            let hz = bin as f64 * bin_hz;
            let is_near = |mains: &f64| {
                (hz - (hz / mains).round() * mains).abs() <= LOBE_HZ + RATE_ERROR * hz
            };
            let between = usize::from(!MAINS_HZ.iter().any(is_near));
            // The same slope as that of the probe's own filter.
            let weight = (TAU * hz / self.rate).sin().powi(2);
            let products = [left.norm_sqr(), right.norm_sqr(), (left * right.conj()).re];
            sums[between].iter_mut().zip(products).for_each(|(sum, it)| *sum += weight * it);
            counts[between] += weight;
        }
        for ((power, [left, right, _]), count) in self.powers.iter_mut().zip(sums).zip(counts) {
            *power += (left + right) / count;
        }
        self.windows.extend(Some(sums[1]).filter(|[left, right, _]| left + right > 0.0));
    }
}
