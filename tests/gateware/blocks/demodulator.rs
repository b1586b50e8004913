//! The demodulator's products, at every level and with its queue both empty and full.

use super::Pins;
use crate::signals::{Segment, Source, segments};
use crate::subject::{Case, Outcome, Random, Subject, random, same};
use meteorgram_gateware::blocks::Demodulator;
use meteorgram_model::{Config, Sample};
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::{Design, Machine};
use proptest::prelude::*;
use rand::Rng;
use std::collections::VecDeque;

/// Clearing the history takes the longest.
const PATIENCE: u64 = 20_000;

/// Runs of segments, each with its noise level. A reset ends each, with work in progress.
#[derive(Debug)]
struct Script<const STRIDE: usize> {
    runs: Vec<(f64, Vec<Segment>)>,
    seed: u64,
}

fn compare<const STRIDE: usize>(
    machine: &mut dyn Machine,
    random: &mut Random,
    samples: &[Sample],
) -> Outcome {
    let mut model = meteorgram_model::blocks::Demodulator::<STRIDE>::default();
    let (valid, advance) = (machine.input("sample_valid")?, machine.input("advance")?);
    let (ready, done) = (machine.output("sample_ready")?, machine.output("product_valid")?);
    let (sample, idle) = (machine.input("sample")?, machine.output("idle")?);
    let (mut samples, mut awaited) = (samples.iter().peekable(), VecDeque::new());
    let (mut sending, mut advancing, mut last_progress) = (true, true, machine.cycle());
    while samples.peek().is_some() || !awaited.is_empty() {
        sending ^= random.random_ratio(1, if sending { 300 } else { 1000 });
        advancing ^= random.random_ratio(1, if advancing { 5000 } else { 1000 });
        let offered = samples.peek().filter(|_| sending).copied();
        let word = offered.map(|&[i, q]| u64::from(i as u16) | u64::from(q as u16) << 16);
        machine.set(sample, word.unwrap_or(machine.cycle()));
        machine.set(valid, offered.is_some().into());
        machine.set(advance, advancing.into());
        if machine.get(idle) == 1 {
            same("products left when idle", 0, awaited.len())?;
        }
        if machine.get(done) == 1 {
            let given = (machine.read("re")? as i8, machine.read("im")? as i8);
            same("the product", Some(given), awaited.pop_front())?;
            last_progress = machine.cycle();
        }
        if let Some(&taken) = samples.next_if(|_| sending && machine.get(ready) == 1) {
            awaited.extend(model.push(taken).map(|product| (product.re, product.im)));
        }
        machine.step();
        if machine.cycle() - last_progress > 2 * PATIENCE {
            return Err("no product came".into());
        }
    }
    Ok(())
}

impl<const STRIDE: usize> Case for Script<STRIDE> {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let (config, random) =
            (Config::new(Profile::Paper, BitRate::R2400), &mut random(self.seed));
        for (octaves, segments) in &self.runs {
            let mut source = Source::new(config, octaves.exp2(), 1, self.seed);
            let samples: Vec<_> = segments.iter().flat_map(|it| source.samples(it, &[])).collect();
            compare::<STRIDE>(machine, random, &samples)?;
            machine.put("sample_valid", true)?;
            machine.put("advance", true)?;
            machine.run(random.random_range(0..100), &[]);
            machine.pulse("reset")?;
        }
        Ok(())
    }
}

/// `STRIDE` is 1 in the paper's receiver and 2 in the combining one.
pub fn subject<const STRIDE: usize>() -> Subject {
    let run = (-1.0..15.0f64, prop::collection::vec(segments(), 1..5));
    let scripts =
        (prop::collection::vec(run, 2), any::<u64>())
            .prop_map(|(runs, seed)| Script::<STRIDE> { runs, seed });
    let block = Demodulator::<9>::new(STRIDE, 200 * (STRIDE - 1) + 32);
    Subject::new(Design::new(&format!("demodulator{STRIDE}"), block).unwrap(), 16, scripts)
}

#[test]
fn equals_the_model() {
    subject::<1>().assert_equals_model();
    subject::<2>().assert_equals_model();
}
