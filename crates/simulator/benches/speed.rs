//! The simulator against Verilator, in one run on the same input.

#[path = "../tests/simulator/pipeline.rs"]
mod pipeline;

use meteorgram_simulator::{Design, Machine, Result, Simulator, Verilated};
use pipeline::{Pipeline, feed};
use std::time::Instant;

const CYCLES: u64 = 4_000_000;
const ROUNDS: usize = 7;

fn main() -> Result<()> {
    let block = Pipeline::<8, 13>::default();
    let start = Instant::now();
    let design = Design::new("pipeline", block)?;
    let checked = start.elapsed();
    let skipping = Simulator::new(&design)?;
    println!("start-up: {checked:.0?} to check, {:.0?} to compile", start.elapsed() - checked);
    let mut every_cycle = skipping.clone();
    every_cycle.set_skipping(false);
    let start = Instant::now();
    let verilated = Verilated::build(&design, env!("CARGO_TARGET_TMPDIR"))?;
    println!("Verilator's build, or its cache: {:.1?}", start.elapsed());

    let mut machines: [Box<dyn Machine>; 3] =
        [Box::new(verilated), Box::new(every_cycle), Box::new(skipping)];
    println!("million cycles a second, best of {ROUNDS}:");
    for (load, gap) in
        [("every stage busy", 32), ("one stage busy", 320), ("idle 90% of the time", 3200)]
    {
        let mut best = [0.0_f64; 3];
        for _ in 0..ROUNDS {
            let mut results = Vec::new();
            for (machine, best) in machines.iter_mut().zip(&mut best) {
                let start = Instant::now();
                results.push(feed(machine, (CYCLES / gap) as usize, gap)?);
                *best = best.max(CYCLES as f64 / 1e6 / start.elapsed().as_secs_f64());
            }
            assert!(
                !results[0].is_empty() && results.iter().all(|result| *result == results[0]),
                "the machines disagree"
            );
        }
        let [peer, every_cycle, skipping] = best;
        println!(
            "{load:<22} Verilator {peer:.1}, no cycle skipped {every_cycle:.1} ({:.2}x), skipping {skipping:.1} ({:.2}x)",
            every_cycle / peer,
            skipping / peer
        );
    }
    Ok(())
}
