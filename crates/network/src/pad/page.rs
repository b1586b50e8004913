//! One page of a pad, and the one message that it protects.
//!
//! Pages have a fixed size so that a byte is either key or keystream for good. If a frame could
//! name any offset, known plaintext would reveal keystream that a forger could then use as a key.

use super::header::{Header, checksum};
use meteorgram_protocol::{Body, Flag, Status};
use poly1305::universal_hash::{KeyInit, UniversalHash};
use poly1305::{KEY_SIZE, Poly1305, Tag};

const TAG_BYTES: usize = 16;

/// What protection adds to INF: the page number and the authenticator.
pub const PAD_OVERHEAD_BYTES: usize = size_of::<u16>() + TAG_BYTES;

/// Covers the longest protected message, of 103 bytes.
const STREAM_BYTES: usize = 104;

pub(super) const SECRET_BYTES: usize = KEY_SIZE + STREAM_BYTES;
pub(super) const PAGE_BYTES: usize = SECRET_BYTES + 4;

/// Bit 4 of T.
const ENCRYPTED: u8 = 0x10;

/// The key, and the first byte of the keystream, which is all that a voice message takes.
pub type StationPage = [u8; KEY_SIZE + 1];

pub(super) struct Page {
    number: u16,
    key: [u8; KEY_SIZE],
    stream: [u8; STREAM_BYTES],
}

/// A page as the file holds it.
pub(super) fn stored(header: &Header, number: u16, secret: &[u8]) -> Vec<u8> {
    [secret, &checksum(&[&header.id, &number.to_be_bytes(), secret])].concat()
}

/// The page that a protected body names.
pub(super) fn number_in(sealed: &Body) -> Option<u16> {
    sealed.payload().first_chunk().copied().map(u16::from_be_bytes)
}

impl Page {
    pub(super) fn from_stored(header: &Header, number: u16, bytes: &[u8]) -> Option<Self> {
        let secret = bytes.get(..SECRET_BYTES)?;
        let (key, stream) = secret.split_first_chunk()?;
        let page = Self { number, key: *key, stream: stream.try_into().ok()? };
        (stored(header, number, secret) == bytes).then_some(page)
    }

    pub(super) fn for_station(self) -> StationPage {
        std::array::from_fn(|place| *self.key.get(place).unwrap_or(&self.stream[0]))
    }

    pub(super) fn seal(self, flag: Flag, plain: &Body) -> Option<Body> {
        let status = Status(plain.status().0 | ENCRYPTED);
        let ciphertext = self.xor(plain.payload())?;
        let tag = self.authenticator(flag, status, &ciphertext).finalize();
        Body::new(status, &[&self.number.to_be_bytes()[..], &ciphertext, &tag].concat()).ok()
    }

    pub(super) fn unseal(self, flag: Flag, sealed: &Body) -> Option<Body> {
        let (ciphertext, &tag) = sealed.payload().get(2..)?.split_last_chunk::<TAG_BYTES>()?;
        let plaintext = self.xor(ciphertext)?;
        self.authenticator(flag, sealed.status(), ciphertext).verify(&Tag::from(tag)).ok()?;
        Body::new(Status(sealed.status().0 & !ENCRYPTED), &plaintext).ok()
    }

    fn xor(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        let stream = self.stream.get(..bytes.len())?;
        Some(bytes.iter().zip(stream).map(|(byte, secret)| byte ^ secret).collect())
    }

    /// The length goes in because the input is padded with zeros.
    fn authenticator(&self, flag: Flag, status: Status, ciphertext: &[u8]) -> Poly1305 {
        let [high, low] = self.number.to_be_bytes();
        let fields = [status.0, high, low, ciphertext.len() as u8];
        let mut authenticator = Poly1305::new(&self.key.into());
        authenticator
            .update_padded(&[&flag.word().to_be_bytes()[..], &fields, ciphertext].concat());
        authenticator
    }
}
