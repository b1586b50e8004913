//! The three bit rates of the air interface.

use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

/// A bit rate on the air.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "u32", into = "u32")]
#[non_exhaustive]
pub enum BitRate {
    /// 1200 bit/s.
    R1200,
    /// 2400 bit/s.
    #[default]
    R2400,
    /// 3600 bit/s.
    R3600,
}

/// A bit rate that the air interface does not have.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("bit rate {0:?} is not one of 1200, 2400 and 3600")]
pub struct BitRateError(String);

impl BitRate {
    /// Every rate, slowest first.
    pub const ALL: [Self; 3] = [Self::R1200, Self::R2400, Self::R3600];

    /// The rate in bit/s.
    pub const fn bits_per_second(self) -> u32 {
        match self {
            Self::R1200 => 1200,
            Self::R2400 => 2400,
            Self::R3600 => 3600,
        }
    }

    /// The bits in the longest frame, which lasts 0.3 s.
    pub const fn max_frame_bits(self) -> usize {
        self.bits_per_second() as usize * 3 / 10
    }

    /// The bytes of T, INF and CS in the longest frame.
    pub const fn max_content_bytes(self) -> usize {
        (self.max_frame_bits() - crate::marker::MARKER_BITS) / 8
    }
}

impl TryFrom<u32> for BitRate {
    type Error = BitRateError;

    fn try_from(rate: u32) -> Result<Self, BitRateError> {
        Self::ALL
            .into_iter()
            .find(|known| known.bits_per_second() == rate)
            .ok_or_else(|| BitRateError(rate.to_string()))
    }
}

impl From<BitRate> for u32 {
    fn from(rate: BitRate) -> u32 {
        rate.bits_per_second()
    }
}

impl FromStr for BitRate {
    type Err = BitRateError;

    fn from_str(text: &str) -> Result<Self, BitRateError> {
        let rate: u32 = text.trim().parse().map_err(|_| BitRateError(text.into()))?;
        rate.try_into()
    }
}

impl fmt::Display for BitRate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.bits_per_second().fmt(f)
    }
}
