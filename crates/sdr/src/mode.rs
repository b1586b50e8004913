//! What a receiver must be told about a signal, and the comment in which a recording tells it.

use meteorgram_model::Config;
use meteorgram_protocol::{AirMode, BitRate, Profile};
use meteorgram_recording::{Kind, Recording, Signal, TuneOptions, Tuner};
use std::fmt;

/// Opens the comment, and ends with the version of its layout.
const COMMENT_HEAD: &str = "meteorgram/1";

/// The profile, rate and place of a signal.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mode {
    /// The checksum, and the receiver unless [`air_mode`](Self::air_mode) is another.
    pub profile: Profile,
    is_coded: bool,
    /// The rate on the air.
    pub bit_rate: BitRate,
    /// Where the signal is in the samples. In audio, a negative centre is the mirror image.
    pub center_hz: f64,
}

impl Mode {
    /// A mode from its parts.
    pub const fn new(profile: Profile, bit_rate: BitRate, center_hz: f64) -> Self {
        Self { profile, is_coded: false, bit_rate, center_hz }
    }

    /// The same for any format on the air.
    pub const fn of(air_mode: AirMode, bit_rate: BitRate, center_hz: f64) -> Self {
        let (profile, is_coded) = air_mode.parts();
        Self { profile, is_coded, bit_rate, center_hz }
    }

    /// The format on the air.
    pub const fn air_mode(self) -> AirMode {
        AirMode::of(self.profile, self.is_coded)
    }

    /// The same in another format.
    #[must_use]
    pub const fn in_air_mode(self, air_mode: AirMode) -> Self {
        Self::of(air_mode, self.bit_rate, self.center_hz)
    }

    pub(crate) const fn at(self, center_hz: f64) -> Self {
        Self { center_hz, ..self }
    }

    /// What is assumed of a recording that says nothing.
    pub fn usual(kind: Kind) -> Self {
        Self::new(Profile::default(), BitRate::default(), kind.default_center_hz())
    }

    /// What the recording's comment says, if it is one that [`comment`](Self::comment) wrote.
    pub fn stated_in(recording: &Recording) -> Option<Self> {
        let words: Vec<&str> = recording.info().comment()?.split_whitespace().take(16).collect();
        let value = |key: &str| words.iter().find_map(|word| word.strip_prefix(key));
        (words.first() == Some(&COMMENT_HEAD)).then_some(Self::of(
            value("profile=")?.parse().ok()?,
            value("bit_rate=")?.parse().ok()?,
            value("center_hz=")?.parse().ok().filter(|hz: &f64| hz.is_finite())?,
        ))
    }

    /// What brings `signal` to the samples of this mode's receiver.
    pub(crate) fn tuner(self, signal: Signal) -> meteorgram_recording::Result<Tuner> {
        let mut options = TuneOptions::new(self.config().sample_rate_hz());
        (options.center_hz, options.blank_impulses) = (Some(self.center_hz), true);
        Tuner::new(signal, &options)
    }

    pub(crate) fn config(self) -> Config {
        Config::for_mode(self.air_mode(), self.bit_rate)
    }

    /// The comment for a recording of this kind. The usual mode needs none.
    pub fn comment(self, kind: Kind) -> Option<String> {
        let (profile, Self { bit_rate, center_hz, .. }) = (self.air_mode(), self);
        (self != Self::usual(kind)).then(|| {
            format!("{COMMENT_HEAD} profile={profile} bit_rate={bit_rate} center_hz={center_hz}")
        })
    }
}

impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (profile, Self { bit_rate, center_hz, .. }) = (self.air_mode(), self);
        write!(f, "{profile} profile, {bit_rate} bit/s, centre {center_hz} Hz")
    }
}
