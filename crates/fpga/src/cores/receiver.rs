//! The receiver's test bench: a message in noise, and the model's every event.

use super::bench::Bench;
use super::blocks::{random, set_lock_rule, set_thresholds};
use crate::FpgaError;
use meteorgram_model::coded::{HOP, WINDOW_REACH};
use meteorgram_model::{Config, Delivery, Event, Modulator, Receiver, Sample, Tuning};
use meteorgram_protocol::{AirMode, Body, Frame, Settings, Status};
use meteorgram_simulator::Design;
use rand::Rng;

/// Over the longest search of the combining receiver, and the longest hop of the coded one.
const PATIENCE: u32 = 400_000;
const CODED_PATIENCE: u32 = 2_000_000;
/// Bit periods of noise before the signal, in which the gain control settles.
const QUIET_BITS: usize = 64;
/// And after it.
const TAIL_BITS: usize = 8;
/// The noise's peak, against a signal of 4096.
const NOISE: i16 = 1000;

fn samples(config: &Config, settings: &Settings) -> Vec<Sample> {
    let flag = *settings.addresses.flags().last().expect("there is always an address");
    let body = Body::new(Status(0x01), &[0x2A]).expect("it has a payload");
    let frame =
        Frame::in_mode(config.mode(), config.bit_rate(), flag, body).expect("one byte fits");
    // Three hops are the fewest that bring a coded message, and each is slow to simulate.
    let length = if config.mode() == AirMode::Coded {
        WINDOW_REACH + HOP - QUIET_BITS
    } else {
        2 * frame.bits().len()
    };
    let bits = (0..2).flat_map(|_| frame.bits().iter().by_vals()).take(length);
    let per_bit = config.subclocks().get();
    let mut samples = vec![[0; 2]; QUIET_BITS * per_bit];
    if config.slicer().is_some() {
        samples.extend(bits.flat_map(|bit| vec![[if bit { 4096 } else { -4096 }, 0]; per_bit]));
    } else {
        let tuning = Tuning::new(config.bit_rate(), config.sample_rate_hz().into(), 50.0);
        let mut modulator = Modulator::new(tuning.expect("four samples a bit hold the signal"));
        bits.for_each(|bit| {
            modulator.push(bit, |sample| samples.push(sample.map(|part| part / 4)))
        });
    }
    samples.resize(samples.len() + TAIL_BITS * per_bit, [0; 2]);
    let mut random = random();
    samples
        .as_flattened_mut()
        .iter_mut()
        .for_each(|part| *part += random.random_range(-NOISE..=NOISE));
    samples
}

/// Each transfer's `m_axis_tuser`, `m_axis_tlast` and `m_axis_tdata`.
fn transfers(delivery: &Delivery) -> impl Iterator<Item = u64> {
    let user = (delivery.address as u64) << 20
        | u64::from(delivery.fragments) << 16
        | u64::from(delivery.offset as u8) << 8
        | u64::from(delivery.inverted) << 7
        | u64::from(delivery.level.0);
    let bytes = delivery.body.as_bytes();
    let word =
        move |(&byte, count)| user << 9 | u64::from(count == bytes.len()) << 8 | u64::from(byte);
    bytes.iter().zip(1..).map(word)
}

pub(super) fn bench(
    design: &Design,
    config: &Config,
    settings: &Settings,
) -> Result<String, FpgaError> {
    let (samples, mut events) = (samples(config, settings), Vec::new());
    Receiver::new(config, settings)?.push(&samples, |_, event| events.push(event));

    let patience = if config.mode() == AirMode::Coded { CODED_PATIENCE } else { PATIENCE };
    let (mut bench, flags) = (Bench::new(design, patience), settings.addresses.flags());
    for (address, flag) in flags.iter().enumerate() {
        bench.set(&format!("flag{address}"), flag.word());
    }
    bench.set("listen", (1 << flags.len()) - 1);
    set_thresholds(&mut bench, settings.thresholds);
    set_lock_rule(&mut bench, settings.lock_rule, settings.lock_threshold);
    bench.pulse("reset");
    bench.comment("Noise, a repeated message, and noise again.");
    bench.send(samples.iter().copied().map(Bench::word));
    bench.wait_for("idle");

    let (mut symbols, mut addresses, mut stream) = (Vec::new(), Vec::new(), Vec::new());
    for event in &events {
        match event {
            Event::Symbol(symbol) => symbols.push(u64::from(*symbol as u8)),
            Event::Flag(address) => addresses.push(*address as u64),
            Event::Message(delivery) => stream.extend(transfers(delivery)),
            _ => {}
        }
    }
    bench.expect("symbol_valid", &["symbol"], symbols);
    bench.expect("flag_found", &["flag_address"], addresses);
    bench.expect_stream(&["m_axis_tuser", "m_axis_tlast", "m_axis_tdata"], stream);
    for (port, kind) in [
        ("locked", Event::Locked),
        ("end_found", Event::EndFlag),
        ("checksum_failed", Event::ChecksumFailed),
        ("repeated", Event::Repeat),
    ] {
        bench.expect(port, &[port], vec![1; events.iter().filter(|&event| *event == kind).count()]);
    }
    Ok(bench.verilog())
}
