//! Waveforms, read back with the `vcd` crate's parser.

use crate::machine::timer;
use crate::pipeline::feed;
use crate::pipeline_design;
use meteorgram_simulator::{
    Format, Layout, Machine, Simulator, Waveform, WaveformOptions, WaveformSummary,
};
use std::fs;
use std::path::Path;
use vcd::Command;

/// Each change of one variable, with its time in microseconds.
fn changes(path: &Path, variable: &[&str]) -> Vec<(u64, String)> {
    let text = fs::read(path).unwrap();
    let mut parser = vcd::Parser::new(&text[..]);
    let code = parser.parse_header().unwrap().find_var(variable).unwrap().code;
    let (mut time, mut found) = (0, Vec::new());
    for command in parser {
        match command.unwrap() {
            Command::Timestamp(picoseconds) => time = picoseconds / 1_000_000,
            Command::ChangeScalar(id, value) if id == code => found.push((time, value.to_string())),
            Command::ChangeVector(id, value) if id == code => found.push((time, value.to_string())),
            Command::ChangeString(id, value) if id == code => found.push((time, value)),
            _ => {}
        }
    }
    found
}

/// Records 200 cycles of a timer that is done at 100.
fn record(configure: impl FnOnce(&mut WaveformOptions)) -> WaveformSummary {
    let folder = tempfile::tempdir().unwrap();
    let (path, (design, simulator)) = (folder.path().join("timer.vcd"), timer(100));
    let mut options = WaveformOptions::default();
    configure(&mut options);
    let mut waveform = Waveform::create(simulator, &design, &path, &options).unwrap();
    assert_eq!(waveform.run(1000, &[waveform.output("done").unwrap()]), 100);
    assert_eq!(waveform.run(100, &[]), 100);
    assert!(!path.exists());
    let summary = waveform.finish().unwrap();
    let counted =
        summary.cycles.clone().filter(|&cycle| cycle <= 100 || cycle == summary.cycles.start);
    let expected: Vec<_> = counted.map(|cycle| (cycle, format!("{:b}", cycle.min(100)))).collect();
    assert_eq!(changes(&path, &["timer", "count", "q"]), expected);
    if options.clock {
        assert_eq!(changes(&path, &["timer", "clock"]).len(), 2 * summary.cycles.clone().count());
    }
    assert_eq!(fs::metadata(&path).unwrap().len(), summary.bytes);
    summary
}

#[test]
fn windows_and_triggers_choose_the_cycles() {
    assert_eq!(record(|_| {}).cycles, 0..201);
    assert_eq!(record(|options| options.window = 30..40).cycles, 30..40);
    assert_eq!(record(|options| (options.window, options.max_cycles) = (30..90, 5)).cycles, 30..35);
    assert!(record(|options| options.window = 300..400).cycles.is_empty());
    assert!(
        record(|options| (options.window, options.trigger) = (0..100, Some("done".into())))
            .cycles
            .is_empty()
    );
    for pre_trigger in [0, 7, 500] {
        let summary = record(|options| {
            (options.trigger, options.pre_trigger, options.max_cycles) =
                (Some("done".into()), pre_trigger, 20)
        });
        assert_eq!(summary.cycles, 100_u64.saturating_sub(pre_trigger)..120);
    }
}

#[test]
fn the_size_limit_ends_the_file_on_a_whole_cycle() {
    let summary = record(|options| options.max_bytes = 2000);
    assert!(summary.truncated && (1900..=2000).contains(&summary.bytes), "{summary:?}");
}

#[test]
fn without_a_clock_quiet_cycles_take_no_space() {
    let until = |end| record(|options| (options.clock, options.window) = (false, 0..end));
    assert_eq!((until(110).bytes, until(200).cycles), (until(200).bytes, 0..200));
    let summary = record(|options| (options.clock, options.max_bytes) = (false, 1000));
    assert!(summary.truncated && (900..=1000).contains(&summary.bytes), "{summary:?}");
}

#[test]
fn enums_show_their_names_and_patterns_choose_signals() {
    let (folder, design) = (tempfile::tempdir().unwrap(), pipeline_design());
    let path = folder.path().join("pipeline.vcd");
    let mut options = WaveformOptions::default();
    options.signals = vec!["stages.*.phase.q".into()];
    let mut waveform =
        Waveform::create(Simulator::new(&design).unwrap(), &design, &path, &options).unwrap();
    feed(&mut waveform, 1, 200).unwrap();
    waveform.finish().unwrap();
    let phases: Vec<_> = changes(&path, &["pipeline", "stages", "1", "phase", "q"])
        .into_iter()
        .map(|change| change.1)
        .collect();
    assert_eq!(phases, ["Idle", "Filter", "Drain", "Check", "Fetch", "Vote", "Offer", "Idle"]);
    assert_eq!(fs::read_to_string(&path).unwrap().matches("$var").count(), 3);
}

#[test]
fn bad_settings_leave_no_file() {
    let (folder, (design, simulator)) = (tempfile::tempdir().unwrap(), timer(0));
    let refusal = |name: &str, configure: fn(&mut WaveformOptions)| {
        let mut options = WaveformOptions::default();
        configure(&mut options);
        Waveform::create(simulator.clone(), &design, folder.path().join(name), &options)
            .err()
            .unwrap()
            .to_string()
    };
    assert!(
        refusal("a.vcd", |options| options.signals = vec!["cuont.*".into()])
            .ends_with("clock, limit, done, count")
    );
    assert!(
        refusal("a.vcd", |options| options.trigger = Some("x".into())).contains("no signal \"x\"")
    );
    assert!(refusal("a.vcd", |options| options.pre_trigger = u64::MAX).contains("at most"));
    assert!(refusal("a.vcd", |options| options.clock_hz = 0).contains("1 Hz or more"));
    assert!(refusal("missing/a.vcd", |_| {}).contains("missing/a.vcd"));
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 0);
}

#[test]
fn a_layout_names_signals_as_gtkwave_does() {
    let (folder, (design, _)) = (tempfile::tempdir().unwrap(), timer(0));
    let path = folder.path().join("timer.gtkw");
    let layout = Layout::default()
        .group("Two\nlines", [("done", Format::Hex), ("count.q", Format::SignedDecimal)]);
    layout.write(&design, "timer.vcd", &path).unwrap();
    let rows = "@28\ntimer.clock\n@800200\n-Two lines\n@28\n+{done} timer.done\n@420\n+{count} timer.count.q[11:0]\n@1000200\n-Two lines\n";
    assert!(fs::read_to_string(&path).unwrap().ends_with(rows));
    assert!(
        layout.group("", [("nothing", Format::Hex)]).write(&design, "timer.vcd", &path).is_err()
    );
}
