//! Each block takes the cycles that its constants state.

use super::Pins;
use meteorgram_gateware::blocks::*;
use meteorgram_model::Subclocks;
use meteorgram_model::front_end::Plan;
use meteorgram_protocol::BitRate;
use meteorgram_simulator::{Design, DesignError, Machine, Simulator};
use std::collections::BTreeSet;

fn machine(design: Result<Design, DesignError>, inputs: &[(&str, u64)]) -> Simulator {
    let mut machine = Simulator::new(&design.unwrap()).unwrap();
    inputs.iter().for_each(|&(input, value)| machine.put(input, value).unwrap());
    machine
}

/// The cycles from a pulse on `start` to the first in which `done` is not zero.
fn latency(machine: &mut Simulator, start: &str, done: &str) -> usize {
    machine.pulse(start).unwrap();
    let has_ended = |_: &usize| {
        let ended = machine.read(done).unwrap() != 0;
        if !ended {
            machine.step();
        }
        ended
    };
    (1..100_000).find(has_ended).unwrap()
}

#[test]
fn of_the_papers_blocks() {
    let mut filter = machine(Design::new("filter", MatchedFilter::default()), &[]);
    assert_eq!(latency(&mut filter, "s_axis_tvalid", "m_axis_tvalid"), MatchedFilter::LATENCY);

    let mut voter = machine(Design::new("voter", Voter::default()), &[("m_axis_tready", 1)]);
    assert_eq!(latency(&mut voter, "s_axis_tvalid", "s_axis_tready"), Voter::CYCLES_IN);
    voter.put("s_axis_tlast", true).unwrap();
    latency(&mut voter, "s_axis_tvalid", "m_axis_tvalid");
    assert_eq!(latency(&mut voter, "m_axis_tready", "m_axis_tvalid"), Voter::CYCLES_OUT);

    let never_met = [("counts", 1), ("wins", 63), ("window", 32)];
    let mut rule = machine(Design::new("rule", LockRule::default()), &never_met);
    let periods = (0..40).map(|_| {
        rule.step();
        latency(&mut rule, "start", "done")
    });
    assert_eq!(periods.max(), Some(LockRule::MOST_LATENCY));

    // It locks to a preamble, whose wins then fill the record under a rule that is never met.
    let design = Design::new("synchronizer", Synchronizer::new(Subclocks::default())).unwrap();
    let mut times = BTreeSet::new();
    for delay in 0..4 {
        let mut synchronizer =
            machine(Ok(design.clone()), &[("m_axis_tready", 1), ("lock_window", 32)]);
        for value in delay..400 {
            let level = if value / 4 % 2 == 0 { 40 } else { -40i8 };
            synchronizer.put("s_axis_tdata", level as u8).unwrap();
            synchronizer.put("lock_wins", if value < 100 { 8u8 } else { 63 }).unwrap();
            times.insert(latency(&mut synchronizer, "s_axis_tvalid", "s_axis_tready"));
        }
    }
    assert_eq!(*times.first().unwrap()..=*times.last().unwrap(), Synchronizer::CYCLES_A_VALUE);
}

#[test]
fn of_the_demodulators_blocks() {
    let [fastest, slowest] = [0x8000, 1].map(|sample| {
        let mut polar = machine(Design::new("polar", Polar::new()), &[("sample", sample)]);
        latency(&mut polar, "start", "done")
    });
    assert_eq!(fastest..=slowest, Polar::LATENCY);

    let mut gain = machine(Design::new("gain", GainControl::default()), &[]);
    assert_eq!(latency(&mut gain, "valid", "done"), GainControl::LATENCY);

    let mut product = machine(Design::new("product", Product::new(2)), &[]);
    assert_eq!(latency(&mut product, "start", "done"), Product::LATENCY);

    for (shape, samples) in [(0, 7), (1, 7), (2, 384)] {
        let mut correlator = machine(Design::new("sum", Correlator::new()), &[("shape", shape)]);
        assert_eq!(latency(&mut correlator, "start", "done"), samples + Correlator::LATENCY);
    }

    let mut history = machine(Design::new("history", History::<9>::new(1)), &[]);
    let clearing = history.output("clearing").unwrap();
    assert_eq!(history.run(u64::MAX, &[clearing]), History::<9>::CLEARING_CYCLES as u64);

    let plan = Plan::new(BitRate::R1200, 54_000.0, 0.0, false);
    let core = Design::new("front_end", FrontEndCore::new(&plan, false));
    let mut front_end = machine(core, &[("m_axis_tready", 1)]);
    for _ in 0..30 {
        let cycles = latency(&mut front_end, "s_axis_tvalid", "s_axis_tready");
        assert_eq!(cycles, FrontEndCore::CYCLES_A_SAMPLE);
    }

    let mut multiplier = machine(Design::new("times", Multiplier::<8, 8>::default()), &[("b", 3)]);
    assert_eq!(latency(&mut multiplier, "a", "product"), Multiplier::<8, 8>::LATENCY);
}

#[test]
fn of_the_combining_receivers_blocks() {
    for addresses in 1..=3 {
        let mut trigger = machine(Design::new("trigger", Trigger::new(addresses)), &[]);
        assert_eq!(latency(&mut trigger, "start", "done"), Trigger::latency(addresses));
    }
    for bytes in [6, 118] {
        let mut overlay = machine(Design::new("overlay", Overlay::default()), &[("bytes", bytes)]);
        assert_eq!(latency(&mut overlay, "start", "done"), Overlay::latency(bytes as usize));
    }
    let strong_pair = [("a", 100), ("b", 100)];
    let mut agreement = machine(Design::new("agreement", Agreement::default()), &strong_pair);
    agreement.pulse("clear").unwrap();
    assert_eq!(latency(&mut agreement, "valid", "matches_same"), Agreement::LATENCY);
}
