//! `emit`.

use crate::support::Sandbox;
use std::fs;

/// Each file's name and text, sorted.
fn files(sandbox: &Sandbox, folder: &str) -> Vec<(String, String)> {
    let entries = fs::read_dir(sandbox.path(folder)).unwrap().map(Result::unwrap);
    let read = |entry: fs::DirEntry| {
        (entry.file_name().into_string().unwrap(), fs::read_to_string(entry.path()).unwrap())
    };
    let mut files: Vec<_> = entries.map(read).collect();
    files.sort();
    files
}

fn names(sandbox: &Sandbox, folder: &str) -> Vec<String> {
    files(sandbox, folder).into_iter().map(|(name, _)| name).collect()
}

#[test]
fn a_station_goes_under_build_and_replaces_the_last_one() {
    let sandbox = Sandbox::new();
    sandbox
        .run("emit --board ecp5")
        .succeeds()
        .says("meteorgram_station.lpf")
        .notes("combining, paper and coded receivers");
    let folder = "build/ulx3s-85f";
    assert_eq!(
        names(&sandbox, folder),
        ["build.sh", "meteorgram_station.lpf", "meteorgram_station.v"]
    );
    sandbox.run_with("emit --board icestick -o", folder).succeeds();
    assert_eq!(
        names(&sandbox, folder),
        ["build.sh", "meteorgram_station.pcf", "meteorgram_station.v"]
    );
}

#[test]
fn the_command_in_the_header_makes_the_same_bytes() {
    for options in [
        "--board ice40",
        "--board orangecrab --profile paper --bit-rate 1200 --radio audio --center 1700 --baud 57600 \
         --flag 0x8D6427CE --end-threshold -24 --lock-rule 3-of-4 --lock-threshold 9 --no-transmitter",
        "--board ice40 --subclocks 7 --addresses 2",
        "--core receiver --receiver sliced --subclocks 3 --prefix mine",
        "--core transmitter --sample-rate 12k --center -300.5",
        "--core synchronizer --subclocks 6",
    ] {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("emit -o first {options}")).succeeds();
        let first = files(&sandbox, "first");
        let command = first[0].1.lines().find_map(|line| line.split_once("   meteorgram "));
        sandbox.run(&format!("{} -o second", command.unwrap().1)).succeeds();
        assert!(first == files(&sandbox, "second"), "{options}");
    }
}

#[test]
fn cores_share_a_folder() {
    let sandbox = Sandbox::new();
    sandbox.run("emit --core matched-filter").succeeds();
    sandbox.run("emit --core voter --prefix my").succeeds();
    let of = |core| [".core", ".v", "_bench.v"].map(|end| format!("{core}{end}"));
    assert_eq!(
        names(&sandbox, "build/cores"),
        [of("meteorgram_matched_filter"), of("my_voter")].concat()
    );
}

#[test]
fn bad_input_gets_one_error_and_no_files() {
    let sandbox = Sandbox::new();
    for (options, code, words) in [
        ("", 2, "--board"),
        ("--board arty", 2, "one of ulx3s-12f,"),
        ("--board absent.toml", 1, "absent.toml: cannot read it"),
        ("--board ice40 --core voter", 2, "cannot be used with"),
        ("--board ice40 --prefix x", 2, "cannot be used with"),
        ("--board ice40 --flag 0xFFFFFFF0", 2, "0xFFFFFFF0"),
        ("--board ice40 --start-threshold 33", 2, "from 1 to 32"),
        ("--board ice40 --receiver best", 2, "combining, published, sliced"),
        ("--board ice40 --receiver published --subclocks 8", 2, "--receiver sliced"),
        ("--board ice40 --receiver sliced --radio audio", 2, "do not apply to the sliced receiver"),
        ("--board ice40 --addresses 1 --flag 0x46B213E7 --flag 0x8D6427CE", 2, "built for 1"),
        ("--board ice40 --baud 0", 2, "baud"),
        ("--board ice40 --center nan", 2, "give hertz"),
        ("--board icestick --addresses 3", 1, "does not fit icestick"),
        ("--core modem", 2, "matched-filter"),
        ("--core voter --baud 9600", 2, "--baud does not apply to the voter core"),
        ("--core transmitter --sample-rate 2000", 2, "needs a sample rate of"),
    ] {
        sandbox.run(&format!("emit {options}")).fails(code, words);
        assert!(sandbox.files().is_empty(), "{options}");
    }
}

#[test]
fn a_file_of_the_users_is_never_replaced() {
    let sandbox = Sandbox::new();
    sandbox.write("build.sh", "make all\n");
    sandbox.run("emit --board icestick -o .").fails(1, "build.sh is in the way");
    sandbox.run("emit --board icestick -o build.sh").fails(1, "cannot write build.sh");
    assert_eq!(files(&sandbox, "."), [("build.sh".into(), "make all\n".into())]);
}

#[test]
#[ignore = "needs iverilog and verilator"]
fn the_example_joins_the_cores_into_a_modem_that_hears_itself() {
    let (sandbox, example) = (Sandbox::new(), include_str!("../../docs/modem.v"));
    for command in example.lines().filter_map(|line| line.strip_prefix("//   meteorgram ")) {
        sandbox.run(&format!("{command} -o .")).succeeds();
    }
    sandbox.write("modem.v", example);
    sandbox.write("bench.v", include_str!("modem_bench.v"));
    let sources =
        ["i2s", "front_end", "receiver", "transmitter"].map(|it| format!("meteorgram_{it}.v"));
    let tool = |program: &str, arguments: &str, sources: &[String]| {
        let mut command = std::process::Command::new(program);
        command.args(arguments.split(' ')).args(sources).current_dir(sandbox.path(""));
        crate::support::Run::of(&mut command).succeeds()
    };
    tool("verilator", "--lint-only modem.v", &sources);
    tool("iverilog", "-g2005 -o bench bench.v modem.v", &sources);
    assert_eq!(tool("vvp", "-n bench", &[]).stdout, "80c3a5");
}

#[test]
fn the_converters_cores_refuse_what_they_cannot_do() {
    let sandbox = Sandbox::new();
    for (options, words) in [
        ("front-end --sample-rate 8k", "from 9601 to 115200 samples a second"),
        ("front-end --radio audio --center 600", "1200 Hz or more"),
        ("front-end --center 30k", "30000"),
        ("front-end --clock 12M", "--clock does not apply"),
        ("i2s --clock 1M", "4 to 200 MHz"),
        ("i2s --sample-rate 48k", "--sample-rate does not apply"),
    ] {
        let run = sandbox.run(&format!("emit --core {options}"));
        assert!(run.stderr.contains(words), "{options}: {}", run.stderr);
    }
    assert_eq!(sandbox.files(), [""; 0]);
}
