//! The deframer, on copies at and around its shortest and longest length.

use super::Pins;
use crate::subject::{Case, Outcome, Subject, random, same};
use meteorgram_model::Config;
use meteorgram_model::blocks::{Deframed, Deframer};
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::{Design, Machine};
use proptest::prelude::*;
use rand::Rng;

#[derive(Clone, Debug)]
struct Attempt {
    starts: u8,
    /// From F to the end of F*.
    bits: usize,
    ends: u8,
    reset_at: Option<usize>,
}

#[derive(Debug)]
struct Script {
    config: Config,
    attempts: Vec<Attempt>,
    seed: u64,
}

impl Case for Script {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let (mut model, random) = (Deframer::new(&self.config), &mut random(self.seed));
        for attempt in &self.attempts {
            for place in 0..=attempt.bits {
                if attempt.reset_at == Some(place) {
                    machine.pulse("reset")?;
                    model = Deframer::new(&self.config);
                }
                while random.random_ratio(1, 8) {
                    machine.put("starts", random.random::<u8>())?;
                    machine.put("ends", random.random::<u8>())?;
                    same("started while idle", machine.read("started")?, 0)?;
                    same("content while idle", machine.read("content")?, 0)?;
                    machine.step();
                }
                let starts = if place == 0 { attempt.starts } else { 0 };
                let ends = if place == attempt.bits { attempt.ends } else { 0 };
                machine.put("starts", starts)?;
                machine.put("ends", ends)?;
                machine.put("valid", true)?;
                let expected = match model.push(starts, ends) {
                    Deframed::Outside | Deframed::Dropped => [0, 0, 0],
                    Deframed::Started => [1, 0, 0],
                    Deframed::Bit => [0, 1, 0],
                    Deframed::LastBit => [0, 1, 1],
                };
                for (port, expected) in ["started", "content", "last"].into_iter().zip(expected) {
                    same(port, machine.read(port)?, expected)?;
                }
                if expected != [0; 3] {
                    same("address", machine.read("address")?, model.address() as u64)?;
                }
                machine.pulse("valid")?;
                same("in_frame", machine.read("in_frame")? == 1, model.in_frame())?;
            }
        }
        Ok(())
    }
}

pub fn subject(profile: Profile, rate: BitRate) -> Subject {
    let (config, longest) = (Config::new(profile, rate), rate.max_content_bytes());
    let bytes = prop_oneof![4 => 0..13usize, 1 => longest + 3..longest + 6];
    let bits = (bytes, prop_oneof![3 => Just(0), 1 => 0..8usize]).prop_map(|(n, odd)| 8 * n + odd);
    let attempt = (0..8u8, bits, 0..8u8, prop::option::weighted(0.1, 0..80usize))
        .prop_map(|(starts, bits, ends, reset_at)| Attempt { starts, bits, ends, reset_at });
    let scripts = (prop::collection::vec(attempt, 8..16), any::<u64>())
        .prop_map(move |(attempts, seed)| Script { config, attempts, seed });
    let block = meteorgram_gateware::blocks::Deframer::new(&config);
    Subject::new(Design::new(&format!("deframer_{profile}_{rate}"), block).unwrap(), 30, scripts)
}

#[test]
fn equals_the_model() {
    for profile in Profile::ALL {
        BitRate::ALL.into_iter().for_each(|rate| subject(profile, rate).assert_equals_model());
    }
}
