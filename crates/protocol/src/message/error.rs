//! Why a message cannot be written, or a body read.

use crate::{Body, Format, hex};

/// What a format counts its length in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum LengthUnit {
    /// Of the numeric format, its signs and spaces included.
    Digits,
    /// Of 7-bit text.
    Characters,
    /// Of the other formats.
    Bytes,
}

impl LengthUnit {
    fn count(self, number: usize) -> String {
        let name = match self {
            Self::Digits => "digit",
            Self::Characters => "character",
            Self::Bytes => "byte",
        };
        format!("{number} {name}{}", if number == 1 { "" } else { "s" })
    }
}

/// Why a message cannot be sent as it is.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum MessageError {
    /// No characters or bytes.
    #[error("the message is empty: a frame carries at least one character or byte")]
    Empty,
    /// A character that the numeric format lacks.
    #[error(
        "character {position}, {character:?}, is not numeric: the format has 0 to 9, U, space, -, ( and )"
    )]
    NotNumeric {
        /// The character.
        character: char,
        /// Its place, counted from 1.
        position: usize,
    },
    /// More than the frame holds.
    #[error(
        "the message is {} too long: it has {length} and the frame holds {limit}",
        unit.count(length.saturating_sub(*limit))
    )]
    TooLong {
        /// The message's length.
        length: usize,
        /// The most that fits.
        limit: usize,
        /// What both count.
        unit: LengthUnit,
    },
    /// Text that needs UTF-8, and then takes more than the frame holds.
    #[error(
        "the message is {} too long (its last {}): it needs UTF-8, which takes {bytes} bytes, and the frame holds {limit}",
        LengthUnit::Bytes.count(bytes.saturating_sub(*limit)),
        LengthUnit::Characters.count(*characters)
    )]
    Utf8TooLong {
        /// The text's length in UTF-8.
        bytes: usize,
        /// The most bytes that fit.
        limit: usize,
        /// How many characters at its end do not fit.
        characters: usize,
    },
    /// Text that takes more than the frame holds, even compressed.
    #[error(
        "the message is {} too long: compressed it takes {bytes} bytes, and the frame holds {limit}",
        LengthUnit::Bytes.count(bytes.saturating_sub(*limit))
    )]
    CompressedTooLong {
        /// The compressed length.
        bytes: usize,
        /// The most bytes that fit.
        limit: usize,
    },
    /// More text than a receiver unpacks.
    #[error(
        "the message is too long: it has {length} characters, and at most {limit} are compressed"
    )]
    TooManyCharacters {
        /// The text's characters.
        length: usize,
        /// The most that are compressed.
        limit: usize,
    },
    /// An alert with a text or a list that is too long for its compact form.
    #[error("a text or a list of the alert is longer than its compact form allows")]
    BeyondCompactForm,
}

/// What keeps a body from being read.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Defect {
    /// Bit 4 of T is set.
    #[error("it is encrypted")]
    Encrypted,
    /// A kind of format 7 that is still free.
    #[error("this kind of format 7 has no meaning yet")]
    Reserved,
    /// INF, or a field in it, has a length that the format does not allow.
    #[error("its length does not fit the format")]
    Length,
    /// Padding that is misplaced, not zero, or all that there is.
    #[error("its padding is wrong")]
    Padding,
    /// Text that is not UTF-8.
    #[error("it is not valid UTF-8")]
    NotUtf8,
    /// A trial's fill with this many wrong bits.
    #[error("its fill is wrong in {0} of its bits")]
    Fill(usize),
    /// Compressed bytes that no sender writes.
    #[error("it does not unpack")]
    Coding,
}

/// A body that is no message, kept as it came.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "unreadable {} message ({defect}), raw bytes {}",
    Format::of(body.status()),
    hex(body.payload())
)]
#[non_exhaustive]
pub struct Undecoded {
    /// T and INF.
    pub body: Body,
    /// What is wrong with them.
    pub defect: Defect,
}
