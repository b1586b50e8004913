//! Tells stereo audio from I/Q.
//!
//! Plotted one channel against the other, audio lies along a line and I/Q fills a circle. The test is
//! made in the band of speech, which leaves out DC, and on what bursts add to the noise. Under hum it
//! is made between the harmonics.

use super::hum::HumFilter;
use crate::blanker::Blanker;
use crate::signal::Planes;
use crate::{Block, Kind};

const WINDOW_S: f64 = 0.05;
/// The rate to which samples are averaged down, at least.
const WORKING_RATE_HZ: f64 = 8000.0;
/// Frames of sound after which more evidence is not worth reading for.
const ENOUGH_FRAMES: u64 = 1 << 24;

/// Second moments of the two channels.
#[derive(Clone, Copy, Default)]
struct Moments {
    left: f64,
    right: f64,
    cross: f64,
}

impl Moments {
    fn of([left, right]: [f64; 2]) -> Self {
        Self { left: left * left, right: right * right, cross: left * right }
    }

    fn power(self) -> f64 {
        self.left + self.right
    }

    fn plus(self, other: Self, weight: f64) -> Self {
        Self {
            left: self.left + weight * other.left,
            right: self.right + weight * other.right,
            cross: self.cross + weight * other.cross,
        }
    }

    /// 1 for a line and 0 for a circle.
    fn linearity(self) -> f64 {
        (self.left - self.right).hypot(2.0 * self.cross) / self.power()
    }

    /// The mix of the channels that lies along the line.
    fn axis(self) -> [f32; 2] {
        let (right, left) = (0.5 * (2.0 * self.cross).atan2(self.left - self.right)).sin_cos();
        let sign = if left + right < -0.01 { -1.0 } else { 1.0 };
        [left, right].map(|weight| (sign * weight / (left.abs() + right.abs())) as f32)
    }
}

/// Sums for the ratio of a power's mean square to its squared mean.
#[derive(Clone, Copy, Default)]
struct Peakiness {
    sum: f64,
    squares: f64,
}

impl Peakiness {
    fn add(&mut self, power: f64) {
        self.sum += power;
        self.squares += power * power;
    }

    fn ratio(self, count: usize) -> f64 {
        self.squares * count as f64 / (self.sum * self.sum)
    }
}

#[derive(Clone, Copy, Default)]
struct Window {
    moments: Moments,
    count: usize,
    filtered: Peakiness,
    raw: Peakiness,
    raw_moments: Moments,
    raw_sums: [f64; 2],
}

impl Window {
    fn mean(&self) -> Moments {
        Moments::default().plus(self.moments, 1.0 / self.count as f64)
    }

    /// One click is a line too.
    fn is_impulsive(&self) -> bool {
        self.filtered.ratio(self.count) > 10.0
    }

    /// The preamble in I/Q swings along an arc, which is nearly a line; audio has no such steady envelope.
    fn is_arc(&self) -> bool {
        self.raw.ratio(self.count) < 1.3 && self.about_mean().linearity() < 0.97
    }

    /// The moments ahead of the filter, without DC.
    fn about_mean(&self) -> Moments {
        self.raw_moments.plus(Moments::of(self.raw_sums), -1.0 / self.count as f64)
    }
}

pub(super) struct StereoProbe {
    group_len: usize,
    window_len: usize,
    group: ([f32; 2], usize),
    earlier: Option<[[f64; 2]; 2]>,
    current: Window,
    windows: Vec<Window>,
    hum: HumFilter,
    /// Sparks of one phase lie along a line too.
    blanker: Blanker,
    blanked: Planes,
}

impl StereoProbe {
    pub fn new(sample_rate: f64) -> Self {
        let group_len = ((sample_rate / WORKING_RATE_HZ) as usize).max(1);
        let window_len = (sample_rate * WINDOW_S) as usize / group_len;
        Self {
            group_len,
            window_len,
            group: Default::default(),
            earlier: None,
            current: Window::default(),
            windows: Vec::new(),
            hum: HumFilter::new(sample_rate / group_len as f64),
            blanker: Blanker::new(Kind::Iq, sample_rate, sample_rate),
            blanked: Planes::default(),
        }
    }

    pub fn push(&mut self, block: Block<'_>) {
        let mut blanked = std::mem::take(&mut self.blanked);
        self.blanker.process(block, false, &mut blanked);
        self.average(blanked.block());
        self.blanked = blanked;
    }

    fn average(&mut self, mut block: Block<'_>) {
        while !block.is_empty() {
            let ([left, right], count) = &mut self.group;
            let part = block.take(self.group_len - *count);
            *left += part.i.iter().sum::<f32>();
            *right += part.q.iter().sum::<f32>();
            *count += part.len();
            if *count == self.group_len {
                let (sums, _) = std::mem::take(&mut self.group);
                self.add(sums.map(f64::from));
            }
        }
    }

    fn add(&mut self, sample: [f64; 2]) {
        self.hum.push(sample);
        let [older, newer] = self.earlier.unwrap_or([sample; 2]);
        self.earlier = Some([newer, sample]);
        let moments = Moments::of([sample[0] - older[0], sample[1] - older[1]]);
        let window = &mut self.current;
        window.moments = window.moments.plus(moments, 1.0);
        window.filtered.add(moments.power());
        window.raw.add(Moments::of(sample).power());
        window.raw_moments = window.raw_moments.plus(Moments::of(sample), 1.0);
        window.raw_sums = [0, 1].map(|side| window.raw_sums[side] + sample[side]);
        window.count += 1;
        if window.count == self.window_len {
            let window = std::mem::take(window);
            if window.moments.power() > 0.0 {
                self.windows.push(window);
            }
        }
    }

    /// The sound heard so far, silence left out, in seconds.
    pub fn heard_s(&self) -> f64 {
        self.windows.len() as f64 * WINDOW_S
    }

    /// Whether reading on is pointless: enough is heard, or the channels have begun as copies of each other.
    pub fn is_settled(&self) -> bool {
        let alike = |Window { moments, .. }: &Window| {
            moments.cross.powi(2) > 0.98 * moments.left * moments.right
        };
        let frames = (self.windows.len() * self.window_len * self.group_len) as u64;
        frames >= ENOUGH_FRAMES
            || self
                .windows
                .get(..10)
                .is_some_and(|first| first.iter().all(alike) && self.audio_mix().is_some())
    }

    /// Whether it sounds like audio, but lies mostly below the band of speech.
    pub fn may_hum(&self) -> bool {
        let lost = |window: &Window| window.about_mean().power() - window.moments.power();
        self.windows.iter().map(lost).sum::<f64>() > 0.0 && self.audio_mix().is_some()
    }

    /// The weights of left and right if this is audio; nothing if it is I/Q.
    pub fn audio_mix(&self) -> Option<[f32; 2]> {
        if self.hum.hums() && !self.hum.windows.is_empty() {
            let between =
                |&[left, right, cross]: &[f64; 3]| (Moments { left, right, cross }, false);
            return line_of(self.hum.windows.iter().map(between).collect());
        }
        let unfinished = Some(&self.current)
            .filter(|window| window.moments.power() > 0.0 && self.windows.is_empty());
        let mut windows: Vec<&Window> = self.windows.iter().chain(unfinished).collect();
        if windows.iter().any(|window| !window.is_impulsive()) {
            windows.retain(|window| !window.is_impulsive());
        }
        line_of(windows.iter().map(|it| (it.mean(), it.is_arc())).collect())
    }
}

/// The line along which the loud windows exceed the quiet ones, if there is one. Each window comes
/// with whether it is an arc.
fn line_of(mut windows: Vec<(Moments, bool)>) -> Option<[f32; 2]> {
    windows.sort_by(|a, b| a.0.power().total_cmp(&b.0.power()));
    let (floor, _) = *windows.get(windows.len() / 10)?;
    let first_loud = windows.partition_point(|(mean, _)| mean.power() < 2.0 * floor.power());
    let (evidence, floor_weight) = match &windows[first_loud..] {
        [] => (&windows[..], 0.0),
        loud => (loud, -1.0),
    };
    let (mut sum, mut arcs) = (Moments::default(), 0.0);
    for &(mean, is_arc) in evidence {
        let excess = mean.plus(floor, floor_weight);
        sum = sum.plus(excess, 1.0);
        arcs += if is_arc { excess.power() } else { 0.0 };
    }
    (sum.linearity() > 0.7 && arcs < 0.5 * sum.power()).then(|| sum.axis())
}
