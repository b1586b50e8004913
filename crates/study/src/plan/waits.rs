//! Delivery times from the golden model, which listens only around trails.
//!
//! Between trails a receiver does nothing but let its votes age. So the quiet stretches are skipped,
//! and one set of skies serves for other rates of trails once its gaps are stretched.

use crate::delivery::sendable;
use crate::{ModelListener, StudyError};
use meteorgram_channel::{Air, Deliveries, Path, Shape, Sky, Survey, Trail};
use meteorgram_model::coded::{HOP, WINDOW_REACH};
use meteorgram_model::{Config, Event, ReceiverChoice};
use meteorgram_protocol::{BitRate, Frame, Settings};
use rayon::prelude::*;
use std::ops::Range;

pub(super) const TIME_LIMIT_S: f64 = 7.0 * 86_400.0;
const DB_PER_NEPER: f64 = 20.0 / std::f64::consts::LN_10;

/// The Eb/N0 under which the combining receiver finds next to no marker.
const COMBINING_DEAF_DB: f64 = -2.0;
/// The Eb/N0 under which the coded receiver finds next to no line.
const CODED_DEAF_DB: f64 = -7.0;
/// The Eb/N0 under which the paper's receiver finds next to no F*.
const PAPER_DEAF_DB: f64 = 2.0;
/// Covers a marker and the delay with which it is reported.
const MARKER_MARGIN_BITS: f64 = 128.0;
/// Noise that a new receiver needs, to find its floor.
const WARM_UP_S: f64 = 0.06;
const BLOCKS_PER_S: u32 = 100;

// Work is counted in seconds of plain noise heard, so that results do not depend on the machine.
const MOST_WORK_FOR_A_SKY: f64 = 200.0;
const WORK_TO_DRAW_A_TRAIL: f64 = 0.002;
const WORK_TO_RENDER_AN_ECHO: f64 = 0.15;
/// These many skies show how costly the others will be.
const PILOT_SKIES: usize = 24;

/// How many skies to simulate.
#[derive(Clone, Copy, Debug)]
pub(super) struct Skies {
    pub most: usize,
    /// Fewer are taken if they would cost more than this.
    pub work: f64,
}

/// What happened under one sky.
#[derive(Clone, Debug, Default)]
struct Run {
    /// When a copy or a fragment was added to the votes.
    votes_s: Vec<f64>,
    /// When the last trail that could be heard began.
    last_trail_s: f64,
    end_s: f64,
    delivered: bool,
    wrong: usize,
    work: f64,
}

/// The runs of one receiver under one kind of sky.
#[derive(Clone)]
pub(super) struct Waits {
    survey: Survey,
    vote_life_s: f64,
    runs: Vec<Run>,
}

impl Waits {
    pub fn simulate(survey: &Survey, skies: Skies) -> Result<Self, StudyError> {
        let config = Config::for_mode(survey.mode(), survey.bit_rate);
        let settings = Settings::from(survey.flag);
        let (survey, fresh) =
            (sendable(survey, &settings), ModelListener::new(&config, &settings)?);
        let sky = if let Path::Sky(sky) = survey.channel.path { sky } else { Sky::default() };
        let simulate = |numbers: Range<usize>| -> Result<Vec<Run>, StudyError> {
            let runs = numbers.into_par_iter().with_max_len(1).map(|number| {
                let (frame, air) = survey.replay(number)?;
                Ok(Listening::new(&config, &sky, &frame, air, fresh.clone()).run())
            });
            runs.collect()
        };
        let mut runs = simulate(0..PILOT_SKIES.min(skies.most))?;
        let each = runs.iter().map(|run| run.work).sum::<f64>() / runs.len() as f64;
        runs.extend(simulate(runs.len()..skies.most.min((skies.work / each) as usize))?);
        Ok(Self { survey, vote_life_s: config.vote_life().as_secs_f64(), runs })
    }

    pub fn skies(&self) -> usize {
        self.runs.len()
    }

    /// The messages delivered that had not been sent.
    pub fn wrong(&self) -> usize {
        self.runs.iter().map(|run| run.wrong).sum()
    }

    /// The times if trails came `speed` times as often.
    pub fn deliveries(&self, speed: f64) -> Deliveries {
        let times: Vec<_> = (0..self.skies()).map(|sky| self.stretched(sky, speed)).collect();
        let limit_s = times.iter().filter_map(|time| time.err()).fold(TIME_LIMIT_S, f64::min);
        Deliveries::from_times(times.into_iter().map(Result::ok), limit_s)
    }

    /// When the message arrives, or when the sky was given up.
    ///
    /// A receiver that has dropped its votes is as good as new, and trails have no memory. So from
    /// that moment on another sky takes over.
    fn stretched(&self, first: usize, speed: f64) -> Result<f64, f64> {
        let (mut sky, mut elapsed_s) = (first, 0.0);
        for restarts in 1usize.. {
            let run = &self.runs[sky];
            let Some(dropped_s) = self.votes_dropped_s(run, speed) else {
                let time_s = elapsed_s + run.last_trail_s / speed + (run.end_s - run.last_trail_s);
                let arrived = run.delivered && time_s <= TIME_LIMIT_S;
                return if arrived { Ok(time_s) } else { Err(time_s.min(TIME_LIMIT_S)) };
            };
            elapsed_s += dropped_s;
            if elapsed_s > TIME_LIMIT_S {
                break;
            }
            sky = (scramble(first as u64, restarts as u64) % self.runs.len() as u64) as usize;
        }
        Err(TIME_LIMIT_S)
    }

    fn votes_dropped_s(&self, run: &Run, speed: f64) -> Option<f64> {
        // Votes within seconds of each other share a trail, whose length does not stretch.
        let too_late = |gap_s: f64| gap_s > 1.0 && gap_s / speed > self.vote_life_s;
        let [last_s, _] = run.votes_s.array_windows().find(|[last, next]| too_late(next - last))?;
        Some(last_s / speed + self.vote_life_s)
    }

    /// The trails of a sky whose wait is a little over the median, and when it delivered.
    pub fn sample(&self) -> Result<Option<(Vec<Trail>, f64)>, StudyError> {
        let whole = |(_, run): &(usize, &Run)| {
            run.delivered && self.votes_dropped_s(run, 1.0).is_none() && run.end_s <= TIME_LIMIT_S
        };
        let mut runs: Vec<_> = self.runs.iter().enumerate().filter(whole).collect();
        runs.sort_by(|a, b| a.1.end_s.total_cmp(&b.1.end_s));
        let Some(&(sky, run)) = runs.get(runs.len() * 2 / 3) else { return Ok(None) };
        let trails = self.survey.replay(sky)?.1.all_trails();
        Ok(Some((trails.take_while(|it| it.start_s < 1.1 * run.end_s).collect(), run.end_s)))
    }
}

fn scramble(first: u64, second: u64) -> u64 {
    use rand_xoshiro::rand_core::{RngCore, SeedableRng};
    rand_xoshiro::SplitMix64::seed_from_u64(first << 32 | second).next_u64()
}

/// How long an under-dense trail stays above a level; not positive if it never gets there.
pub(crate) fn time_above_s(trail: &Trail, level_db: f64) -> f64 {
    match trail.shape {
        Shape::Underdense { tau_s } => tau_s * (trail.peak_db - level_db) / DB_PER_NEPER,
        _ => 0.0,
    }
}

/// What Eb/N0 at `bit_rate` is on the scale of trail levels.
pub(crate) fn trail_level_db(eb_n0_db: f64, bit_rate: f64) -> f64 {
    eb_n0_db + 10.0 * libm::log10(bit_rate / f64::from(BitRate::R2400.bits_per_second()))
}

/// One receiver under one sky.
struct Listening<'a> {
    frame: &'a Frame,
    air: Air,
    receiver: ModelListener,
    block: Vec<[i16; 2]>,
    combines: bool,
    deaf_db: f64,
    /// A trail must stay above that level for this long to be of use.
    shortest_s: f64,
    margin_s: f64,
    /// How long the receiver goes on reading after a flag.
    reach_s: f64,
    work_a_block: f64,
    run: Run,
}

impl<'a> Listening<'a> {
    fn new(
        config: &Config,
        sky: &Sky,
        frame: &'a Frame,
        air: Air,
        receiver: ModelListener,
    ) -> Self {
        let bit_rate = f64::from(config.bit_rate().bits_per_second());
        let flush_s = config.flush_samples() as f64 / f64::from(config.sample_rate_hz());
        let (deaf_db, shortest_bits, margin_bits, reach_s) = match config.choice() {
            ReceiverChoice::Combining => (COMBINING_DEAF_DB, 32, MARKER_MARGIN_BITS, flush_s),
            ReceiverChoice::Coded => (CODED_DEAF_DB, HOP / 2, WINDOW_REACH as f64, flush_s),
            ReceiverChoice::Paper | ReceiverChoice::Sliced(_) => {
                let longest_s = config.bit_rate().max_frame_bits() as f64 / bit_rate;
                (PAPER_DEAF_DB, frame.bits().len() - 48, MARKER_MARGIN_BITS, longest_s + flush_s)
            }
        };
        // An echo is rendered for about four time constants.
        let echoes = 4.0 * sky.mean_tau_s * sky.trails_per_s_above(f64::NEG_INFINITY);
        let work_a_s = (1.0 + WORK_TO_RENDER_AN_ECHO * echoes) * bit_rate / 2400.0;
        Self {
            frame,
            air,
            receiver,
            block: vec![[0; 2]; (config.sample_rate_hz() / BLOCKS_PER_S) as usize],
            combines: config.tracks_carrier(),
            deaf_db: trail_level_db(deaf_db, bit_rate),
            shortest_s: shortest_bits as f64 / bit_rate,
            margin_s: margin_bits / bit_rate,
            reach_s,
            work_a_block: work_a_s / f64::from(BLOCKS_PER_S),
            run: Run::default(),
        }
    }

    fn run(mut self) -> Run {
        let mut until_s = WARM_UP_S;
        for trail in self.air.all_trails() {
            while self.air.time_s() < until_s.min(trail.start_s) && !self.is_over() {
                until_s = until_s.max(self.hear_block());
            }
            if self.is_over() {
                break;
            }
            self.run.work += WORK_TO_DRAW_A_TRAIL;
            self.run.end_s = trail.start_s;
            let audible_s = time_above_s(&trail, self.deaf_db);
            if audible_s >= self.shortest_s && !self.is_over() {
                self.air.skip_to(trail.start_s);
                self.run.last_trail_s = trail.start_s;
                until_s = until_s.max(trail.start_s + audible_s + self.margin_s);
            }
        }
        if !self.run.delivered {
            self.run.last_trail_s = self.run.end_s;
        }
        self.run
    }

    fn is_over(&self) -> bool {
        self.run.delivered || self.run.work > MOST_WORK_FOR_A_SKY || self.run.end_s > TIME_LIMIT_S
    }

    /// Returns the time until which the receiver must go on, to finish what it has begun.
    fn hear_block(&mut self) -> f64 {
        self.air.fill(&mut self.block);
        let (now_s, run, mut until_s) = (self.air.time_s(), &mut self.run, 0.0);
        (run.end_s, run.work) = (now_s, run.work + self.work_a_block);
        self.receiver.push(&self.block, |event| match event {
            Event::Flag(_) => {
                until_s = now_s + self.reach_s;
                run.votes_s.extend(self.combines.then_some(now_s));
            }
            Event::EndFlag => run.votes_s.push(now_s),
            Event::Message(it) if &it.body == self.frame.body() => run.delivered = true,
            Event::Message(_) => run.wrong += 1,
            _ => {}
        });
        until_s
    }
}

#[cfg(test)]
mod tests;
