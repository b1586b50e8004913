//! Finds the settings under which a recording would have given a message, by trying them.

use crate::Mode;
use crate::chain::{Chain, Source, first_message};
use crate::lanes::Setup;
use meteorgram_model::{Config, Event, Receiver};
use meteorgram_modem::Engine;
use meteorgram_protocol::{AirMode, BitRate, Flag, PREAMBLE, Profile, Settings};
use meteorgram_recording::{Block, Findings, Signal};

/// A burst this near to the centre is within reach of both receivers.
const NEAR_HZ: f64 = 100.0;
const MAX_CANDIDATES: usize = 8;
/// A weaker burst would give no frame at the right sample rate either.
const LEAST_LEVEL_DB: f64 = 4.0;
/// The rates of sound cards and radios. Those within `NEAR_RATIO` of the stated one are tried.
const USUAL_RATES_HZ: [f64; 20] = [
    8e3, 11_025.0, 12e3, 16e3, 22_050.0, 24e3, 32e3, 44_100.0, 48e3, 88_200.0, 96e3, 192e3, 240e3,
    250e3, 1e6, 1_024e3, 2e6, 2_048e3, 2.4e6, 2.5e6,
];
const NEAR_RATIO: f64 = 2.5;
/// A header may give the rate before a decimation, or after one that was not made.
const DECIMATIONS: [f64; 7] = [2.0, 3.0, 4.0, 5.0, 6.0, 8.0, 16.0];

/// Settings under which a frame passed its checksum.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Suggestion {
    /// The profile, rate and centre.
    pub mode: Mode,
    /// The address that the frame was for.
    pub flag: Flag,
    /// The recording's true sample rate, if it is not the stated one.
    pub sample_rate_hz: Option<f64>,
}

/// Tries every profile and rate on the survey's excerpt, at the centre in use and at that of the
/// strongest burst, on the receiver's addresses and on any that the bits show. Then it tries
/// other sample rates. Without a burst it tries nothing.
pub fn diagnose(
    signal: Signal,
    findings: &Findings,
    used: Mode,
    settings: &Settings,
) -> Option<Suggestion> {
    let excerpt = findings.excerpt();
    let burst = findings.bursts.first()?;
    let burst_hz = rounded(burst.center_hz);
    let elsewhere = Some(burst_hz).filter(|hz| (hz - used.center_hz).abs() > NEAR_HZ);
    // The CRC goes first, since a standard frame passes the XOR once in 256 times.
    let modes = [Some(used.center_hz), elsewhere].into_iter().flatten().flat_map(|center_hz| {
        BitRate::ALL.into_iter().map(move |rate| Mode::new(Profile::Standard, rate, center_hz))
    });
    let attempt = |mode: Mode, listeners: &[Settings]| {
        AirMode::ALL.iter().find_map(|&air_mode| {
            let mode = mode.in_air_mode(air_mode);
            listeners.iter().find_map(|settings| decode(signal, excerpt, mode, settings))
        })
    };
    let for_others = |mode| attempt(mode, &addresses_on_air(signal, excerpt, mode)?);
    let found = modes.clone().find_map(|mode| attempt(mode, std::slice::from_ref(settings)));
    let is_new = |found: &Suggestion| {
        found.mode != used || !settings.addresses.flags().contains(&found.flag)
    };
    if let Some(found) = found.or_else(|| modes.clone().find_map(for_others)) {
        return Some(found).filter(is_new);
    }
    let stated_hz = signal.sample_rate();
    let is_near = |hz: &f64| *hz != stated_hz && (hz / stated_hz).ln().abs() < NEAR_RATIO.ln();
    let decimated =
        DECIMATIONS.into_iter().flat_map(|factor| [stated_hz / factor, stated_hz * factor]);
    let rates = USUAL_RATES_HZ.into_iter().filter(is_near).chain(decimated);
    let may_be_misread = burst.bit_rate != Some(used.bit_rate.bits_per_second());
    rates.filter(|_| may_be_misread && burst.level_db >= LEAST_LEVEL_DB).find_map(|rate_hz| {
        let (signal, moved_hz) =
            (Signal::new(signal.kind(), rate_hz).ok()?, burst_hz * rate_hz / stated_hz);
        let elsewhere = Some(rounded(moved_hz)).filter(|hz| (hz - used.center_hz).abs() > NEAR_HZ);
        let at = |center_hz| decode(signal, excerpt, used.at(center_hz), settings);
        let found = at(used.center_hz).or_else(|| at(elsewhere?))?;
        Some(Suggestion { sample_rate_hz: Some(rate_hz), ..found })
    })
}

fn rounded(hz: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (hz / 10.0).round() * 10.0 + 0.0
}

fn decode(
    signal: Signal,
    samples: Block<'_>,
    mode: Mode,
    settings: &Settings,
) -> Option<Suggestion> {
    let setup = Setup { engine: Engine::Model, mode, settings: settings.clone() };
    let mut chain = Chain::new(&setup, Source::recording(signal, 0.0), mode.center_hz).ok()?;
    let mut found = chain.push(samples).ok()?;
    found.extend(chain.flush_at_once().ok()?);
    first_message(found).map(|it| Suggestion { mode, flag: it.flag, sample_rate_hz: None })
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
