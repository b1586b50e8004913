//! Files as users name, type and link them.

use crate::support::Sandbox;

#[test]
fn raw_recordings_are_read_under_the_names_that_other_programs_give() {
    let sandbox = Sandbox::new();
    for (format, name, options) in [
        ("cs16", "2026-08-12_03-15-00_48000SPS_45073000Hz.s16", ""),
        ("cs8", "2026-08-12_03-15-00_48000SPS_45073000Hz.s8", "--iq"),
        ("s16", "2026-08-12_03-15-00_48000SPS_45073000Hz.s16", "--audio"),
        ("cs16", "take_48k.s16", "--iq"),
        ("cu8", "take_48k.u8", "--iq"),
        ("cf32", "take.bin", "--format f32 --iq --sample-rate 48k"),
        ("cf32", "name-f4.507300e+07-s4.800000e+04-t20260812031500.cfile", ""),
    ] {
        sandbox.write(name, sandbox.bytes(&format!("tx --text FLOOD --format {format}")));
        sandbox.run(&format!("rx {name} {options}")).succeeds().says("FLOOD").notes(" 0.73 s");
    }
}

#[test]
fn a_label_that_is_cut_short_is_marked() {
    let sandbox = Sandbox::new();
    sandbox.run("tx --text Leave-the-valley-by-the-north-road -o a.wav").succeeds();
    sandbox.run("rx a.wav --picture a.svg --annotations b.sigmf-meta").succeeds();
    for name in ["a.svg", "b.sigmf-meta"] {
        assert!(String::from_utf8(sandbox.read(name)).unwrap().contains("Leave-the-valley-..."));
    }
}

#[test]
fn a_choice_in_a_typed_file_may_be_in_any_letter_case() {
    let sandbox = Sandbox::new();
    sandbox
        .write("link.toml", "version = 1\nname = 'QUIET'\nprofile = 'Paper'\nlink.site = 'QUIET'");
    let request =
        &sandbox.run("plan link.toml --budget-only --json").succeeds().column("request")[0];
    assert_eq!(
        [&request["name"], &request["profile"], &request["link"]["site"]],
        ["QUIET", "paper", "quiet"]
    );
    let board = sandbox.run("boards icebreaker").succeeds().stdout;
    assert!(board.contains("\"low\""));
    sandbox
        .write("board.toml", board.replace("\"low\"", "\"LOW\"").replace("\nclock =", "\nClock ="));
    sandbox.run("emit --board board.toml --receiver sliced -o out").succeeds();
}

#[cfg(unix)]
#[test]
fn every_output_goes_through_a_symbolic_link() {
    let sandbox = Sandbox::new();
    std::fs::create_dir(sandbox.path("real")).unwrap();
    std::fs::create_dir(sandbox.path("out")).unwrap();
    for (line, link) in [
        ("tx --voice 1 -o a.wav", "a.wav"),
        ("rx a.wav --picture a.png", "a.png"),
        ("plan --budget-only --html a.html", "a.html"),
        ("emit --core voter -o out", "out/meteorgram_voter.v"),
        ("sim --vcd a.vcd --cycles 100", "a.vcd"),
    ] {
        let real = sandbox.path("real").join(link.replace('/', "-"));
        std::os::unix::fs::symlink(&real, sandbox.path(link)).unwrap();
        sandbox.run(line).succeeds();
        assert!(sandbox.path(link).is_symlink() && real.metadata().unwrap().len() > 0, "{line}");
    }
}

#[cfg(unix)]
#[test]
fn an_endless_or_huge_file_is_no_trial_log() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("huge")).unwrap().set_len(1 << 30).unwrap();
    for file in ["/dev/zero", "huge"] {
        sandbox.run_with("trial analyze", file).fails(1, "no trial log");
    }
}
