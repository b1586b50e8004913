//! The Viterbi decoder's test bench: a short block and one longer than its memory, both in noise.

use super::bench::Bench;
use super::blocks::random;
use meteorgram_model::viterbi::{DEPTH, SOFT_BITS};
use meteorgram_model::{Code, Viterbi};
use meteorgram_simulator::Design;
use rand::Rng;

/// Over the way back through a full memory.
const PATIENCE: u32 = 5000;
const SIGNAL: i8 = 12;
const NOISE: i8 = 16;

pub(super) fn bench(design: &Design, code: &Code) -> String {
    let (mut bench, mut random) = (Bench::new(design, PATIENCE), random());
    let (mut model, mut given) = (Viterbi::new(code), Vec::new());
    for length in [20, DEPTH + 20] {
        let sent: Vec<bool> = (0..length).map(|_| random.random()).collect();
        let receive =
            |one| if one { SIGNAL } else { -SIGNAL } + random.random_range(-NOISE..=NOISE);
        let soft: Vec<i8> = code.encode(&sent).into_iter().map(receive).collect();
        let steps: Vec<&[i8]> = soft.chunks(code.generators().len()).collect();
        let mut bits = Vec::new();
        for (count, step) in (1..).zip(&steps) {
            model.push(step, count == steps.len(), &mut bits);
        }
        given.extend(
            (1..).zip(bits).map(|(count, bit)| u64::from(count == length) << 8 | u64::from(bit)),
        );
        let field =
            |word: u32, &value: &i8| word << SOFT_BITS | value as u32 & ((1 << SOFT_BITS) - 1);
        let words: Vec<u32> = steps.iter().map(|step| step.iter().rev().fold(0, field)).collect();
        bench.comment(&format!("A block of {length} bits."));
        bench.send_packet(&words);
    }
    bench.expect_stream(&["m_axis_tlast", "m_axis_tdata"], given);
    bench.verilog()
}
