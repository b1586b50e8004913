//! The cores' names, test benches and FuseSoC files.

use crate::fit::options;
use crate::{run, succeed};
use meteorgram_fpga::{Core, CoreKind, Options, RadioKind, ReceiverKind};
use meteorgram_protocol::{AirMode, BitRate, Profile};
use std::collections::HashSet;
use std::fs;
use std::sync::LazyLock;

/// Every kind as it comes, and second configurations under other prefixes.
pub static CORES: LazyLock<Vec<Core>> = LazyLock::new(|| {
    let usual = CoreKind::ALL.iter().map(|&kind| (kind, "meteorgram", Options::default()));
    let paper = options(|o| (o.profile, o.bit_rate) = (Profile::Paper, BitRate::R1200));
    let sliced = options(|o| (o.receiver, o.subclocks) = (Some(ReceiverKind::Sliced), Some(5)));
    let coded = options(|o| {
        o.set_mode(AirMode::Coded);
        o.bit_rate = BitRate::R3600;
    });
    let others = [
        (CoreKind::Receiver, "coded", coded.clone()),
        (CoreKind::Transmitter, "coded", coded),
        (CoreKind::Receiver, "paper", paper),
        (CoreKind::Receiver, "sliced", sliced),
        (
            CoreKind::Transmitter,
            "audio",
            options(|o| (o.sample_rate_hz, o.center_hz) = (Some(8000.0), Some(1800.0))),
        ),
        (CoreKind::FrontEnd, "audio", options(|o| o.radio = Some(RadioKind::Audio))),
        (CoreKind::I2s, "fast", options(|o| o.clock_hz = Some(48_000_000))),
        (CoreKind::Synchronizer, "fine", options(|o| o.subclocks = Some(16))),
    ];
    usual
        .chain(others)
        .map(|(kind, prefix, options)| Core::new(kind, prefix, &options).unwrap())
        .collect()
});

fn all_in_one_folder() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    CORES.iter().for_each(|core| core.files().write(folder.path()).unwrap());
    folder
}

#[test]
fn every_module_has_its_cores_name_and_none_is_defined_twice() {
    let mut seen = HashSet::new();
    for core in &*CORES {
        assert_eq!(core.design().glitch_loops(), [""; 0], "these can hang Icarus");
        let lines = core.files().iter().flat_map(|(_, contents)| contents.lines());
        for module in
            lines.filter_map(|line| line.strip_prefix("module ")?.split(['(', ';']).next())
        {
            assert!(module.starts_with(core.design().name()), "{module}");
            assert!(seen.insert(module), "{module} is defined twice");
        }
    }
    assert!(seen.len() > 60);
}

#[test]
fn every_memory_is_marked_for_yosys() {
    let (_, verilog) = CORES[0].files().iter().next().unwrap();
    let memories = verilog.matches(" [0:").count();
    assert!(memories > 5 && verilog.matches("(* no_rw_check *)").count() == memories);
}

#[test]
fn a_prefix_must_be_a_plain_name() {
    for prefix in ["", "2x", "a b", "a$b", "../a", "a;endmodule", "é", &"a".repeat(65)] {
        let error = Core::new(CoreKind::Voter, prefix, &Options::default()).unwrap_err();
        assert!(error.to_string().contains("letters, digits or _"), "{error}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn all_cores_compile_together_and_pass_their_benches() {
    let folder = all_in_one_folder();
    let names = CORES.iter().flat_map(|core| core.files().iter().map(|(name, _)| name));
    let sources: Vec<_> = names.filter(|name| name.ends_with(".v")).collect();
    for core in &*CORES {
        let name = core.design().name();
        let bench = format!("{name}_bench");
        let arguments = [&["-g2005", "-s", &bench, "-o", "bench"], &sources[..]].concat();
        assert_eq!(succeed(folder.path(), "iverilog", &arguments), "");
        let printed = succeed(folder.path(), "vvp", &["-n", "bench"]);
        assert!(printed.starts_with(&format!("PASS {name}:")), "{printed}");
    }
}

#[test]
#[ignore = "needs iverilog"]
fn a_broken_core_fails_its_bench() {
    let folder = all_in_one_folder();
    for (name, sound, broken, words) in [
        (
            "meteorgram_matched_filter",
            ">= $signed(start_threshold)",
            "> $signed(start_threshold)",
            "the model gives",
        ),
        (
            "meteorgram_matched_filter",
            "if (m_axis_tready)",
            "if (1)",
            "changed before it was taken",
        ),
        ("meteorgram_matched_filter", "if (m_axis_tready)", "if (0)", "FAIL"),
        ("meteorgram_synchronizer", "timing = chosen", "timing = 0", "after_lock number"),
        ("audio_transmitter", "key = modulator_key", "key = 1", "m_axis number 1 of"),
        ("meteorgram_voter", "if (discard)", "if (0)", "the model gives"),
        (
            "sliced_receiver",
            "m_axis_tdata = slots_read_data",
            "m_axis_tdata = 1",
            "m_axis number 2 of 2",
        ),
        ("sliced_receiver", "repeated = reporter_repeated", "repeated = 0", "nothing has moved"),
    ] {
        let verilog = fs::read_to_string(folder.path().join(format!("{name}.v"))).unwrap();
        assert!(verilog.contains(sound), "{name} has no {sound}");
        fs::write(folder.path().join("broken.v"), verilog.replace(sound, broken)).unwrap();
        succeed(
            folder.path(),
            "iverilog",
            &["-o", "bench", "broken.v", &format!("{name}_bench.v")],
        );
        let (passed, printed) = run(folder.path(), "vvp", &["-n", "bench"]);
        assert!(
            !passed && printed.starts_with("FAIL") && printed.contains(words),
            "{broken}: {printed}"
        );
    }
}

#[test]
#[ignore = "needs fusesoc, make and iverilog"]
fn fusesoc_finds_every_core_and_runs_a_bench() {
    let folder = all_in_one_folder();
    fs::write(folder.path().join("fusesoc.conf"), "[main]\ncache_root = cache\n").unwrap();
    let fusesoc = |words: &[&str]| {
        let arguments = [&["--config", "fusesoc.conf", "--cores-root", "."], words].concat();
        succeed(folder.path(), "fusesoc", &arguments)
    };
    let listed = fusesoc(&["core", "list"]);
    for core in &*CORES {
        assert!(listed.contains(&format!("::{}:", core.design().name())), "{listed}");
    }
    assert!(
        fusesoc(&["run", "--target", "sim", "meteorgram_voter"]).contains("PASS meteorgram_voter")
    );
}
