//! The Viterbi decoder: any code, blocks of any length, stalls on both streams, and resets.

use super::stream::{Beat, Streams};
use crate::subject::{Case, Outcome, Subject, same};
use meteorgram_gateware::blocks;
use meteorgram_model::viterbi::{DEPTH, SOFT_BITS};
use meteorgram_model::{Code, Viterbi};
use meteorgram_simulator::Machine;
use proptest::prelude::*;
use rand::Rng;

#[derive(Clone, Debug)]
struct Block {
    /// Fewer than seven hold no bit.
    steps: usize,
    /// The size of a sent symbol and of the noise, whose sum may leave the range and wrap round.
    signal: i8,
    noise: i8,
    /// A reset comes so many cycles after the last step, which then does not end the block.
    reset_after: Option<usize>,
}

#[derive(Clone, Debug)]
struct Blocks {
    code: Code,
    blocks: Vec<Block>,
    stall_percent: u32,
    seed: u64,
}

impl Case for Blocks {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let mut streams = Streams::new(machine, self.stall_percent, self.seed)?;
        let (mut model, mut expected) = (Viterbi::new(&self.code), Vec::new());
        for block in &self.blocks {
            let sent: Vec<bool> = (0..block.steps).map(|_| streams.random.random()).collect();
            let (symbols, mut bits) = (self.code.encode(&sent), Vec::new());
            for (count, step) in (1..=block.steps).zip(symbols.chunks(self.code.generators().len()))
            {
                let noise =
                    [(); 4].map(|()| streams.random.random_range(-block.noise..=block.noise));
                let level = |one: bool| if one { block.signal } else { -block.signal };
                let soft: Vec<i8> =
                    step.iter().zip(noise).map(|(&one, noise)| level(one) + noise).collect();
                let last = count == block.steps && block.reset_after.is_none();
                model.push(&soft, last, &mut bits);
                let data =
                    soft.iter().rev().fold(0, |word, &value| word << SOFT_BITS | value as u64 & 63);
                streams.send_at_once(Beat { data, last, user: 0 })?;
            }
            let is_last = |count| count == bits.len() && block.reset_after.is_none();
            expected.extend(
                (1..)
                    .zip(&bits)
                    .map(|(count, &bit)| Beat { last: is_last(count), ..Beat::of(bit) }),
            );
            if let Some(cycles) = block.reset_after {
                streams.idle(cycles)?;
                same(
                    "bits before a reset",
                    Some(&streams.taken[..]),
                    expected.get(..streams.taken.len()),
                )?;
                streams.reset()?;
                (model, expected) = (Viterbi::new(&self.code), Vec::new());
            }
        }
        streams.idle(20 * DEPTH)?;
        same("bits", &streams.taken, &expected)
    }
}

pub fn subject(code: &str) -> Subject {
    let design = meteorgram_gateware::viterbi(
        &format!("viterbi_{}", code.replace(',', "_")),
        &code.parse().unwrap(),
    );
    let code: Code = code.parse().unwrap();
    let near_depth = DEPTH + 4..DEPTH + 9;
    let steps =
        prop_oneof![3 => 1..9usize, 4 => 1..200usize, 1 => near_depth, 1 => DEPTH..3 * DEPTH];
    let levels = prop_oneof![(0..20i8, 0..30i8), Just((31, 0)), Just((0, 0)), Just((0, 32))];
    let block = (steps, levels, prop::option::weighted(0.2, 0..3000usize)).prop_map(
        |(steps, (signal, noise), reset_after)| Block { steps, signal, noise, reset_after },
    );
    let cases = (prop::collection::vec(block, 1..5), 0..70u32, any::<u64>().no_shrink()).prop_map(
        move |(blocks, stall_percent, seed)| Blocks {
            code: code.clone(),
            blocks,
            stall_percent,
            seed,
        },
    );
    Subject::new(design.unwrap(), 16, cases)
}

#[test]
fn the_viterbi_decoder_equals_the_model() {
    for code in ["171,133", "133,171,165", "171,133,165,117", "101,177,135,157"] {
        subject(code).assert_equals_model();
    }
}

#[test]
fn a_step_takes_its_stated_cycles() {
    let mut machine = meteorgram_simulator::Simulator::new(&subject("171,133").design).unwrap();
    let mut streams = Streams::new(&mut machine, 0, 1).unwrap();
    streams.idle(1).unwrap();
    (0..100).for_each(|_| streams.send_at_once(Beat::default()).unwrap());
    assert_eq!(machine.cycle(), 1 + 100 * blocks::Viterbi::STEP_CYCLES as u64);
}
