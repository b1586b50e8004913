//! What the program keeps where. All of it is zero after reset.

use crate::standalone::assembler::Bytes;
use meteorgram_protocol::standalone::{entry, header};

/// The longest T and INF.
pub const MAX_BODY: u8 = 122;

/// An alert's record, as a stream: its number, the receiver's details, the bytes of `MAX_BODY`
/// that it does not use, its flag, T and INF.
pub const RECORD_BYTES: u8 = 11 + MAX_BODY;
pub const CRC_BYTES: u8 = 4;

/// The fields of a record in the memory.
#[derive(Clone, Copy)]
pub struct Record(pub Bytes);

impl Record {
    pub const fn number(self) -> Bytes {
        self.0.streamed(0..3)
    }

    pub const fn details(self) -> Bytes {
        self.0.streamed(3..6)
    }

    /// All that makes it the same alert as another.
    pub const fn identity(self) -> Bytes {
        self.0.streamed(6..RECORD_BYTES as usize)
    }

    /// Also the place of the last byte in `body`.
    pub const fn unused(self) -> Bytes {
        self.0.streamed(6..7)
    }

    pub const fn flag(self) -> Bytes {
        self.0.streamed(7..11)
    }

    pub const fn body(self) -> Bytes {
        self.0.streamed(11..RECORD_BYTES as usize)
    }

    pub const fn status(self) -> Bytes {
        self.body().streamed(0..1)
    }

    pub const fn payload_byte(self, place: usize) -> Bytes {
        self.body().streamed(place + 1..place + 2)
    }
}

/// What the flash gave last fills the start of this. It also takes requests, and Poly1305's input.
pub const BUFFER: Bytes = Bytes::first(RECORD_BYTES + CRC_BYTES);
/// The record in it.
pub const STORED: Record = Record(BUFFER.part(CRC_BYTES, RECORD_BYTES));

/// The message in hand.
pub const MESSAGE: Record = Record(BUFFER.then(RECORD_BYTES));
pub const HEADER: Bytes = MESSAGE.0.then(header::CRC.end as u8);

/// Poly1305's key, as a stream, and then the first byte of the keystream and whether the page is usable.
pub const PAGE: Bytes = HEADER.then(34);
/// Its sum so far, and the product that is being made.
pub const SUM: Bytes = PAGE.then(17);
pub const PRODUCT: Bytes = SUM.then(17);

/// For each recent alert, by the low bits of its number, the tenths of an hour since it was heard.
pub const AGES: Bytes = PRODUCT.then(16);
pub const TICKS: Bytes = AGES.then(2);

/// The entry that is being played, the address of its next byte, and the entry of the last clip.
pub const SOUND: Bytes = TICKS.then(entry::KIND.end as u8);
pub const SOUND_AT: Bytes = SOUND.then(3);
pub const LAST_CLIP: Bytes = SOUND_AT.then(SOUND.len);
/// The last clip waits for the one that is being played.
pub const CLIP_WAITS: Bytes = LAST_CLIP.then(1);
pub const WAS_PRESSED: Bytes = CLIP_WAITS.then(1);

/// The latest alert's number and its sector, and how many sectors after that are erased.
pub const LATEST: Bytes = WAS_PRESSED.then(3);
pub const HEAD: Bytes = LATEST.then(1);
pub const ERASED: Bytes = HEAD.then(1);
/// How many records, back from the latest, the host may not have; and whether the oldest is in its queue.
pub const UNREAD: Bytes = ERASED.then(1);
pub const IS_HANDED: Bytes = UNREAD.then(1);
/// The sector of the pad's marks.
pub const MARKS: Bytes = IS_HANDED.then(1);
/// The blocks that the host has erased.
pub const BLOCKS: Bytes = MARKS.then(1);
pub const STATE: Bytes = BLOCKS.then(1);

/// The address in the flash that the next command takes.
pub const ADDRESS: Bytes = STATE.then(3);
/// Counts and values that last for one routine. The flash's routines have their own.
pub const COUNT: Bytes = ADDRESS.then(1);
pub const PLACE: Bytes = COUNT.then(1);
pub const BITS: Bytes = PLACE.then(1);
pub const BITS_LEFT: Bytes = BITS.then(1);
pub const FLASH_SCRATCH: Bytes = BITS_LEFT.then(1);
/// The bytes of ciphertext.
pub const SECRET_BYTES: Bytes = FLASH_SCRATCH.then(1);

/// All of the memory, in halves.
pub const ALL: [Bytes; 2] = [Bytes::first(255), Bytes::first(255).then(255)];
