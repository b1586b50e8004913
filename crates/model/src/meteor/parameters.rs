//! The constants and tables that the model and the gateware share. They share nothing else.

use meteorgram_protocol::BitRate;
use std::f64::consts::TAU;

/// Samples in one bit period at the demodulator's input.
pub const SAMPLES_PER_BIT: usize = 4;

/// Levels count in eighths of an octave of amplitude (0.75 dB), and this is 16-bit full scale.
pub const FULL_SCALE_LEVEL: i32 = 120;
/// The highest level.
pub const MAX_LEVEL: i32 = 127;
/// Fraction bits of the noise floor. It moves one of these a sample: 7 dB/s at 2400 bit/s.
pub const FLOOR_FRACTION_BITS: usize = 10;
/// The floor never stays more than this (6 dB) above the running level.
pub const FLOOR_HEADROOM: i32 = 8;
/// Samples after reset during which the floor simply follows the running level.
pub const WARM_UP_SAMPLES: u32 = 256;
/// A sample this far (15 dB) above the running level is an impulse, and is blanked.
pub const IMPULSE_MARGIN: i32 = 20;
/// Added to a level above the floor before it is cut to 3 dB steps; the floor starts step 5.
pub const MAGNITUDE_OFFSET: i32 = 20;
/// The history keeps the running level of one sample in this many.
pub const LEVEL_STRIDE: usize = 32;

/// The oscillator counts 2048 to a turn, so frequencies are in 1/2048 of the sample rate.
pub const PHASE_BITS: usize = 11;
/// The half-cosine pulse of MSK, as attenuations in 3 dB steps.
pub const PULSE_TAPS: [u8; 7] = [3, 1, 0, 0, 0, 1, 3];
/// The filter ahead of the differential product. It is wider than the pulse, to keep the eye open.
pub const CHANNEL_TAPS: [u8; 7] = [7, 2, 1, 0, 1, 2, 7];
/// Bits dropped from the differential product before it saturates to a byte.
pub const PRODUCT_SHIFT: usize = 6;

/// F*, the preamble and F, which follow each other on the air.
pub const MARKER_BITS: usize = 96;
/// The samples that the marker spans.
pub const MARKER_SAMPLES: usize = MARKER_BITS * SAMPLES_PER_BIT;
/// The trigger looks at every second sample.
pub const TRIGGER_STRIDE: usize = 2;
/// Trigger steps for which a peak must stay the highest.
pub const PEAK_WINDOW: usize = 64;
/// Samples from the marker's last bit edge to the demodulator's cursor when the trigger fires.
pub const TRIGGER_LATENCY: usize = PEAK_WINDOW * TRIGGER_STRIDE + 4;

/// The step of the coarse frequency search; the worst miss costs 1.1 dB of the marker's 20.
pub const COARSE_STEP: i32 = 3;
/// Sample offsets that the search tries; the trigger's estimate is the middle one.
pub const TIMINGS: usize = 5;
/// Bits dropped from a correlation before it is squared.
pub const POWER_SHIFT: usize = 4;

/// A marker is real if its agreeing symbols outweigh the others this many times.
pub const MARKER_MISMATCH_WEIGHT: i32 = 5;
/// The carrier loop shifts the error left by this, and the error's sum right.
pub const LOOP_SHIFT: usize = 3;
/// From this weight on, the error counts four times, to follow the phase through a fade.
pub const STRONG_WEIGHT: i32 = 48;
/// The timing loop slips a sample when its sum reaches this.
pub const SLIP_LIMIT: i32 = 256;
/// A fragment ends when its weight falls under this, which is about -6 dB.
pub const MIN_WEIGHT: i32 = 2;
/// It also ends when the fast level is this far under half the slow one: the trail stopped short.
pub const DROP_MARGIN: i32 = 8;
/// A fragment with fewer symbols is not counted, and brings no attempt at decoding.
pub const MIN_FRAGMENT: usize = 16;
/// The agreement at which head and tail match.
pub const MATCH_SCORE: i32 = 64;
/// A fragment whose agreement with its side is below minus this is of another message.
pub const CONFLICT_SCORE: i32 = 512;
/// So is one with a single symbol of this size against a sum of this size, which noise never gives.
pub const CONFLICT_WEIGHT: u8 = 16;
/// The most weak symbols that are tried both ways.
pub const MAX_FLIPS: usize = 7;
/// No sum of this size or more is flipped.
pub const MAX_BAR: usize = 15;
/// The lengths for which symbols are flipped after one fragment. Others get a single try.
pub const FLIPPED_LENGTHS: usize = 2;

/// Symbols by which the level estimate runs ahead of the symbol that it weights.
pub const LOOKAHEAD: usize = 16;
/// The greatest size of a soft vote, and that of a symbol known from the flag.
pub const SOFT_LIMIT: i8 = 127;
/// The greatest size of a hard vote.
pub const HARD_LIMIT: i8 = 7;
/// Places in a vote memory.
pub const VOTE_PLACES: usize = 1024;
/// Counts of copies and fragments stop here.
pub const MAX_FRAGMENTS: u8 = 15;
/// Messages that a receiver remembers, so as to report each once.
pub const REMEMBERED_MESSAGES: usize = 3;
/// What a sliced bit counts for in the synchronizer.
pub const SLICED_VALUE: i8 = 16;

/// The modulator's table holds a quarter wave in two to this power steps.
pub const SINE_ADDRESS_BITS: usize = 8;

/// The sine in the middle of step `index` of a quarter wave, at half of full scale.
pub fn sine_entry(index: usize) -> i16 {
    let turns = (index as f64 + 0.5) / f64::from(4 << SINE_ADDRESS_BITS);
    (16383.0 * (turns * TAU).sin()).round() as i16
}

/// The ends of the frequency search: at least 270 Hz, in whole coarse steps.
pub const fn search_range(rate: BitRate) -> i32 {
    let sample_rate = rate.bits_per_second() * SAMPLES_PER_BIT as u32;
    (270u32 << PHASE_BITS).div_ceil(sample_rate * COARSE_STEP as u32) as i32 * COARSE_STEP
}

/// The symbols of the longest fragment: from the edge of one flag through the far flag.
pub const fn fragment_symbols(rate: BitRate) -> usize {
    rate.max_content_bytes() * 8 + 33
}

/// The notch ahead of a receiver. Every frame's marker breaks off the tone of its payload.
pub fn notch_plan(rate: BitRate) -> crate::notch::Plan {
    crate::notch::Plan::sparing(rate.max_frame_bits() * SAMPLES_PER_BIT)
}

/// The samples that a pass over the marker and the longest fragment needs, with room for drift.
pub const fn reach(rate: BitRate) -> usize {
    (MARKER_BITS + fragment_symbols(rate) + LOOKAHEAD + 4) * SAMPLES_PER_BIT
}

/// The phase within a quadrant (32nds of a turn) and the level above 8, for the top four bits of
/// |I| (high nibble of `index`) and |Q|.
pub fn polar_entry(index: u8) -> (u8, u8) {
    let (i, q) = (f64::from(index >> 4) + 0.5, f64::from(index & 15) + 0.5);
    // The diagonal lies exactly on a boundary; the nudge settles it on every platform.
    let phase = (q.atan2(i) / TAU * 32.0 + 1e-6).floor();
    let level = (8.0 * (i.hypot(q) / 8.0).log2()).round().max(0.0);
    (phase as u8, level as u8)
}

/// I and Q of a stored sample: three bits of magnitude in 3 dB steps (0 is silence), five of phase.
pub fn cartesian_entry(stored: u8) -> (i8, i8) {
    let (magnitude, phase) = (stored >> 5, f64::from(stored & 31) + 0.5);
    let radius =
        if magnitude == 0 { 0.0 } else { 31.0 * (0.5 * (f64::from(magnitude) - 7.0)).exp2() };
    let (sine, cosine) = (phase * TAU / 32.0).sin_cos();
    ((radius * cosine).round() as i8, (radius * sine).round() as i8)
}
