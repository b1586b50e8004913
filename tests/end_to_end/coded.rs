//! The coded profile, through every command.

use crate::rx::RAW;
use crate::support::Sandbox;
use serde_json::json;

const NETWORK: &str = "version = 1\nprofile = 'Coded'\nbit_rate = 1200\nmax_frame_ms = 150
[addresses]\nall = 0x46B213E7\ndam = 0x06DADCE1\n[templates]\n3 = 'River {river} at {level} cm'";

#[test]
fn the_longest_message_crosses_a_sky_at_every_rate_with_no_option_for_rx() {
    let (sandbox, text) = (Sandbox::new(), "0123456789abcdef".repeat(9)[..134].to_owned());
    for rate in [1200, 2400, 3600] {
        let line = format!(
            "tx --profile coded --no-compress --bit-rate {rate} --sample-rate 16k --duration 90"
        );
        sandbox.run(&format!("{line} --text {text} -o sent.wav")).succeeds();
        sandbox.run("channel sent.wav --seed 3 -o sky.wav").succeeds();
        assert_eq!(sandbox.run("rx sky.wav --json").succeeds().column("text"), [json!(text)]);
    }
    sandbox
        .run(&format!("tx --profile coded --no-compress --text {text}x -o long.wav"))
        .fails(1, "1 character too long");
}

fn engine_gives_what_the_model_gives(engine: &str) {
    let sandbox = Sandbox::new();
    sandbox.run("tx --profile coded --bit-rate 3600 --text FLOOD --repeats 1 -o a.cf32").succeeds();
    let [model, other] = ["model", engine]
        .map(|it| sandbox.run(&format!("rx a.cf32 --json --engine {it}")).succeeds());
    assert_eq!((model.column("text"), model.stdout), (vec![json!("FLOOD")], other.stdout));
}

#[test]
fn the_gateware_gives_what_the_model_gives() {
    engine_gives_what_the_model_gives("gateware");
}

#[test]
#[ignore = "needs verilator"]
fn verilator_gives_what_the_model_gives() {
    engine_gives_what_the_model_gives("verilator");
}

#[test]
fn level_offset_and_inversion_are_those_in_the_recording() {
    let sandbox = Sandbox::new();
    let sent =
        sandbox.bytes(&format!("tx --profile coded --voice 1 --repeats 1 --center 200 {RAW}"));
    sandbox.write("upright", &sent);
    sandbox.write(
        "swapped",
        sent.chunks(4).flat_map(|it| [it[2], it[3], it[0], it[1]]).collect::<Vec<_>>(),
    );
    for (name, offset_hz) in [("upright", 200.0), ("swapped", -200.0)] {
        let line = &sandbox.run(&format!("rx {name} --profile coded --json {RAW}")).json()[0];
        assert!((line["level_dbfs"].as_f64().unwrap() + 6.0).abs() <= 2.0, "{line}");
        assert!((line["offset_hz"].as_f64().unwrap() - offset_hz).abs() <= 10.0, "{line}");
        assert_eq!(
            (&line["inverted"], &line["payload_hex"]),
            (&json!(offset_hz < 0.0), &json!("01"))
        );
    }
}

#[test]
fn rx_finds_a_mistuned_signal_and_names_a_wrong_profile() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "far",
        sandbox.bytes(&format!("tx --profile coded --text FAR --repeats 2 --center 1500 {RAW}")),
    );
    sandbox.run(&format!("rx far --profile coded {RAW}")).succeeds().says("FAR");
    for (sent, assumed) in [("coded", "standard"), ("standard", "coded")] {
        sandbox.run(&format!("tx --profile {sent} --text FLOOD --duration 2 -o a.wav")).succeeds();
        sandbox.write(
            "sky.toml",
            "version = 1\n[[channel.path.trails]]\nstart_s = 0.5\npeak_db = 25\n",
        );
        sandbox.run("channel a.wav --settings sky.toml -o b.wav").succeeds();
        let run = sandbox
            .run(&format!("rx b.wav --profile {assumed}"))
            .notes(&format!("--profile {sent}"));
        assert_eq!(run.stdout, "");
    }
}

#[test]
fn messages_in_a_row_each_arrive_once_even_with_one_sequence_number() {
    let sandbox = Sandbox::new();
    let send = |(text, sequence)| {
        sandbox.bytes(&format!(
            "tx --profile coded --text {text} --sequence {sequence} --repeats 1 {RAW}"
        ))
    };
    sandbox.write("all", [("ONE", 1), ("TWO", 2), ("THREE", 2), ("FOUR", 6)].map(send).concat());
    let heard = sandbox.run(&format!("rx all --profile coded --json {RAW}")).column("text");
    assert_eq!(heard, ["ONE", "TWO", "THREE", "FOUR"]);
}

#[test]
fn a_network_file_chooses_it_for_addresses_templates_and_pads() {
    let sandbox = Sandbox::new();
    sandbox.write("net.toml", NETWORK);
    sandbox.run("network check net.toml").succeeds().says("coded, 1200 bit/s").says("118");
    sandbox.run("pad create hq --pages 2").succeeds();
    let message = "--to dam --template 3 --field river=Dee --field level=412 --pad hq.send.pad";
    sandbox.run(&format!("tx --network net.toml {message} --repeats 1 -o a.wav")).succeeds();
    let receive = |flag| {
        sandbox.run(&format!("rx a.wav --network net.toml --pad hq.receive.pad --flag {flag}"))
    };
    assert_eq!(receive("all").stdout, "");
    receive("dam").succeeds().says("River Dee at 412 cm");
}

#[test]
fn delivery_and_plan_time_it() {
    let sandbox = Sandbox::new();
    let found = &sandbox.run("delivery --profile coded --skies 12 --json").succeeds().json()[0];
    assert_eq!(
        (&found["receiver"], &found["profile"], &found["payload_bytes"]),
        (&json!("coded"), &json!("coded"), &json!(118))
    );
    assert!(found["median"]["time_s"].as_f64().unwrap() < 40.0, "{found}");
    sandbox.run("delivery --profile coded --textbook").fails(2, "repeated frames");

    sandbox.write("link.toml", "version = 1\nprofile = 'coded'\npayload_bytes = 73");
    let plan = &sandbox.run("plan link.toml --skies 40 --json").succeeds().json()[0];
    let [own, other] = [0, 1].map(|number| &plan["delivery"]["receivers"][number]);
    assert_eq!((&own["profile"], &other["profile"]), (&json!("coded"), &json!("standard")));
    assert!(own["time"]["time_s"].as_f64() < other["time"]["time_s"].as_f64(), "{plan}");
    assert_eq!(plan["delivery"]["rates"].as_array().unwrap().len(), 3);
}

#[test]
fn a_trial_logs_its_trails_and_deliveries() {
    const SETUP: &str = "--profile coded --start 2027-03-01T06:00:00Z --period-s 10";
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("trial send {SETUP} --duration 30 --sample-rate 9600 -o sent.cf32"))
        .succeeds();
    let trail = |start_s| format!("[[channel.path.trails]]\nstart_s = {start_s}\npeak_db = 22\n");
    sandbox.write("sky.toml", ["version = 1\n".into(), trail(4), trail(24)].concat());
    sandbox.run("channel sent.cf32 --settings sky.toml -o heard.cf32").succeeds();
    sandbox
        .run(&format!("trial receive heard.cf32 {SETUP} --log a.jsonl"))
        .succeeds()
        .notes("2 trails and 2 messages");
    assert!(String::from_utf8(sandbox.read("a.jsonl")).unwrap().contains(r#""profile":"coded""#));
    sandbox.run("trial analyze a.jsonl --html a.html").succeeds().says("2 of 3");
    sandbox.run("trial simulate --profile coded --log b.jsonl --spells 1 --minutes 2").succeeds();
}

#[test]
fn sim_holds_the_receiver_and_a_station_to_the_model() {
    let sandbox = Sandbox::new();
    sandbox
        .run("sim --profile coded --vcd a.vcd")
        .succeeds()
        .says("pilots of")
        .says("Delivered 1 of 1");
    sandbox.write("a.toml", "version = 1\nprofile = 'coded'\nbit_rate = 3600\nduration_s = 0.5\n[[messages]]\ntext = 'HI'\n[channel.path.steady]\neb_n0_db = 10");
    sandbox
        .run("sim a.toml --board icebreaker")
        .succeeds()
        .says("coded receiver")
        .says("Delivered 1 of 1");
    sandbox.write("b.toml", "version = 1\nprofile = 'coded'\n[[messages]]\nvoice = 1\n[receiver]\narchitecture = 'paper'");
    sandbox.run("sim b.toml").fails(1, "takes no architecture");
}

#[test]
fn emit_gives_it_to_the_boards_that_have_the_memory() {
    let sandbox = Sandbox::new();
    sandbox
        .run("emit --board icebreaker --profile coded -o up5k")
        .succeeds()
        .notes("coded receiver, 3 addresses, transmitter");
    assert!(
        String::from_utf8(sandbox.read("up5k/meteorgram_station.v"))
            .unwrap()
            .contains("`define METEORGRAM_SPRAM")
    );
    sandbox.run("emit --board hx8k-breakout --profile coded").fails(2, "UP5K or an ECP5");
    sandbox.run("emit --core receiver --receiver coded").fails(2, "--profile coded");
    sandbox
        .run("emit --core receiver --profile coded --receiver paper")
        .fails(2, "--receiver coded");
    sandbox
        .run("emit --core viterbi --generators 133,171,165")
        .succeeds()
        .says("meteorgram_viterbi.v");
    for (generators, words) in
        [("171", "from 2 to 4"), ("171,132", "both ends"), ("171,9", "octal")]
    {
        sandbox.run(&format!("emit --core viterbi --generators {generators}")).fails(2, words);
    }
    sandbox.run("emit --core voter --generators 171,133").fails(2, "does not apply");
}

#[test]
fn emit_warns_of_a_clock_that_may_be_too_slow() {
    let sandbox = Sandbox::new();
    let file = sandbox.run("boards icebreaker").succeeds().stdout;
    sandbox.write("slow.toml", file.replace("clock_mhz = 12", "clock_mhz = 6"));
    sandbox.run("emit --board slow.toml --profile coded").succeeds().notes("below 12 MHz");
    for options in ["slow.toml", "icebreaker --profile coded"] {
        assert!(!sandbox.run(&format!("emit --board {options}")).succeeds().stderr.contains("MHz"));
    }
}

#[cfg(unix)]
#[test]
fn a_station_sends_it_and_hears_it() {
    let sandbox = Sandbox::new();
    let board =
        crate::station::SimulatedBoard::on(&sandbox, "icebreaker", "--profile coded --loop-back");
    assert_eq!(board.run(&sandbox, "status --json").succeeds().column("receiver"), ["coded"]);
    board.run(&sandbox, "send --text LOOP --repeats 1").succeeds();
    board.run(&sandbox, "listen --count 1").succeeds().says("LOOP");
}
