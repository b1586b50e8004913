//! A station's front end: from the converter's rate and centre to the receiver's.

use super::blanker::{Blanker, LONGEST_IMPULSE_S};
use crate::Sample;
use crate::meteor::parameters::SAMPLES_PER_BIT;
use meteorgram_protocol::BitRate;
use std::collections::VecDeque;
use std::f64::consts::{PI, TAU};

/// Time counts in output samples, with this many fraction bits.
pub const TIME_BITS: usize = 20;
/// The walk along the kernel keeps this many of them.
pub const WALK_BITS: usize = 12;
/// The table has two to this power entries for each output sample.
pub const KERNEL_BITS: usize = 5;
/// The kernel reaches this many output samples to each side.
pub const KERNEL_REACH: usize = 6;
/// The kernel's half. A quarter wave of the mixer's sine fills the rest of the table.
pub const KERNEL_ENTRIES: usize = KERNEL_REACH << KERNEL_BITS;
/// Table entries have this many fraction bits.
pub const TABLE_SHIFT: usize = 14;
const QUARTER_WAVE: usize = 64;
/// The mixed samples that the gateware keeps; two more slots of its ring hold raw ones.
const KEPT: usize = 126;

/// The constants of a front end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plan {
    /// The output samples that pass in one input sample.
    pub time_step: u32,
    /// The part of a turn that the carrier makes in one input sample.
    pub carrier_step: u16,
    /// Half the low-pass kernel, then the quarter wave.
    pub table: Vec<i16>,
    /// The input samples from which on a disturbance is no impulse. Zero blanks none.
    pub longest_impulse: u8,
}

impl Plan {
    /// `input_hz` must be above the receiver's rate, and at most twelve times it.
    pub fn new(bit_rate: BitRate, input_hz: f64, center_hz: f64, audio: bool) -> Self {
        let output_hz = f64::from(bit_rate.bits_per_second()) * SAMPLES_PER_BIT as f64;
        let step = output_hz / input_hz;
        // Audio has a mirror image, which begins at 0 Hz: one centre frequency below the carrier.
        let cutoff = if audio { (center_hz / output_hz).min(0.375) } else { 0.375 };
        // The walk begins at the kernel's full reach, and the kernel must end where the ring does.
        let reach = (KERNEL_REACH as f64).min((KEPT - 1) as f64 * step - KERNEL_REACH as f64);
        let shape = |entry: usize| {
            let time = (entry as f64 + 0.5) / f64::from(1 << KERNEL_BITS);
            let window = if time < reach { 0.54 + 0.46 * (PI * time / reach).cos() } else { 0.0 };
            window * (TAU * cutoff * time).sin() / time
        };
        let area = 2.0 * (0..KERNEL_ENTRIES).map(shape).sum::<f64>() / f64::from(1 << KERNEL_BITS);
        let one = f64::from(1 << TABLE_SHIFT);
        let kernel = (0..KERNEL_ENTRIES).map(|entry| 2.0 * one * step * shape(entry) / area);
        // The kernel doubles what the mixer halves: I/Q for headroom, audio by losing its image.
        let amplitude = if audio { one - 1.0 } else { one / 2.0 };
        let angle = |entry: usize| TAU * (entry as f64 + 0.5) / (4 * QUARTER_WAVE) as f64;
        let sine = (0..QUARTER_WAVE).map(|entry| amplitude * angle(entry).sin());
        Self {
            time_step: (step * f64::from(1 << TIME_BITS)).round() as u32,
            carrier_step: (center_hz / input_hz * 65536.0).round() as i32 as u16,
            table: kernel.chain(sine).map(|entry| entry.round() as i16).collect(),
            longest_impulse: (LONGEST_IMPULSE_S * input_hz).ceil() as u8,
        }
    }

    fn sine(&self, phase: u8) -> i32 {
        let mirrored = if phase & 64 == 0 { phase } else { !phase };
        let size = self.table[KERNEL_ENTRIES + usize::from(mirrored) % QUARTER_WAVE];
        i32::from(if phase < 128 { size } else { !size })
    }
}

/// An impulse blanker, a mixer and a polyphase low-pass filter, with a gain of one.
#[derive(Clone, Debug)]
pub struct FrontEnd {
    plan: Plan,
    blanker: Blanker,
    carrier: u16,
    time: u32,
    /// The newest first.
    mixed: VecDeque<Sample>,
}

impl FrontEnd {
    /// A front end as at power-up.
    pub fn new(plan: Plan) -> Self {
        Self {
            blanker: Blanker::new(plan.longest_impulse),
            plan,
            carrier: 0,
            time: 0,
            mixed: VecDeque::new(),
        }
    }

    /// Takes I and Q, or audio and zero. Gives a sample for the receiver when one is due.
    pub fn push(&mut self, sample: Sample) -> Option<Sample> {
        let [i, q] = if self.blanker.push(sample) { [0; 2] } else { sample.map(i32::from) };
        let wave =
            |quarters: u8| self.plan.sine(((self.carrier >> 8) as u8).wrapping_add(64 * quarters));
        self.mixed.push_front([i * wave(1) + q * wave(0), i * wave(2) + q * wave(1)].map(scale));
        self.mixed.truncate(KEPT);
        self.carrier = self.carrier.wrapping_add(self.plan.carrier_step);

        let coarse = |time: u32| (time >> (TIME_BITS - WALK_BITS)) as i32;
        let mut place = ((1 - KERNEL_REACH as i32) << WALK_BITS) - 1 - coarse(self.time);
        self.time += self.plan.time_step;
        self.time = self.time.checked_sub(1 << TIME_BITS)?;

        let mut sums = [0, 0];
        for sample in &self.mixed {
            let entry = (place.max(!place) >> (WALK_BITS - KERNEL_BITS)) as usize;
            let Some(&weight) = self.plan.table[..KERNEL_ENTRIES].get(entry) else { break };
            sums = [0, 1].map(|part| sums[part] + i32::from(sample[part]) * i32::from(weight));
            place += coarse(self.plan.time_step);
        }
        Some(sums.map(scale))
    }
}

fn scale(sum: i32) -> i16 {
    ((sum + (1 << (TABLE_SHIFT - 1))) >> TABLE_SHIFT).clamp(i16::MIN.into(), i16::MAX.into()) as i16
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The output's power over the input's, in decibels, for a complex tone.
    fn gain_db(plan: &Plan, input_hz: f64, tone_hz: f64) -> f64 {
        let mut front_end = FrontEnd::new(plan.clone());
        let tone = (0..3000).map(|n| (TAU * tone_hz * f64::from(n) / input_hz).sin_cos());
        let input = tone.map(|(sine, cosine)| [cosine, sine].map(|part| (2e4 * part) as i16));
        let output: Vec<_> = input.filter_map(|sample| front_end.push(sample)).skip(20).collect();
        let energy: f64 = output.as_flattened().iter().map(|&part| f64::from(part).powi(2)).sum();
        10.0 * (energy / output.len() as f64 / 4e8).log10()
    }

    #[test]
    fn passes_the_signal_and_stops_what_would_alias_onto_it() {
        for (input_hz, bit_rate) in [23_437.5, 46_875.0, 48_828.125]
            .into_iter()
            .flat_map(|hz| BitRate::ALL.map(|rate| (hz, rate)))
        {
            let (rate, center_hz) = (f64::from(bit_rate.bits_per_second()), -1000.0);
            let plan = Plan::new(bit_rate, input_hz, center_hz, false);
            for offset in [-0.75, -0.25, 0.0, 0.5, 0.75] {
                let gain = gain_db(&plan, input_hz, center_hz + offset * rate);
                assert!(gain.abs() < 0.1, "{input_hz} {bit_rate} {offset}: {gain}");
            }
            for offset in [-2.5, 2.3, 3.2] {
                let gain = gain_db(&plan, input_hz, center_hz + offset * rate);
                assert!(gain < -35.0, "{input_hz} {bit_rate} {offset}: {gain}");
            }
        }
    }

    #[test]
    fn stops_the_image_of_audio() {
        let plan = Plan::new(BitRate::R2400, 23_437.5, 1800.0, true);
        for tone_hz in [1200.0, 2400.0] {
            let rejection = gain_db(&plan, 23_437.5, tone_hz) - gain_db(&plan, 23_437.5, -tone_hz);
            assert!(rejection > 30.0, "{tone_hz}: {rejection}");
        }
    }
}
