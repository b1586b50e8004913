//! Both ends of the serial line still work with the other end as release ff81bb4 made it.

use crate::bench::*;
use meteorgram_modem::station::{Host, HostError, Line};
use meteorgram_protocol::serial::{KeyTimes, SelfTest};
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Frame, Profile, hex};
use std::collections::VecDeque;
use std::time::Duration;

const FLAG: u32 = 0x1ACF_F01C;

/// Gives the recorded answers, as long as the host sends the very bytes that caused them.
struct Replay(VecDeque<&'static str>, Duration);

impl Line for Replay {
    fn send(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        if !bytes.is_empty() {
            assert_eq!(self.0.pop_front(), Some(&*format!("> {}", hex(bytes))));
        }
        Ok(())
    }

    fn receive(&mut self) -> std::io::Result<Vec<u8>> {
        self.1 += milliseconds(5);
        let digits =
            self.0.pop_front_if(|line| line.starts_with('<')).map_or("", |line| &line[2..]);
        let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
        Ok((0..digits.len()).step_by(2).map(byte).collect())
    }

    fn elapsed(&self) -> Duration {
        self.1
    }
}

#[test]
fn the_host_works_a_released_station() {
    let lines = include_str!("version_1.txt").lines().filter(|line| !line.starts_with('#'));
    let mut host = Host::connect(Replay(lines.collect(), Duration::ZERO)).unwrap();
    let (build, flag) = (host.report().build, Flag::new(FLAG).unwrap());
    assert_eq!(
        (build.modes.to_string(), host.report().self_test),
        ("standard".into(), SelfTest::Passed)
    );
    assert!(matches!(host.choose(AirMode::Paper), Err(HostError::NotHeld { .. })));
    assert!(matches!(host.set_key_times(KeyTimes::default()), Err(HostError::NoKeyTimes)));
    assert_eq!(host.details().unwrap(), None);

    host.want(AirMode::Standard, BitRate::R2400).unwrap();
    host.configure(&flag.into()).unwrap();
    let body = Body::from_bytes(vec![0, 7]).unwrap();
    let frame = Frame::new(Profile::Standard, BitRate::R2400, flag, body.clone()).unwrap();
    host.send(order(&frame, 3)).unwrap();
    let waiting = host.refresh().unwrap().waiting.clone().unwrap();
    assert_eq!((waiting.flag, waiting.body), (flag, body));
    host.acknowledge().unwrap();
    host.stop().unwrap();
    assert_eq!((host.report().transmitting, host.line().0.len()), (false, 0));
}

/// What the released host does, written out so that it changes with nothing else.
struct ReleasedHost {
    bench: Bench,
    unread: Vec<u8>,
    tag: u8,
}

fn crc(bytes: &[u8]) -> [u8; 4] {
    let shift = |sum: u32, _| sum << 1 ^ if sum >> 31 == 1 { 0x04C1_1DB7 } else { 0 };
    (!bytes.iter().fold(!0, |sum, &byte| (0..8).fold(sum ^ u32::from(byte) << 24, shift)))
        .to_be_bytes()
}

impl ReleasedHost {
    /// The report that answers the command. Like that host, it passes over frames without settings.
    fn ask(&mut self, kind: u8, arguments: &[u8]) -> Vec<u8> {
        self.tag += 1;
        self.send(&[&[kind, self.tag], arguments].concat());
        loop {
            let report = self.next_frame();
            assert_eq!(report[0], 1, "any other version ends that host");
            if [1, 3, 7].contains(&report[26]) && report[2] == self.tag {
                assert_eq!(report[3] & 2, 0, "command {kind} was refused");
                return report;
            }
        }
    }

    fn send(&mut self, content: &[u8]) {
        let escape =
            |byte| if byte == 0x7E || byte == 0x7D { vec![0x7D, byte ^ 0x20] } else { vec![byte] };
        let inside: Vec<u8> =
            content.iter().copied().chain(crc(content)).flat_map(escape).collect();
        self.bench.board().send(&[&[0x7E], &inside[..], &[0x7E]].concat()).unwrap();
    }

    fn next_frame(&mut self) -> Vec<u8> {
        loop {
            assert!(self.bench.board().elapsed() < milliseconds(3000), "no answer");
            let Some(end) = self.unread.iter().position(|&byte| byte == 0x7E) else {
                self.unread.extend(self.bench.board().receive().unwrap());
                continue;
            };
            let mut line = self.unread.drain(..=end).take(end);
            let unescape = || {
                line.next().and_then(|byte| {
                    if byte == 0x7D { Some(line.next()? ^ 0x20) } else { Some(byte) }
                })
            };
            let bytes: Vec<u8> = std::iter::from_fn(unescape).collect();
            if let Some((content, _)) =
                bytes.split_last_chunk().filter(|(content, sum)| crc(content) == **sum)
            {
                return content.to_vec();
            }
        }
    }
}

#[test]
fn a_released_host_works_the_station_in_either_mode() {
    let registers = [&FLAG.to_be_bytes()[..], &[0; 8], &[1, 26, 0x64, 8, 32, 40]].concat();
    // 3600 bit/s, three addresses and a transmitter; then the combining receiver, or the paper profile.
    for (mode, description) in [(AirMode::Standard, 0xE6 | 8), (AirMode::Paper, 0xE6 | 1)] {
        let mut bench = Bench::new(&both_receivers());
        bench.host.choose(mode).unwrap();
        let frame = bench.frame(Flag::new(FLAG).unwrap(), &[0, 0x7E]);
        let mut host = ReleasedHost { bench, unread: Vec::new(), tag: 50 };
        // A newer host has left a page of details on the line, with the tag that comes next.
        host.send(&[8, 51]);
        let report = host.ask(1, &[]);
        assert_eq!((report.len(), report[1], report[3]), (32, description, 0x11));
        assert_eq!(host.ask(4, &registers)[14..], registers);

        host.bench.play(&frame, 3);
        host.bench.play_out();
        let report = host.ask(1, &[]);
        assert_eq!((report[12], report[34] >> 4, &report[35..]), (0, 0, &[0, 0x7E][..]));
        host.ask(3, &[0]);
        assert_eq!(host.ask(2, &[])[4..13], [0, 0, 0, 0, 0, 0, 0, 0, 1]);

        let request = [&[0, 1, 0], &FLAG.to_be_bytes()[..], &[0, 7]].concat();
        assert_eq!(host.ask(5, &request)[3], 0x15);
        assert_eq!(host.ask(7, &[])[3], 0x11);
        assert_eq!(host.ask(6, &request)[3], 0x09);
    }
}
