//! What a standalone station keeps in its flash, and how a host writes it. docs/standalone.md has it byte for byte.

use std::fmt;
use std::ops::Range;

/// The least that a flash erases.
pub const SECTOR_BYTES: u32 = 1 << 12;
/// The most that it erases at once, and what a loader may round to.
pub const BLOCK_BYTES: u32 = 1 << 16;
/// The most that it programs at once. An image is whole pages.
pub const PAGE_BYTES: u32 = 1 << 8;

/// The sectors at the end of the area that the station writes itself: one for each alert, the
/// register of pads, and one for each pad's spent pages.
pub const STATE_SECTORS: u8 = 128;
/// The first of those hold alerts.
pub const LOG_SECTORS: u8 = 112;
/// So many of them are erased ahead.
pub const SPARE_SECTORS: u8 = 8;
/// The pads that a station can be given in its life.
pub const MAX_PADS: u8 = STATE_SECTORS - LOG_SECTORS - 1;

/// An unprotected message is a repeat if it equals one of so many alerts before it.
pub const REMEMBERED_ALERTS: u8 = 12;

/// The start of an image, with its version.
pub const MAGIC: [u8; 4] = *b"MGI\x01";

/// Where each field is in an image's first bytes. Numbers have their low byte first.
pub mod header {
    use super::Range;

    /// [`Area::stamp`](super::Area::stamp).
    pub const STAMP: Range<usize> = 0..7;
    /// The mode's number, and the same as one bit.
    pub const MODE: Range<usize> = 7..8;
    /// See `MODE`.
    pub const MODE_BIT: Range<usize> = 8..9;
    /// How many addresses are set.
    pub const ADDRESSES: Range<usize> = 9..10;
    /// The image's length in pages, with the CRC that ends it.
    pub const LENGTH: Range<usize> = 10..12;
    /// 1 if only protected alerts are accepted.
    pub const ONLY_PROTECTED: Range<usize> = 12..13;
    /// In ticks: the alarm's time on, its time off, and in two bytes its limit.
    pub const ALARM: Range<usize> = 13..17;
    /// The pad's pages, or 0.
    pub const PAD_PAGES: Range<usize> = 17..19;
    /// The pad's identifier.
    pub const PAD_ID: Range<usize> = 19..35;
    /// The registers of the serial protocol, the last first.
    pub const REGISTERS: Range<usize> = 35..53;
    /// The CRC of the header.
    pub const CRC: Range<usize> = 53..57;
}

/// Where the clips' directory begins: an entry for each voice number, and then one for all other messages.
pub const DIRECTORY_AT: u32 = PAGE_BYTES;
/// The entries.
pub const ENTRIES: usize = 257;

/// The fields of an entry.
pub mod entry {
    use super::Range;

    /// The address of the sound in the flash.
    pub const START: Range<usize> = 0..3;
    /// The address after it.
    pub const END: Range<usize> = 3..6;
    /// How often it is played.
    pub const REPEATS: Range<usize> = 6..7;
    /// The bits below.
    pub const KIND: Range<usize> = 7..8;
    /// It starts the alarm.
    pub const ALARMS: u8 = 1;
    /// It is a clip, and not the chime.
    pub const IS_CLIP: u8 = 2;
}

/// Where the pad begins.
pub const PAD_AT: u32 = SECTOR_BYTES;
/// The most pages. Each has a byte in one sector for its mark.
pub const MAX_PAGES: u32 = 4000;
/// A page is its key, the first byte of its keystream, and `USABLE`.
pub const PAD_PAGE_BYTES: u32 = 34;
/// Ends a page that was not spent when the image was made.
pub const USABLE: u8 = 0xA5;
/// The blocks that may hold a pad. A host must erase them all before it writes anything.
pub const PAD_BLOCKS: u8 = (PAD_AT + MAX_PAGES * PAD_PAGE_BYTES).div_ceil(BLOCK_BYTES) as u8;

/// The part of a flash that a station may write: an image, and at the end its own state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Area {
    start: u32,
    end: u32,
}

/// An area that cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "the flash's area must be whole blocks of 0x10000 bytes, at least 0xC0000 of them in all, between 0x100000 and 0x1000000"
)]
pub struct AreaError;

impl Area {
    /// Bitstreams and bootloaders lie below this on every board.
    const LOWEST: u32 = 1 << 20;
    /// Addresses have 24 bits.
    const HIGHEST: u32 = 1 << 24;
    const STATE_BYTES: u32 = STATE_SECTORS as u32 * SECTOR_BYTES;

    /// The `size` bytes from `start`.
    pub fn new(start: u32, size: u32) -> Result<Self, AreaError> {
        let end =
            start.checked_add(size).filter(|&end| start >= Self::LOWEST && end <= Self::HIGHEST);
        let is_whole = start.is_multiple_of(BLOCK_BYTES) && size.is_multiple_of(BLOCK_BYTES);
        let is_roomy = size > Self::STATE_BYTES + u32::from(PAD_BLOCKS) * BLOCK_BYTES;
        end.filter(|_| is_whole && is_roomy).map(|end| Self { start, end }).ok_or(AreaError)
    }

    /// All of it.
    pub const fn whole(self) -> Range<u32> {
        self.start..self.end
    }

    /// The room for an image.
    pub const fn image(self) -> Range<u32> {
        self.start..self.end - Self::STATE_BYTES
    }

    /// What an image must begin with to suit a station: it holds addresses in this area, and times of this clock.
    pub fn stamp(self, bit_rate: crate::BitRate, clock_hz: u32) -> [u8; 7] {
        let [a, b, c, version] = MAGIC;
        let rate = (bit_rate.bits_per_second() / 1200) as u8;
        [a, b, c, version, rate, (clock_hz / 1_000_000) as u8, (self.start / BLOCK_BYTES) as u8]
    }
}

/// Clears the bits of a Poly1305 key that RFC 8439 has no use for. A station's pad holds its keys so.
pub fn clamp(key: &mut [u8]) {
    const KEPT: u128 = 0x0FFF_FFFC_0FFF_FFFC_0FFF_FFFC_0FFF_FFFF;
    key.iter_mut().zip(KEPT.to_le_bytes()).for_each(|(byte, kept)| *byte &= kept);
}

/// The CRC that ends a header, an image and an alert's record.
pub fn checksum(bytes: &[u8]) -> [u8; 4] {
    crate::profile::CRC.checksum(bytes).to_be_bytes()
}

macro_rules! states {
    ($($state:ident = $number:literal, $name:literal, $words:literal;)+) => {
        /// What the standalone part of a station is doing. From 8 on it is a fault.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum State {
            $(#[doc = $words] $state = $number,)+
        }

        impl State {
            const ALL: &[Self] = &[$(Self::$state),+];

            /// One word for a program.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$state => $name,)+
                }
            }
        }

        impl fmt::Display for State {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(match self {
                    $(Self::$state => $words,)+
                })
            }
        }
    };
}

states! {
    Starting = 1, "starting", "starting";
    Ready = 2, "ready", "ready";
    Provisioning = 3, "provisioning", "being provisioned";
    Blank = 8, "blank", "the flash has no image";
    Damaged = 9, "damaged", "the image in the flash is damaged";
    Foreign = 10, "foreign", "the flash holds no image for this board, bit rate, profile and version";
    NoFlash = 11, "no-flash", "the flash does not answer, or is smaller than the board file says";
    Locked = 12, "locked", "the flash cannot be written; it may be locked";
    NoRoom = 13, "no-room", "the station has had as many pads as it can keep a record of";
    Failing = 14, "failing", "a write to the flash has failed, so alerts may not be kept or sounded";
}

impl State {
    /// Set in every fault's number.
    pub const FAULT_BIT: usize = 3;

    /// Whether something is wrong.
    pub const fn is_fault(self) -> bool {
        self as u8 >> Self::FAULT_BIT == 1
    }
}

/// Byte 25 of the details.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Standing {
    /// What it is doing.
    pub state: State,
    /// The ticket of the last request that it has dealt with, or 0.
    pub ticket: u8,
    /// That request was not carried out.
    pub has_failed: bool,
}

impl Standing {
    /// The bits of the state.
    pub const STATE: u8 = 0x0F;
    /// The bit of a failed request.
    pub const FAILED: u8 = 0x10;
    /// Where the ticket begins, here and in a request's first byte.
    pub const TICKET_SHIFT: u8 = 5;

    /// None from a station that is not standalone.
    pub fn from_byte(byte: u8) -> Option<Self> {
        let state = *State::ALL.iter().find(|&&state| state as u8 == byte & Self::STATE)?;
        Some(Self {
            state,
            ticket: byte >> Self::TICKET_SHIFT,
            has_failed: byte & Self::FAILED != 0,
        })
    }
}

/// The bytes that one request writes.
pub const CHUNK_BYTES: usize = 128;
/// Every request has so many: its action and ticket, an offset in the image, and a chunk.
pub const REQUEST_BYTES: usize = 4 + CHUNK_BYTES;

/// What a host can do to the image. Nothing reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    /// Erases the block at the offset: the first, or the one after the last that was erased.
    Erase = 1,
    /// Writes the chunk into an erased block, reads it back and compares.
    Write = 2,
    /// Resets the station.
    Restart = 3,
}

impl Action {
    /// The request's bytes. `ticket` is 1 to 7.
    pub fn request(self, ticket: u8, offset: u32, chunk: &[u8]) -> Vec<u8> {
        let [_, block, middle, low] = offset.to_be_bytes();
        let mut bytes =
            [&[ticket << Standing::TICKET_SHIFT | self as u8, block, middle, low], chunk].concat();
        bytes.resize(REQUEST_BYTES, u8::MAX);
        bytes
    }
}
