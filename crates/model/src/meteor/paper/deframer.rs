//! Cuts the bits between F and F* out of the stream.

use crate::Config;

/// What one bit did to the copy in progress.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Deframed {
    /// Nothing.
    Outside,
    /// F: a new copy begins, and any in progress is dropped.
    Started,
    /// The delayed bit belongs to the copy.
    Bit,
    /// F*: the delayed bit is the copy's last.
    LastBit,
    /// The copy is too short, too long or no whole number of bytes.
    Dropped,
}

/// Follows the matched filters' flags.
#[derive(Clone, Debug)]
pub struct Deframer {
    shortest: usize,
    longest: usize,
    address: usize,
    /// Bits since F, while a copy is in progress.
    received: Option<usize>,
}

impl Deframer {
    /// A deframer as after reset.
    pub fn new(config: &Config) -> Self {
        Self {
            shortest: 8 * (2 + config.profile().checksum_bytes()),
            longest: 8 * config.bit_rate().max_content_bytes(),
            address: 0,
            received: None,
        }
    }

    /// `starts` and `ends` have one bit for each address; of several starts the first wins.
    pub fn push(&mut self, starts: u8, ends: u8) -> Deframed {
        if starts != 0 {
            (self.address, self.received) = (starts.trailing_zeros() as usize, Some(0));
            return Deframed::Started;
        }
        let Some(received) = self.received.take() else { return Deframed::Outside };
        // The newest 32 bits may yet turn out to be F*.
        let content = (received + 1).saturating_sub(32);
        if ends >> self.address & 1 == 1 {
            let whole = content >= self.shortest && content.is_multiple_of(8);
            return if whole { Deframed::LastBit } else { Deframed::Dropped };
        }
        if content == self.longest {
            return Deframed::Dropped;
        }
        self.received = Some(received + 1);
        if content > 0 { Deframed::Bit } else { Deframed::Outside }
    }

    /// Whether a copy is in progress.
    pub fn in_frame(&self) -> bool {
        self.received.is_some()
    }

    /// The address of the latest copy.
    pub fn address(&self) -> usize {
        self.address
    }
}
