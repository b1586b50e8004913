//! Noise on the line, an unplugged port and a reset each end in a clear state.

use crate::bench::*;
use meteorgram_modem::station::{Host, HostError, Line, Notice, listen};
use meteorgram_protocol::serial::{Command, SelfTest, frame};
use meteorgram_protocol::{Flag, Settings};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::cell::{Cell, RefCell};
use std::io;
use std::ops::ControlFlow;
use std::time::Duration;

#[test]
fn garbage_is_counted_and_commands_nothing() {
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let send = frame(&Command::Send(order(&bench.frame(Flag::DEFAULT, &[0, 7]), 100)).to_bytes(7));
    let mut garbage: Vec<u8> = (0..3000).map(|_| random.random()).collect();
    for place in 1..send.len() - 1 {
        garbage.extend(&send[..place]);
        let mut damaged = send.clone();
        damaged[place] ^= 1 << (place % 8);
        garbage.extend(damaged);
    }
    garbage.extend([0x55; 600].iter().chain(&[0x7D]));
    // Sound frames that are no command: unknown, and settings of the wrong length.
    garbage.extend(
        [frame(&[0x0D, 7, 1, 2]), frame(&[0, 7]), frame(&[4, 7, 0xFF]), frame(&[5])].concat(),
    );
    bench.board().send(&garbage).unwrap();
    bench.board().run(Duration::from_micros(100) * garbage.len() as u32).unwrap();

    bench.host.stop().unwrap();
    assert!(bench.recorded.borrow().iter().all(|out| !out.key));
    assert!(bench.host.report().counters.bad_commands as usize >= 2 * (send.len() - 3));
    assert_eq!(bench.host.report().settings, Settings::default());
    bench.receives(Flag::DEFAULT, &[0, 1]);
}

#[test]
fn a_reset_in_mid_frame_drops_the_key_and_restores_the_settings() {
    let mut bench = Bench::new(&config(STANDARD, SLOW_CLOCK_HZ));
    let flag = Flag::new(0x1ACF_F01C).unwrap();
    bench.host.configure(&flag.into()).unwrap();
    let frame = bench.frame(flag, &[0x80; 40]);
    bench.host.send(order(&frame, 100)).unwrap();
    bench.play(&frame, 1);
    bench.board().run(frame.air_time() / 2).unwrap();
    assert!(bench.is_keyed());

    bench.board().hold_button(true);
    bench.board().run(Duration::from_micros(1)).unwrap();
    assert_eq!(bench.board().leds(), Default::default());
    bench.board().hold_button(false);
    bench.recorded.take();
    assert!(matches!(bench.host.has_sent(), Err(HostError::Reset)));
    bench.host.settle().unwrap();
    let report = bench.host.report();
    assert_eq!((report.self_test, &report.settings), (SelfTest::Passed, &Settings::default()));
    bench.receives(Flag::DEFAULT, &[0, 1]);
    assert!(bench.recorded.borrow().iter().all(|out| !out.key));
}

/// Damages bytes both ways, and fails while it is unplugged.
struct BadLine<'a> {
    bench: &'a RefCell<Bench>,
    unplugged: &'a Cell<bool>,
    random: Xoshiro256PlusPlus,
}

impl BadLine<'_> {
    fn carry(&mut self, bytes: &[u8]) -> io::Result<Vec<u8>> {
        let damage =
            |&byte| if self.random.random_ratio(1, 150) { self.random.random() } else { byte };
        let bytes = bytes.iter().map(damage).collect();
        if self.unplugged.get() { Err(io::ErrorKind::BrokenPipe.into()) } else { Ok(bytes) }
    }
}

impl Line for BadLine<'_> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.bench.borrow_mut().board().send(&self.carry(bytes)?)
    }

    fn receive(&mut self) -> io::Result<Vec<u8>> {
        self.carry(&self.bench.borrow_mut().board().receive()?)
    }

    fn elapsed(&self) -> Duration {
        self.bench.borrow_mut().board().elapsed()
    }
}

#[test]
fn a_listener_gives_each_message_once_through_noise_unplugging_and_reset() {
    let (bench, unplugged) =
        (RefCell::new(Bench::new(&config(sliced(), 4_000_000))), Cell::new(false));
    let plug_in = || {
        unplugged.set(false);
        let random = Xoshiro256PlusPlus::seed_from_u64(
            bench.borrow_mut().board().elapsed().as_millis() as u64,
        );
        Ok(BadLine { bench: &bench, unplugged: &unplugged, random })
    };
    let flag = Flag::new(0x1ACF_F01C).unwrap();
    let play = |numbers: std::ops::Range<u8>| {
        let bench = bench.borrow();
        numbers.for_each(|number| bench.play(&bench.frame(flag, &[0, number]), 2));
    };
    let (mut log, mut ticks) = (Vec::new(), 0);
    let host = Host::connect(plug_in().unwrap()).unwrap();
    let outcome = listen(host, plug_in, Some(&flag.into()), |notice| {
        match notice {
            Notice::Listening(_) => log.push("listening".to_owned()),
            Notice::Disconnected(_) => log.push("gone".into()),
            Notice::Message(waiting) => log.push(waiting.body.payload()[0].to_string()),
            _ => {
                ticks += 1;
                return if ticks < 100 {
                    ControlFlow::Continue(())
                } else {
                    ControlFlow::Break(())
                };
            }
        }
        match log.len() {
            1 => play(1..4),
            // Before the acknowledgement can leave.
            3 => unplugged.set(true),
            6 => {
                let mut bench = bench.borrow_mut();
                bench.board().hold_button(true);
                bench.board().run(milliseconds(1)).unwrap();
                bench.board().hold_button(false);
                bench.to_play.take();
            }
            // The station has forgotten 3, and the host has not.
            7 => play(3..5),
            8 => return ControlFlow::Break(()),
            _ => {}
        }
        ControlFlow::Continue(())
    });
    outcome.unwrap();
    assert_eq!(log, ["listening", "1", "2", "gone", "listening", "3", "listening", "4"]);
}

#[test]
fn a_line_without_a_station_says_what_is_wrong() {
    struct Dead(Vec<u8>, Duration);
    impl Line for Dead {
        fn send(&mut self, _: &[u8]) -> io::Result<()> {
            Ok(())
        }

        fn receive(&mut self) -> io::Result<Vec<u8>> {
            self.1 += milliseconds(50);
            Ok(self.0.clone())
        }

        fn elapsed(&self) -> Duration {
            self.1
        }
    }
    let connect = |bytes: &[u8]| Host::connect(Dead(bytes.to_vec(), Duration::ZERO));
    assert!(matches!(connect(b""), Err(HostError::Silent)));
    assert!(matches!(connect(b"login: ~"), Err(HostError::Garbled)));
    assert!(connect(&frame(&[2; 32])).err().unwrap().to_string().contains("version 2"));

    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    bench.board().send(&frame(&Command::Poll.to_bytes(1))).unwrap();
    bench.board().run(milliseconds(10)).unwrap();
    let report = bench.board().receive().unwrap();
    assert!(matches!(connect(&report), Err(HostError::Deaf)));
}

#[test]
fn a_port_that_echoes_is_called_no_station() {
    struct Echo(Vec<u8>, Duration);
    impl Line for Echo {
        fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
            self.0.extend(bytes);
            Ok(())
        }

        fn receive(&mut self) -> io::Result<Vec<u8>> {
            self.1 += milliseconds(50);
            Ok(std::mem::take(&mut self.0))
        }

        fn elapsed(&self) -> Duration {
            self.1
        }
    }
    for connect in [Host::connect, Host::connect_and_stop] {
        assert!(matches!(connect(Echo(Vec::new(), Duration::ZERO)), Err(HostError::Echo)));
    }
}

#[test]
fn a_board_at_a_fiftieth_of_real_time_still_answers() {
    /// With `true`, it has the bare delimiters of a pseudo-terminal between its reports.
    struct Slow<'a>(&'a mut TestBoard, bool, Duration);
    impl Line for Slow<'_> {
        fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
            self.0.send(bytes)
        }

        fn receive(&mut self) -> io::Result<Vec<u8>> {
            let mut bytes = self.0.receive()?;
            if self.1 && bytes.is_empty() && self.elapsed() > self.2 + milliseconds(3000) {
                bytes.push(0x7E);
            }
            self.2 = if bytes.is_empty() { self.2 } else { self.elapsed() };
            Ok(bytes)
        }

        fn elapsed(&self) -> Duration {
            self.0.elapsed() * 50
        }
    }
    let mut config = config(sliced(), 4_000_000);
    let mut bench = Bench::new(&config);
    let request = order(&bench.frame(Flag::DEFAULT, &[0, 7]), 10);
    let mut host = Host::connect(Slow(bench.board(), false, Duration::ZERO)).unwrap();
    host.send(request).unwrap();
    while !host.has_sent().unwrap() {}

    (config.transmitter, config.commands) = (false, false);
    let mut bench = Bench::new(&config);
    Host::connect(Slow(bench.board(), true, Duration::ZERO)).unwrap().refresh().unwrap();
}

#[test]
fn a_message_that_the_listener_could_not_take_stays_in_the_station() {
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    bench.play(&bench.frame(Flag::DEFAULT, &[0, 1]), 2);
    let host = Host::connect(bench.board()).unwrap();
    let refuse = |notice: Notice| match notice {
        Notice::Message(_) => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    listen(host, || Err(HostError::Silent), None, refuse).unwrap();
    assert_eq!(bench.message().body.as_bytes(), [0, 1]);
}

#[test]
fn with_no_way_back_a_send_keys_once_and_a_stop_still_stops() {
    struct OneWay<'a>(&'a mut TestBoard, bool);
    impl Line for OneWay<'_> {
        fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
            self.0.send(bytes)
        }

        fn receive(&mut self) -> io::Result<Vec<u8>> {
            self.0.receive().map(|bytes| if self.1 { Vec::new() } else { bytes })
        }

        /// Hurries the host's patience.
        fn elapsed(&self) -> Duration {
            self.0.elapsed() * 20
        }
    }
    let mut bench = Bench::new(&config(sliced(), 4_000_000));
    let frame = bench.frame(Flag::DEFAULT, &[0, 7]);
    let mut host = Host::connect(OneWay(bench.board(), false)).unwrap();
    host.line().1 = true;
    assert!(matches!(host.send(order(&frame, 1)), Err(HostError::Silent)));
    assert_eq!(bench.recorded.borrow().iter().filter(|out| out.key).count(), 120 * 4);

    let mut host = Host::connect(bench.board()).unwrap();
    host.send(order(&frame, 1000)).unwrap();
    assert!(matches!(Host::connect_and_stop(OneWay(bench.board(), true)), Err(HostError::Silent)));
    assert!(!bench.is_keyed());
}
