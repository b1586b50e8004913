//! What a receiver must be told about a signal, and the comment in which a recording tells it.

use meteorgram_model::Config;
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_recording::{Kind, Recording, Signal, TuneOptions, Tuner};
use std::fmt;

/// Opens the comment, and ends with the version of its layout.
const COMMENT_HEAD: &str = "meteorgram/1";

/// The profile, rate and place of a signal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// The checksum and the receiver.
    pub profile: Profile,
    /// The rate on the air.
    pub bit_rate: BitRate,
    /// Where the signal is in the samples. In audio, a negative centre is the mirror image.
    pub center_hz: f64,
}

impl Mode {
    /// A mode from its parts.
    pub const fn new(profile: Profile, bit_rate: BitRate, center_hz: f64) -> Self {
        Self { profile, bit_rate, center_hz }
    }

    /// What is assumed of a recording that says nothing.
    pub fn usual(kind: Kind) -> Self {
        Self::new(Profile::default(), BitRate::default(), kind.default_center_hz())
    }

    /// What the recording's comment says, if it is one that [`comment`](Self::comment) wrote.
    pub fn stated_in(recording: &Recording) -> Option<Self> {
        let words: Vec<&str> = recording.info().comment()?.split_whitespace().take(16).collect();
        let value = |key: &str| words.iter().find_map(|word| word.strip_prefix(key));
        (words.first() == Some(&COMMENT_HEAD)).then_some(Self {
            profile: value("profile=")?.parse().ok()?,
            bit_rate: value("bit_rate=")?.parse().ok()?,
            center_hz: value("center_hz=")?.parse().ok().filter(|hz: &f64| hz.is_finite())?,
        })
    }

    /// What brings `signal` to the samples of this mode's receiver.
    pub(crate) fn tuner(self, signal: Signal) -> meteorgram_recording::Result<Tuner> {
        let mut options = TuneOptions::new(self.config().sample_rate_hz());
        (options.center_hz, options.blank_impulses) = (Some(self.center_hz), true);
        Tuner::new(signal, &options)
    }

    pub(crate) fn config(self) -> Config {
        Config::new(self.profile, self.bit_rate)
    }

    /// The comment for a recording of this kind. The usual mode needs none.
    pub fn comment(self, kind: Kind) -> Option<String> {
        let Self { profile, bit_rate, center_hz } = self;
        (self != Self::usual(kind)).then(|| {
            format!("{COMMENT_HEAD} profile={profile} bit_rate={bit_rate} center_hz={center_hz}")
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { profile, bit_rate, center_hz } = self;
        write!(f, "{profile} profile, {bit_rate} bit/s, centre {center_hz} Hz")
    }
}
