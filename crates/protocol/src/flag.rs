//! The flag F, which is both the start of a frame and its address.

use crate::PREAMBLE;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::{fmt, str::FromStr};

/// A 32-bit address with sixteen ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Flag(u32);

/// Why a word cannot be a flag.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum FlagError {
    /// The text is no 32-bit hexadecimal number.
    #[error("flag {0:?} is not eight hexadecimal digits, like 0x46B213E7")]
    Syntax(String),
    /// The word does not have sixteen ones.
    #[error("flag 0x{0:08X} is unbalanced: it has {ones} ones and a flag must have 16", ones = .0.count_ones())]
    Unbalanced(u32),
    /// The word is the preamble or its complement.
    #[error("flag 0x{0:08X} is the preamble's own pattern; choose another word with 16 ones")]
    Preamble(u32),
}

impl Flag {
    /// The flag of a network that sets none.
    pub const DEFAULT: Self = Self(0x46B2_13E7);

    /// Checks that `word` can be a flag.
    pub const fn new(word: u32) -> Result<Self, FlagError> {
        if word.count_ones() != 16 {
            Err(FlagError::Unbalanced(word))
        } else if word == PREAMBLE || word == !PREAMBLE {
            Err(FlagError::Preamble(word))
        } else {
            Ok(Self(word))
        }
    }

    /// F, sent most significant bit first.
    pub const fn word(self) -> u32 {
        self.0
    }

    /// F*, which ends the frame.
    pub const fn end_word(self) -> u32 {
        !self.0
    }
}

impl Default for Flag {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl FromStr for Flag {
    type Err = FlagError;

    fn from_str(text: &str) -> Result<Self, FlagError> {
        let lower = text.trim().to_ascii_lowercase().replace('_', "");
        let digits = lower.strip_prefix("0x").unwrap_or(&lower);
        match u32::from_str_radix(digits, 16) {
            Ok(word) if !digits.starts_with('+') => Self::new(word),
            _ => Err(FlagError::Syntax(text.into())),
        }
    }
}

impl fmt::Display for Flag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("0x{:08X}", self.0))
    }
}

impl Serialize for Flag {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// TOML reads `0x46B213E7` as a number and `"0x46B213E7"` as text; users write both.
impl<'de> Deserialize<'de> for Flag {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        impl de::Visitor<'_> for Visitor {
            type Value = Flag;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a flag like 0x46B213E7")
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<Flag, E> {
                text.parse().map_err(E::custom)
            }

            fn visit_i64<E: de::Error>(self, word: i64) -> Result<Flag, E> {
                self.visit_str(&format!("{word:#x}"))
            }

            fn visit_u64<E: de::Error>(self, word: u64) -> Result<Flag, E> {
                self.visit_str(&format!("{word:#x}"))
            }
        }

        deserializer.deserialize_any(Visitor)
    }
}
