//! The one list of the ways in which a message goes on the air.

use crate::{BitRate, Profile, coded, listed};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use std::{fmt, str::FromStr};

macro_rules! air_modes {
    ($($(#[$doc:meta])* $mode:ident = $number:literal, $name:literal, $profile:expr;)+) => {
        /// What `--profile` chooses: a format on the air, with its transmitter and its receiver.
        ///
        /// [`Profile`] is the checksum of the modes that repeat one frame, and will not grow.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        #[non_exhaustive]
        pub enum AirMode {
            $($(#[$doc])* $mode = $number,)+
        }

        impl AirMode {
            /// Every mode.
            pub const ALL: &[Self] = &[$(Self::$mode),+];

            /// Its name on the command line and in files.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$mode => $name,)+
                }
            }

            const fn profile(self) -> Option<Profile> {
                match self {
                    $(Self::$mode => $profile,)+
                }
            }
        }
    };
}

// Each has its number in the serial protocol, its name, and its profile if it repeats one frame.
air_modes! {
    /// Repeated frames with a CRC-32.
    Standard = 0, "standard", Some(Profile::Standard);
    /// Repeated frames with one XOR byte, as in the paper.
    Paper = 1, "paper", Some(Profile::Paper);
    /// A convolutional code among pilots, with a CRC-32: every trail brings new parity.
    Coded = 2, "coded", None;
}

/// A mode that is unknown, or that cannot be used here.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum AirModeError {
    /// No mode has this name.
    #[error("profile {:?} is unknown: it must be {}", .0, AirMode::names(" or "))]
    Unknown(String),
    /// A mode that does not repeat one frame, where only those are handled.
    #[error("the {0} profile is not supported here")]
    Unsupported(AirMode),
}

impl AirMode {
    /// Its number in the serial protocol.
    pub const fn number(self) -> u8 {
        self as u8
    }

    /// The profile whose checksum it carries.
    pub const fn checksum(self) -> Profile {
        match self {
            Self::Standard | Self::Coded => Profile::Standard,
            Self::Paper => Profile::Paper,
        }
    }

    /// The longest INF.
    pub const fn max_payload_bytes(self, rate: BitRate) -> usize {
        match self {
            Self::Standard | Self::Paper => self.checksum().max_payload_bytes(rate),
            Self::Coded => coded::MAX_PAYLOAD_BYTES,
        }
    }

    /// The mode of a type that was released with a public field `profile`, and so keeps beside it
    /// whether it is coded. A program that sets the field to `paper` gets that.
    #[doc(hidden)]
    pub const fn of(profile: Profile, is_coded: bool) -> Self {
        match profile {
            Profile::Standard if is_coded => Self::Coded,
            Profile::Standard => Self::Standard,
            Profile::Paper => Self::Paper,
        }
    }

    /// The parts that [`of`](Self::of) takes.
    #[doc(hidden)]
    pub const fn parts(self) -> (Profile, bool) {
        (self.checksum(), matches!(self, Self::Coded))
    }

    /// The names of all modes, with `separator` before the last and commas between the others.
    pub fn names(separator: &str) -> String {
        listed(Self::ALL, separator)
    }
}

impl Default for AirMode {
    fn default() -> Self {
        Profile::default().into()
    }
}

impl Serialize for AirMode {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> Deserialize<'de> for AirMode {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(de::Error::custom)
    }
}

impl From<Profile> for AirMode {
    fn from(profile: Profile) -> Self {
        Self::of(profile, false)
    }
}

impl TryFrom<AirMode> for Profile {
    type Error = AirModeError;

    fn try_from(mode: AirMode) -> Result<Self, AirModeError> {
        mode.profile().ok_or(AirModeError::Unsupported(mode))
    }
}

impl FromStr for AirMode {
    type Err = AirModeError;

    fn from_str(text: &str) -> Result<Self, AirModeError> {
        let named = Self::ALL.iter().find(|mode| mode.name().eq_ignore_ascii_case(text.trim()));
        named.copied().ok_or_else(|| AirModeError::Unknown(text.into()))
    }
}

impl fmt::Display for AirMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// A set of modes, such as those that a station holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct AirModes(pub(crate) u8);

impl AirModes {
    /// Whether `mode` is among them.
    pub const fn contains(self, mode: AirMode) -> bool {
        self.0 >> mode.number() & 1 == 1
    }

    /// Each of them, in the order of [`AirMode::ALL`].
    pub fn iter(self) -> impl Iterator<Item = AirMode> {
        AirMode::ALL.iter().copied().filter(move |&mode| self.contains(mode))
    }
}

impl FromIterator<AirMode> for AirModes {
    fn from_iter<I: IntoIterator<Item = AirMode>>(modes: I) -> Self {
        Self(modes.into_iter().fold(0, |set, mode| set | 1 << mode.number()))
    }
}

impl fmt::Display for AirModes {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&listed(self.iter(), " and "))
    }
}
