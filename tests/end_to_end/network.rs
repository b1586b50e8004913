use crate::rx::RAW;
use crate::support::Sandbox;

const VALLEY: &str = r#"version = 1
bit_rate = 1200
listen = ["upper-dam", "dams", "everyone"]

[addresses]
everyone = 0x19E81DA7
upper-dam = 0x63C438DE
lower-dam = 0x31F17E81
dams = 0x46B213E7

[voice]
7 = "Flood: go to high ground"

[templates]
3 = "Río {river} at {level} cm"
"#;

#[test]
fn a_station_hears_its_three_addresses_and_shows_stored_texts() {
    let sandbox = Sandbox::new();
    sandbox.write("net.toml", VALLEY);
    let send =
        |options| sandbox.bytes(&format!("tx --network net.toml --repeats 3 {RAW} {options}"));
    let sent = [
        send("--to everyone --voice 7"),
        send("--to lower-dam --voice 1"),
        send("--to upper-dam --template 3 --field level=412 --field river=Dee"),
        send("--to dams --voice 8"),
    ];
    sandbox.write("air", sent.concat());
    let windows = format!("\u{feff}{}", VALLEY.replace('\n', "\r\n"));
    sandbox.write("utf8.toml", &windows);
    sandbox.write("utf16.toml", Vec::from_iter(windows.encode_utf16().flat_map(u16::to_le_bytes)));
    for options in ["net.toml", "utf8.toml", "utf16.toml", "net.toml --engine gateware"] {
        let run = sandbox.run(&format!("rx --json air {RAW} --network {options}"));
        assert_eq!(run.column("address"), ["everyone", "upper-dam", "dams"]);
        let shown = ["Flood: go to high ground", "Río Dee at 412 cm", "voice message 8"];
        assert_eq!(run.column("display"), shown);
    }
    sandbox.run(&format!("rx air {RAW} --network net.toml --flag lower-dam")).says("to lower-dam");
    sandbox.run("tx --network net.toml --voice 7").fails(2, "which address");
    sandbox.run("tx --network net.toml --to dam --voice 7").fails(2, "upper-dam");
    sandbox.run("tx --network net.toml --to dams --template 3").fails(2, "river, level");
}

/// Every address is sent one message, and every address listens to them all.
fn no_frame_reaches_a_wrong_address(method: &str, count: usize, profile: &str) {
    let sandbox = Sandbox::new();
    let generate =
        format!("network generate --method {method} --count {count} --seed 5 -o net.toml");
    sandbox.run(&generate).succeeds();
    let options = format!("--network net.toml --profile {profile} {RAW}");
    let send = |n| sandbox.bytes(&format!("tx {options} --to station-{n} --voice {n} --repeats 2"));
    let stations = Vec::from_iter(1..=count);
    sandbox.write("air", Vec::from_iter(stations.iter().flat_map(send)));
    for listeners in stations.chunks(3) {
        let names = Vec::from_iter(listeners.iter().map(|n| format!("station-{n}")));
        let run =
            sandbox.run(&format!("rx --json air {options} --flag {}", names.join(" --flag ")));
        assert_eq!(run.column("number"), listeners);
        assert_eq!(run.column("address"), names);
    }
}

#[test]
fn a_bch_book_keeps_200_stations_apart() {
    no_frame_reaches_a_wrong_address("bch", 200, "standard");
}

#[test]
fn the_papers_book_keeps_its_31_stations_apart() {
    no_frame_reaches_a_wrong_address("m-sequence", 31, "paper");
}

#[test]
fn a_generated_book_is_reported_and_never_overwrites() {
    let sandbox = Sandbox::new();
    let line = "network generate --count 31 --method m-sequence --seed 1";
    let report = sandbox.run(&format!("{line} -o net.toml")).succeeds().says("16 bits").stdout;
    assert_eq!(sandbox.bytes(line), sandbox.read("net.toml"));
    sandbox.run("network check net.toml").succeeds().says(&report).says("73 bytes, 55 with a pad");
    sandbox.run(&format!("{line} -o net.toml")).fails(1, "not overwritten");
    sandbox.run("addresses generate --count 513 --seed 1").fails(2, "1 to 512");
    sandbox.run("rx - --network net.toml").fails(2, "--flag");
}

#[test]
fn a_faulty_file_fails_the_check_with_the_cause() {
    let sandbox = Sandbox::new();
    let check = |text: &str| {
        sandbox.write("net.toml", format!("version = 1\n{text}"));
        sandbox.run("network check net.toml")
    };
    check("[addresses]\na = 0x46B213E7\nb = 0x46B213EB")
        .fails(1, "problem")
        .says("too near: 2 bits");
    check("[addresses]\na = 0x46B213E7\nb = 0xB94DEC18").fails(1, "complement");
    let lost = check("[pads]\nhq = 'lost.pad'").fails(1, "1 problem").says("lost.pad");
    assert!(!lost.stdout.contains("sound"), "{}", lost.stdout);
    check("bitrate = 1200").fails(1, "bit_rate");
}

#[test]
fn two_files_are_compared_in_what_stations_must_agree_on() {
    let sandbox = Sandbox::new();
    sandbox.write("a.toml", VALLEY);
    let compare = |ours: &str, theirs: &str| {
        assert!(VALLEY.contains(ours));
        sandbox.write("b.toml", VALLEY.replace(ours, theirs));
        sandbox.run("network check a.toml b.toml")
    };
    compare("\"dams\", ", "").succeeds().says("it agrees");
    compare("Flood: go", "Riada: go").succeeds().says("voice text 7 is");
    compare("{river} at {level}", "{río} a {nivel}").succeeds().says("difference");
    compare("7 = ", "8 = ").succeeds().says("voice text 8 is only in the second");
    for (ours, theirs, words) in [
        ("{river} at {level}", "{level} cm at {river}", "(river, level) against (level, river)"),
        ("{river} at {level}", "{nivel} cm at {river}", "template 3"),
        (" at {level} cm", "", "template 3"),
        ("1200", "2400", "the bit rate is 1200 against 2400"),
        ("bit_rate", "profile = 'paper'\nbit_rate", "standard against paper"),
        ("0x31F17E81", "0x11BBCC17", "\"lower-dam\" is 0x31F17E81 against 0x11BBCC17"),
    ] {
        let run = compare(ours, theirs).fails(1, "1 problem").says(words);
        assert!(!run.stdout.contains("sound"), "{}", run.stdout);
    }
    for (name, pad) in [("a.toml", "one"), ("b.toml", "two")] {
        sandbox.run(&format!("pad create {pad} --pages 1")).succeeds();
        sandbox.write(name, format!("version = 1\npads.hq = '{pad}.receive.pad'"));
    }
    sandbox.run("network check a.toml b.toml").fails(1, "1 problem").says("pad \"hq\" is");
}
