//! Finds the settings under which a recording would have given a message, by trying them.

use crate::{Decoder, Heard, Mode};
use meteorgram_model::{Config, Event, Receiver};
use meteorgram_modem::Engine;
use meteorgram_protocol::{BitRate, Flag, PREAMBLE, Profile, Settings};
use meteorgram_recording::{Block, Findings, Signal};

/// A burst this near to the centre is within reach of both receivers.
const NEAR_HZ: f64 = 100.0;
const MAX_CANDIDATES: usize = 8;

/// Settings under which a frame passed its checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The profile, rate and centre.
    pub mode: Mode,
    /// The address that the frame was for.
    pub flag: Flag,
}

/// Tries every profile and rate on the survey's excerpt, at the centre in use and at that of the
/// strongest burst, on the receiver's addresses and on any that the bits show. Without a burst
/// it tries nothing.
pub fn diagnose(
    signal: Signal,
    findings: &Findings,
    used: Mode,
    settings: &Settings,
) -> Option<Suggestion> {
    let excerpt = findings.excerpt();
    // Adding zero turns -0 into 0.
    let burst_hz = (findings.bursts.first()?.center_hz / 10.0).round() * 10.0 + 0.0;
    let elsewhere = Some(burst_hz).filter(|hz| (hz - used.center_hz).abs() > NEAR_HZ);
    // The CRC goes first, since a standard frame passes the XOR once in 256 times.
    let modes = [Some(used.center_hz), elsewhere].into_iter().flatten().flat_map(|center_hz| {
        BitRate::ALL.into_iter().map(move |rate| Mode::new(Profile::Standard, rate, center_hz))
    });
    let attempt = |mode: Mode, listeners: &[Settings]| {
        Profile::ALL.into_iter().find_map(|profile| {
            let mode = Mode { profile, ..mode };
            listeners.iter().find_map(|settings| decode(signal, excerpt, mode, settings))
        })
    };
    let for_others = |mode| attempt(mode, &addresses_on_air(signal, excerpt, mode)?);
    let found = modes.clone().find_map(|mode| attempt(mode, std::slice::from_ref(settings)));
    let is_new = |found: &Suggestion| {
        found.mode != used || !settings.addresses.flags().contains(&found.flag)
    };
    found.or_else(|| modes.clone().find_map(for_others)).filter(is_new)
}

fn decode(
    signal: Signal,
    samples: Block<'_>,
    mode: Mode,
    settings: &Settings,
) -> Option<Suggestion> {
    let mut decoder = Decoder::new(&Engine::Model, signal, mode, settings).ok()?;
    let mut heard: Vec<Heard> = decoder.push(samples).ok()?.collect();
    heard.extend(decoder.flush().ok()?);
    heard.into_iter().find_map(|heard| match heard {
        Heard::Message(reception) => Some(Suggestion { mode, flag: reception.flag }),
        Heard::Flag(_) => None,
    })
}

/// Reads F off the joints between frames that have no wrong bit. A joint may also match a few bits
/// early or late, so there can be several answers.
fn addresses_on_air(signal: Signal, samples: Block<'_>, mode: Mode) -> Option<Vec<Settings>> {
    let config = Config::new(Profile::Paper, mode.bit_rate);
    let (mut tuner, mut baseband) = (mode.tuner(signal).ok()?, Vec::new());
    tuner.push(samples, &mut baseband);
    tuner.flush(&mut baseband);
    let (mut bits, mut found) = (0u128, Vec::new());
    Receiver::new(&config, &Settings::default()).ok()?.push(&baseband, |_, event| {
        let Event::Symbol(symbol) = event else { return };
        bits = bits << 1 | u128::from(symbol > 0);
        let joint = [bits, !bits]
            .into_iter()
            .find(|bits| (bits >> 32) as u32 == PREAMBLE && (bits >> 64) as u32 == !(*bits as u32));
        let listener = joint.and_then(|bits| Flag::new(bits as u32).ok()).map(Settings::from);
        found.extend(listener.filter(|new| found.len() < MAX_CANDIDATES && !found.contains(new)));
    });
    Some(found)
}
