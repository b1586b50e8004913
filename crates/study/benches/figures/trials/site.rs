//! Whole receiving paths at a noisy site: a board's front end and notch, or the decoder of `rx`.

use super::link::{CODED_PERIOD_S, Dice, LONGEST, air, frame, other_flag, share, trails};
use meteorgram_channel::{Air, Channel, Hum, Impulses, Interferer, Trail, Transmission};
use meteorgram_model::front_end::{FrontEnd, Plan};
use meteorgram_model::notch::Notch;
use meteorgram_model::parameters::notch_plan;
use meteorgram_model::{Config, Event, Receiver, Sample};
use meteorgram_modem::Engine;
use meteorgram_protocol::{AirMode, BitRate, Body, Frame, Settings};
use meteorgram_recording::{Block, Kind, Signal};
use meteorgram_sdr::{Decoder, Heard, Mode, Notice};

/// Taking the real part folds the noise of the negative frequencies onto the signal.
const FOLDING_DB: f64 = 3.0103;
/// The noise in the receiver's band, which leaves room for the strongest impulses.
const NOISE_DBFS: f64 = -58.0;

/// Twice the longest `standard` frame. It holds the longest message at a code rate of 0.55.
pub const STRETCH_S: f64 = 0.6;
/// How much later than the combining receiver the coded one may deliver.
const CODED_DELAY_S: f64 = 0.2;

/// A way from the antenna to the messages.
#[derive(Clone, Copy, Debug)]
pub enum Route {
    /// Samples at the receiver's rate, with the notch ahead of it.
    Notch,
    /// The front end and the notch, behind a converter of this rate.
    Board(Kind, f64),
    Rx(Kind, f64),
}

/// All that a route reported. Each message has its time.
#[derive(Debug, Default)]
pub struct Outcome {
    pub messages: Vec<(f64, Body)>,
    pub notices: Vec<Notice>,
}

impl Outcome {
    /// When `frame` came. Any other message is a wrong alert, and ends the run.
    pub fn time_of(&self, frame: &Frame) -> Option<f64> {
        assert!(self.messages.iter().all(|it| it.1 == *frame.body()), "a wrong alert: {self:?}");
        self.messages.first().map(|it| it.0)
    }
}

impl Route {
    fn signal(self, bit_rate: BitRate) -> Signal {
        let (kind, rate_hz) = match self {
            Self::Notch => (Kind::Iq, (4 * bit_rate.bits_per_second()).into()),
            Self::Board(kind, rate_hz) | Self::Rx(kind, rate_hz) => (kind, rate_hz),
        };
        Signal::new(kind, rate_hz).expect("the rate is in range")
    }

    /// The route's samples for each of the receiver's, in decibels.
    fn width_db(self) -> f64 {
        10.0 * (self.signal(BitRate::R2400).sample_rate() / 9600.0).log10()
    }

    /// What this route's levels must be raised by.
    fn folding_db(self) -> f64 {
        if self.signal(BitRate::R2400).kind() == Kind::Audio { FOLDING_DB } else { 0.0 }
    }

    /// Impulses that would be `over_db` above the noise in one sample of 9600 a second. They last
    /// as long as that sample, or only for one of the route's own.
    pub fn impulses(self, mut impulses: Impulses, is_spike: bool) -> Impulses {
        if is_spike {
            impulses.level_db += self.width_db();
        } else {
            impulses.duration_s = 1.0 / 9600.0;
        }
        impulses
    }

    /// `seconds` of a steady signal, with the channel's frequencies taken from the route's centre.
    fn steady(
        self,
        eb_n0_db: f64,
        channel: &Channel,
        sent: &Transmission,
        seconds: f64,
        seed: u64,
    ) -> Vec<Sample> {
        let signal = self.signal(sent.bit_rate());
        let center_hz = signal.kind().default_center_hz();
        let mut channel = channel.clone();
        channel.path = Channel::steady(eb_n0_db + self.folding_db()).path;
        channel.carrier_offset_hz = center_hz.into();
        channel.noise_dbfs = NOISE_DBFS + self.width_db().min(5.0);
        for carrier in &mut channel.carriers {
            carrier.frequency_hz += center_hz;
            carrier.level_db += self.folding_db();
        }
        let mut samples = vec![[0; 2]; (seconds * signal.sample_rate()) as usize];
        Air::new(&channel, sent, signal.sample_rate(), seed)
            .expect("it is in range")
            .fill(&mut samples);
        samples
    }

    /// Takes audio from I alone.
    pub fn hear(self, frame: &Frame, mut samples: Vec<Sample>) -> Outcome {
        let (air_mode, bit_rate) = (frame.mode(), frame.bit_rate());
        let (signal, settings) = (self.signal(bit_rate), Settings::default());
        let (is_audio, center_hz) =
            (signal.kind() == Kind::Audio, signal.kind().default_center_hz());
        let mut outcome = Outcome::default();
        if let Self::Rx(..) = self {
            let [i, q] = [0, 1]
                .map(|part| Vec::from_iter(samples.iter().map(|it| f32::from(it[part]) / 32768.0)));
            let mode = Mode::of(air_mode, bit_rate, center_hz);
            let mut decoder =
                Decoder::new(&Engine::Model, signal, mode, &settings).expect("it fits");
            let block = if is_audio { Block::audio(&i) } else { Block::iq(&i, &q) };
            let mut heard: Vec<Heard> = decoder.push(block).expect("the model runs").collect();
            heard.extend(decoder.flush().expect("the model runs"));
            for heard in heard {
                if let Heard::Message(it) = heard {
                    outcome.messages.push((it.time_s, it.body));
                }
            }
            outcome.notices = decoder.take_notices();
            return outcome;
        }
        if let Self::Board(_, rate_hz) = self {
            let mut front_end = FrontEnd::new(Plan::new(bit_rate, rate_hz, center_hz, is_audio));
            let tune = |&[i, q]: &Sample| front_end.push([i, if is_audio { 0 } else { q }]);
            samples = samples.iter().filter_map(tune).collect();
        }
        Notch::new(notch_plan(bit_rate)).clean(&mut samples);
        let config = Config::for_mode(air_mode, bit_rate);
        Receiver::new(&config, &settings).expect("one address fits").push(
            &samples,
            |place, event| {
                if let Event::Message(it) = event {
                    outcome
                        .messages
                        .push((place as f64 / f64::from(config.sample_rate_hz()), it.body));
                }
            },
        );
        outcome
    }
}

/// Trials of the longest message on one route.
#[derive(Clone, Copy)]
pub struct Site {
    pub mode: AirMode,
    pub route: Route,
    pub trials: usize,
    /// The interference is there for this long before the first copy, and up to 0.1 s longer.
    pub lead_s: f64,
    pub copies: u32,
}

impl Site {
    pub fn lone_frames(route: Route, trials: usize, lead_s: f64) -> Self {
        Self { mode: AirMode::Standard, route, trials, lead_s, copies: 1 }
    }

    /// The same with the last [`STRETCH_S`] of a coded period in place of a frame.
    pub fn coded_stretches(route: Route, trials: usize, lead_s: f64) -> Self {
        Self { mode: AirMode::Coded, ..Self::lone_frames(route, trials, lead_s) }
    }

    /// The share that is delivered.
    pub fn share(self, eb_n0_db: f64, impair: impl Fn(&mut Dice, &mut Channel) + Sync) -> f64 {
        share(self.trials, |dice| {
            let (frame, seed) = (dice.frame(self.mode, LONGEST), dice.seed());
            let sent = Transmission::copies(frame.clone(), self.copies)
                .with_lead_in(self.lead_s + dice.between(0.0, 0.1));
            let mut channel = Channel::noise_only();
            impair(dice, &mut channel);
            let mut seconds = sent.duration_s().expect("it ends") + 0.4;
            if self.mode == AirMode::Coded {
                channel.start_position = (1.0 - STRETCH_S / CODED_PERIOD_S).into();
                seconds += STRETCH_S - CODED_PERIOD_S + CODED_DELAY_S;
            }
            let samples = self.route.steady(eb_n0_db, &channel, &sent, seconds, seed);
            self.route.hear(&frame, samples).time_of(&frame).is_some()
        })
    }

    /// The level at which that is a half, between steps of 0.75 dB.
    pub fn half_level_db(self, impair: impl Fn(&mut Dice, &mut Channel) + Sync) -> f64 {
        const STEP_DB: f64 = 0.75;
        let mut below = 0.0;
        for level_db in (if self.mode == AirMode::Coded { 0 } else { 7 }..24)
            .map(|steps| STEP_DB * f64::from(steps))
        {
            let share = self.share(level_db, &impair);
            if share >= 0.5 {
                return level_db - STEP_DB * (share - 0.5) / (share - below);
            }
            below = share;
        }
        f64::INFINITY
    }
}

/// Carriers anywhere within 1200 Hz of the centre, which drift one way or the other.
pub fn carriers(
    count: usize,
    level_db: f64,
    drift_hz_per_s: f64,
) -> impl Fn(&mut Dice, &mut Channel) + Sync {
    move |dice, channel| {
        let mut draw = || {
            let drift = if dice.below(2) == 0 { drift_hz_per_s } else { -drift_hz_per_s };
            Interferer::new(dice.between(-1200.0, 1200.0), level_db).drifting(drift)
        };
        channel.carriers = (0..count).map(|_| draw()).collect();
    }
}

/// Hum of 50 or 60 Hz, which is up to 0.1 Hz off.
pub fn hum(level_db: f64, harmonics: u8) -> impl Fn(&mut Dice, &mut Channel) + Sync {
    move |dice, channel| {
        let mains_hz = [50.0, 60.0][dice.below(2)] + dice.between(-0.1, 0.1);
        channel.hum = Some(Hum::new(mains_hz, level_db, harmonics));
    }
}

/// Impulses 100 or 120 times a second, of either length, `over_db` above the receiver's noise.
pub fn sparks(
    route: Route,
    over_db: f64,
    periodic: bool,
) -> impl Fn(&mut Dice, &mut Channel) + Sync {
    move |dice, channel| {
        let mut impulses = Impulses::new([100.0, 120.0][dice.below(2)], over_db);
        impulses.periodic = periodic;
        channel.impulses = Some(route.impulses(impulses, dice.below(2) == 0));
    }
}

/// What `rx` makes of two trails of 18 dB, when the radio is up to 3 kHz off.
#[derive(Debug, PartialEq)]
pub enum Tuning {
    FromFirstTrail,
    FromSecondTrail,
    Missed,
}

/// A notice must name the right centre, and one must come if the receiver cannot reach it.
pub fn mistuned(dice: &mut Dice, route: Route, frame: &Frame) -> Tuning {
    const STARTS_S: [f64; 2] = [0.5, 2.5];
    let signal = route.signal(frame.bit_rate());
    let lowest_hz = if signal.kind() == Kind::Audio { -500.0 } else { -3000.0 };
    let error_hz = dice.between(lowest_hz, 3000.0);
    let center_hz = signal.kind().default_center_hz() + error_hz;
    let trail = |start_s| dice.scatter(Trail::underdense(start_s, 18.0 + route.folding_db(), 0.32));
    let mut channel = trails(STARTS_S.map(trail).into());
    channel.carrier_offset_hz = center_hz.into();
    let mut samples = vec![[0; 2]; (4.0 * signal.sample_rate()) as usize];
    let sent = Transmission::endless(frame.clone());
    Air::new(&channel, &sent, signal.sample_rate(), dice.seed())
        .expect("it is in range")
        .fill(&mut samples);
    let outcome = route.hear(frame, samples);
    let is_right =
        |notice: &Notice| matches!(notice, Notice::Found(hz) if (hz - center_hz).abs() < 50.0);
    assert!(outcome.notices.iter().all(is_right), "at {center_hz} Hz: {outcome:?}");
    let Some(time_s) = outcome.time_of(frame) else { return Tuning::Missed };
    assert!(error_hz.abs() < 500.0 || !outcome.notices.is_empty(), "no word of {error_hz} Hz");
    if time_s < STARTS_S[1] { Tuning::FromFirstTrail } else { Tuning::FromSecondTrail }
}

/// Whether `rx` stays quiet through `seconds` of carriers, sparks, and a signal for another address
/// off the centre, and then delivers a frame on it.
pub fn keeps_its_place(dice: &mut Dice, seconds: f64) -> bool {
    let route = Route::Rx(Kind::Iq, 9600.0);
    let mut channel = Channel::steady(dice.between(10.0, 30.0));
    channel.carrier_offset_hz = dice.between(-3000.0, 3000.0).into();
    carriers(dice.below(3), 10.0, 0.0)(dice, &mut channel);
    sparks(route, 30.0, true)(dice, &mut channel);
    let foreign = frame(AirMode::Standard, BitRate::R2400, other_flag(), 0, &dice.bytes(LONGEST));
    let (wanted, mut samples) =
        (dice.frame(AirMode::Standard, LONGEST), vec![[0; 2]; ((seconds + 2.0) * 9600.0) as usize]);
    let (before, after) = samples.split_at_mut((seconds * 9600.0) as usize);
    air(&channel, &Transmission::endless(foreign), dice.seed()).fill(before);
    air(&Channel::steady(15.0), &Transmission::endless(wanted.clone()), dice.seed()).fill(after);
    let outcome = route.hear(&wanted, samples);
    outcome.time_of(&wanted).is_some()
        && !outcome.notices.iter().any(|it| matches!(it, Notice::Found(_)))
}
