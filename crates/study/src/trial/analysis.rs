//! What a trial's log says of trails, bit errors and delivery times.

use super::log::{HeardTrail, SEAM_S};
use super::{Log, Setup, Stretch, UtcTime};
use crate::error::check;
use crate::majority::{COPIES, votes};
use crate::plan::COUNTED_DB;
use crate::{Estimate, StudyError};
use meteorgram_channel::{Deliveries, Quantile};
use serde::Serialize;
use std::collections::HashMap;
use std::f64::consts::LN_10;

const LEVELS_DB: [f64; 5] = [10.0, 15.0, 20.0, 25.0, 30.0];
/// A message may be heard this far outside its period before the clocks are doubted.
const CLOCK_SLACK_S: f64 = 2.0;
/// A trail is measured in blocks of 24 bits, and its time constant should span three.
const SHORTEST_TAU_BITS: f64 = 72.0;

/// Trails and deliveries in some part of the listening time.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Tally {
    /// All of that time.
    pub listened_s: f64,
    /// The part in which a new trail would have been counted.
    pub clear_s: f64,
    /// The trails counted that peak above 10 dB.
    pub trails: usize,
    /// Their rate.
    pub trails_an_hour: Option<Estimate>,
    /// The messages whose whole period was listened to.
    pub messages: usize,
    /// How many of them arrived.
    pub delivered: usize,
    /// The time within which half arrive.
    pub median: Quantile,
    /// The time at the probability that was asked for.
    pub time: Quantile,
}

/// The trails that peak above one level.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Level {
    /// Eb/N0 at 2400 bit/s.
    pub level_db: f64,
    /// How many were counted.
    pub trails: usize,
    /// Their rate.
    pub trails_an_hour: Option<Estimate>,
}

/// The errors that are left after a majority of successive copies.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Voting {
    /// The copies in each vote; 1 is before voting.
    pub copies: usize,
    /// How many such votes there were.
    pub votes: usize,
    /// The wrong bits in all their fills.
    pub wrong_bits: usize,
    /// Their share. Errors cluster, so the interval is over votes, not bits.
    pub bit_error_rate: Option<Estimate>,
    /// The share of votes with a faultless fill.
    pub faultless: Option<Estimate>,
}

/// The results of a trial. It serializes as `trial analyze --json` prints it.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Analysis {
    version: u32,
    /// What was sent.
    pub setup: Setup,
    /// Whether the sky was simulated.
    pub simulated: bool,
    /// The longitude whose solar time the hours are; UTC without one.
    pub longitude_deg: Option<f64>,
    /// That of the delivery times.
    pub probability: f64,
    /// All the listening time.
    pub whole: Tally,
    /// The mean time for which trails stay above 10 dB.
    pub mean_duration_s: Option<Estimate>,
    /// The median of that time.
    pub median_duration_s: Option<Estimate>,
    /// The median time constant of their amplitude.
    pub median_tau_s: Option<Estimate>,
    /// The number of trails above a power goes as that power to minus this.
    pub level_exponent: Option<Estimate>,
    /// From 10 dB up, in steps of 5.
    pub levels: Vec<Level>,
    /// For 1, 3, 5 and 7 copies.
    pub voting: Vec<Voting>,
    /// From 00:00 to 23:00.
    pub by_hour: Vec<Tally>,
    /// From January to December.
    pub by_month: Vec<Tally>,
    /// Messages delivered that were not the trial's: wrong ones, or other traffic.
    pub other_messages: usize,
    /// Trial messages whose time does not fit the receiver's clock and period.
    pub mistimed_messages: usize,
    /// Bursts above 10 dB that were not the trial's signal.
    pub foreign_bursts: u64,
    /// What limits these results.
    pub cautions: Vec<String>,
    #[serde(skip)]
    pub(super) durations_s: Vec<f64>,
    #[serde(skip)]
    pub(super) span: Option<[UtcTime; 2]>,
}

/// The start of a period, and how long its message took if it came.
type Period = (UtcTime, Option<f64>);

impl Stretch {
    pub(super) fn counted_trails(&self) -> impl Iterator<Item = &HeardTrail> {
        self.trails.iter().filter(|trail| trail.peak_db >= COUNTED_DB)
    }

    pub(super) fn clear_s(&self) -> f64 {
        self.length_s - self.busy_s
    }
}

impl Log {
    /// The periods that were listened to from end to end, and the count of mistimed messages.
    /// A period that was cut short is left out even if it delivered, or quick ones would be favoured.
    fn periods(&self) -> (Vec<Period>, usize) {
        let (setup, mut waits, mut mistimed) = (&self.header.setup, HashMap::new(), 0);
        let period_s = f64::from(setup.period_s);
        for stretch in &self.stretches {
            for message in &stretch.messages {
                let Some(sent) = message.sent_unix_s else { continue };
                let wait_s = stretch.start_unix_s - f64::from(sent) + message.at_s;
                let in_time = (-CLOCK_SLACK_S..=period_s + CLOCK_SLACK_S).contains(&wait_s);
                if in_time && sent.is_multiple_of(setup.period_s) {
                    waits.entry(sent).or_insert(wait_s.clamp(0.0, period_s));
                } else {
                    mistimed += 1;
                }
            }
        }
        let unbroken =
            |last: &Stretch, next: &Stretch| next.start_unix_s < last.end_unix_s() + SEAM_S;
        let periods = self.stretches.chunk_by(unbroken).flat_map(|run| {
            let first = ((run[0].start_unix_s - SEAM_S) / period_s).ceil() as u32;
            let end = ((run[run.len() - 1].end_unix_s() + SEAM_S) / period_s).floor() as u32;
            (first..end).map(|number| number * setup.period_s)
        });
        let period = |start: u32| (UtcTime(start.into()), waits.get(&start).copied());
        (periods.map(period).collect(), mistimed)
    }

    fn voting(&self, copies: usize) -> Voting {
        let bits = self.header.setup.fill_bits();
        let all: Vec<_> = self.stretches.iter().flat_map(|stretch| &stretch.copies).collect();
        // The voter treats ones and zeros alike, so it can vote on the errors themselves.
        let errors = |wrong: &[u16]| {
            let mut errors = vec![false; bits];
            wrong.iter().for_each(|&place| errors[usize::from(place)] = true);
            errors
        };
        let wrong: Vec<usize> = (all.chunks_exact(copies))
            .filter_map(|group| votes(group.iter().map(|copy| errors(&copy.wrong))).last())
            .map(|voted| voted.into_iter().filter(|&wrong| wrong).count())
            .collect();
        let shares: Vec<f64> = wrong.iter().map(|&wrong| wrong as f64 / bits as f64).collect();
        let (wrong_bits, votes) = (wrong.iter().sum(), wrong.len() as u64);
        let faultless = wrong.iter().filter(|&&wrong| wrong == 0).count() as u64;
        Voting {
            copies,
            votes: wrong.len(),
            wrong_bits,
            bit_error_rate: Estimate::mean(&shares).map(|mean| match wrong_bits {
                0 => Estimate::proportion(0, votes * bits as u64),
                _ => mean,
            }),
            faultless: (votes > 0).then(|| Estimate::proportion(faultless, votes)),
        }
    }
}

impl Tally {
    fn new(
        stretches: &[&Stretch],
        periods: &[&Period],
        setup: &Setup,
        probability: f64,
    ) -> Result<Self, StudyError> {
        let clear_s = stretches.iter().fold(0.0, |sum, stretch| sum + stretch.clear_s());
        let trails = stretches.iter().flat_map(|stretch| stretch.counted_trails()).count();
        let waits = Deliveries::from_times(periods.iter().map(|it| it.1), setup.period_s.into());
        let known = |mut time: Quantile| {
            time.time_s = time.time_s.filter(|_| !periods.is_empty());
            time
        };
        Ok(Self {
            listened_s: stretches.iter().fold(0.0, |sum, stretch| sum + stretch.length_s),
            clear_s,
            trails,
            trails_an_hour: Estimate::rate(trails, clear_s / 3600.0),
            messages: periods.len(),
            delivered: waits.times_s().len(),
            median: known(waits.median()),
            time: known(waits.quantile(probability)?),
        })
    }
}

/// Sorts `items` into `count` bins.
fn binned<T>(items: &[T], count: usize, bin: impl Fn(&T) -> usize) -> Vec<Vec<&T>> {
    let mut bins = vec![Vec::new(); count];
    items.iter().for_each(|item| bins[bin(item) % count].push(item));
    bins
}

impl Analysis {
    /// Analyses `log`, with delivery times at `probability` (0.01 to 0.999).
    pub fn new(
        log: &Log,
        longitude_deg: Option<f64>,
        probability: f64,
    ) -> Result<Self, StudyError> {
        check("probability", probability, 0.01..=0.999)?;
        let longitude = longitude_deg.unwrap_or(0.0);
        check("longitude_deg", longitude, -180.0..=180.0)?;
        let (setup, stretches, (periods, mistimed)) =
            (log.header.setup, &log.stretches, log.periods());
        let tallies = |count: usize, bin: &dyn Fn(UtcTime) -> usize| {
            let bins = binned(stretches, count, |stretch| bin(stretch.middle()));
            let bins = bins.into_iter().zip(binned(&periods, count, |period| bin(period.0)));
            let tallies =
                bins.map(|(heard, timed)| Tally::new(&heard, &timed, &setup, probability));
            tallies.collect::<Result<Vec<_>, _>>()
        };
        let whole = tallies(1, &|_| 0)?.remove(0);

        let trails: Vec<&HeardTrail> = stretches.iter().flat_map(Stretch::counted_trails).collect();
        let mut durations_s: Vec<f64> = trails.iter().map(|trail| trail.above_10_db_s).collect();
        durations_s.sort_by(f64::total_cmp);
        let level = |level_db: f64| {
            let trails = trails.iter().filter(|trail| trail.peak_db >= level_db).count();
            Level {
                level_db,
                trails,
                trails_an_hour: Estimate::rate(trails, whole.clear_s / 3600.0),
            }
        };
        // Under a power law the logarithms of the peaks are exponential, like gaps between events.
        let excess = trails.iter().map(|trail| (trail.peak_db - COUNTED_DB) * LN_10 / 10.0).sum();
        let messages = stretches.iter().flat_map(|stretch| &stretch.messages);
        let ends = stretches.first().zip(stretches.last());
        let mut analysis = Self {
            version: 1,
            setup,
            simulated: log.header.simulated,
            longitude_deg,
            probability,
            mean_duration_s: Estimate::mean(&durations_s),
            median_duration_s: Estimate::median(&durations_s),
            median_tau_s: Estimate::median(&log.time_constants_s()),
            level_exponent: Estimate::rate(trails.len(), excess),
            levels: LEVELS_DB.map(level).into(),
            voting: COPIES.map(|copies| log.voting(copies)).into(),
            by_hour: tallies(24, &|time| time.local_hour(longitude) as usize)?,
            by_month: tallies(12, &|time| time.date().1 as usize - 1)?,
            other_messages: messages.filter(|message| message.sent_unix_s.is_none()).count(),
            mistimed_messages: mistimed,
            foreign_bursts: stretches.iter().map(|stretch| u64::from(stretch.foreign)).sum(),
            cautions: Vec::new(),
            durations_s,
            span: ends.map(|(first, last)| [first.start_unix_s, last.end_unix_s()].map(UtcTime)),
            whole,
        };
        analysis.cautions = analysis.cautions_for(log);
        Ok(analysis)
    }

    fn cautions_for(&self, log: &Log) -> Vec<String> {
        let shortest_s = SHORTEST_TAU_BITS / f64::from(self.setup.bit_rate.bits_per_second());
        let Self { mistimed_messages: mistimed, whole, .. } = self;
        let cautions = [
            (self.simulated, "This trial was simulated: it says nothing of a real sky.".into()),
            (log.torn, "The log's last line is cut short, and is left out.".into()),
            (log.repeated > 0, format!("Lines left out as repeats of a time: {}.", log.repeated)),
            (
                *mistimed > 0,
                format!(
                    "Messages whose time does not fit the receiver's: {mistimed}. Check both clocks, \
                     and that both ends have the same period; delivery times depend on them."
                ),
            ),
            (
                whole.clear_s < whole.listened_s / 2.0,
                "The input was busy or silent for most of the time, so levels and rates are doubtful."
                    .into(),
            ),
            (
                self.median_tau_s.is_some_and(|tau| tau.value < shortest_s),
                "Many trails are too short to measure: their rate reads low and their durations high."
                    .into(),
            ),
        ];
        cautions.into_iter().filter_map(|(applies, words)| applies.then_some(words)).collect()
    }
}
