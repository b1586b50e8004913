//! The body of a frame: the status byte T and the payload INF.

/// The byte T: format, encryption mark and sequence number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Status(pub u8);

impl Status {
    /// Bits 7 to 5.
    pub(crate) const fn format_code(self) -> u8 {
        self.0 >> 5
    }

    /// Bit 4.
    pub const fn is_encrypted(self) -> bool {
        self.0 & 0x10 != 0
    }

    /// Bits 3 to 0.
    pub const fn sequence(self) -> u8 {
        self.0 & 0x0F
    }
}

/// T and at least one byte of INF.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Body(Vec<u8>);

/// A body without a payload.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the message is empty: a frame carries at least one byte")]
pub struct BodyError;

impl Body {
    /// Joins T and INF.
    pub fn new(status: Status, payload: &[u8]) -> Result<Self, BodyError> {
        Self::from_bytes([&[status.0], payload].concat())
    }

    /// Takes T followed by INF.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Self, BodyError> {
        if bytes.len() < 2 {
            return Err(BodyError);
        }
        Ok(Self(bytes))
    }

    /// T.
    pub fn status(&self) -> Status {
        Status(self.0[0])
    }

    /// INF.
    pub fn payload(&self) -> &[u8] {
        &self.0[1..]
    }

    /// T followed by INF.
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }
}
