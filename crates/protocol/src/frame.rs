//! The frame: PBS, F, T, INF, CS and F*, or a period of the coded signal.

use crate::{AirMode, BitRate, Body, Flag, PREAMBLE, Profile, coded};
use bitvec::prelude::{BitSlice, BitVec, Msb0};
use std::time::Duration;

/// One frame, as it repeats on the air. In the `coded` mode it is one period of the signal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    mode: AirMode,
    bit_rate: BitRate,
    flag: Flag,
    body: Body,
    bits: BitVec<u8, Msb0>,
}

/// Why a body cannot be framed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FrameError {
    /// The frame would last longer than 0.3 s.
    #[error(
        "the payload is {bytes} bytes, {excess} more than the {limit} that a {profile} frame holds at {bit_rate} bit/s",
        excess = bytes - limit
    )]
    TooLong {
        /// The length of INF.
        bytes: usize,
        /// The longest INF.
        limit: usize,
        /// The profile that sets the limit.
        profile: Profile,
        /// The rate that sets the limit.
        bit_rate: BitRate,
    },
    /// The longest length class does not hold it.
    #[error(
        "the payload is {bytes} bytes, {excess} more than the {limit} that a coded message holds",
        excess = bytes - coded::MAX_PAYLOAD_BYTES,
        limit = coded::MAX_PAYLOAD_BYTES
    )]
    TooLongToCode {
        /// The length of INF.
        bytes: usize,
    },
}

impl Frame {
    /// Frames `body` for the address `flag`.
    pub fn new(
        profile: Profile,
        bit_rate: BitRate,
        flag: Flag,
        body: Body,
    ) -> Result<Self, FrameError> {
        let (bytes, limit) = (body.payload().len(), profile.max_payload_bytes(bit_rate));
        if bytes > limit {
            return Err(FrameError::TooLong { bytes, limit, profile, bit_rate });
        }
        let fields: [&[u8]; 5] = [
            &PREAMBLE.to_be_bytes(),
            &flag.word().to_be_bytes(),
            body.as_bytes(),
            &profile.checksum(flag, body.as_bytes()),
            &flag.end_word().to_be_bytes(),
        ];
        let bits = BitVec::from_vec(fields.concat());
        Ok(Self { mode: profile.into(), bit_rate, flag, body, bits })
    }

    /// The same in any mode.
    pub fn in_mode(
        mode: AirMode,
        bit_rate: BitRate,
        flag: Flag,
        body: Body,
    ) -> Result<Self, FrameError> {
        match mode {
            AirMode::Standard | AirMode::Paper => Self::new(mode.checksum(), bit_rate, flag, body),
            AirMode::Coded => {
                let bytes = body.payload().len();
                let symbols =
                    coded::symbols(flag, &body).ok_or(FrameError::TooLongToCode { bytes })?;
                Ok(Self { mode, bit_rate, flag, body, bits: coded::precode(&symbols).collect() })
            }
        }
    }

    /// The mode that it is sent in.
    pub fn mode(&self) -> AirMode {
        self.mode
    }

    /// The profile whose checksum the frame carries.
    pub fn profile(&self) -> Profile {
        self.mode.checksum()
    }

    /// The rate at which it is sent.
    pub fn bit_rate(&self) -> BitRate {
        self.bit_rate
    }

    /// Its address.
    pub fn flag(&self) -> Flag {
        self.flag
    }

    /// T and INF.
    pub fn body(&self) -> &Body {
        &self.body
    }

    /// Every bit, in the order sent.
    pub fn bits(&self) -> &BitSlice<u8, Msb0> {
        &self.bits
    }

    /// Every byte, in the order sent.
    pub fn bytes(&self) -> &[u8] {
        self.bits.as_raw_slice()
    }

    /// How long one copy lasts.
    pub fn air_time(&self) -> Duration {
        Duration::from_secs(self.bits.len() as u64) / self.bit_rate.bits_per_second()
    }

    /// The fewest whole copies that fill `seconds`, taken to the nearest bit. At least one.
    #[doc(hidden)]
    pub fn copies_filling(&self, seconds: f64) -> u64 {
        let bits = (seconds * f64::from(self.bit_rate.bits_per_second())).round() as u64;
        bits.div_ceil(self.bits.len() as u64).max(1)
    }
}
