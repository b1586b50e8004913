//! The built-in simulator against Verilator and against real time, in one run on the same input.
//!
//! It fails if a figure misses its bound. `-- --quick` runs a tenth of the input once, to show that the benchmark works.

use meteorgram_channel::{Air, Channel, Transmission};
use meteorgram_gateware::StationConfig;
use meteorgram_model::{Config, Event, Sample};
use meteorgram_modem::{Driver, Engine, RECEIVER_MODULE, Receiver};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile, Settings, Status};
use meteorgram_simulator::{Design, Direction, Machine, Simulator, Verilated};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::time::{Duration, Instant};

type Result<T = ()> = std::result::Result<T, Box<dyn std::error::Error>>;

const CONFIG: Config = Config::new(Profile::Standard, BitRate::R2400);
const CLOCK_HZ: u32 = 12_000_000;
/// The station's input pin changes this often, so that nearly all the time goes to the clock loop.
const PIN_CYCLES: u64 = 251;
/// The least cycles a second, against Verilator's.
const LEAST_RATIO: f64 = 1.5;
const LONGEST_START: Duration = Duration::from_secs(2);

fn require(holds: bool, figure: &str) -> Result {
    if holds { Ok(()) } else { Err(format!("missed: {figure}").into()) }
}

fn main() -> Result {
    let quick = std::env::args().any(|argument| argument == "--quick");
    let (rounds, scale) = if quick { (1, 0.1) } else { (5, 1.0) };
    let (receiver, station) = (
        first_cycle("receiver", || Ok(meteorgram_gateware::receiver(RECEIVER_MODULE, &CONFIG)?))?,
        first_cycle("station", || {
            Ok(meteorgram_gateware::station("station", &StationConfig::new(CONFIG, CLOCK_HZ))?)
        })?,
    );

    println!("\nMillion cycles a second, no cycle skipped, best of {rounds}:");
    let sky = samples(&Channel::reference_sky(), 5.0 * scale)?;
    let signal = samples(&Channel::steady(12.0), 5.0 * scale)?;
    let period = u64::from(CLOCK_HZ / CONFIG.sample_rate_hz());
    for (load, samples, period) in [
        ("receiver, reference sky, never idle", &sky[..], None),
        ("receiver, steady signal, never idle", &signal, None),
        ("receiver, reference sky, 12 MHz", &sky[..sky.len() / 5], Some(period)),
    ] {
        race(load, &receiver, rounds, |machine| receive(machine, samples, period))?;
    }
    let cycles = (f64::from(CLOCK_HZ) * scale) as u64;
    race("station, self-test then noise, 12 MHz", &station, rounds, |machine| {
        listen(machine, &station, cycles)
    })?;

    let seconds = 60.0 * scale;
    let sky = samples(&Channel::reference_sky(), seconds)?;
    let mut engine = Receiver::new(&Engine::Gateware, &CONFIG, &Settings::default())?;
    let start = Instant::now();
    engine.push(&sky, |_, event| drop(std::hint::black_box(event)))?;
    let times = seconds / start.elapsed().as_secs_f64();
    println!("\nGateware engine on {seconds} s of the reference sky: {times:.1} times real time");
    require(times >= 1.0, "the gateware engine at real time")
}

fn first_cycle(name: &str, build: impl Fn() -> Result<Design>) -> Result<Design> {
    let start = Instant::now();
    let design = build()?;
    let checked = start.elapsed();
    Simulator::new(&design)?.step();
    println!(
        "To the {name}'s first cycle: {:.0?}, of which {checked:.0?} to check",
        start.elapsed()
    );
    require(start.elapsed() <= LONGEST_START, "the time to the first cycle")?;
    Ok(design)
}

fn samples(channel: &Channel, seconds: f64) -> Result<Vec<Sample>> {
    let payload: Vec<u8> = (0..73u8).map(|n| n.wrapping_mul(n)).collect();
    let body = Body::new(Status(0x80), &payload)?;
    let frame = Frame::new(CONFIG.profile(), CONFIG.bit_rate(), Flag::DEFAULT, body)?;
    let rate_hz = f64::from(CONFIG.sample_rate_hz());
    let mut samples = vec![[0; 2]; (seconds * rate_hz) as usize];
    Air::new(channel, &Transmission::endless(frame), rate_hz, 1)?.fill(&mut samples);
    Ok(samples)
}

/// Runs `load` from power-up on both machines in turn. Their results must be equal.
fn race<T: PartialEq>(
    name: &str,
    design: &Design,
    rounds: usize,
    load: impl Fn(&mut dyn Machine) -> Result<T>,
) -> Result {
    let mut simulator = Simulator::new(design)?;
    simulator.set_skipping(false);
    let mut best = [0.0_f64; 2];
    for _ in 0..rounds {
        let verilated = Verilated::build(design, env!("CARGO_TARGET_TMPDIR"))?;
        let machines: [Box<dyn Machine>; 2] = [Box::new(verilated), Box::new(simulator.clone())];
        let mut results = Vec::new();
        for (mut machine, best) in machines.into_iter().zip(&mut best) {
            let start = Instant::now();
            results.push((load(&mut *machine)?, machine.cycle()));
            *best = best.max(machine.cycle() as f64 / 1e6 / start.elapsed().as_secs_f64());
        }
        assert!(results[0] == results[1], "the machines disagree");
    }
    let [peer, ours] = best;
    println!("{name:<38} Verilator {peer:5.1}, built in {ours:5.1} ({:.2} times)", ours / peer);
    require(ours >= LEAST_RATIO * peer, name)
}

/// Gives a sample every `period` cycles, or else whenever the receiver is idle.
fn receive(
    machine: &mut dyn Machine,
    samples: &[Sample],
    period: Option<u64>,
) -> Result<Vec<(u64, Event)>> {
    let mut driver = Driver::new(machine, &Settings::default())?;
    driver.settle()?;
    for &sample in samples {
        match period {
            None => driver.feed(sample)?,
            Some(period) => {
                assert!(driver.offer(sample)?, "an overrun");
                driver.wait(period - 1)?;
            }
        }
    }
    Ok(driver.events().collect())
}

/// Gives the ADC's pin random levels, and returns the outputs after each.
fn listen(machine: &mut dyn Machine, design: &Design, cycles: u64) -> Result<Vec<u64>> {
    let outputs = design.ports().iter().filter(|port| port.direction == Direction::Output);
    let outputs: Vec<_> = outputs.flat_map(|port| machine.output(&port.name)).collect();
    let (adc, mut random) = (machine.input("adc_data")?, Xoshiro256PlusPlus::seed_from_u64(1));
    machine.set(machine.input("uart_rx")?, 1);
    let stretches = (0..cycles / PIN_CYCLES).map(|_| {
        machine.set(adc, random.random());
        machine.run(PIN_CYCLES, &[]);
        outputs.iter().fold(0, |pins, &output| pins << 1 | machine.get(output))
    });
    Ok(stretches.collect())
}
