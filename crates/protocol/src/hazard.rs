//! Frames that a receiver would lose or misread even without noise.

use crate::correlation::{correlation, windows};
use crate::profile::crc_after;
use crate::{AirMode, Flag, Frame, PREAMBLE, Profile, Thresholds};
use std::fmt;

/// The bit of a frame at which F begins.
const FLAG_BIT: usize = 32;

/// The `paper` receiver drops four bytes of T, INF and CS this near to the inverted preamble.
const INVERTED_PREAMBLE_DISTANCE: u32 = 4;

/// The `standard` receiver adds up soft bits, so it may take even this poor a sum for a flag.
const SOFT_FLAG_SUM: i8 = 16;

/// 32 bits of a repeating frame that pass a threshold where they should not.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FalseFlag {
    /// The address whose filter reports them.
    pub flag: Flag,
    /// Where they begin. Bit 0 opens the preamble, 64 is the first of T and 72 the first of INF.
    pub bit: usize,
    /// The filter's sum.
    pub sum: i8,
    field: Field,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Field {
    Named(&'static str),
    PayloadByte(usize),
}

impl Field {
    fn at(frame: &Frame, bit: usize) -> Self {
        match bit / 8 {
            0..4 => Self::Named("the preamble"),
            4..8 => Self::Named("F"),
            8 => Self::Named("T"),
            byte if byte - 8 <= frame.body().payload().len() => Self::PayloadByte(byte - 8),
            byte if byte + 4 < frame.bytes().len() => Self::Named("the checksum"),
            _ => Self::Named("F*"),
        }
    }
}

impl fmt::Display for FalseFlag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the 32 bits from frame bit {} (in ", self.bit)?;
        match self.field {
            Field::Named(name) => f.write_str(name)?,
            Field::PayloadByte(byte) => write!(f, "payload byte {byte}")?,
        }
        write!(f, ") give a sum of {} for address {}", self.sum, self.flag)
    }
}

/// Why its profile cannot carry a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Hazard {
    /// A false F between the real F and F*.
    #[error("false start flag: {0}, so a paper receiver would begin a new frame there")]
    FalseStart(FalseFlag),
    /// A false F* between the real F and F*.
    #[error("false end flag: {0}, so a paper receiver would end the frame there")]
    FalseEnd(FalseFlag),
    /// A false F between frames, and a false F* of the same address.
    #[error("false flags: {0}, and {1}, so a paper receiver would read a frame that was not sent")]
    FalseFrame(FalseFlag, FalseFlag),
    /// A body that looks like a preamble under an inverted spectrum.
    #[error(
        "T, the payload and the checksum are within {INVERTED_PREAMBLE_DISTANCE} bits of 55 55 55 55, which a paper receiver drops as an inverted preamble"
    )]
    InvertedPreamble,
    /// A flag, and after it a shorter body with its right CRC.
    #[error(
        "the payload holds a shorter frame to address {flag}, with a good checksum, from frame bit {bit}: a receiver would deliver that instead"
    )]
    EmbeddedFrame {
        /// Its address.
        flag: Flag,
        /// Where its F begins.
        bit: usize,
    },
}

impl Frame {
    /// Checks that receivers with these `thresholds`, listening on the frame's address and on any
    /// of `network`, read the repeating frame as sent.
    pub fn check(&self, network: &[Flag], thresholds: Thresholds) -> Result<(), Hazard> {
        // A coded receiver looks only at the pilots, which no payload changes.
        if self.mode() == AirMode::Coded {
            return Ok(());
        }
        let content = &self.bytes()[FLAG_BIT / 8 + 4..self.bytes().len() - 4];
        if let (true, Ok(content)) = (self.profile().checksum_is_weak(), content.try_into())
            && (u32::from_be_bytes(content) ^ !PREAMBLE).count_ones() <= INVERTED_PREAMBLE_DISTANCE
        {
            return Err(Hazard::InvertedPreamble);
        }
        let cycle: Vec<u32> =
            windows(self.bytes().iter().copied().cycle()).take(self.bits().len()).collect();
        let mut listeners = std::iter::once(self.flag()).chain(network.iter().copied());
        listeners.try_for_each(|flag| match self.profile() {
            Profile::Standard => self.check_embedding(&cycle, flag),
            Profile::Paper => self.check_listener(&cycle, flag, thresholds),
        })
    }

    /// The `standard` receiver takes the shortest length whose CRC holds, in either polarity.
    fn check_embedding(&self, cycle: &[u32], flag: Flag) -> Result<(), Hazard> {
        for (bit, &window) in cycle.iter().enumerate() {
            let sum = correlation(window, flag.word());
            if sum.abs() < SOFT_FLAG_SUM {
                continue;
            }
            let inversion = if sum < 0 { u32::MAX } else { 0 };
            let word = |byte: usize| cycle[(bit + 32 + 8 * byte) % cycle.len()] ^ inversion;
            let real = bit == FLAG_BIT && flag == self.flag();
            let whole = self.body().as_bytes().len();
            let mut digest = crc_after(flag);
            for length in 1..if real { whole } else { self.bit_rate().max_content_bytes() } {
                digest.update(&[(word(length - 1) >> 24) as u8]);
                if length >= 2 && digest.clone().finalize() == word(length) {
                    return Err(Hazard::EmbeddedFrame { flag, bit });
                }
            }
        }
        Ok(())
    }

    fn check_listener(
        &self,
        cycle: &[u32],
        flag: Flag,
        thresholds: Thresholds,
    ) -> Result<(), Hazard> {
        let end_bit = cycle.len() - 32;
        let called = flag == self.flag();
        // Each is harmless alone: the real F overrides the one, and the other ends no open frame.
        let (mut idle_start, mut idle_end) = (None, None);
        for (bit, &window) in cycle.iter().enumerate() {
            if called && (bit == FLAG_BIT || bit == end_bit) {
                continue;
            }
            let sum = correlation(window, flag.word());
            let found = || FalseFlag { flag, bit, sum, field: Field::at(self, bit) };
            let in_frame = (FLAG_BIT..=end_bit).contains(&bit);
            if sum >= thresholds.start() {
                if in_frame {
                    return Err(Hazard::FalseStart(found()));
                }
                idle_start = Some(found());
            } else if sum <= thresholds.end() {
                if in_frame && called {
                    return Err(Hazard::FalseEnd(found()));
                }
                idle_end = Some(found());
            }
        }
        idle_start.zip(idle_end).map_or(Ok(()), |(start, end)| Err(Hazard::FalseFrame(start, end)))
    }
}
