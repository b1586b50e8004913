//! A station with several receivers, between which the host chooses.

use crate::bench::*;
use meteorgram_fpga::{Options, Station};
use meteorgram_gateware::{StationConfig, StationError};
use meteorgram_model::{Config, Transmitter};
use meteorgram_modem::station::{Host, HostError, Line, Notice, listen};
use meteorgram_protocol::serial::{Command, frame};
use meteorgram_protocol::{AirMode, BitRate, Flag, Profile, Settings, Thresholds, hex};
use meteorgram_recording::{ReadOptions, Recording};
use meteorgram_sdr::BoardRadio;
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::path::Path;
use std::time::Duration;

#[test]
fn the_default_ecp5_station_decodes_recordings_of_both_profiles() {
    let board = meteorgram_fpga::Board::find("ecp5").unwrap();
    let station = Station::new(&board, &Options::default()).unwrap();
    let (config, folder) =
        (station.config(), Path::new(env!("CARGO_MANIFEST_DIR")).join("recordings"));
    let expected = std::fs::read(folder.join("expected.json")).unwrap();
    let expected: Vec<serde_json::Value> = serde_json::from_slice(&expected).unwrap();
    let mut bench = Bench::new(config);
    for (mode, file, sample_rate, seconds) in [
        (AirMode::Standard, "signals/minimodem_text.wav", None, 0.4),
        (AirMode::Paper, "signals/minimodem_voice_paper.wav", None, 0.2),
        (AirMode::Paper, "signals/majority.cf32", Some(9600.0), 0.9),
        (AirMode::Standard, "trails/mistuned.cs16", Some(9600.0), 1.7),
    ] {
        bench.host.choose(mode).unwrap();
        let (mut options, mut radio) = (ReadOptions::default(), BoardRadio::new(config).unwrap());
        options.sample_rate = sample_rate;
        radio.play(Recording::open(folder.join(file), &options).unwrap(), Duration::ZERO).unwrap();
        let count = (seconds * config.sample_rate_hz().unwrap()) as usize;
        *bench.to_play.borrow_mut() =
            (0..count).map(|_| radio.exchange(Default::default())).collect();
        let entry = expected.iter().find(|entry| entry["file"] == file).unwrap();
        assert_eq!(hex(bench.message().body.as_bytes()), entry["bodies"][0], "{file}");
    }
    assert_eq!(bench.host.report().counters.overruns, 0);
}

#[test]
fn the_receiver_and_the_transmitter_follow_the_chosen_mode() {
    let mut bench = Bench::new(&both_receivers());
    let mut settings = Settings::default();
    settings.thresholds = Thresholds::new(30, -30).unwrap();
    bench.host.configure(&settings).unwrap();
    for (mode, number) in [(AirMode::Paper, 1), (AirMode::Standard, 2)] {
        bench.host.choose(mode).unwrap();
        let (build, held) = (bench.host.report().build, &bench.host.report().settings);
        assert_eq!(
            (build.mode, build.combining, held),
            (mode, mode == AirMode::Standard, &settings)
        );
        assert!(bench.host.self_test().unwrap());

        let longest = vec![0x80 | number; 1 + build.profile.max_payload_bytes(build.bit_rate)];
        let request = order(&bench.frame(Flag::DEFAULT, &longest), 1);
        bench.recorded.take();
        bench.host.send(request.clone()).unwrap();
        bench.receives(Flag::DEFAULT, &[0, number]);
        bench.board().run(request.frame.air_time()).unwrap();
        let mut model = Transmitter::new(bench.tuning());
        model.load(request);
        let expected = std::iter::repeat_with(|| model.sample()).take_while(|sent| sent.key);
        let sent = bench.recorded.take().into_iter().filter(|out| out.key);
        assert!(sent.map(|out| out.data).eq(expected.map(|sent| sent.data)), "{mode}");
    }
}

#[test]
fn the_mode_stays_while_a_message_waits_or_is_on_the_air() {
    let mut bench = Bench::new(&both_receivers());
    let frame = bench.frame(Flag::DEFAULT, &[0, 1]);
    bench.host.send(order(&frame, 1000)).unwrap();
    assert!(matches!(bench.host.choose(AirMode::Paper), Err(HostError::Transmitting)));
    bench.host.stop().unwrap();
    bench.play(&frame, 3);
    bench.play_out();
    assert!(matches!(bench.host.choose(AirMode::Paper), Err(HostError::MessagesWait)));
    assert_eq!(bench.host.report().build.mode, AirMode::Standard);
    assert_eq!(bench.message().body.as_bytes(), [0, 1]);
}

#[test]
fn a_mode_that_is_not_held_is_refused_by_the_host_and_by_the_station() {
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    let refusal = bench.host.choose(AirMode::Standard).unwrap_err().to_string();
    assert!(refusal.contains("not hold the standard profile") && refusal.contains("paper"));

    let mut bench = Bench::new(&both_receivers());
    let paper = Command::Choose(AirMode::Paper).to_bytes(0)[0];
    for (kind, tag) in [(paper + 1, 70), (paper + 2, 71), (paper + 4, 72), (paper + 32, 73)] {
        bench.board().send(&frame(&[kind, tag])).unwrap();
        while bench.host.refresh().unwrap().tag != tag {}
        let report = bench.host.report();
        assert_eq!((report.refused, report.build.mode), (true, AirMode::Standard), "{kind}");
    }
}

#[test]
fn a_listener_empties_the_queue_switches_and_switches_again_after_a_reset() {
    struct Shared<'a>(&'a RefCell<Bench>);
    impl Line for Shared<'_> {
        fn send(&mut self, bytes: &[u8]) -> std::io::Result<()> {
            self.0.borrow_mut().board().send(bytes)
        }

        fn receive(&mut self) -> std::io::Result<Vec<u8>> {
            self.0.borrow_mut().board().receive()
        }

        fn elapsed(&self) -> Duration {
            self.0.borrow_mut().board().elapsed()
        }
    }
    let mut bench = Bench::new(&both_receivers());
    bench.play(&bench.frame(Flag::DEFAULT, &[0, 1]), 3);
    bench.play_out();
    let (bench, mut log) = (RefCell::new(bench), Vec::new());
    let mut host = Host::connect(Shared(&bench)).unwrap();
    host.want(AirMode::Paper, BitRate::R3600).unwrap();
    let outcome = listen(
        host,
        || Err(HostError::Silent),
        Some(&Settings::default()),
        |notice| {
            let mut bench = bench.borrow_mut();
            match notice {
                Notice::Message(waiting) => log.push(hex(waiting.body.as_bytes())),
                Notice::Listening(report) => {
                    log.push(report.build.mode.to_string());
                    bench.board().hold_button(true);
                    bench.board().run(milliseconds(1)).unwrap();
                    bench.board().hold_button(false);
                }
                _ => {}
            }
            let is_over = log.len() == 3 || bench.board().elapsed() > milliseconds(3000);
            if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        },
    );
    outcome.unwrap();
    assert_eq!(log, ["0001", "paper", "paper"]);
}

#[test]
fn receivers_that_cannot_share_a_station_are_refused() {
    let changes: [fn(&mut StationConfig); 4] = [
        |config| config.other_receivers = vec![STANDARD],
        |config| config.other_receivers = vec![sliced()],
        |config| config.other_receivers = vec![Config::new(Profile::Paper, BitRate::R1200)],
        |config| (config.commands, config.transmitter) = (false, false),
    ];
    for change in changes {
        let mut config = both_receivers();
        change(&mut config);
        let refusal = meteorgram_gateware::station("station", &config).err().unwrap();
        assert!(matches!(refusal, StationError::Receivers(_)), "{refusal}");
    }
}
