//! Whole receivers: random settings and signals, stalls on both streams, and resets at any moment.

use crate::signals::{Burst, Damage, Segment, Source, segments, settings};
use crate::subject::{Case, Outcome, Random, Subject, random};
use meteorgram_model::{Architecture, Config, Event, Sample, Subclocks};
use meteorgram_modem::Comparison;
use meteorgram_protocol::{BitRate, Profile, Settings};
use meteorgram_simulator::{Design, Machine};
use proptest::prelude::*;
use rand::Rng;
use std::time::Duration;

/// How samples are offered.
#[derive(Clone, Copy, Debug)]
pub enum Pace {
    /// Each when the receiver is idle.
    Lockstep,
    /// As fast as it takes them, which keeps its queue full.
    Flood,
    /// In bursts, with pauses of any length.
    Ragged,
}

/// From one reset to the next.
#[derive(Clone, Debug)]
pub struct Run {
    pub settings: Settings,
    pub segments: Vec<Segment>,
    pub pace: Pace,
    /// Whether the reader of messages stalls.
    pub slow_reader: bool,
    /// The next reset comes, whatever is going on, this many cycles after the event of this number.
    /// Symbols are not counted.
    pub interrupt: Option<(usize, u64)>,
}

#[derive(Clone, Debug)]
pub struct Session {
    pub config: Config,
    pub noise: f64,
    pub payload_bytes: usize,
    pub seed: u64,
    pub runs: Vec<Run>,
}

impl Session {
    /// One run at the default settings.
    pub fn plain(config: Config, payload_bytes: usize, segments: Vec<Segment>) -> Self {
        let (settings, pace) = (Settings::default(), Pace::Flood);
        let run = Run { settings, segments, pace, slow_reader: false, interrupt: None };
        Self { config, noise: 100.0, payload_bytes, seed: 1, runs: vec![run] }
    }

    /// The least input that delivers a message.
    pub fn shortest_delivery(config: Config) -> Self {
        let burst = match config.architecture() {
            Architecture::Combining => Burst::clean(0, 0.77, 1.93),
            Architecture::Coded => Burst::clean(0, 0.3, 1.9),
            _ => Burst::clean(0, 0.0, 1.05),
        };
        Self::plain(config, 1, vec![Segment::Burst(burst)])
    }

    /// The events on which gateware and model agreed.
    pub fn events(&self, machine: &mut dyn Machine) -> Outcome<Vec<Event>> {
        let mut source = Source::new(self.config, self.noise, self.payload_bytes, self.seed);
        let comparison = Comparison::new(machine, &self.config, &self.runs[0].settings)?;
        let mut bench = Bench { comparison, random: random(self.seed), events: Vec::new() };
        for (number, run) in self.runs.iter().enumerate() {
            if number > 0 {
                bench.comparison.reset(&run.settings)?;
            }
            let flags = run.settings.addresses.flags();
            let samples = run.segments.iter().flat_map(|segment| source.samples(segment, flags));
            bench.play(run, samples)?;
        }
        Ok(bench.events)
    }
}

impl Case for Session {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        self.events(machine).map(drop)
    }
}

/// A receiver that takes no sample for this many cycles has hung, as a mutant may. A slow reader
/// hides that from the comparison.
const LONGEST_REFUSAL: u64 = 20_000_000;

struct Bench<'a> {
    comparison: Comparison<&'a mut dyn Machine>,
    random: Random,
    events: Vec<Event>,
}

impl Bench<'_> {
    fn play(&mut self, run: &Run, samples: impl Iterator<Item = Sample>) -> Outcome {
        let (mut counted, mut stalled_until) = (0, 0);
        let mut last_taken = self.comparison.cycle();
        let mut samples = samples.peekable();
        while let Some(&sample) = samples.peek() {
            let cycle = self.comparison.cycle();
            // The longest stalls outlast what the queue can hold.
            if run.slow_reader && self.random.random_ratio(1, 3000) {
                stalled_until = cycle + self.random.random_range(0..200_000);
            }
            let stalled = run.slow_reader && (cycle < stalled_until || self.random.random());
            self.comparison.take_messages(!stalled);
            let taken = self.comparison.offer(sample)?;
            samples.next_if(|_| taken);
            if taken {
                last_taken = cycle;
            } else if cycle > last_taken + LONGEST_REFUSAL {
                return Err("the receiver takes no more samples".into());
            }
            if run.slow_reader && self.random.random() {
                self.comparison.take_messages(false);
            }
            match run.pace {
                Pace::Lockstep if !run.slow_reader && run.interrupt.is_none() => {
                    self.comparison.settle()?;
                }
                Pace::Lockstep => self.comparison.wait(150)?,
                Pace::Flood => self.pause(if taken { 0 } else { 6 })?,
                Pace::Ragged => self.pause(10)?,
            }
            for (_, event) in self.comparison.events() {
                counted += usize::from(!matches!(event, Event::Symbol(_)));
                self.events.push(event);
            }
            if let Some((_, cycles)) = run.interrupt.filter(|&(number, _)| counted > number) {
                self.comparison.wait(cycles)?;
                self.events.extend(self.comparison.events().map(|(_, event)| event));
                return Ok(());
            }
        }
        self.comparison.settle()?;
        self.events.extend(self.comparison.events().map(|(_, event)| event));
        Ok(())
    }

    /// Short and long pauses are equally likely, up to `2^scale` cycles.
    fn pause(&mut self, scale: u32) -> Outcome {
        let longest = 1 << self.random.random_range(0..=scale);
        Ok(self.comparison.wait(self.random.random_range(0..longest))?)
    }
}

fn runs(config: Config) -> impl Strategy<Value = Run> {
    let pace = prop_oneof![Just(Pace::Lockstep), Just(Pace::Flood), Just(Pace::Ragged)];
    let segments = prop::collection::vec(segments(), 1..8);
    (settings(config.addresses()), segments, pace, any::<bool>()).prop_map(
        |(settings, segments, pace, slow_reader)| Run {
            settings,
            segments,
            pace,
            slow_reader,
            interrupt: None,
        },
    )
}

pub fn sessions(config: Config) -> impl Strategy<Value = Session> {
    let longest = config.mode().max_payload_bytes(config.bit_rate());
    let payload_bytes = prop_oneof![6 => 1..10usize, 1 => 1..=longest, 1 => Just(longest)];
    let interrupt = (0..12usize, prop_oneof![0..100u64, 0..3000u64, 0..100_000u64]);
    let earlier = prop::collection::vec((runs(config), interrupt, any::<bool>()), 0..3);
    (0.0..12.0f64, payload_bytes, any::<u64>().no_shrink(), earlier, runs(config)).prop_map(
        move |(octaves, payload_bytes, seed, earlier, last)| {
            // With the same flags again, anything that outlives a reset shows.
            let interrupted = |(run, interrupt, same_settings): (Run, _, bool)| Run {
                interrupt: Some(interrupt),
                settings: if same_settings { last.settings.clone() } else { run.settings },
                ..run
            };
            let mut runs: Vec<_> = earlier.into_iter().map(interrupted).collect();
            runs.push(last);
            Session { config, noise: octaves.exp2(), payload_bytes, seed, runs }
        },
    )
}

/// Sessions that lean on one rule each.
fn directed(config: Config) -> Vec<Session> {
    let burst = |message, start, frames| Segment::Burst(Burst::clean(message, start, frames));
    let whole = |message| burst(message, 0.75, 2.3);
    let damaged = |frames| {
        Segment::Burst(Burst { damage: Damage::Content(1), ..Burst::clean(0, 0.75, frames) })
    };
    let pause =
        |seconds: f64| Segment::Noise((seconds * f64::from(config.sample_rate_hz())) as usize);
    let session = |segments| Session::plain(config, 4, segments);

    let forgetting =
        session(vec![damaged(2.3), pause(0.8), damaged(1.3), whole(0), pause(0.9), whole(0)]);
    let remembering = session([0, 1, 3, 0, 2, 1, 5, 0, 3, 4, 4].map(whole).into());
    // More copies than any count holds, and none that passes alone.
    let cut_short = Burst { damage: Damage::Shorter(8), ..Burst::clean(0, 0.0, 19.0) };
    let saturating = session(vec![Segment::Burst(cut_short), damaged(5.0)]);
    // The ring of samples is nearly full at the reset, and the next marker reads back into it.
    let mut resetting = session(vec![burst(0, 0.0, 8100.0 / (4.0 * 168.0))]);
    resetting.runs.extend(session(vec![burst(0, 0.8, 1.8)]).runs);
    vec![forgetting, remembering, saturating, resetting]
}

pub fn design(config: &Config) -> Design {
    let kind = match config.architecture() {
        Architecture::Sliced(subclocks) => format!("sliced{}", subclocks.get()),
        other => format!("{other:?}").to_lowercase(),
    };
    let name = format!("{kind}_{}_{}_{}", config.profile(), config.bit_rate(), config.addresses());
    meteorgram_gateware::receiver(&name, config).unwrap()
}

pub fn subject(config: Config, count: u32) -> Subject {
    Subject::new(design(&config), count, sessions(config)).with_directed(directed(config))
}

pub fn config(architecture: Architecture, profile: Profile, rate: BitRate) -> Config {
    Config::new(profile, rate).with_architecture(architecture).unwrap()
}

pub fn sliced(subclocks: usize) -> Architecture {
    Architecture::Sliced(Subclocks::new(subclocks).unwrap())
}

/// Forgets votes and messages within a few frames.
pub fn forgetful(config: Config) -> Config {
    config.with_lives(Duration::from_millis(350), Duration::from_millis(500))
}

/// Every rate and number of addresses; one rate keeps its memory, and two soon forget.
fn family(architecture: Architecture, profile: Profile) -> [Config; 3] {
    let build = |rate, addresses| config(architecture, profile, rate).with_addresses(addresses);
    [
        forgetful(build(BitRate::R1200, 1).unwrap()),
        build(BitRate::R2400, 3).unwrap(),
        forgetful(build(BitRate::R3600, 2).unwrap()),
    ]
}

#[test]
fn the_combining_receiver_equals_the_model() {
    for config in family(Architecture::Combining, Profile::Standard) {
        subject(config, 8).assert_equals_model();
    }
}

#[test]
fn the_papers_receiver_equals_the_model() {
    for config in Profile::ALL.into_iter().flat_map(|it| family(Architecture::Published, it)) {
        subject(config, 12).assert_equals_model();
    }
}

#[test]
fn the_guard_against_an_inverted_spectrum_equals_the_model() {
    let guarded = config(sliced(4), Profile::Paper, BitRate::R2400).with_polarity_guard();
    subject(guarded, 30).assert_equals_model();
}

#[test]
fn the_sliced_receiver_equals_the_model() {
    for (profile, subclocks) in [(Profile::Paper, [16, 4, 3]), (Profile::Standard, [7, 8, 2])] {
        for (rate, subclocks) in subclocks.into_iter().enumerate() {
            subject(family(sliced(subclocks), profile)[rate], 12).assert_equals_model();
        }
    }
}
