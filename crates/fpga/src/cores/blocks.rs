//! The test benches of the paper's three blocks. Every expected value is the model's.

use super::bench::Bench;
use meteorgram_model::{MatchedFilter, Subclocks, Synchronizer, Voter};
use meteorgram_protocol::{Flag, LockRule, PREAMBLE, Settings, Thresholds};
use meteorgram_simulator::Design;
use rand::{Rng, SeedableRng, seq::SliceRandom};
use rand_xoshiro::Xoshiro256PlusPlus;

/// Over the slowest of these blocks' answers, which is a hundred cycles.
const PATIENCE: u32 = 1000;

pub(super) fn random() -> impl Rng {
    Xoshiro256PlusPlus::seed_from_u64(1)
}

fn bits(word: u32) -> impl Iterator<Item = bool> {
    (0..32).rev().map(move |place| word >> place & 1 == 1)
}

pub(super) fn set_thresholds(bench: &mut Bench, thresholds: Thresholds) {
    bench.set("start_threshold", thresholds.start());
    bench.set("end_threshold", thresholds.end());
}

pub(super) fn set_lock_rule(bench: &mut Bench, rule: LockRule, threshold: u8) {
    let criteria = rule.criteria();
    bench.set("lock_wins", criteria.wins);
    bench.set("lock_window", criteria.window);
    bench.set("lock_strength", criteria.strength as u8);
    bench.set("lock_threshold", threshold);
}

pub(super) fn matched_filter(design: &Design, settings: &Settings) -> String {
    let (mut bench, mut random) = (Bench::new(design, PATIENCE), random());
    let (mut model, mut answers) = (MatchedFilter::default(), Vec::new());
    let exact = Thresholds::new(32, -32).expect("these are the ends of the range");
    let first = (settings.addresses.flags()[0].word(), settings.thresholds);
    for (address, thresholds) in [first, (Flag::DEFAULT.word().reverse_bits(), exact)] {
        bench.comment("An address, then F and F* with 0 to 4 wrong bits.");
        bench.wait_for("s_axis_tready");
        set_thresholds(&mut bench, thresholds);
        bench.set("address", address);
        bench.pulse("load");
        bench.set("address", 0);
        for wrong in 0..5 {
            let mut places: Vec<u32> = (0..32).collect();
            places.shuffle(&mut random);
            let damaged = places[..wrong].iter().fold(address, |word, place| word ^ 1 << place);
            let sent: Vec<_> = bits(damaged).chain(bits(!damaged)).collect();
            for &bit in &sent {
                let found = model.push(bit, address, thresholds);
                let user = u64::from(found.delayed) << 2 | u64::from(found.end) << 1;
                answers.push((user | u64::from(found.start)) << 8 | u64::from(found.sum as u8));
            }
            bench.send(sent);
        }
    }
    bench.expect_stream(&["m_axis_tuser", "m_axis_tdata"], answers);
    bench.verilog()
}

pub(super) fn synchronizer(design: &Design, subclocks: Subclocks, settings: &Settings) -> String {
    let (mut bench, mut random) = (Bench::new(design, PATIENCE), random());
    let (mut decided, mut timings) = (Vec::new(), Vec::new());
    let others = [LockRule::in_a_row(4), LockRule::k_of_n(3, 4)].into_iter().flatten();
    let hybrids = [LockRule::HYBRID_IN_A_ROW, LockRule::HYBRID_TWO_OF_THREE];
    let rules = [settings.lock_rule].into_iter().chain(others).chain(hybrids);
    for (delay, rule) in (1..).zip(rules) {
        bench.comment(&format!("The rule {rule}: a preamble in noise, then data with `hold`."));
        set_lock_rule(&mut bench, rule, settings.lock_threshold);
        bench.pulse("reset");
        let mut model = Synchronizer::new(subclocks, rule, settings.lock_threshold);
        for (word, hold) in [(PREAMBLE, false), (random.random(), true)] {
            let levels =
                bits(word).flat_map(|bit| vec![if bit { 40 } else { -40 }; subclocks.get()]);
            let late = vec![0i8; if hold { 0 } else { delay }].into_iter().chain(levels);
            let values: Vec<i8> = late.map(|level| level + random.random_range(-30..=30)).collect();
            for &value in &values {
                let step = model.push(value, hold);
                decided.extend(step.bit.map(u64::from));
                timings.extend(step.locked.map(|interval| interval as u64));
            }
            bench.set("hold", hold);
            bench.send(values);
            bench.wait_for("s_axis_tready");
        }
    }
    bench.declare("reg after_lock = 0;");
    bench.declare("always @(posedge clock) after_lock <= locked;");
    bench.expect("after_lock", &["timing"], timings);
    bench.expect_stream(&["m_axis_tdata"], decided);
    bench.verilog()
}

pub(super) fn voter(design: &Design) -> String {
    let (mut bench, mut random) = (Bench::new(design, PATIENCE), random());
    let (mut model, mut given) = (Voter::default(), Vec::new());
    let [first, second]: [[bool; 24]; 2] = random.random();
    let runs: [(&str, &[bool], u8, usize); 6] = [
        ("Enough damaged copies to saturate the counts.", &first, 0, 17),
        ("Another message.", &second, 0, 4),
        ("Another tag.", &second, 2, 3),
        ("Another length.", &second[..16], 2, 3),
        ("A part of a copy is discarded.", &second[..16], 2, 1),
        ("The votes are cleared.", &second[..16], 2, 3),
    ];
    for (run, (story, message, tag, copies)) in runs.into_iter().enumerate() {
        bench.comment(story);
        if run == 4 {
            bench.send([true; 5]);
            bench.wait_for("s_axis_tready");
            bench.pulse("discard");
        } else if run == 5 {
            model.clear();
            bench.pulse("clear");
        }
        bench.set("s_axis_tuser", tag);
        for _ in 0..copies {
            let copy: Vec<_> = message.iter().map(|bit| bit ^ random.random_ratio(1, 12)).collect();
            for candidate in model.push(&copy, tag) {
                let (user, length) = (u64::from(candidate.copies), candidate.bits.len());
                let word =
                    |(bit, count)| user << 9 | u64::from(count == length) << 8 | u64::from(bit);
                given.extend(candidate.bits.into_iter().zip(1..).map(word));
            }
            bench.send_packet(&copy);
        }
        bench.wait_for("s_axis_tready");
    }
    bench.expect_stream(&["m_axis_tuser", "m_axis_tlast", "m_axis_tdata"], given);
    bench.verilog()
}
