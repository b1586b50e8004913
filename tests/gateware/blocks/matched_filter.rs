//! The matched filter, with its address and thresholds changed between any two bits.

use super::Pins;
use super::stream::{Beat, Streams};
use crate::subject::{Case, Outcome, Subject, same};
use meteorgram_model::MatchedFilter;
use meteorgram_protocol::Thresholds;
use meteorgram_simulator::Machine;
use proptest::prelude::*;
use rand::Rng;

#[derive(Clone, Debug)]
enum Action {
    /// Sends the address, with these bits wrong.
    Word(u32),
    Bit(bool),
    Load(u32),
    Thresholds(i64, i64),
    /// Resets this many cycles into a sum, and loads this address.
    Reset(usize, u32),
}

#[derive(Debug)]
struct Script {
    actions: Vec<Action>,
    stall_percent: u32,
    seed: u64,
}

struct Bench<'a> {
    streams: Streams<'a>,
    model: MatchedFilter,
    address: u32,
    thresholds: Thresholds,
}

impl Bench<'_> {
    fn load(&mut self, address: u32) -> Outcome {
        self.address = address;
        self.streams.await_ready(None)?;
        self.streams.machine.put("address", address)?;
        self.streams.machine.pulse("load")
    }

    fn set_thresholds(&mut self, thresholds: Thresholds) -> Outcome {
        self.thresholds = thresholds;
        self.streams.machine.put("start_threshold", thresholds.start() as u8)?;
        self.streams.machine.put("end_threshold", thresholds.end() as u8)
    }

    fn push(&mut self, bit: bool) -> Outcome {
        let (garbage, untimely_load): (u32, bool) = self.streams.random.random();
        self.streams.machine.put("address", garbage)?;
        self.streams.send(Beat::of(garbage & 0xFE | u32::from(bit)))?;
        self.streams.machine.put("load", untimely_load)?;
        self.streams.await_ready(Some(Beat::of(garbage)))?;
        self.streams.machine.put("load", false)?;

        let found = self.model.push(bit, self.address, self.thresholds);
        let user =
            u64::from(found.start) | u64::from(found.end) << 1 | u64::from(found.delayed) << 2;
        let expected = Beat { user, ..Beat::of(found.sum as u8) };
        same("the sum", std::mem::take(&mut self.streams.taken), vec![expected])
    }
}

impl Case for Script {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let mut bench = Bench {
            streams: Streams::new(machine, self.stall_percent, self.seed)?,
            model: MatchedFilter::default(),
            address: 0,
            thresholds: Thresholds::default(),
        };
        bench.set_thresholds(Thresholds::default())?;
        bench.load(self.seed as u32)?;
        for action in &self.actions {
            match *action {
                Action::Word(wrong) => {
                    let word = bench.address ^ wrong;
                    (0..32).rev().try_for_each(|place| bench.push(word >> place & 1 == 1))?;
                }
                Action::Bit(bit) => bench.push(bit)?,
                Action::Load(address) => bench.load(address)?,
                Action::Thresholds(start, end) => {
                    bench.set_thresholds(Thresholds::new(start, end)?)?;
                }
                Action::Reset(cycles, address) => {
                    bench.streams.send(Beat::of(true))?;
                    bench.streams.idle(cycles)?;
                    bench.streams.reset()?;
                    bench.model = MatchedFilter::default();
                    bench.load(address)?;
                }
            }
        }
        Ok(())
    }
}

pub fn subject() -> Subject {
    let few = prop::collection::vec(0..32u32, 0..6)
        .prop_map(|places| places.iter().fold(0u32, |wrong, place| wrong | 1 << place));
    let action = prop_oneof![
        (few, any::<bool>()).prop_map(|(few, end)| Action::Word(if end { !few } else { few })),
        any::<bool>().prop_map(Action::Bit),
        any::<u32>().prop_map(Action::Load),
        (1..=32i64, -32..=-1i64).prop_map(|(start, end)| Action::Thresholds(start, end)),
        (0..40usize, any::<u32>()).prop_map(|(cycles, address)| Action::Reset(cycles, address)),
    ];
    let scripts = (prop::collection::vec(action, 8..20), 0..70u32, any::<u64>())
        .prop_map(|(actions, stall_percent, seed)| Script { actions, stall_percent, seed });
    Subject::new(meteorgram_gateware::matched_filter("matched_filter").unwrap(), 100, scripts)
}

#[test]
fn equals_the_model() {
    subject().assert_equals_model();
}
