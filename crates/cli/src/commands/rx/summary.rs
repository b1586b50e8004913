//! What `rx` says at the end.

use crate::alerts::Alerts;
use crate::console::counted;
use meteorgram_protocol::Settings;
use meteorgram_recording::{Counts, Findings, Signal};
use meteorgram_sdr::{Decoder, Mode, diagnose};

/// Less than this is the odd impulse.
const CLIPPED_PERCENT: f64 = 0.1;
const BURSTS_SHOWN: usize = 3;
/// The receivers' range of carrier offset.
const REACH_HZ: f64 = 250.0;

pub fn print(decoder: &Decoder, alerts: &Alerts, counts: Counts) {
    if counts.non_finite > 0 {
        warning!("read as zero: {} of NaN or infinity", counted(counts.non_finite, "value"));
    }
    let clipped = 100.0 * counts.clipped as f64 / counts.values as f64;
    if clipped >= CLIPPED_PERCENT {
        warning!("clipping: {clipped:.1}% of the values are at full scale; lower the radio's gain");
    }
    let found = match (alerts.shown, alerts.rejected) {
        (0, 0) => "no message".into(),
        (shown, 0) => counted(shown, "message"),
        (shown, rejected) => format!("{} and {rejected} rejected", counted(shown, "message")),
    };
    note!("{found} in {:.2} s, {} seen", decoder.time_s(), counted(decoder.flags_found(), "flag"));
}

/// Says what there was instead of a message.
pub fn explain(
    decoder: &Decoder,
    findings: &Findings,
    signal: Signal,
    used: Mode,
    settings: &Settings,
) {
    match findings.burst_count {
        0 => note!("  no burst stands out from the noise"),
        1 => note!("  1 burst:"),
        count => note!("  {count} bursts, the strongest first:"),
    }
    for burst in findings.bursts.iter().take(BURSTS_SHOWN) {
        note!(
            "    at {:.2} s for {:.2} s, centre {:.0} Hz, {:.0} dB above the noise{}",
            burst.start_s,
            burst.duration_s,
            burst.center_hz.round() + 0.0,
            burst.level_db,
            burst.bit_rate.map_or(String::new(), |rate| format!(", like MSK at {rate} bit/s")),
        );
    }
    let flags = decoder.flags_found();
    if flags > 0 {
        note!("  {} without a good checksum", counted(flags, "flag"));
    }
    if let Some(found) = diagnose(signal, findings, used, settings) {
        let (profile, Mode { bit_rate, center_hz, .. }) = (found.mode.air_mode(), found.mode);
        let is_heard = settings.addresses.flags().contains(&found.flag);
        let options = [
            found.sample_rate_hz.map(|hz| format!(" --sample-rate {hz}")),
            (profile != used.air_mode()).then(|| format!(" --profile {profile}")),
            (bit_rate != used.bit_rate).then(|| format!(" --bit-rate {bit_rate}")),
            (center_hz != used.center_hz).then(|| format!(" --center {center_hz}")),
            (!is_heard).then(|| format!(" --flag {}", found.flag)),
        ];
        note!(
            "  a frame passes its checksum with{}",
            String::from_iter(options.into_iter().flatten())
        );
    } else if let Some(burst) = findings.bursts.first() {
        let other_rate = burst.bit_rate.filter(|&rate| rate != used.bit_rate.bits_per_second());
        let is_far =
            burst.bit_rate.is_some() && (burst.center_hz - used.center_hz).abs() > REACH_HZ;
        let options = [
            other_rate.map(|rate| format!(" --bit-rate {rate}")),
            is_far.then(|| format!(" --center {:.0}", burst.center_hz)),
        ];
        if options != [None, None] {
            note!(
                "  if that burst is meant, try{}",
                String::from_iter(options.into_iter().flatten())
            );
        }
    }
}
