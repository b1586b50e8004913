//! What a sample costs, beside a plain Box-Muller generator, and how a survey scales.

use meteorgram_channel::{Channel, Survey};
use meteorgram_protocol::Profile;
use rand_xoshiro::{
    Xoshiro256PlusPlus,
    rand_core::{RngCore, SeedableRng},
};
use std::{error::Error, hint::black_box, time::Instant};

const BLOCK: usize = 96;
const BLOCKS: usize = 2000;

/// The median of many short rounds, which other work on the machine disturbs least.
fn nanoseconds_per_sample(mut fill: impl FnMut(&mut [[i16; 2]])) -> f64 {
    let mut block = [[0; 2]; BLOCK];
    let round = |_| {
        let start = Instant::now();
        (0..BLOCKS).for_each(|_| fill(black_box(&mut block)));
        start.elapsed().as_secs_f64() * 1e9 / (BLOCK * BLOCKS) as f64
    };
    let mut rounds: Vec<f64> = (0..101).map(round).collect();
    rounds.sort_by(f64::total_cmp);
    rounds[rounds.len() / 2]
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let mut uniform = || ((random.next_u32() >> 8) + 1) as f32 / (1 << 24) as f32;
    let peer = nanoseconds_per_sample(|block| {
        block.fill_with(|| {
            let radius = 130.0 * (-2.0 * uniform().ln()).sqrt();
            let (sin, cos) = (std::f32::consts::TAU * uniform()).sin_cos();
            [(radius * cos) as i16, (radius * sin) as i16]
        });
    });
    println!("Box-Muller noise: {peer:.1} ns a sample");
    for (name, channel) in [
        ("noise only", Channel::noise_only()),
        ("reference sky", Channel::reference_sky()),
        ("steady", Channel::steady(10.0)),
    ] {
        let (_, mut air) = Survey::new(channel, Profile::Standard, 73).replay(0)?;
        let cost = nanoseconds_per_sample(|block| air.fill(block));
        println!("{name}: {cost:.1} ns a sample, {:.2} of the peer's time", cost / peer);
    }

    // The textbook receiver gives skies of widely different lengths, as any receiver does.
    let mut survey = Survey::new(Channel::reference_sky(), Profile::Paper, 76);
    survey.skies = 10_000;
    let seconds = |threads| -> Result<f64, Box<dyn Error>> {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let start = Instant::now();
        pool.install(|| survey.run_textbook(|_| ()))?;
        Ok(start.elapsed().as_secs_f64())
    };
    println!("survey: {:.2} times as fast on two threads as on one", seconds(1)? / seconds(2)?);
    Ok(())
}
