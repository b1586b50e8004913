//! The cores between a converter and the modem. Each comes with its bench and its options in words.

use super::bench::Bench;
use super::blocks::random;
use crate::error::FpgaError;
use crate::options::{Options, RadioKind};
use meteorgram_gateware::{self as gateware, StationConfig};
use meteorgram_model::front_end::{FrontEnd, Plan};
use meteorgram_model::{Config, Sample, Tuning};
use meteorgram_simulator::Design;
use rand::Rng;

const DEFAULT_CLOCK_HZ: u32 = 25_000_000;
const AUDIO_CENTER_HZ: f64 = 1800.0;
/// The filter's kernel is that many output samples long, and must fit its ring.
const MOST_DECIMATION: f64 = 12.0;
const BENCH_SAMPLES: usize = 120;

pub(super) fn front_end(
    name: &str,
    options: &Options,
    rate_hz: f64,
) -> Result<(Design, String, String), FpgaError> {
    let radio = options.radio.unwrap_or(RadioKind::Iq);
    let (audio, usual_center_hz) = match radio {
        RadioKind::Iq => (false, 0.0),
        RadioKind::Audio => (true, AUDIO_CENTER_HZ),
    };
    let (bit_rate, center_hz) = (options.bit_rate, options.center_hz.unwrap_or(usual_center_hz));
    let output_hz = f64::from(Config::new(options.profile, bit_rate).sample_rate_hz());
    let (least_hz, most_hz) = (output_hz + 1.0, output_hz * MOST_DECIMATION);
    if !(least_hz..=most_hz).contains(&rate_hz) {
        return Err(FpgaError::Options(format!(
            "at {bit_rate} bit/s the front end takes from {least_hz} to {most_hz} samples a second"
        )));
    }
    Tuning::new(bit_rate, rate_hz, center_hz)
        .map_err(|error| FpgaError::Options(error.to_string()))?;
    let least_hz = bit_rate.bits_per_second() / 2;
    if audio && center_hz < least_hz.into() {
        return Err(gateware::StationError::AudioCenter { center_hz, least_hz }.into());
    }

    let plan = Plan::new(bit_rate, rate_hz, center_hz, audio);
    let design = gateware::front_end(name, &plan, audio)?;
    let (mut model, mut random) = (FrontEnd::new(plan), random());
    let samples: Vec<Sample> = (0..BENCH_SAMPLES).map(|_| random.random()).collect();
    let given = samples.iter().filter_map(|&[i, q]| model.push([i, if audio { 0 } else { q }]));
    let given = given.map(|sample| Bench::word(sample).into()).collect();
    let mut bench = Bench::new(&design, 10_000);
    bench.comment("Noise at full scale.");
    bench.send(samples.into_iter().map(Bench::word));
    bench.expect_stream(&["m_axis_tdata"], given);
    let bench = bench.verilog();
    Ok((design, bench, format!(" --radio {radio} --sample-rate {rate_hz} --center {center_hz}")))
}

pub(super) fn i2s(name: &str, options: &Options) -> Result<(Design, String, String), FpgaError> {
    let clock_hz = options.clock_hz.unwrap_or(DEFAULT_CLOCK_HZ);
    let config = StationConfig::new(Config::new(options.profile, options.bit_rate), clock_hz);
    let (design, rate_hz) = (gateware::i2s(name, &config)?, config.sample_rate_hz()?);
    let mut random = random();
    let words: Vec<u32> = (0..20).map(|_| random.random_range(1..=u32::MAX)).collect();
    let mut bench = Bench::new(&design, 3 * (f64::from(clock_hz) / rate_hz) as u32);
    bench.declare("always @* adc_data = dac_data;");
    bench.comment(
        "With the DAC's pin wired to the ADC's, every sample comes back. Zeros are silence.",
    );
    bench.send(words.iter().copied());
    let words = words.into_iter().map(u64::from).collect();
    bench.expect_stream_if(" && m_axis_tdata != 0", &["m_axis_tdata"], words);
    bench.expect("overrun", &["overrun"], Vec::new());
    let bench = bench.verilog();
    Ok((design, bench, format!(" --clock {clock_hz}  # {rate_hz} samples a second")))
}
