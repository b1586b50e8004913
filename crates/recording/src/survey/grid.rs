//! The power of a piece of input by time and frequency, and the noise under it.

use crate::simd::sum_of;
use crate::spectrum::{Spectrum, quantile};
use crate::{Block, Signal};

const BINS_PER_BAND: usize = 4;
/// Slices in a running mean. With three bands that makes about 25 independent values, whose mean
/// in noise passes `THRESHOLD` times the floor less than once in 10^10.
const SMOOTHING: usize = 4;
const THRESHOLD: f32 = 3.0;
/// The threshold for a single slice, which keeps a burst's edges sharp.
const SLICE_THRESHOLD: f32 = 2.0;
/// How fast the floor follows a level that has risen and stays up.
const FLOOR_RISE_DB_PER_S: f64 = 1.0;
/// Half the width over which a signal's centre is found.
const SIGNAL_REACH_HZ: f64 = 2400.0;

/// The strongest signal in one slice.
#[derive(Clone, Copy)]
pub(super) struct Peak {
    pub frequency_hz: f64,
    /// The power above the floor, and the floor.
    pub excess: f32,
    pub floor: f32,
}

pub(super) struct Grid {
    spectrum: Spectrum,
    /// Samples from one slice to the next.
    pub hop: usize,
    slice_s: f64,
    bands: usize,
    /// A row for each slice: the power in each band together with its two neighbours.
    cells: Vec<f32>,
    /// The same, averaged over time.
    smooth: Vec<f32>,
    silent: Vec<bool>,
    /// Empty until some noise has been heard.
    floor: Vec<f32>,
    thresholds: Vec<f32>,
}

impl Grid {
    pub fn new(signal: Signal) -> Self {
        let rate = signal.sample_rate();
        // Bins of 100 to 200 Hz; twice that in wide bands, where the transform is most of the cost.
        let widest_bin_hz = if rate > 1e6 { 400.0 } else { 200.0 };
        let len = ((rate / widest_bin_hz) as usize).next_power_of_two();
        let spectrum = Spectrum::new(signal, len.clamp(32, 1 << 15));
        // Short transforms are cheap enough to run back to back; longer ones come every 10 ms.
        let hop = if spectrum.len() <= 128 {
            spectrum.len()
        } else {
            ((rate / 100.0) as usize).clamp(spectrum.len(), 1 << 16)
        };
        Self {
            bands: spectrum.bins() / BINS_PER_BAND,
            spectrum,
            hop,
            slice_s: hop as f64 / rate,
            cells: Vec::new(),
            smooth: Vec::new(),
            silent: Vec::new(),
            floor: Vec::new(),
            thresholds: Vec::new(),
        }
    }

    pub fn slices(&self) -> usize {
        self.silent.len()
    }

    pub fn measure(&mut self, mut piece: Block<'_>) {
        // The offset is taken over the whole piece, since a single slice of MSK has a mean of its own.
        let len = self.spectrum.len();
        let offset = [piece.i, piece.q].map(|plane| {
            let slices = plane.chunks(self.hop).filter_map(|slice| slice.get(..len));
            slices.clone().map(|slice| sum_of(slice, |x| x)).sum::<f32>()
                / (len * slices.count()) as f32
        });
        self.cells.clear();
        self.silent.clear();
        let mut sums = vec![0.0; self.bands + 2];
        while piece.len() >= self.spectrum.len() {
            let slice = piece.take(self.hop);
            // A squelch that opens or closes within the slice would pass for very low noise.
            let edge = self.spectrum.len() / 2;
            let is_flat = |part: Block<'_>| part.samples().all(|sample| sample == part.sample(0));
            self.silent.push(is_flat(slice.slice(0..edge)) || is_flat(slice.slice(edge..2 * edge)));
            let powers = self.spectrum.powers(slice, offset);
            for (sum, [a, b, c, d]) in
                sums[1..].iter_mut().zip(powers.as_chunks::<BINS_PER_BAND>().0)
            {
                *sum = (a + b) + (c + d);
            }
            self.cells
                .extend(sums.iter().zip(&sums[1..]).zip(&sums[2..]).map(|((a, b), c)| a + b + c));
        }
        self.smooth.clear();
        if let Some(last) = self.slices().checked_sub(SMOOTHING) {
            let from = |slice: usize| &self.cells[slice * self.bands..][..(last + 1) * self.bands];
            let rows = from(0).iter().zip(from(1)).zip(from(2)).zip(from(3));
            self.smooth.extend(rows.map(|(((a, b), c), d)| (a + b + c + d) / SMOOTHING as f32));
            self.update_floor();
        }
    }

    /// A band's noise is the mean of the times when it is near its lowest.
    fn update_floor(&mut self) {
        let rows = self.smooth.chunks_exact(self.bands).zip(self.silent.windows(SMOOTHING));
        let rows = rows.filter(|(_, silent)| !silent.contains(&true)).map(|(row, _)| row);
        if rows.clone().next().is_none() {
            return;
        }
        let mut lowest = vec![f32::MAX; self.bands];
        for row in rows.clone() {
            lowest.iter_mut().zip(row).for_each(|(lowest, &power)| *lowest = lowest.min(power));
        }
        let (mut sums, mut counts) = (vec![0.0; self.bands], vec![0.0; self.bands]);
        for row in rows {
            for (((sum, count), lowest), &power) in
                sums.iter_mut().zip(&mut counts).zip(&lowest).zip(row)
            {
                let is_quiet = power <= THRESHOLD * lowest;
                *sum += if is_quiet { power } else { 0.0 };
                *count += f32::from(is_quiet);
            }
        }
        let rise =
            10f64.powf(FLOOR_RISE_DB_PER_S * self.slices() as f64 * self.slice_s / 10.0) as f32;
        self.floor.resize(self.bands, f32::INFINITY);
        for ((floor, sum), count) in self.floor.iter_mut().zip(sums).zip(counts) {
            let noise: f32 = (sum / count).max(f32::MIN_POSITIVE);
            *floor = match noise / *floor {
                ..0.5 => noise,
                2.0.. => *floor * rise,
                _ => 0.75 * *floor + 0.25 * noise,
            };
        }
        // Noise on the skirt of a receiver's filter comes from few bins, and so swings widely.
        let nearby = |band: usize| {
            self.floor[band.saturating_sub(2)..self.bands.min(band + 3)]
                .iter()
                .fold(0.0, |a, &b| b.max(a))
        };
        self.thresholds =
            (0..self.bands).map(|band| (THRESHOLD * self.floor[band]).max(nearby(band))).collect();
    }

    /// What stands out from the noise in this slice, if anything does.
    pub fn peak(&self, slice: usize) -> Option<Peak> {
        let last_row = (self.smooth.len() / self.bands).checked_sub(1)?;
        let row = slice.saturating_sub(1).min(last_row);
        let smooth = &self.smooth[row * self.bands..][..self.bands];
        let over = smooth.iter().zip(&self.thresholds).map(|(power, threshold)| power > threshold);
        if self.silent[slice] || !over.clone().fold(false, |any, over| any | over) {
            return None;
        }
        let cells = &self.cells[slice * self.bands..][..self.bands];
        let excess = |band: usize| cells[band] - self.floor[band];
        // One loud slice lifts the running mean for its neighbours too, so the rest must be loud as well.
        let without_loudest = |band: usize| {
            let mut powers: [f32; SMOOTHING] =
                std::array::from_fn(|later| self.cells[(row + later) * self.bands + band]);
            powers.sort_by(f32::total_cmp);
            powers[..SMOOTHING - 1].iter().sum::<f32>() / (SMOOTHING - 1) as f32
        };
        let candidates = over.enumerate().filter(|&(band, over)| {
            over && cells[band].min(without_loudest(band)) > SLICE_THRESHOLD * self.floor[band]
        });
        let band =
            candidates.map(|(band, _)| band).max_by(|&a, &b| excess(a).total_cmp(&excess(b)))?;
        Some(Peak {
            frequency_hz: self.center_hz(band, excess),
            excess: excess(band),
            floor: self.floor[band],
        })
    }

    /// The strongest band of the whole piece, against the typical band.
    pub fn steady_peak(&self) -> Option<Peak> {
        let mut means = vec![0.0; self.bands];
        for row in self.cells.chunks_exact(self.bands) {
            means
                .iter_mut()
                .zip(row)
                .for_each(|(mean, power)| *mean += power / self.slices() as f32);
        }
        let band = (0..self.bands).max_by(|&a, &b| means[a].total_cmp(&means[b]))?;
        let floor = quantile(&mut means.clone(), 0.25).max(f32::MIN_POSITIVE);
        let excess = |band: usize| means[band] - floor;
        (excess(band) > 0.0).then(|| Peak {
            frequency_hz: self.center_hz(band, excess),
            excess: excess(band),
            floor,
        })
    }

    /// The slices from the first to the last that is not silent.
    pub fn sounding(&self) -> std::ops::Range<usize> {
        let first = self.silent.iter().position(|silent| !silent).unwrap_or(0);
        first..self.silent.iter().rposition(|silent| !silent).map_or(0, |last| last + 1)
    }

    fn center_hz(&self, band: usize, excess: impl Fn(usize) -> f32) -> f64 {
        let reach = (SIGNAL_REACH_HZ / (self.spectrum.bin_width_hz() * BINS_PER_BAND as f64)).ceil()
            as usize;
        let centroid = |around: f64| {
            let around = around.round() as usize;
            let (mut moment, mut total) = (0.0, 0.0);
            for near in around.saturating_sub(reach)..self.bands.min(around + reach + 1) {
                let weight = f64::from(excess(near).max(0.0));
                moment += weight * near as f64;
                total += weight;
            }
            if total > 0.0 { moment / total } else { around as f64 }
        };
        // The peak may be at the signal's edge, so the second look is about the first one's answer.
        let middle = centroid(centroid(band as f64));
        self.spectrum.frequency_hz((middle + 0.5) * BINS_PER_BAND as f64 - 0.5)
    }
}
