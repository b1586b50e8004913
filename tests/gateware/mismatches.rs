//! The comparison names the first cycle and signal of a fault.

use crate::receivers::{Pace, Session, config, design, sliced};
use meteorgram_model::Config;
use meteorgram_modem::ModemError;
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::{Input, Machine, Output, Result, Simulator};

/// Flips bit 0 of an output in the `nth` cycle in which `valid` is high and messages are taken.
struct Faulty {
    simulator: Simulator,
    output: Output,
    valid: Output,
    ready: Output,
    nth: usize,
    struck_at: Option<u64>,
}

impl Faulty {
    fn is_due(&mut self) -> bool {
        self.simulator.get(self.valid) == 1 && self.simulator.get(self.ready) == 1
    }
}

impl Machine for Faulty {
    fn input(&self, name: &str) -> Result<Input> {
        self.simulator.input(name)
    }

    fn output(&self, name: &str) -> Result<Output> {
        self.simulator.output(name)
    }

    fn set(&mut self, input: Input, value: u64) {
        self.simulator.set(input, value);
    }

    fn get(&mut self, output: Output) -> u64 {
        self.simulator.get(output)
            ^ u64::from(output == self.output && self.nth == 1 && self.is_due())
    }

    fn step(&mut self) {
        if self.nth > 0 && self.is_due() {
            self.nth -= 1;
            self.struck_at = Some(self.cycle());
        }
        self.simulator.step();
    }

    fn cycle(&self) -> u64 {
        self.simulator.cycle()
    }
}

/// The signal that the comparison blames, and how many cycles after the fault.
fn blame(
    simulator: &Simulator,
    config: Config,
    output: &str,
    valid: &str,
    nth: usize,
) -> (&'static str, u64) {
    let [output, valid, ready] =
        [output, valid, "m_axis_tready"].map(|it| simulator.signal(it).unwrap());
    let mut faulty =
        Faulty { simulator: simulator.clone(), output, valid, ready, nth, struck_at: None };
    let mut session = Session::shortest_delivery(config);
    session.runs[0].pace = Pace::Lockstep;
    match *session.events(&mut faulty).unwrap_err().downcast().unwrap() {
        ModemError::Mismatch(mismatch) => {
            (mismatch.signal, mismatch.cycle - faulty.struck_at.unwrap())
        }
        other => panic!("{other}"),
    }
}

#[test]
fn a_wrong_output_is_named_in_its_own_cycle() {
    let config = config(sliced(4), Profile::Paper, BitRate::R2400);
    let simulator = Simulator::new(&design(&config)).unwrap();
    for (output, valid, nth) in [
        ("symbol", "symbol_valid", 40),
        ("flag_address", "flag_found", 1),
        ("repeated", "end_found", 1),
        ("m_axis_tdata", "m_axis_tvalid", 1),
        ("m_axis_tdata", "m_axis_tvalid", 2),
        ("m_axis_tlast", "m_axis_tvalid", 2),
        ("m_axis_tuser", "m_axis_tvalid", 2),
    ] {
        assert_eq!(blame(&simulator, config, output, valid, nth), (output, 0));
    }
    // Only when the receiver is idle is it certain that a pulse will not come.
    let (signal, delay) = blame(&simulator, config, "flag_found", "flag_found", 1);
    assert!(signal == "flag_found" && delay < 10, "{signal} {delay}");
}
