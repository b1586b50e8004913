//! `sim`, on the built-in scenario, on every example in sim/, and on bad input.

use crate::support::{Run, Sandbox, root};

const EQUAL: &str = "The gateware equals the model";
/// Runs in a few milliseconds.
const SMALL: &str = "version = 1\nprofile = \"paper\"\n[[messages]]\nvoice = 7\ncopies = 2\n\
    [channel]\npath.steady.eb_n0_db = 20\n";

fn small() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("s.toml", SMALL);
    sandbox
}

fn text(sandbox: &Sandbox, name: &str) -> String {
    String::from_utf8(sandbox.read(name)).unwrap()
}

/// The cycle of the first line of the timeline that holds `words`.
fn cycle_of(run: &Run, words: &str) -> u64 {
    let line = run.stdout.lines().find(|line| line.contains(words)).expect(words);
    line.split_whitespace().nth(2).unwrap().parse().unwrap()
}

#[test]
fn a_bare_run_has_both_receivers_and_opens_on_the_papers_three_blocks() {
    let sandbox = Sandbox::new();
    let run = sandbox.run("sim --vcd").succeeds().says(EQUAL).notes("gtkwave sim.gtkw");
    let run =
        run.says("combining  DELIVERS \"FLOOD WARNING").says("paper      DELIVERS \"FLOOD WARNING");
    let run = run.says("(3 copies").says("Delivered 1 of 1 message, and 0 wrong");
    assert!(sandbox.read("sim.vcd").len() < 16 << 20);
    let manual = include_str!("../../docs/scenarios.md").replace("\r\n", "\n");
    let sample = manual.split("```").nth(1).unwrap();
    for line in sample.lines().skip(1) {
        let start = line.split("...").next().unwrap().trim_end();
        assert!(
            run.stdout.contains(start),
            "docs/scenarios.md has {line:?}, and sim says\n{}",
            run.stdout
        );
    }

    let (vcd, layout) = (text(&sandbox, "sim.vcd"), text(&sandbox, "sim.gtkw"));
    let rows = layout.lines().filter(|line| line.contains("} meteorgram_receiver."));
    assert_eq!(rows.count(), vcd.matches("$var").count());
    let wanted = [
        "register3.q",
        "start_threshold",
        ".0.sum.q",
        "end_threshold",
        "winner",
        "votes.sum",
        "combining.",
    ];
    assert!(wanted.map(|row| layout.find(row).expect(row)).is_sorted());
    // The timeline and the waveform share a time axis: 83,333 ps a cycle.
    assert!(vcd.contains(&format!("\n#{}\n", 83_333 * cycle_of(&run, "marker of"))));

    let line = "sim --vcd a.vcd --signals tracker.state.q,filters.0.sum.q --until 0.01";
    sandbox.run(line).succeeds().notes("2 signals");
    let fragments = root().join("sim/fragments.toml");
    sandbox
        .run_with("sim --profile paper", fragments)
        .succeeds()
        .says("Delivered 0 of 1")
        .says(EQUAL);
}

#[test]
fn a_recording_is_played_to_the_receivers() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --text FLOOD --repeats 3 -o a.wav").succeeds();
    let run =
        sandbox.run("sim a.wav --vcd a.vcd").succeeds().says(EQUAL).says("Delivered 1 message.");
    assert_eq!(run.stdout.matches("DELIVERS \"FLOOD\"").count(), 2, "{}", run.stdout);

    sandbox.run("tx --voice 9 --repeats 2 --profile paper --sample-rate 9600 -o b.cs16").succeeds();
    std::fs::rename(sandbox.path("b.cs16"), sandbox.path("bare")).unwrap();
    let line = "sim bare --format cs16 --sample-rate 9600 --profile paper";
    sandbox.run(line).succeeds().says("DELIVERS voice message 9").says(EQUAL);

    sandbox.write("long.cs8", vec![0; 2 * 9600 * 601]);
    sandbox.run("sim long.cs8 --sample-rate 9600").fails(1, "at most 600 s");
    sandbox.run("sim a.wav --seed 1").fails(2, "--seed is for a scenario");
    sandbox.run("sim a.wav --vcd a.wav").fails(2, "would be lost");
}

#[test]
fn a_whole_station_is_traced_through_its_pins() {
    let sandbox = small();
    let run = sandbox.run("sim s.toml --board ecp5 --vcd a.vcd").succeeds();
    run.says("station    DELIVERS voice message 7").says("Delivered 1 of 1 message, and 0 wrong");
    let layout = text(&sandbox, "a.gtkw");
    for row in ["register3.q", "tracker.state.q", "meteorgram_station.uart_tx"] {
        assert!(layout.contains(row), "{row}");
    }
    sandbox.run("sim s.toml --board icestick").succeeds().says("DELIVERS voice message 7");
    sandbox.run("sim --board icebreaker --list-signals").succeeds().says("\nadc_data\n");
    sandbox.run("tx --text FLOOD --repeats 2 -o a.wav").succeeds();
    sandbox.run("sim a.wav --board icebreaker").succeeds().says("DELIVERS \"FLOOD\"");
}

#[test]
fn every_example_does_what_it_says() {
    let expected = [
        ("addresses.toml", "Delivered 2 of 3 messages, and 0 wrong"),
        ("fragments.toml", "high ground.\" (3 fragments"),
        ("majority.toml", "north gate\" (3 copies"),
        ("measured.toml", "Hz, inverted)"),
        ("sky.toml", "DELIVERS \"EVACUATE zone 4 by"),
        ("sliced.toml", "DELIVERS \"112\" (1 copy)"),
    ];
    let (sandbox, folder) = (Sandbox::new(), root().join("sim"));
    let built_in = sandbox.run("sim --example").succeeds().stdout;
    for path in std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.ends_with("both.toml") {
            assert_eq!(std::fs::read_to_string(path).unwrap(), built_in);
        } else if !["echo.csv", "Cargo.toml", "lib.rs"].iter().any(|name| path.ends_with(name)) {
            let (_, words) = expected.iter().find(|(name, _)| path.ends_with(name)).unwrap();
            let run = sandbox.run_with("sim --vcd a.vcd --until 0.01", path).succeeds();
            assert!(!run.says(words).says("0 wrong").says(EQUAL).stderr.contains("warning"));
        }
    }
}

#[test]
fn a_message_that_was_not_sent_is_called_wrong() {
    let run = Sandbox::new().run_with("sim --seed 4", root().join("sim/majority.toml")).succeeds();
    run.says("DELIVERS WHAT WAS NOT SENT").says("Delivered 0 of 1 message, and 1 wrong");
}

#[test]
fn a_trigger_a_window_and_a_size_choose_the_cycles() {
    let sandbox = small();
    let line = "sim s.toml --vcd a.vcd --signals matched_filters.0.*,locked --trigger flag_found";
    let run = sandbox.run(&format!("{line} --before 40 --cycles 60")).succeeds();
    let flag = cycle_of(&run, "start flag");
    run.notes(&format!("cycles {} to {}", flag - 40, flag + 59));
    assert!(text(&sandbox, "a.gtkw").contains(".matched_filters.0.register3.q[31:0]\n"));
    assert!(text(&sandbox, "a.vcd").contains(" clock $end"));

    sandbox.run("sim s.toml --vcd a.vcd --from 0.01 --until 0.02").notes("cycles 120000 to 239999");
    sandbox.run("sim s.toml --vcd a.vcd --trigger checksum_failed").succeeds().notes("is empty");
    sandbox.run("sim s.toml --vcd a.vcd --signals clock,idle --max-size 1").notes("size limit");
    assert!(sandbox.read("a.vcd").len() <= 1 << 20);
    sandbox.run("sim s.toml --list-signals").succeeds().says("\nsynchronizer.timing\n");
}

#[test]
fn options_replace_the_files_settings() {
    let run = small().run("sim s.toml --bit-rate 3600 --flag 0x1D2E8B74 --seed 5").succeeds();
    run.says("3600 bit/s").says("start flag of 0x1D2E8B74").says("DELIVERS voice message 7");
}

#[test]
fn a_clock_that_is_too_slow_is_reported() {
    let sandbox = Sandbox::new();
    let slow = SMALL.replace("paper", "standard").replace("copies = 2", "copies = 30");
    sandbox.write("s.toml", slow + "[receiver]\nclock_mhz = 1\n");
    sandbox.run("sim s.toml").succeeds().says("overrun").says(EQUAL).notes("raise clock_mhz");
}

#[test]
fn a_bad_scenario_names_its_cause_and_writes_nothing() {
    let sandbox = Sandbox::new();
    let with = |more: &str| format!("{SMALL}{more}");
    let receiver = |key: &str| with(&format!("[receiver]\n{key}"));
    for (scenario, words) in [
        (SMALL.replace("version = 1", "version = 2"), "only version 1"),
        (SMALL.replace("copies", "copys"), "line 5: unknown field `copys`, expected one of"),
        (SMALL.replace("copies = 2", ""), "set duration_s"),
        (SMALL.replace("copies = 2", "copies = 0"), "1 or more"),
        (SMALL.replace("copies = 2", "[[messages]]\nvoice = 8"), "message 2: it follows one"),
        (SMALL.replace("voice = 7", "voice = 7\ntext = \"A\""), "exactly one of voice"),
        (SMALL.replace("voice = 7", "data = \"0g\""), "hexadecimal digits"),
        (SMALL.replace("voice = 7", &format!("text = \"{}\"", "A".repeat(99))), "86"),
        (format!("duration_s = nan\n{SMALL}"), "from 0.001 to 3600"),
        ("version = 1".into(), "no message"),
        (with("carrier_offset_hz = 5000"), "in [channel], carrier_offset_hz is 5000"),
        (receiver("flags = [0x46B213E6]"), "unbalanced"),
        (receiver("end_threshold = 3"), "line 9: end threshold 3 is out of range"),
        (receiver("architecture = \"combining\""), "needs the standard profile"),
        (receiver("subclocks = 8"), "only architecture = \"sliced\""),
        (receiver("architecture = \"sliced\"\nsubclocks = 17"), "from 2 to 16"),
    ] {
        sandbox.write("s.toml", scenario);
        assert_eq!(sandbox.run("sim s.toml --vcd a.vcd").fails(1, words).stdout, "");
    }
    sandbox.write("s.toml", SMALL);
    for (line, code, words) in [
        ("sim none.toml", 1, "none.toml: cannot read it"),
        ("sim s.toml --vcd a.vcd --signals voter.cuont", 1, "voter.copies"),
        ("sim s.toml --vcd a.vcd --trigger flag", 1, "flag_found"),
        ("sim s.toml --vcd a.vcd --from 9", 1, "must open within"),
        ("sim s.toml --vcd a.gtkw", 1, "layout's name"),
        ("sim s.toml --vcd none/a.vcd", 1, "none/a.vcd"),
        ("sim s.toml --vcd s.toml", 2, "would be lost"),
        ("sim s.toml --trigger locked", 2, "--vcd"),
    ] {
        sandbox.run(line).fails(code, words);
    }
    assert_eq!(sandbox.files(), ["s.toml"]);
}
