//! The synchronizer, for every N and every kind of lock rule.

use super::Pins;
use super::stream::{Beat, Streams};
use crate::signals::lock_rules;
use crate::subject::{Case, Outcome, Random, Subject, same};
use meteorgram_model::{Subclocks, Synchronizer};
use meteorgram_protocol::LockRule;
use meteorgram_simulator::Machine;
use proptest::prelude::*;
use rand::Rng;

#[derive(Clone, Debug)]
struct Stretch {
    preamble: bool,
    bits: usize,
    /// Values that are skipped, which moves the timing.
    slip: usize,
    amplitude: i16,
    noise: i16,
    hold: bool,
}

/// From one reset to the next, which comes `reset_after` cycles into a value.
#[derive(Clone, Debug)]
struct Run {
    rule: LockRule,
    threshold: u8,
    stretches: Vec<Stretch>,
    reset_after: usize,
}

#[derive(Debug)]
struct Script {
    subclocks: Subclocks,
    runs: Vec<Run>,
    stall_percent: u32,
    seed: u64,
}

impl Stretch {
    fn values(&self, subclocks: usize, random: &mut Random) -> Vec<i8> {
        let bits: Vec<bool> = (0..self.bits)
            .map(|n| if self.preamble { n % 2 == 0 } else { random.random() })
            .collect();
        let values = (self.slip % subclocks..self.bits * subclocks).map(|n| {
            let signal = if bits[n / subclocks] { self.amplitude } else { -self.amplitude };
            (signal + random.random_range(-self.noise..=self.noise)).clamp(-128, 127) as i8
        });
        values.collect()
    }
}

impl Case for Script {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let mut streams = Streams::new(machine, self.stall_percent, self.seed)?;
        streams.counted = Some(streams.machine.output("locked")?);
        for run in &self.runs {
            let criteria = run.rule.criteria();
            streams.machine.put("lock_wins", criteria.wins)?;
            streams.machine.put("lock_window", criteria.window)?;
            streams.machine.put("lock_strength", criteria.strength as u8)?;
            streams.machine.put("lock_threshold", run.threshold)?;
            let mut model = Synchronizer::new(self.subclocks, run.rule, run.threshold);
            for stretch in &run.stretches {
                streams.machine.put("hold", stretch.hold)?;
                for value in stretch.values(self.subclocks.get(), &mut streams.random) {
                    streams.send(Beat::of(value as u8))?;
                    streams.await_ready(Some(Beat::of(!value as u8)))?;
                    let expected = model.push(value, stretch.hold);
                    let bits = std::mem::take(&mut streams.taken);
                    same("the bits", bits, Vec::from_iter(expected.bit.map(Beat::of)))?;
                    let locks = std::mem::take(&mut streams.pulses);
                    same("locks", locks, expected.locked.iter().len())?;
                    if let Some(interval) = expected.locked {
                        same("timing", streams.machine.read("timing")?, interval as u64)?;
                    }
                }
            }
            streams.send(Beat::of(self.seed))?;
            streams.idle(run.reset_after)?;
            streams.reset()?;
        }
        Ok(())
    }
}

pub fn subject(subclocks: usize) -> Subject {
    let subclocks = Subclocks::new(subclocks).unwrap();
    let levels = || prop_oneof![Just(0i16), 0..4i16, 0..40i16, 0..200i16];
    let stretch = (prop::bool::weighted(0.7), 1..50usize, 0..16usize, levels(), levels(), 0..5)
        .prop_map(|(preamble, bits, slip, amplitude, noise, hold)| Stretch {
            preamble,
            bits,
            slip,
            amplitude: amplitude + 1,
            noise,
            hold: hold == 0,
        });
    let threshold = prop_oneof![0..12u8, any::<u8>()];
    let run = (lock_rules(), threshold, prop::collection::vec(stretch, 1..6), 0..20usize).prop_map(
        |(rule, threshold, stretches, reset_after)| Run { rule, threshold, stretches, reset_after },
    );
    let scripts = (prop::collection::vec(run, 2..5), 0..70u32, any::<u64>()).prop_map(
        move |(runs, stall_percent, seed)| Script { subclocks, runs, stall_percent, seed },
    );
    let name = format!("synchronizer{}", subclocks.get());
    Subject::new(meteorgram_gateware::synchronizer(&name, subclocks).unwrap(), 40, scripts)
}

#[test]
fn equals_the_model_for_every_n() {
    (2..=16).for_each(|subclocks| subject(subclocks).assert_equals_model());
}
