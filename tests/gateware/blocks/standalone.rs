//! The blocks of a standalone station.

use super::Pins;
use crate::subject::{Case, Outcome, Subject, same};
use meteorgram_gateware::blocks::{Alarm, Player, Speaker, SpiController};
use meteorgram_model::standalone::adpcm::Adpcm;
use meteorgram_model::standalone::alarm::Pattern;
use meteorgram_model::standalone::spi::{half_period, half_periods};
use meteorgram_protocol::standalone::checksum;
use meteorgram_simulator::{Design, Machine, Simulator};
use proptest::collection::vec;
use proptest::prelude::*;

#[derive(Debug)]
struct Clips(Vec<Vec<u8>>);

impl Case for Clips {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        const DECODING_CYCLES: u64 = 24;
        for codes in &self.0 {
            machine.put("playing", false)?;
            machine.step();
            machine.put("playing", true)?;
            let (mut bytes, mut played) = (codes.iter(), Vec::new());
            for _ in 0..=2 * codes.len() {
                if let Some(&byte) = (machine.read("wants")? == 1).then(|| bytes.next()).flatten() {
                    machine.put("data", byte)?;
                    machine.pulse("valid")?;
                }
                machine.pulse("tick")?;
                played.push(machine.read("sample")? as i16);
                machine.run(DECODING_CYCLES, &[]);
            }
            same("speech", played, [vec![0], Adpcm::decode(codes)].concat())?;
        }
        Ok(())
    }
}

pub fn player() -> Subject {
    let byte = prop_oneof![any::<u8>(), any::<u8>().prop_map(|byte| byte & 0xBB)];
    let clips = vec(vec(byte, 1..60), 1..3).prop_map(Clips);
    Subject::new(Design::new("player", Player::default()).unwrap(), 100, clips)
}

/// Each pattern, and the ticks after which it is silenced.
#[derive(Debug)]
struct Alarms(Vec<(Pattern, u32)>);

impl Case for Alarms {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        for &(pattern, silenced) in &self.0 {
            for (place, byte) in pattern.to_bytes().into_iter().enumerate() {
                machine.put("data", byte)?;
                machine.put("start", place == 3)?;
                machine.pulse("load")?;
            }
            for ticks in 0..u32::from(pattern.limit) + 3 {
                if ticks == silenced {
                    machine.pulse("silence")?;
                }
                machine.run(2, &[]);
                same(
                    "the pin",
                    machine.read("pin")? == 1,
                    ticks < silenced && pattern.is_high(ticks),
                )?;
                machine.pulse("tick")?;
            }
        }
        Ok(())
    }
}

pub fn alarm() -> Subject {
    let pattern = (1..=u8::MAX, prop_oneof![0..3u8, any::<u8>()], 1..700u16)
        .prop_map(|(on, off, limit)| Pattern { on, off, limit });
    let alarms = vec((pattern, 0..1500u32), 1..3).prop_map(Alarms);
    Subject::new(Design::new("alarm", Alarm::default()).unwrap(), 100, alarms)
}

#[derive(Debug)]
struct Transfer {
    clock_hz: u32,
    bytes: Vec<u8>,
}

impl Transfer {
    /// Gives the levels of SCK and MOSI from the first rising edge to the last falling one.
    fn exchange(machine: &mut dyn Machine, how: &str) -> Outcome<Vec<(bool, bool)>> {
        machine.pulse(how)?;
        let mut levels: Vec<(bool, bool)> = Vec::new();
        while machine.read("busy")? == 1 && levels.len() < 200 {
            levels.push((machine.read("sck")? == 1, machine.read("mosi")? == 1));
            machine.step();
        }
        Ok(levels.into_iter().skip_while(|level| !level.0).collect())
    }
}

impl Case for Transfer {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let cycles = half_period(self.clock_hz) as usize;
        let levels =
            |byte| half_periods(byte).skip(1).flat_map(move |it| vec![it; cycles]).collect();
        let sealed = [&self.bytes[..], &checksum(&self.bytes)].concat();
        machine.pulse("new_sum")?;
        for (place, &byte) in sealed.iter().enumerate() {
            let is_crc = place >= self.bytes.len();
            machine.put("data", if is_crc { 0 } else { byte })?;
            let how = if is_crc { "seal" } else { "send" };
            same("the bus", Self::exchange(machine, how)?, levels(byte))?;
            same("the chip select", machine.read("cs")?, 0)?;
        }
        machine.pulse("deselect")?;
        machine.run(8, &[]);
        same("the chip select", machine.read("cs")?, 1)?;
        Ok(())
    }
}

pub fn spi(clock_hz: u32) -> Subject {
    let transfers = vec(any::<u8>(), 1..9).prop_map(move |bytes| Transfer { clock_hz, bytes });
    Subject::new(Design::new("spi", SpiController::new(clock_hz)).unwrap(), 40, transfers)
}

#[test]
fn the_player_equals_its_model() {
    player().assert_equals_model();
}

#[test]
fn the_alarm_equals_its_model() {
    alarm().assert_equals_model();
}

#[test]
fn the_flashs_bus_equals_its_model() {
    [12_000_000, 48_000_000, 100_000_000].into_iter().for_each(|hz| spi(hz).assert_equals_model());
}

#[test]
fn the_speakers_mean_is_the_samples_top_ten_bits() {
    let mut machine = Simulator::new(&Design::new("speaker", Speaker::default()).unwrap()).unwrap();
    for level in 0..1024u64 {
        machine.put("sample", (level ^ 512) << 6).unwrap();
        let (mut pin, mut ladder) = (0, 0);
        for cycle in 0..1024u64 {
            machine.put("cycles", cycle).unwrap();
            machine.step();
            pin += machine.read("pin").unwrap();
            ladder += machine.read("ladder").unwrap();
        }
        // The ladder's top step is a sixteenth short of the range.
        assert_eq!((pin, ladder), (level, 16 * level.min(960)));
    }
}
