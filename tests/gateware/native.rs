//! The inner blocks of the receivers in rust-hdl's own simulator, which runs their Rust code.
//!
//! That is too slow for a whole frame, so each block gets random inputs of its own. The built-in
//! simulator must give the same outputs in every cycle.

use crate::subject::random;
use meteorgram_gateware::blocks::*;
use meteorgram_model::Config;
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::{Design, Direction, Machine, Recorder, Simulator, Vectors, drive};
use rand::Rng;

const CONFIG: Config = Config::new(Profile::Standard, BitRate::R2400);

/// Inputs that restart a block are seldom high, so that it gets deep into its work.
fn shaken(design: &Design, cycles: u64) -> Vectors {
    let (mut recorder, mut random) =
        (Recorder::new(Simulator::new(design).unwrap(), design).unwrap(), random(1));
    for _ in 0..cycles {
        for port in design.ports().iter().filter(|port| port.direction == Direction::Input) {
            let value = match &*port.name {
                "reset" | "clear" | "compare" => random.random_ratio(1, 400).into(),
                "start" | "sweep" => random.random_ratio(1, 40).into(),
                _ => random.random(),
            };
            recorder.set(recorder.input(&port.name).unwrap(), value);
        }
        recorder.step();
    }
    recorder.finish()
}

macro_rules! runs_alike {
    ($cycles:literal, $block:expr; $($input:ident $([$index:literal])?)+) => {
        shaken(&Design::new("block", $block).unwrap(), $cycles)
            .replay_in_rust_hdl($block, drive!(clock, $($input $([$index])?),+))
            .unwrap()
    };
}

#[test]
fn rust_hdl_runs_the_demodulator_alike() {
    runs_alike!(600, Polar::new(); reset start sample);
    runs_alike!(600, Product::new(2); reset start x y);
    runs_alike!(600, GainControl::default(); reset valid zero level phase);
    runs_alike!(600, History::<9>::new(3); reset write stored level read_number level_number);
    // It holds the correlator, which works only once the history has been cleared.
    let design = Design::new("block", Demodulator::<9>::new(1, 32)).unwrap();
    let mut recorder = Recorder::new(Simulator::new(&design).unwrap(), &design).unwrap();
    recorder.run(History::<9>::CLEARING_CYCLES as u64, &[]);
    let mut random = random(2);
    for _ in 0..1000 {
        let inputs = design.ports().iter().filter(|port| port.direction == Direction::Input);
        for port in inputs.filter(|port| port.name != "reset") {
            let value = if port.name == "start" {
                random.random_ratio(1, 40).into()
            } else {
                random.random()
            };
            recorder.set(recorder.input(&port.name).unwrap(), value);
        }
        recorder.step();
    }
    let replayed = recorder.finish().replay_in_rust_hdl(
        Demodulator::<9>::new(1, 32),
        drive! {
            clock, reset, sample, sample_valid, advance, age, start, whole_marker, backward,
            inverted, phase, frequency, marker_bit
        },
    );
    replayed.unwrap();
}

#[test]
fn rust_hdl_runs_the_combining_receivers_blocks_alike() {
    runs_alike!(1500, Trigger::new(2); reset flags[0] flags[1] flags[2] listen start re im);
    runs_alike!(1000, Search::new(6); reset start correlated x y);
    runs_alike!(2000, Tracker::new(40); reset start timing frequency first_phase room correlated x y marker_bit);
    runs_alike!(1000, Scheduler::new(BitRate::R2400);
        reset product_valid triggered detected detected_address detected_inverted
        searched verified tracked symbols conflicts decoder_done);
    runs_alike!(1000, Sums::default();
        reset clear storing place symbol_valid symbol count hidden compare sweep bytes flag);
    runs_alike!(1000, Decoder::new(&CONFIG);
        reset start content head tail swept matches_same matches_opposite ready judged failed);
}
