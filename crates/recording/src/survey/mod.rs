//! Looks over the whole band for what is there, to explain why no message was found.

mod bit_rate;
mod grid;
mod lines;
mod scout;

use std::ops::Range;

use crate::signal::Planes;
use crate::{Block, Signal};
use grid::{Grid, Peak};
pub use scout::Scout;

/// The input is judged in pieces of up to this many slices, and samples.
const PIECE_SLICES: usize = 256;
const PIECE_SAMPLES: usize = 1 << 20;
/// Anything seen in fewer slices is an impulse.
const LEAST_SLICES: u32 = 3;
/// A burst survives a fade of this many slices, and a jump of this size.
const LONGEST_FADE: u64 = 5;
const WIDEST_JUMP_HZ: f64 = 3000.0;
/// The slices of a burst that are kept to find its bit rate.
const EXCERPT_SLICES: usize = 128;
/// A burst is examined before anything steady, unless that is this much (45 dB) stronger.
const BURST_LEAD: f64 = 3e4;
const MOST_BURSTS: usize = 32;
/// A signal with no noise under it is reported at this level.
const HIGHEST_LEVEL_DB: f64 = 99.0;

/// Something that stood out from the noise.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Burst {
    /// When it began, in seconds from the start of input.
    pub start_s: f64,
    /// How long it lasted, in seconds.
    pub duration_s: f64,
    /// Its centre in the input, in Hz: to some hundreds of hertz, or some tens if it has a `bit_rate`.
    pub center_hz: f64,
    /// Its mean power over that of the noise in the same 1 to 2.5 kHz (more above 1 MS/s), in dB.
    pub level_db: f64,
    /// 1200, 2400 or 3600 if it looks like MSK at that rate. Only the strongest burst is tried.
    pub bit_rate: Option<u32>,
}

/// What a [`Survey`] saw.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Findings {
    /// How many bursts there were.
    pub burst_count: u64,
    /// Up to 32 bursts, the strongest first. Where there is none, MSK that never stops counts as one.
    pub bursts: Vec<Burst>,
    excerpt: Planes,
}

impl Findings {
    /// The opening of the strongest burst or, without one, of the loudest stretch: a second or so.
    pub fn excerpt(&self) -> Block<'_> {
        self.excerpt.block()
    }
}

/// A burst in the making, in slices from the start of input.
#[derive(Clone)]
struct Track {
    slices: Range<u64>,
    seen: u32,
    excess: f64,
    floor: f64,
    /// Frequency times excess.
    moment: f64,
}

impl Track {
    fn new(slices: Range<u64>, peak: Peak) -> Self {
        let excess = f64::from(peak.excess);
        Self {
            slices,
            seen: 1,
            excess,
            floor: peak.floor.into(),
            moment: excess * peak.frequency_hz,
        }
    }

    fn extend(&mut self, next: &Self) {
        self.slices.end = next.slices.end;
        self.seen = self.seen.saturating_add(1);
        self.excess += next.excess;
        self.floor += next.floor;
        self.moment += next.moment;
    }

    fn center_hz(&self) -> f64 {
        self.moment / self.excess
    }

    fn is_burst(&self) -> bool {
        self.seen >= LEAST_SLICES
    }

    fn strength(&self) -> f64 {
        self.excess / f64::from(self.seen)
    }
}

/// Finds bursts anywhere in the input's band, in constant memory and at less cost than tuning.
pub struct Survey {
    signal: Signal,
    grid: Grid,
    piece: Planes,
    piece_len: usize,
    /// The index of the piece's first slice.
    first_slice: u64,
    open: Option<Track>,
    /// The strongest first.
    tracks: Vec<Track>,
    count: u64,
    /// The strongest track so far or, failing that, the loudest piece; and some of its samples.
    sampled: Option<Track>,
    excerpt: Planes,
}

impl Survey {
    /// Begins a survey of `signal`.
    pub fn new(signal: Signal) -> Self {
        let grid = Grid::new(signal);
        Self {
            signal,
            piece: Planes::default(),
            piece_len: grid.hop * PIECE_SLICES.min(PIECE_SAMPLES / grid.hop),
            grid,
            first_slice: 0,
            open: None,
            tracks: Vec::new(),
            count: 0,
            sampled: None,
            excerpt: Planes::default(),
        }
    }

    /// Takes in the next samples.
    pub fn push(&mut self, mut block: Block<'_>) {
        while !block.is_empty() {
            let room = self.piece_len - self.piece.len();
            self.piece.append_finite(block.take(room), self.signal.kind());
            if self.piece.len() == self.piece_len {
                self.judge_piece();
            }
        }
    }

    /// Ends the survey.
    pub fn finish(mut self) -> Findings {
        self.judge_piece();
        self.close();
        let sampled = self.sampled.as_ref();
        let msk = sampled.and_then(|track| {
            bit_rate::identify(self.signal, self.excerpt.block(), track.center_hz())
        });
        if let Some(piece) = sampled.filter(|track| !track.is_burst() && msk.is_some()) {
            // What came and went so far below it were its own sidelobes.
            (self.tracks, self.count) = (vec![piece.clone()], 1);
        }
        let slice_s = self.grid.hop as f64 / self.signal.sample_rate();
        let burst = |track: &Track| {
            let msk = msk.as_ref().filter(|_| {
                sampled.is_some_and(|sampled| sampled.slices.start == track.slices.start)
            });
            Burst {
                start_s: track.slices.start as f64 * slice_s,
                duration_s: (track.slices.end - track.slices.start) as f64 * slice_s,
                center_hz: msk.map_or(track.center_hz(), |msk| msk.center_hz),
                level_db: (10.0 * (track.excess / track.floor).log10()).min(HIGHEST_LEVEL_DB),
                bit_rate: msk.map(|msk| msk.bit_rate),
            }
        };
        let mut bursts: Vec<Burst> = self.tracks.iter().map(burst).collect();
        // A burst that spans pieces was sampled on the strength of its first part.
        bursts.sort_by_key(|burst| burst.bit_rate.is_none());
        Findings { burst_count: self.count, bursts, excerpt: self.excerpt }
    }

    fn judge_piece(&mut self) {
        self.grid.measure(self.piece.block());
        for slice in 0..self.grid.slices() {
            let Some(peak) = self.grid.peak(slice) else { continue };
            let now = self.first_slice + slice as u64;
            let next = Track::new(now..now + 1, peak);
            let recent = |open: &Track| now - open.slices.end <= LONGEST_FADE;
            match &mut self.open {
                Some(open)
                    if recent(open)
                        && (open.center_hz() - peak.frequency_hz).abs() < WIDEST_JUMP_HZ =>
                {
                    open.extend(&next)
                }
                // An impulse does not end a burst.
                Some(open) if recent(open) && open.is_burst() => {}
                _ => {
                    self.close();
                    self.open = Some(next);
                }
            }
        }
        if let Some(open) = self.open.clone().filter(Track::is_burst) {
            self.offer_sample(open);
        }
        if let Some(peak) = self.grid.steady_peak() {
            let Range { start, end } = self.grid.sounding();
            self.offer_sample(Track::new(
                self.first_slice + start as u64..self.first_slice + end as u64,
                peak,
            ));
        }
        self.first_slice += self.grid.slices() as u64;
        self.piece.clear();
    }

    fn close(&mut self) {
        let Some(track) = self.open.take().filter(Track::is_burst) else {
            return;
        };
        self.offer_sample(track.clone());
        self.count += 1;
        self.tracks.insert(
            self.tracks.partition_point(|other| other.strength() >= track.strength()),
            track,
        );
        self.tracks.truncate(MOST_BURSTS);
    }

    /// Keeps what the current piece holds of `track`, if it is the best so far.
    fn offer_sample(&mut self, track: Track) {
        let in_piece = |slice: u64| {
            (slice.saturating_sub(self.first_slice) as usize * self.grid.hop).min(self.piece.len())
        };
        let part =
            self.piece.block().slice(in_piece(track.slices.start)..in_piece(track.slices.end));
        let rank =
            |track: &Track| track.strength() * if track.is_burst() { BURST_LEAD } else { 1.0 };
        let most = (EXCERPT_SLICES * self.grid.hop).min(PIECE_SAMPLES);
        match &self.sampled {
            Some(sampled)
                if sampled.slices.start == track.slices.start
                    && sampled.is_burst()
                    && track.is_burst() => {}
            Some(sampled) if rank(sampled) >= rank(&track) => return,
            _ if part.is_empty() => return,
            _ => self.excerpt.clear(),
        }
        self.excerpt.append({ part }.take(most - self.excerpt.len()), self.signal.kind());
        self.sampled = Some(track);
    }
}
