//! The constants that the notch's model and its gateware share.
//!
//! A *size* is the mean of |I| + |Q| over a block: 1.13 times the r.m.s. of noise.

use crate::dsp::phasor::PHASOR_SHIFT;

/// The loops move once in two to this power samples.
pub const BLOCK_BITS: usize = 7;
/// The samples of such a block.
pub const BLOCK_LEN: usize = 1 << BLOCK_BITS;
/// The tones that can be followed at once. Hum on I/Q takes two for each harmonic.
pub const TONES: usize = 32;
/// The carriers whose frequencies the gateware gives.
pub const LISTED: usize = 4;
/// Sizes, errors and the terms of sums have this many fraction bits.
pub const FRACTION_BITS: usize = 4;
/// Takes a product with a phasor to such a term.
pub const TERM_SHIFT: usize = PHASOR_SHIFT - FRACTION_BITS;
/// The loops see no part larger than the output's size times two to this power, and one more step.
pub const CLIP_SHIFT: usize = 2;
/// That step, which lets the limit grow again after silence.
pub const CLIP_FLOOR: i32 = 16;
/// The count of samples under half the size loses 2^-this of itself after each block.
pub const DIPS_SHIFT: usize = 2;
/// In noise it comes to some 92, and seldom to less than this.
pub const NOISE_DIPS: u32 = 68;

/// A loop in gear g has its poles 2^-g from one. This gear pulls a new tone in.
pub const FASTEST_GEAR: u32 = 2;
/// The gear of a steady carrier.
pub const SLOWEST_GEAR: u32 = 6;
/// The fraction bits of an amplitude.
pub const AMPLITUDE_SHIFT: usize = FRACTION_BITS + SLOWEST_GEAR as usize;
/// The blocks for which a new tone is pulled in, before its drift is estimated.
pub const PULL_IN_BLOCKS: u8 = 12;
/// A phase error counts an eighth of a turn as two to this power.
pub const ERROR_BITS: u32 = 11;
/// The drift has this many more fraction bits than the frequency.
pub const DRIFT_BITS: u32 = 8;
/// The shift that takes a phase error to twice itself, in 2^-32 of a turn.
pub const PHASE_GAIN: u32 = 32 - 3 - ERROR_BITS + 1;
/// The same, spread over the samples of a block.
pub const FREQUENCY_GAIN: u32 = PHASE_GAIN - BLOCK_BITS as u32;
/// Half of that, in the drift's unit.
pub const DRIFT_GAIN: u32 = FREQUENCY_GAIN - 1 + DRIFT_BITS;
/// The blocks after which a loop that keeps up leaves the fastest gear. Each gear doubles them.
pub const CALM_BLOCKS: u8 = 16;
/// A loop does not keep up if its errors over some two to this power blocks add up to the size.
pub const LAG_SHIFT: usize = 3;
/// A tone is worth removing if its amplitude is over 2^-this of the size.
pub const MATTERS_SHIFT: usize = 4;
/// A carrier is too weak to matter at 2^-this of the size.
pub const FAINT_SHIFT: usize = MATTERS_SHIFT + 1;
/// A block in which a tone is plainly there counts this many times one in which it may be.
pub const PLAIN_CREDIT: u8 = 3;
/// A tone that has not proved steady after this many blocks is let go.
pub const TRIAL_PATIENCE: u8 = 191;
/// A carrier that has been too weak to matter for this many blocks is let go.
pub const FADED_PATIENCE: u8 = 255;

/// The finder scales its input to a size of at least two to this power, and under twice that.
pub const SCALED_SIZE_BITS: u32 = 11;
/// A bin's level counts quarters of an octave. Here its tone is a tenth to a twentieth of the size.
pub const LOUD_LEVEL: i16 = 34;
/// A bin's running sum keeps all but 2^-this of itself, and so is four times its mean level.
pub const SMOOTHING_SHIFT: usize = 2;
/// A line's running sum stands this far (12 dB) over the valleys on both sides.
pub const CONTRAST: i16 = 32;
/// A valley is the lowest bin beyond the window's main lobe, up to this many from the line.
pub const VALLEY_REACH: usize = 5;
/// After this many spectra from reset, the finder rests between them while no tone is followed.
pub const EAGER_SCANS: u8 = 15;
/// The blocks of such a rest.
pub const REST_BLOCKS: u8 = 15;
/// A line has gone if four times its level is this far (3 dB) under its running sum.
pub const GONE_MARGIN: i16 = 8;
/// A tone is still settling for this many blocks.
pub const SETTLING_BLOCKS: u8 = 48;
/// A line within this of such a tone, two bins in 2^-16 of the sample rate, gets no tone of its own.
pub const SETTLING_REACH: u16 = 128;
/// The same for any other tone: five eighths of a bin.
pub const SETTLED_REACH: u16 = 40;
