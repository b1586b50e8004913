//! `rx` at a noisy site, and with a radio or a recording that is not what it claims.

use crate::support::Sandbox;

/// Writes `copies` of an alert, over a channel with these settings.
fn record(sandbox: &Sandbox, layout: &str, copies: u32, settings: &str, name: &str) {
    sandbox.write("link.toml", format!("version = 1\n[channel]\nnoise_dbfs = -40\n{settings}\n"));
    sandbox
        .run(&format!(
            "tx --text LEAVE-THE-VALLEY-BY-THE-NORTH-ROAD --repeats {copies} {layout} -o sent.wav"
        ))
        .succeeds();
    sandbox.run(&format!("channel sent.wav --settings link.toml -o {name}")).succeeds();
}

const STEADY: &str = "path.steady.eb_n0_db = 16";
const TRAIL: &str = "path.trails = [{ start_s = 0.6, peak_db = 22, shape.underdense.tau_s = 0.4 }]";

#[test]
fn a_carrier_from_the_first_sample_of_a_short_recording_is_named_and_removed_on_every_engine() {
    let sandbox = Sandbox::new();
    let carrier = "carriers = [{ frequency_hz = -300, level_db = 30 }]";
    record(&sandbox, "", 2, &format!("{STEADY}\n{carrier}"), "a.wav");
    for engine in ["model", "gateware"] {
        let run = sandbox.run(&format!("rx a.wav --engine {engine}")).succeeds();
        run.says("LEAVE").notes("removing a steady carrier at 1500 Hz");
    }
}

#[test]
fn strong_hum_on_iq_is_named_and_removed() {
    let sandbox = Sandbox::new();
    let hum = "hum = { mains_hz = 60, level_db = 36, harmonics = 3 }";
    record(&sandbox, "--iq", 12, &format!("{TRAIL}\n{hum}"), "a.wav");
    sandbox.run("rx a.wav").succeeds().says("LEAVE").notes("I/Q").notes("removing mains hum at");
}

#[test]
fn a_mistuned_signal_is_found_and_its_centre_named() {
    let sandbox = Sandbox::new();
    record(&sandbox, "--iq", 12, &format!("{TRAIL}\ncarrier_offset_hz = -2800"), "a.wav");
    for engine in ["model", "gateware"] {
        let run = sandbox.run(&format!("rx a.wav --json --engine {engine}")).succeeds();
        let run = run.notes("found the signal 2800 Hz below the centre").notes("--center -2800");
        let [offset] = &run.column("offset_hz")[..] else { panic!("{run:?}") };
        assert!((offset.as_f64().unwrap() + 2800.0).abs() < 10.0, "{offset}");
    }
}

#[test]
fn a_wrong_sample_rate_gets_the_right_one_as_advice() {
    let sandbox = Sandbox::new();
    for (kind, real, stated) in
        [("", 44_100, 48_000), ("", 48_000, 44_100), ("--iq", 48_000, 192_000)]
    {
        record(&sandbox, &format!("{kind} --sample-rate {real}"), 16, TRAIL, "a.wav");
        let run = sandbox.run(&format!("rx a.wav --sample-rate {stated}")).succeeds();
        run.notes("no message").notes(&format!("with --sample-rate {real}\n"));
    }
}

#[test]
fn bytes_of_the_wrong_sign_get_the_right_format_as_advice() {
    let sandbox = Sandbox::new();
    for (real, stated) in [("cs8", "cu8"), ("cu8", "cs8")] {
        let name = format!("a.{real}");
        record(&sandbox, "--iq", 4, "path.steady.eb_n0_db = 30", &name);
        let line = format!("rx {name} --sample-rate 48k --format");
        sandbox.run(&format!("{line} {stated}")).notes(&format!("try --format {real}"));
        let right = sandbox.run(&format!("{line} {real}")).says("LEAVE");
        assert!(!right.stderr.contains("--format"), "{right:?}");
    }
}
