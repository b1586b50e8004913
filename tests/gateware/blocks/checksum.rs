//! Both checksums, checked and sent.

use super::Pins;
use crate::signals::random_flag;
use crate::subject::{Case, Outcome, Random, Subject, random, same};
use meteorgram_gateware::blocks::Checksum;
use meteorgram_protocol::Profile;
use meteorgram_simulator::{Design, Machine};
use proptest::prelude::*;
use rand::Rng;

#[derive(Debug)]
struct Script {
    profile: Profile,
    /// Each body, and which bit of its CS is made wrong.
    bodies: Vec<(Vec<u8>, Option<usize>)>,
    seed: u64,
}

fn bits(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1 == 1))
}

fn push(machine: &mut dyn Machine, random: &mut Random, bit: bool) -> Outcome {
    while random.random_ratio(1, 4) {
        machine.put("data", random.random::<bool>())?;
        machine.step();
    }
    machine.put("data", bit)?;
    machine.pulse("valid")
}

impl Case for Script {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let random = &mut random(self.seed);
        for (body, wrong) in &self.bodies {
            let flag = random_flag(random);
            let covered = match self.profile {
                Profile::Standard => [&flag.word().to_be_bytes()[..], body].concat(),
                Profile::Paper => body.clone(),
            };
            let mut sum = self.profile.checksum(flag, body);

            machine.pulse("clear")?;
            bits(&covered).try_for_each(|bit| push(machine, random, bit))?;
            machine.put("sending", true)?;
            for bit in bits(&sum) {
                same("next_bit", machine.read("next_bit")?, bit.into())?;
                let ignored = random.random();
                push(machine, random, ignored)?;
            }
            machine.put("sending", false)?;

            if let Some(place) = wrong.map(|place| place % (8 * sum.len())) {
                sum[place / 8] ^= 1 << (place % 8);
            }
            machine.pulse("clear")?;
            bits(&covered).chain(bits(&sum)).try_for_each(|bit| push(machine, random, bit))?;
            let content = [&body[..], &sum].concat();
            let model = meteorgram_model::blocks::Checksum(self.profile).verify(flag, &content);
            same("good", machine.read("good")? == 1, model.is_some())?;
        }
        Ok(())
    }
}

pub fn subject(profile: Profile) -> Subject {
    let body = (prop::collection::vec(any::<u8>(), 2..40), any::<Option<usize>>());
    let scripts = (prop::collection::vec(body, 2..6), any::<u64>())
        .prop_map(move |(bodies, seed)| Script { profile, bodies, seed });
    let design = Design::new(&format!("checksum_{profile}"), Checksum::new(profile)).unwrap();
    Subject::new(design, 50, scripts)
}

#[test]
fn both_equal_the_model() {
    Profile::ALL.into_iter().for_each(|profile| subject(profile).assert_equals_model());
}
