//! How samples are laid out in bytes, and the names of those layouts.

use std::fmt;
use std::str::FromStr;

use crate::text::printable;
use crate::{Error, Kind};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Number {
    Signed,
    /// Zero is at half of the range, 128 in a byte.
    Unsigned,
    /// One unsigned byte with zero at 127.5, as from rtl_sdr.
    Centered,
    Float,
    MuLaw,
    ALaw,
}

/// One stored value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Encoding {
    pub number: Number,
    /// From 1 to 8; a float has 4 or 8.
    pub bytes: usize,
    /// The leading bits that are in use.
    pub bits: u32,
    pub big_endian: bool,
}

impl Encoding {
    pub const fn new(number: Number, bytes: usize) -> Self {
        Self { number, bytes, bits: 8 * bytes as u32, big_endian: false }
    }

    /// The magnitude from which a decoded value counts as clipped. Floats have no full scale.
    pub fn clip_level(self) -> Option<f32> {
        match self.number {
            Number::Float => None,
            Number::MuLaw | Number::ALaw => Some(0.98),
            Number::Centered => Some(127.5 / 128.0),
            Number::Signed | Number::Unsigned => {
                Some(1.0 - 0.5f32.powi(self.bits.clamp(2, 24) as i32 - 1))
            }
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let number = match self.number {
            Number::Signed => "",
            Number::Unsigned | Number::Centered => " unsigned",
            Number::Float => " float",
            Number::MuLaw => " mu-law",
            Number::ALaw => " A-law",
        };
        let order = if self.big_endian && self.bytes > 1 { " big-endian" } else { "" };
        write!(f, "{}-bit{number}{order}", self.bits)
    }
}

/// The layout of raw samples.
///
/// It parses, in any letter case, from `cf32`, `cs16`, `cs8`, `cu8` and their usual aliases, from
/// `f32`, `s16` and `u8` for audio, and from any SigMF datatype.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SampleFormat {
    pub(crate) kind: Kind,
    pub(crate) encoding: Encoding,
}

impl SampleFormat {
    /// 32-bit float I/Q.
    pub const CF32: Self = Self::new(Kind::Iq, Number::Float, 4);
    /// Signed 16-bit I/Q.
    pub const CS16: Self = Self::new(Kind::Iq, Number::Signed, 2);
    /// Signed 8-bit I/Q.
    pub const CS8: Self = Self::new(Kind::Iq, Number::Signed, 1);
    /// Unsigned 8-bit I/Q, with zero at 127.5.
    pub const CU8: Self = Self::new(Kind::Iq, Number::Centered, 1);

    pub(crate) const fn new(kind: Kind, number: Number, bytes: usize) -> Self {
        Self { kind, encoding: Encoding::new(number, bytes) }
    }

    /// Whether a sample is one value or two.
    pub fn kind(self) -> Kind {
        self.kind
    }

    /// The same values, taken in turn for I and Q.
    pub(crate) fn paired(self) -> Self {
        let is_byte = self.encoding == Encoding::new(Number::Unsigned, 1);
        if is_byte { Self::CU8 } else { Self { kind: Kind::Iq, ..self } }
    }

    pub(crate) fn sample_bytes(self) -> usize {
        self.encoding.bytes * if self.kind == Kind::Iq { 2 } else { 1 }
    }

    /// `name` is in lower case.
    pub(crate) fn named(name: &str) -> Option<Self> {
        Some(match name {
            "cu8" | "uc8" | "complex16u" => Self::CU8,
            "cs8" | "sc8" | "c8" | "complex16s" => Self::CS8,
            "cs16" | "sc16" | "c16" | "complex32s" => Self::CS16,
            "cf32" | "fc32" | "cfile" | "complex" => Self::CF32,
            "cs32" | "sc32" => Self::new(Kind::Iq, Number::Signed, 4),
            "f32" => Self::new(Kind::Audio, Number::Float, 4),
            "s16" => Self::new(Kind::Audio, Number::Signed, 2),
            "s8" => Self::new(Kind::Audio, Number::Signed, 1),
            "u8" => Self::new(Kind::Audio, Number::Unsigned, 1),
            _ => return Self::from_datatype(name),
        })
    }

    /// Parses a SigMF datatype. Without a byte order it is little-endian, as SigMF's own tools have it.
    pub(crate) fn from_datatype(name: &str) -> Option<Self> {
        let (kind, rest) = match name.split_at_checked(1)? {
            ("c", rest) => (Kind::Iq, rest),
            ("r", rest) => (Kind::Audio, rest),
            _ => return None,
        };
        let (value, big_endian) = match rest.split_once('_') {
            None => (rest, false),
            Some((value, "le")) => (value, false),
            Some((value, "be")) => (value, true),
            Some(_) => return None,
        };
        let (number, bytes) = match value {
            "f64" => (Number::Float, 8),
            "f32" => (Number::Float, 4),
            "i32" => (Number::Signed, 4),
            "i16" => (Number::Signed, 2),
            "i8" => (Number::Signed, 1),
            "u32" => (Number::Unsigned, 4),
            "u16" => (Number::Unsigned, 2),
            "u8" if kind == Kind::Iq => (Number::Centered, 1),
            "u8" => (Number::Unsigned, 1),
            _ => return None,
        };
        let big_endian = big_endian && bytes > 1;
        Some(Self { kind, encoding: Encoding { big_endian, ..Encoding::new(number, bytes) } })
    }

    /// The SigMF datatype, if SigMF has one for this layout.
    pub(crate) fn datatype(self) -> Option<String> {
        let Encoding { number, bytes, big_endian, .. } = self.encoding;
        let letter = match (number, bytes) {
            (Number::Float, _) => 'f',
            (Number::Signed, 1 | 2 | 4) => 'i',
            (Number::Unsigned | Number::Centered, 1 | 2 | 4) => 'u',
            _ => return None,
        };
        let order = match (bytes, big_endian) {
            (1, _) => "",
            (_, false) => "_le",
            (_, true) => "_be",
        };
        let kind = if self.kind == Kind::Iq { 'c' } else { 'r' };
        Some(format!("{kind}{letter}{}{order}", 8 * bytes))
    }
}

impl FromStr for SampleFormat {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::named(&name.trim().to_ascii_lowercase()).ok_or_else(|| {
            Error::BadOption(format!(
                "\"{}\" is no sample format; use cf32, cs16, cs8 or cu8 for I/Q, f32, s16 or u8 for audio, or a SigMF datatype",
                printable(name)
            ))
        })
    }
}
