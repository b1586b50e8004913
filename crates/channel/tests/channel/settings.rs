use crate::*;
use meteorgram_channel::{ChannelError, Path, PerLink};

fn refusal(text: &str) -> String {
    match toml::from_str::<Channel>(text) {
        Ok(channel) => Air::new(&channel, &endless(), RATE_HZ, 1).err().expect(text).to_string(),
        Err(error) => error.to_string(),
    }
}

#[test]
fn tables_read_and_round_trip() {
    let mut drawn = Channel::steady(7.0);
    (drawn.carrier_offset_hz, drawn.clock_error_ppm) = (PerLink::Drawn, PerLink::Fixed(-20.0));
    for (text, channel) in [
        ("", Channel::reference_sky()),
        ("[path.sky]", Channel::reference_sky()),
        ("path = 'no_signal'", Channel::noise_only()),
        ("path.trails = []", Path::Trails(vec![]).into()),
        ("path.steady.eb_n0_db = 7\ncarrier_offset_hz = 'drawn'\nclock_error_ppm = -20", drawn),
    ] {
        assert_eq!(toml::from_str::<Channel>(text).unwrap(), channel);
        assert_eq!(
            toml::from_str::<Channel>(&toml::to_string(&channel).unwrap()).unwrap(),
            channel
        );
    }
}

#[test]
fn every_number_is_checked_and_named() {
    for (name, text) in [
        ("noise_dbfs", "noise_dbfs = X"),
        ("carrier_offset_hz", "carrier_offset_hz = X"),
        ("clock_error_ppm", "clock_error_ppm = X"),
        ("start_position", "start_position = X"),
        ("eb_n0_db", "path.steady.eb_n0_db = X"),
        ("rate_factor", "path.sky.rate_factor = X"),
        ("level_offset_db", "path.sky.level_offset_db = X"),
        ("mean_tau_s", "path.sky.mean_tau_s = X"),
        ("impulses.rate_hz", "impulses = { rate_hz = X, level_db = 1 }"),
        ("impulses.level_db", "impulses = { rate_hz = 1, level_db = X }"),
        ("impulses.duration_s", "impulses = { rate_hz = 1, level_db = 1, duration_s = X }"),
        ("interferer.frequency_hz", "interferer = { frequency_hz = X, level_db = 1 }"),
        ("interferer.level_db", "interferer = { frequency_hz = 1, level_db = X }"),
        ("trail 1: start_s", "path.trails = [{ start_s = X, peak_db = 1 }]"),
        ("trail 1: peak_db", "path.trails = [{ start_s = 1, peak_db = X }]"),
        ("trail 1: phase_deg", "TRAIL phase_deg = X"),
        ("trail 1: doppler_hz", "TRAIL doppler_hz = X"),
        ("trail 1: delay_s", "TRAIL delay_s = X"),
        ("trail 1: tau_s", "TRAIL shape.underdense.tau_s = X"),
        ("trail 1: duration_s", "TRAIL shape.overdense.duration_s = X"),
        ("trail 1: fading_hz", "TRAIL shape.overdense = { duration_s = 1, fading_hz = X }"),
    ] {
        for bad in ["nan", "inf", "-1e9"] {
            let text = text.replace("TRAIL", "[[path.trails]]\nstart_s = 1\npeak_db = 1\n");
            let error = refusal(&text.replace('X', bad));
            assert!(error.starts_with(name) && error.contains("must be from"), "{error}");
        }
    }
}

#[test]
fn slips_are_refused() {
    for (text, cause) in [
        ("nois = false", "unknown field `nois`"),
        ("path.sky.rate = 2", "unknown field `rate`"),
        ("path.steady = { eb_n0_db = 1, phase = 2 }", "phase"),
        ("start_position = 'random'", "is not a number, \"drawn\" or \"auto\""),
        ("carrier_offset_hz = 5000", "from -4800 to 4800"),
    ] {
        assert!(refusal(text).contains(cause), "{}", refusal(text));
    }
}

#[test]
fn impossible_transmissions_are_refused() {
    let refusal = |sent, rate_hz| Air::new(&Channel::default(), &sent, rate_hz, 1).err().unwrap();
    assert_eq!(refusal(endless().then_endless(frame(b"a")), RATE_HZ), ChannelError::AfterEndless);
    let mixed = Transmission::copies(frame_at(BitRate::R1200, b"a"), 1).then_endless(frame(b"a"));
    assert_eq!(refusal(mixed, RATE_HZ), ChannelError::MixedRates(BitRate::R1200, BitRate::R2400));
    assert!(refusal(endless().with_lead_in(-1.0), RATE_HZ).to_string().starts_with("lead_in_s"));
    assert!(refusal(endless(), 0.0).to_string().starts_with("sample_rate_hz"));
}
