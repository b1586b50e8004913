use meteorgram_gateware::blocks::Notch;
use meteorgram_model::Sample;
use meteorgram_model::notch::parameters::{BLOCK_LEN, LISTED, TONES};
use meteorgram_model::notch::{Notch as Model, Plan};
use meteorgram_simulator::{Design, Machine, Simulator};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use std::cell::{Cell, RefCell};
use std::f64::consts::TAU;
use std::ops::Range;

const PLAN: Plan = Plan { trial_blocks: 7 };

#[derive(Clone, Debug)]
struct Line {
    turns: f64,
    drift: f64,
    amplitude: f64,
    blocks: Range<usize>,
}

/// Tones that come and go in noise, with impulses and a silence.
fn signal(lines: &[Line], noise: f64, samples: usize) -> Vec<Sample> {
    let mut state = samples as u64;
    let mut random = move || {
        state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1);
        f64::from((state >> 32) as i32) / f64::from(i32::MAX)
    };
    let sample = |n: usize| {
        let spread = if n.is_multiple_of(997) { 1e5 } else { noise };
        let mut sum = [0; 2].map(|_| spread * (random() + random() + random()));
        for line in lines.iter().filter(|line| line.blocks.contains(&(n / BLOCK_LEN))) {
            // Lines that were all in phase would add up to impulses.
            let start = 1e3 * line.turns * line.turns;
            let turns = start + n as f64 * (line.turns + line.drift * n as f64);
            let (sine, cosine) = (TAU * turns).sin_cos();
            sum = [sum[0] + line.amplitude * cosine, sum[1] + line.amplitude * sine];
        }
        if (9000..9400).contains(&n) { [0; 2] } else { sum.map(|part| part as i16) }
    };
    (0..samples).map(sample).collect()
}

/// Plays `samples` at the closest spacing, and resets `overhang` cycles into one more.
/// Gives the most carriers that were removed at once.
fn compare(machine: &mut impl Machine, samples: &[Sample], overhang: usize) -> usize {
    let [reset, input, valid] =
        ["reset", "sample", "sample_valid"].map(|name| machine.input(name).unwrap());
    let [cleaned, fresh, count, frequencies] =
        ["cleaned", "cleaned_valid", "carriers", "frequencies"]
            .map(|it| machine.output(it).unwrap());
    let word = |[i, q]: Sample| u64::from(i as u16) | u64::from(q as u16) << 16;
    let (mut model, mut most) = (Model::new(PLAN), 0);
    for (n, &sample) in samples.iter().enumerate() {
        let mut expected = [sample];
        model.clean(&mut expected);
        machine.set(input, word(sample));
        machine.set(valid, 1);
        machine.step();
        machine.set(valid, 0);
        let latency = 1 + machine.run(Notch::MOST_LATENCY as u64 - 1, &[fresh]);
        let given = (machine.get(fresh), machine.get(cleaned));
        assert_eq!(given, (1, word(expected[0])), "sample {n}");
        machine.run(Notch::SPACING as u64 - latency, &[]);
        let carriers: Vec<u64> =
            model.carriers().map(|it| u64::from(it.frequency as u16)).collect();
        let listed = &carriers[carriers.len().saturating_sub(LISTED)..];
        let list = listed.iter().fold(0, |list, frequency| list << 16 | frequency);
        assert_eq!(machine.get(count), carriers.len() as u64, "sample {n}");
        assert_eq!(machine.get(frequencies), list, "sample {n}");
        most = most.max(carriers.len());
    }
    for cycle in 0..=overhang {
        machine.set(valid, (cycle == 0).into());
        machine.set(reset, (cycle == overhang).into());
        machine.step();
    }
    machine.set(reset, 0);
    most
}

pub fn design() -> Design {
    Design::new("notch", Notch::new(PLAN)).unwrap()
}

fn machine() -> Simulator {
    Simulator::new(&design()).unwrap()
}

/// Holds any form of the design to the model, while carriers come, drift and go.
pub fn assert_equals_model(mut machine: impl Machine) {
    let lines =
        [(0.031, 3e-8, 9000.0, 0..60), (-0.2, -2e-8, 700.0, 5..99), (0.4, 0.0, 150.0, 20..99)]
            .map(|(turns, drift, amplitude, blocks)| Line { turns, drift, amplitude, blocks });
    assert_eq!(compare(&mut machine, &signal(&lines, 60.0, 99 * BLOCK_LEN), 1), lines.len());
}

#[test]
fn equals_its_model_from_power_up_and_after_any_reset() {
    let line = (-0.5..0.5, -5e-8..5e-8, -2.0..7.0f64, 0..30usize, 30..120usize);
    let lines = prop::collection::vec(line, 1..7);
    let cases = (lines, 1.0..11.0f64, 4000..14_000usize, 1..60usize);
    let (machine, removed) = (RefCell::new(machine()), Cell::new(0));
    let config = Config {
        cases: 8,
        rng_seed: RngSeed::Fixed(1),
        max_shrink_iters: 0,
        failure_persistence: None,
        ..Config::default()
    };
    let run = TestRunner::new(config).run(&cases, |(lines, noise_octave, length, overhang)| {
        let line = |(turns, drift, above, from, to): (f64, f64, f64, usize, usize)| Line {
            turns,
            drift,
            amplitude: (noise_octave + above).exp2(),
            blocks: from..to,
        };
        let lines: Vec<Line> = lines.into_iter().map(line).collect();
        let samples = signal(&lines, noise_octave.exp2(), length);
        removed.set(removed.get() + compare(&mut *machine.borrow_mut(), &samples, overhang));
        Ok(())
    });
    run.unwrap();
    assert!(removed.get() >= 8, "only {} carriers were removed", removed.get());
}

#[test]
fn equals_its_model_through_a_rest_a_full_house_and_the_end_of_every_tone() {
    let line = |n: usize| Line {
        turns: (n as f64 - 17.3) / 61.0,
        drift: 0.0,
        amplitude: 600.0,
        blocks: 170..400,
    };
    let lines: Vec<Line> = (0..TONES + 2).map(line).collect();
    assert_eq!(compare(&mut machine(), &signal(&lines, 50.0, 610 * BLOCK_LEN), 1), TONES);
}
