use crate::support::{Run, Sandbox};
use std::fs::File;

#[test]
fn a_message_crosses_the_reference_sky_and_a_seed_fixes_the_samples() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --text FLOOD --duration 20 --sample-rate 12k -o a.wav").succeeds();
    let [first, again, other] =
        [3, 3, 4].map(|seed| sandbox.bytes(&format!("channel a.wav --seed {seed}")));
    assert!(first == again && first != other);
    sandbox.write("b.wav", first);
    sandbox.run("rx b.wav").succeeds().says("FLOOD");
    sandbox.run("channel a.wav --preset noise-only -o b.wav").succeeds();
    sandbox.run("rx b.wav").succeeds().notes("no message in 20.");
}

/// The power of signal and noise together over that of the noise gives Eb/N0.
#[test]
fn eb_n0_is_as_asked_for_audio_and_iq_at_any_input_level() {
    let sandbox = Sandbox::new();
    let power = |line: String| {
        let bytes = sandbox.bytes(&line);
        let values = bytes.as_chunks().0.iter().map(|&value| f64::from(f32::from_le_bytes(value)));
        values.map(|value| value * value).sum::<f64>() / bytes.len() as f64
    };
    for (input, format, noise_band_hz) in [("a.wav", "f32", 12e3), ("a.cf32", "cf32", 24e3)] {
        sandbox
            .run(&format!("tx --text FLOOD --duration 2 --sample-rate 24k -o {input}"))
            .succeeds();
        sandbox
            .run(&format!("channel {input} --eb-n0 60 --noise-dbfs -80 -o quiet_{input}"))
            .succeeds();
        let [noise, both] = ["--preset noise-only", "--eb-n0 15"]
            .map(|link| power(format!("channel quiet_{input} {link} --output-format {format}")));
        let eb_n0_db = 10.0 * ((both / noise - 1.0) * noise_band_hz / 2400.0).log10();
        assert!((eb_n0_db - 15.0).abs() < 0.3, "{input}: {eb_n0_db}");
    }
}

#[test]
fn a_settings_file_places_trails_and_the_mode_is_passed_on() {
    let sandbox = Sandbox::new();
    let settings = "version = 1\n[channel]\ncarrier_offset_hz = 120\ninverted = true\n\
        [[channel.path.trails]]\nstart_s = 1\npeak_db = 25\nshape.measured = 'echo.csv'\n";
    std::fs::create_dir(sandbox.path("sky")).unwrap();
    sandbox.write("sky/one.toml", format!("\u{feff}{}", settings.replace('\n', "\r\n")));
    sandbox.write("sky/echo.csv", "t_s,re,im\n0,1,0\n0.5,0.5,0\n");
    sandbox.run("tx --voice 9 --bit-rate 1200 --center 1500 --duration 2 -o a.wav").succeeds();
    for output in ["b.wav", "b.cs16"] {
        let mut command =
            sandbox.command(&format!("channel - --settings sky/one.toml -o {output}"));
        Run::of(command.stdin(File::open(sandbox.path("a.wav")).unwrap())).succeeds();
        let line = &sandbox.run(&format!("rx --json {output}")).json()[0];
        let [time_s, offset_hz] = ["time_s", "offset_hz"].map(|key| line[key].as_f64().unwrap());
        assert!((1.1..1.5).contains(&time_s) && (offset_hz + 120.0).abs() < 10.0, "{line}");
        assert!(line["inverted"] == true && line["number"] == 9, "{line}");
    }
}

#[test]
fn bad_input_is_refused_and_leaves_nothing() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --voice 9 -o a.wav").succeeds();
    sandbox.write("silent_48k.cs16", [0; 9600]);
    sandbox.write("key.toml", "version = 1\n[channel]\nnoise_db = -3\n");
    sandbox.write("range.toml", "version = 1\n[channel]\nnoise_dbfs = 3\n");
    for (options, code, words) in [
        ("a.wav --settings key.toml", 1, "noise_dbfs"),
        ("a.wav --settings range.toml", 1, "range.toml"),
        ("a.wav --eb-n0 500", 2, "120"),
        ("a.wav --eb-n0 5 --preset noise-only", 2, "cannot be used with"),
        ("a.wav --center 90k", 2, "outside"),
        ("a.wav --signal-dbfs nan", 2, "--signal-dbfs"),
        ("silent_48k.cs16", 1, "no signal"),
    ] {
        sandbox.run(&format!("channel {options} -o b.wav")).fails(code, words);
    }
    assert_eq!(sandbox.files(), ["a.wav", "key.toml", "range.toml", "silent_48k.cs16"]);
    sandbox.run("channel a.wav --eb-n0 80 -o b.wav").succeeds().notes("clipped");
}
