//! One copy of the longest frame at a steady level, with noise before and after.

use super::random::Random;
use crate::StudyError;
use crate::delivery::sendable;
use meteorgram_channel::{Air, Channel, PerLink, Survey, Transmission};
use meteorgram_model::parameters::SAMPLES_PER_BIT;
use meteorgram_model::{Config, Event, Receiver, Sample};
use meteorgram_protocol::{BitRate, Frame, Profile, Settings};

pub(super) const RATE: BitRate = BitRate::R2400;
/// The length of PBS, F and F* alike.
pub(super) const FIELD_BITS: usize = 32;
/// Enough noise for a receiver to find its floor, and to fill a lock rule's record.
const LEAD_BITS: usize = 100;

/// A frame as the receiver samples it, with a drawn phase, timing, carrier and clock.
pub(super) struct Reception {
    pub frame: Frame,
    pub samples: Vec<Sample>,
    /// When the signal begins, in samples.
    pub start: f64,
}

/// Which part of the repeating frame is on the air.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    /// The bits before the preamble.
    pub before: usize,
    /// The bits from the preamble on.
    pub bits: usize,
    /// The samples of noise after them.
    pub noise: usize,
}

pub(super) fn receive(
    profile: Profile,
    eb_n0_db: f64,
    cut: Cut,
    (seed, number): (u64, usize),
) -> Result<Reception, StudyError> {
    let mut random = Random::new(seed, number);
    let mut channel = Channel::steady(eb_n0_db);
    let mut survey = Survey::new(channel.clone(), profile, profile.max_payload_bytes(RATE));
    survey.seed = seed;
    let (frame, _) = sendable(&survey, &Settings::default()).replay(number)?;

    (channel.carrier_offset_hz, channel.clock_error_ppm) = (PerLink::Drawn, PerLink::Drawn);
    channel.start_position = (1.0 - cut.before as f64 / frame.bits().len() as f64).into();
    let rate_hz = f64::from(RATE.bits_per_second()) * SAMPLES_PER_BIT as f64;
    let start = (LEAD_BITS as f64 + random.uniform()) * SAMPLES_PER_BIT as f64;
    let sent = Transmission::endless(frame.clone()).with_lead_in(start / rate_hz);
    let end = start.ceil() as usize + (cut.before + cut.bits) * SAMPLES_PER_BIT;
    let mut samples = vec![[0; 2]; end + cut.noise];
    let (signal, noise) = samples.split_at_mut(end);
    Air::new(&channel, &sent, rate_hz, random.word())?.fill(signal);
    Air::new(&Channel::noise_only(), &sent, rate_hz, random.word())?.fill(noise);
    Ok(Reception { frame, samples, start })
}

/// The frame, and each event of the profile's receiver with its sample. On the air are F* of the
/// copy before, and `bits` from the preamble on.
fn events(
    profile: Profile,
    eb_n0_db: f64,
    bits: usize,
    draw: (u64, usize),
) -> Result<(Frame, Vec<(usize, Event)>), StudyError> {
    let config = Config::new(profile, RATE);
    let cut = Cut { before: FIELD_BITS, bits, noise: config.flush_samples() };
    let Reception { frame, samples, .. } = receive(profile, eb_n0_db, cut, draw)?;
    let mut events = Vec::new();
    Receiver::new(&config, &Settings::default())?.push(&samples, |at, it| events.push((at, it)));
    Ok((frame, events))
}

/// Whether the receiver delivers one copy that has a whole marker on each side.
pub(super) fn delivers(
    profile: Profile,
    eb_n0_db: f64,
    draw: (u64, usize),
) -> Result<bool, StudyError> {
    let (frame, events) = events(profile, eb_n0_db, RATE.max_frame_bits() + 2 * FIELD_BITS, draw)?;
    let is_right = |event: &Event| matches!(event, Event::Message(it) if &it.body == frame.body());
    Ok(events.iter().any(|(_, event)| is_right(event)))
}

/// The bits of T, INF and CS that the receiver decided after F, and how many are wrong.
pub(super) fn bit_errors(
    profile: Profile,
    eb_n0_db: f64,
    draw: (u64, usize),
) -> Result<[u64; 2], StudyError> {
    // A whole F* could pass for a second marker, whose symbols would mingle with the first one's.
    let bits = RATE.max_frame_bits() - FIELD_BITS * 3 / 4;
    let (frame, events) = events(profile, eb_n0_db, bits, draw)?;
    // The opening F* after noise can pass for an inverted marker, so the true flag is the last.
    let flag = events.iter().rfind(|(_, event)| matches!(event, Event::Flag(_)));
    let in_time = |at: &usize| *at < (LEAD_BITS + 5 * FIELD_BITS) * SAMPLES_PER_BIT;
    let Some(flag_at) = flag.map(|flag| flag.0).filter(in_time) else { return Ok([0, 0]) };
    // What the combining receiver gives at the flag's own sample is the fragment before it.
    let signs = events.iter().filter_map(|(at, event)| match event {
        Event::Symbol(symbol) if *at > flag_at => Some(*symbol >= 0),
        _ => None,
    });
    let signs: Vec<bool> = signs.collect();
    let bits = match profile {
        Profile::Paper => signs,
        // A symbol keeps its sign over a one.
        Profile::Standard => signs.array_windows().map(|[before, after]| before == after).collect(),
    };
    let content = &frame.bits()[2 * FIELD_BITS..frame.bits().len() - FIELD_BITS];
    let pairs = content.iter().by_vals().zip(bits);
    Ok(pairs
        .fold([0, 0], |[all, wrong], (sent, heard)| [all + 1, wrong + u64::from(sent != heard)]))
}
