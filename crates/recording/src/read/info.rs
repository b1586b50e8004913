//! What a recording was taken to be.

use std::fmt;

use super::decode::Lanes;
use super::header::Header;
use crate::format::Number;
use crate::text::hertz;
use crate::{Kind, Signal};

/// What a recording was taken to be. It displays as one line, such as
/// `WAV, 16-bit audio (both channels), 48000 Hz, 12.50 s`.
#[derive(Clone, Debug)]
pub struct Info {
    pub(super) header: Header,
    pub(super) signal: Signal,
    pub(super) lanes: Lanes,
    /// The weights of left and right, for stereo audio.
    pub(super) mix: Option<[f32; 2]>,
    pub(super) samples: Option<u64>,
}

impl Info {
    /// The length in samples, unless the recording is a stream.
    pub fn samples(&self) -> Option<u64> {
        self.samples
    }

    /// The length in seconds, unless the recording is a stream.
    pub fn duration_s(&self) -> Option<f64> {
        self.samples.map(|samples| samples as f64 / self.signal.sample_rate())
    }

    /// The frequency to which the radio was tuned, if the recording or its name gives it.
    pub fn frequency_hz(&self) -> Option<f64> {
        self.header.frequency_hz
    }

    /// SigMF's description, or the comment that opens a WAV file's list. It is not safe for a terminal.
    pub fn comment(&self) -> Option<&str> {
        self.header.comment.as_deref()
    }

    /// If the values are bytes, the name of the format that reads them with the other sign.
    #[doc(hidden)]
    pub fn bytes_of_other_sign(&self) -> Option<&'static str> {
        let format = self.header.format;
        match (format.encoding.number, format.kind) {
            _ if format.encoding.bytes > 1 => None,
            (Number::Signed, Kind::Iq) => Some("cu8"),
            (Number::Signed, Kind::Audio) => Some("u8"),
            (Number::Unsigned | Number::Centered, Kind::Iq) => Some("cs8"),
            (Number::Unsigned | Number::Centered, Kind::Audio) => Some("ri8"),
            _ => None,
        }
    }

    fn channel_note(&self) -> Option<String> {
        let (channels, first) = (self.header.channels, self.lanes.first);
        Some(match self.mix.map(|weights| weights.map(f32::abs)) {
            Some([_, right]) if right < 0.05 => "left channel".into(),
            Some([left, _]) if left < 0.05 => "right channel".into(),
            Some(_) => "both channels".into(),
            None if channels == 1 => return None,
            None if self.header.format.kind == Kind::Iq => {
                format!("channel {} of {channels}", first / 2 + 1)
            }
            None if self.lanes.pair && channels == 2 => "stereo".into(),
            None if self.lanes.pair => {
                format!("channels {} and {} of {channels}", first + 1, first + 2)
            }
            None => format!("channel {} of {channels}", first + 1),
        })
    }
}

impl fmt::Display for Info {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let kind = if self.signal.kind() == Kind::Iq { "I/Q" } else { "audio" };
        write!(f, "{}, {} {kind}", self.header.container, self.header.format.encoding)?;
        if let Some(note) = self.channel_note() {
            write!(f, " ({note})")?;
        }
        write!(f, ", {}", hertz(self.signal.sample_rate()))?;
        if let Some(seconds) = self.duration_s() {
            write!(f, ", {seconds:.2} s")?;
        }
        if let Some(frequency) = self.frequency_hz() {
            write!(f, ", tuned to {}", hertz(frequency))?;
        }
        Ok(())
    }
}

/// What has been read so far. An I/Q sample is two values.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counts {
    /// Samples handed over.
    pub samples: u64,
    /// Values that were decoded.
    pub values: u64,
    /// Values at either end of an integer format's range.
    pub clipped: u64,
    /// Values that were NaN, infinite or past 10^12, and were read as zero.
    pub non_finite: u64,
}
