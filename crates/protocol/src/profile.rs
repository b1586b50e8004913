//! The two profiles and their checksums.

use crate::{BitRate, Flag};
use serde::{Deserialize, Serialize};
use std::{fmt, str::FromStr};

pub(crate) static CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_BZIP2);

/// The `standard` checksum, ready for the body of a frame to `flag`.
pub(crate) fn crc_after(flag: Flag) -> crc::Digest<'static, u32> {
    let mut digest = CRC.digest();
    digest.update(&flag.word().to_be_bytes());
    digest
}

/// The checksum and the receiver that a network uses. It is not signalled on the air.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Profile {
    /// CRC-32, and the receiver that combines fragments.
    #[default]
    Standard,
    /// One XOR byte, and the paper's receiver.
    Paper,
}

/// A name that is no profile.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("profile {0:?} is neither \"standard\" nor \"paper\"")]
pub struct ProfileError(String);

impl Profile {
    /// Both profiles.
    pub const ALL: [Self; 2] = [Self::Standard, Self::Paper];

    /// The length of CS.
    pub const fn checksum_bytes(self) -> usize {
        match self {
            Self::Standard => 4,
            Self::Paper => 1,
        }
    }

    /// Whether CS is taken over F too, so that a frame fails at any other address.
    pub const fn checksum_covers_flag(self) -> bool {
        match self {
            Self::Standard => true,
            Self::Paper => false,
        }
    }

    /// Whether wrong bits pass CS so often that a receiver needs other guards as well.
    pub const fn checksum_is_weak(self) -> bool {
        match self {
            Self::Standard => false,
            Self::Paper => true,
        }
    }

    /// The longest INF.
    pub const fn max_payload_bytes(self, rate: BitRate) -> usize {
        rate.max_content_bytes() - 1 - self.checksum_bytes()
    }

    /// CS for `body` (T and INF) sent to `flag`.
    pub fn checksum(self, flag: Flag, body: &[u8]) -> Vec<u8> {
        match self {
            Self::Standard => {
                let mut digest = crc_after(flag);
                digest.update(body);
                digest.finalize().to_be_bytes().to_vec()
            }
            Self::Paper => vec![body.iter().fold(0, |sum, byte| sum ^ byte)],
        }
    }
}

impl FromStr for Profile {
    type Err = ProfileError;

    fn from_str(text: &str) -> Result<Self, ProfileError> {
        Self::ALL
            .into_iter()
            .find(|profile| profile.to_string().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| ProfileError(text.into()))
    }
}

impl fmt::Display for Profile {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Standard => "standard",
            Self::Paper => "paper",
        })
    }
}
