//! Tests of the simulator through its public interface.

mod machine;
mod operators;
mod pipeline;
mod random_logic;
mod refusals;
mod tools;
mod waveform;

use meteorgram_simulator::{Design, Direction, Machine, Recorder, Simulator, Vectors};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus as Random;

type SmallPipeline = pipeline::Pipeline<2, 4>;

/// Random bits, with more than their share of the values at which arithmetic goes wrong.
fn awkward_value(random: &mut Random, width: u32) -> u64 {
    let (all, sign) = (u64::MAX >> (64 - width), 1 << (width - 1));
    *[0, 1, all, sign, sign - 1]
        .get(random.random_range(0..12))
        .unwrap_or(&(random.random::<u64>() & all))
}

/// Drives every input at random, calling `inspect` before each edge.
fn shake(
    machine: &mut dyn Machine,
    design: &Design,
    cycles: u64,
    mut inspect: impl FnMut(&mut dyn Machine),
) {
    let mut random = Random::seed_from_u64(cycles);
    for _ in 0..cycles {
        for port in design.ports().iter().filter(|port| port.direction == Direction::Input) {
            machine.set(machine.input(&port.name).unwrap(), awkward_value(&mut random, port.width));
        }
        inspect(machine);
        machine.step();
    }
}

fn recorder(design: &Design) -> Recorder<Simulator> {
    Recorder::new(Simulator::new(design).unwrap(), design).unwrap()
}

fn random_vectors(design: &Design, cycles: u64) -> Vectors {
    let mut recorder = recorder(design);
    shake(&mut recorder, design, cycles, |_| {});
    recorder.finish()
}

fn pipeline_design() -> Design {
    Design::new("pipeline", SmallPipeline::default()).unwrap()
}

fn pipeline_vectors(design: &Design) -> Vectors {
    let mut recorder = recorder(design);
    assert!(pipeline::feed(&mut recorder, 80, 45).unwrap().len() > 40);
    recorder.finish()
}
