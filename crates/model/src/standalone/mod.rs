//! The parts of a station that needs no host.

pub mod adpcm;
pub mod alarm;
pub mod attendant;
pub mod spi;

/// The time of a tick, to the nearest power of two of cycles.
const TICK_S: f64 = 0.087;

/// The rate of speech, likewise. It divides that of I2S.
const SPEECH_HZ: f64 = 12_000.0;

/// A tick lasts two to this power cycles.
pub fn tick_shift(clock_hz: u32) -> usize {
    (f64::from(clock_hz) * TICK_S).log2().round() as usize
}

/// A sample of speech lasts two to this power cycles.
pub fn speech_shift(clock_hz: u32) -> usize {
    (f64::from(clock_hz) / SPEECH_HZ).log2().round() as usize
}

/// The samples of speech in a second.
pub fn speech_rate_hz(clock_hz: u32) -> f64 {
    f64::from(clock_hz) / f64::from(1 << speech_shift(clock_hz))
}
