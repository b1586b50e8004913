//! How long the message takes: by receiver, bit rate, hour and month.

use super::Request;
use super::climate::{COUNTED_DB, Climate};
use super::waits::{Skies, Waits};
use crate::error::check;
use crate::{Contender, StudyError};
use meteorgram_channel::link::{When, air_time_in};
use meteorgram_channel::{Deliveries, Path, Quantile, Sky, Trail};
use meteorgram_protocol::{AirMode, BitRate, Profile};
use serde::Serialize;

/// For the receiver and rate that were asked for. The comparisons get a third as many.
const SKIES: Skies = Skies { most: 1500, work: 12_000.0 };
const COMPARISON_SHARE: usize = 3;
/// So many skies should lie beyond the probability asked for.
const SKIES_IN_THE_TAIL: f64 = 10.0;
/// In a sky with this many times the reference sky's share of time under trails, they overlap too
/// often for one set of runs to serve every hour.
const CROWDED: f64 = 3.0;
/// Nor are gaps stretched or shrunk by more than this, which shifts times by up to 6%.
const MOST_STRETCH: f64 = 7.0;
/// The runs that a forecast makes at most.
pub(super) const STEPS: usize = 6;

/// How a forecast is simulated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Effort {
    /// The skies for each receiver and rate: 10 to 100,000. By default, as many as take seconds.
    pub skies: Option<usize>,
    /// The seed of all skies; 1 at first.
    pub seed: u64,
}

impl Default for Effort {
    fn default() -> Self {
        Self { skies: None, seed: 1 }
    }
}

/// One receiver at one bit rate, at the time that was asked for.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// Its checksum.
    #[serde(skip)]
    pub profile: Profile,
    /// Its format and receiver.
    #[serde(rename = "profile")]
    pub mode: AirMode,
    /// Its rate.
    pub bit_rate: BitRate,
    /// The length of INF.
    pub payload_bytes: usize,
    /// How many skies were simulated.
    pub skies: usize,
    /// How many wrong messages were delivered under them.
    pub wrong: usize,
    /// The time within which half of the messages arrive.
    pub median: Quantile,
    /// The time at the probability that was asked for.
    pub time: Quantile,
    #[serde(skip)]
    pub(super) deliveries: Deliveries,
}

/// The delivery time at one hour or month, and what to set for it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Outlook {
    /// The hour and the month.
    #[serde(flatten)]
    pub when: When,
    /// Trails that peak above 10 dB.
    pub trails_an_hour: f64,
    /// At the probability that was asked for.
    pub time: Quantile,
    /// The frames that last to the end of that time's interval.
    pub repeats: Option<u64>,
    /// How long they take.
    pub transmit_s: Option<f64>,
}

/// What a plan finds by simulation.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Forecast {
    /// At the hour and month that were asked for.
    pub asked: Outlook,
    /// At the hour and month with the fewest trails.
    pub quietest: Outlook,
    /// At those with the most.
    pub busiest: Outlook,
    /// From 00:00 to 23:00, in the month that was asked for.
    pub by_hour: Vec<Outlook>,
    /// From January to December, at the hour that was asked for.
    pub by_month: Vec<Outlook>,
    /// The receiver that was asked for, and another with as much of the message as it holds:
    /// `paper` beside `standard`, and `standard` beside the rest.
    pub receivers: [Choice; 2],
    /// Each bit rate whose frame holds the message.
    pub rates: Vec<Choice>,
    /// Which of them delivers soonest.
    pub best_bit_rate: Option<BitRate>,
    /// The trails of one sky, and when it delivered.
    #[serde(skip)]
    pub(super) sample: Option<(Vec<Trail>, f64)>,
}

struct Simulation<'a, P> {
    request: &'a Request,
    climate: &'a Climate<'a>,
    effort: Effort,
    step_done: P,
}

impl<P: FnMut()> Simulation<'_, P> {
    fn waits(&mut self, mode: AirMode, rate: BitRate, activity: f64) -> Result<Waits, StudyError> {
        let request = self.request;
        let channel = Path::Sky(self.climate.sky(activity)).into();
        let bytes = request.message_bytes().min(mode.max_payload_bytes(rate));
        let mut survey = Contender::of(mode).survey(channel, bytes);
        (survey.bit_rate, survey.flag, survey.seed) = (rate, request.flag, self.effort.seed);

        let asked = (mode, rate) == (request.mode(), request.bit_rate)
            && activity == self.climate.activity(request.when())?;
        let usual = SKIES.most / if asked { 1 } else { COMPARISON_SHARE };
        let most = usual.max((SKIES_IN_THE_TAIL / (1.0 - request.probability)) as usize);
        let skies = match self.effort.skies {
            Some(most) => Skies { most, work: f64::INFINITY },
            None => Skies { most, work: SKIES.work * most as f64 / SKIES.most as f64 },
        };
        let waits = Waits::simulate(&survey, skies)?;
        (self.step_done)();
        Ok(waits)
    }

    fn choice(&self, mode: AirMode, rate: BitRate, waits: &Waits) -> Result<Choice, StudyError> {
        let deliveries = waits.deliveries(1.0);
        Ok(Choice {
            profile: mode.checksum(),
            mode,
            bit_rate: rate,
            payload_bytes: self.request.message_bytes().min(mode.max_payload_bytes(rate)),
            skies: waits.skies(),
            wrong: waits.wrong(),
            median: deliveries.median(),
            time: deliveries.quantile(self.request.probability)?,
            deliveries,
        })
    }

    fn comparison(&mut self, mode: AirMode, rate: BitRate) -> Result<Choice, StudyError> {
        let waits = self.waits(mode, rate, self.climate.activity(self.request.when())?)?;
        self.choice(mode, rate, &waits)
    }

    /// `anchors` are runs with the activity at which they were made, in rising order of that.
    fn outlook(&self, anchors: &[(f64, Waits)], when: When) -> Result<Outlook, StudyError> {
        let (request, activity) = (self.request, self.climate.activity(when)?);
        let stretch = |(made_at, waits): &(f64, Waits)| {
            waits.deliveries(activity / made_at).quantile(request.probability)
        };
        let above = anchors.partition_point(|anchor| anchor.0 < activity).min(anchors.len() - 1);
        let mut time = stretch(&anchors[above])?;
        if above > 0 && anchors[above].0 > activity {
            let (below, upper) = (&anchors[above - 1], anchors[above].0);
            let weight = (upper / activity).ln() / (upper / below.0).ln();
            time = blend(time, stretch(below)?, weight);
        }
        let frame_s =
            air_time_in(request.mode(), request.bit_rate, request.message_bytes())?.as_secs_f64();
        let repeats = time.high_s.map(|time_s| (time_s / frame_s).ceil());
        Ok(Outlook {
            when,
            trails_an_hour: 3600.0 * self.climate.sky(activity).trails_per_s_above(COUNTED_DB),
            time,
            repeats: repeats.map(|repeats| repeats as u64),
            transmit_s: repeats.map(|repeats| repeats * frame_s),
        })
    }
}

/// The geometric mean, in which `second` has `weight`.
fn blend(mut first: Quantile, second: Quantile, weight: f64) -> Quantile {
    let mean = |(first, second): (f64, f64)| first.powf(1.0 - weight) * second.powf(weight);
    first.time_s = first.time_s.zip(second.time_s).map(mean);
    first.low_s = mean((first.low_s, second.low_s));
    first.high_s = first.high_s.zip(second.high_s).map(mean);
    first
}

/// The share of time under trails, against that of the reference sky.
pub(super) fn crowding(sky: &Sky) -> f64 {
    let share = |sky: &Sky| sky.trails_per_s_above(0.0) * sky.mean_tau_s;
    share(sky) / share(&Sky::default())
}

/// The median time, and the time to transmit for, at the hour and month that were asked for. They are
/// those of a whole plan, without its comparisons.
pub fn median_and_transmit_s(request: &Request) -> Result<[Option<f64>; 2], StudyError> {
    request.validate()?;
    let (climate, when) = (&Climate::new(&request.link, None)?, request.when());
    let mut simulation =
        Simulation { request, climate, effort: Effort::default(), step_done: || () };
    let activity = climate.activity(when)?;
    let waits = simulation.waits(request.mode(), request.bit_rate, activity)?;
    let median_s = waits.deliveries(1.0).median().time_s;
    Ok([median_s, simulation.outlook(&[(activity, waits)], when)?.transmit_s])
}

impl Forecast {
    pub(super) fn new(
        request: &Request,
        climate: &Climate<'_>,
        effort: Effort,
        step_done: impl FnMut(),
    ) -> Result<Self, StudyError> {
        effort.skies.map_or(Ok(()), |skies| check("skies", skies as f64, 10.0..=1e5))?;
        let mut simulation = Simulation { request, climate, effort, step_done };
        let (mode, bit_rate, when) = (request.mode(), request.bit_rate, request.when());
        let activity = climate.activity(when)?;
        let waits = simulation.waits(mode, bit_rate, activity)?;
        let (own, sample) = (simulation.choice(mode, bit_rate, &waits)?, waits.sample()?);

        let mut anchors = vec![(activity, waits)];
        let [quietest, busiest] = climate.extremes()?;
        for (_, extreme) in [quietest, busiest] {
            let (fewer, more) = (extreme.min(activity), extreme.max(activity));
            let is_crowded = crowding(&climate.sky(more)) > CROWDED;
            if more > fewer * if is_crowded { 1.0 } else { MOST_STRETCH } {
                anchors.push((extreme, simulation.waits(mode, bit_rate, extreme)?));
            }
        }
        anchors.sort_by(|a, b| a.0.total_cmp(&b.0));

        let other = if mode == AirMode::Standard { AirMode::Paper } else { AirMode::Standard };
        let other = simulation.comparison(other, bit_rate)?;
        let mut rates = Vec::new();
        for rate in BitRate::ALL {
            if rate == bit_rate {
                rates.push(own.clone());
            } else if request.message_bytes() <= mode.max_payload_bytes(rate) {
                rates.push(simulation.comparison(mode, rate)?);
            }
        }
        let timed = rates.iter().filter_map(|rate| Some((rate.time.time_s?, rate.bit_rate)));

        let outlook = |when| simulation.outlook(&anchors, when);
        let hours = (0..24).map(|hour| outlook(When { local_hour: Some(hour.into()), ..when }));
        let months = (1..=12).map(|month| outlook(When { month: Some(month), ..when }));
        Ok(Self {
            asked: outlook(when)?,
            quietest: outlook(quietest.0)?,
            busiest: outlook(busiest.0)?,
            by_hour: hours.collect::<Result<_, _>>()?,
            by_month: months.collect::<Result<_, _>>()?,
            receivers: [own, other],
            best_bit_rate: timed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| best.1),
            rates,
            sample,
        })
    }
}
