//! The second page of a station's status, which it sends only when asked.

use super::report::{DETAILS_BIT, STATUS_BYTES};
use super::{KeyTimes, VERSION};
use crate::{BitRate, standalone::Standing};

/// The bytes after the status that may carry details. The next is zero, which no settings have
/// there, so a host that knows only reports passes the page over.
pub const DETAIL_BYTES: usize = 12;

/// This bit of the count of carriers says that the station has a notch.
pub const NOTCH_BIT: usize = 7;

/// The steady carriers, and lines of hum, that a station is removing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Carriers {
    /// How many there are.
    pub count: u8,
    /// In 2^-16 of the receiver's sample rate, which is four times the bit rate.
    frequencies: [i16; 4],
}

impl Carriers {
    /// How far each is above the centre, in rising order. Four at most are known.
    pub fn offsets_hz(&self, bit_rate: BitRate) -> Vec<f64> {
        let step_hz = f64::from(4 * bit_rate.bits_per_second()) / 65536.0;
        let known = self.frequencies.iter().take(self.count.into());
        let mut offsets: Vec<f64> = known.map(|&steps| f64::from(steps) * step_hz).collect();
        offsets.sort_by(f64::total_cmp);
        offsets
    }
}

/// The answer to [`Command::Details`](super::Command::Details).
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Details {
    /// The key line's lead and tail.
    pub key_times: KeyTimes,
    /// None if the station has no notch.
    pub carriers: Option<Carriers>,
    /// None if it is not standalone.
    #[doc(hidden)]
    pub standalone: Option<Standing>,
}

impl Details {
    /// Reads the content of a frame, if it is this page and answers the command with `tag`.
    pub fn from_bytes(content: &[u8], tag: u8) -> Option<Self> {
        let (&[version, _, answered, .., modes], rest) =
            content.split_first_chunk::<STATUS_BYTES>()?;
        let &[lead, tail, count, ref list @ .., standing] = rest.first_chunk::<DETAIL_BYTES>()?;
        let carriers = (count >> NOTCH_BIT == 1).then(|| Carriers {
            count: count ^ (1 << NOTCH_BIT),
            frequencies: std::array::from_fn(|n| {
                i16::from_le_bytes([list[2 * n], list[2 * n + 1]])
            }),
        });
        ((version, answered) == (VERSION, tag) && modes >> DETAILS_BIT == 1).then_some(Self {
            key_times: KeyTimes::from_steps([lead, tail]),
            carriers,
            standalone: Standing::from_byte(standing),
        })
    }
}
