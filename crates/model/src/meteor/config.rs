//! What is fixed when a receiver is built.

use super::coded::parameters as coded;
use super::parameters::{PEAK_WINDOW, SAMPLES_PER_BIT, TRIGGER_STRIDE, reach};
use meteorgram_protocol::{AirMode, BitRate, MAX_ADDRESSES, Profile};
use std::time::Duration;

/// N, the subclock intervals in one bit period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Subclocks(u8);

impl Subclocks {
    /// Checks that `n` is from 2 to 16.
    pub fn new(n: usize) -> Result<Self, ConfigError> {
        match n {
            2..=16 => Ok(Self(n as u8)),
            _ => Err(ConfigError::Subclocks(n)),
        }
    }

    /// N.
    pub const fn get(self) -> usize {
        self.0 as usize
    }
}

impl Default for Subclocks {
    /// The four that the paper draws.
    fn default() -> Self {
        Self(SAMPLES_PER_BIT as u8)
    }
}

/// Which receiver is built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Architecture {
    /// Adds up soft fragments from every trail. It needs the `standard` profile's CRC.
    Combining,
    /// The paper's: hard bits, whole frames and a majority.
    Published,
    /// The paper's without the demodulator: the sign of I is the output of an external FSK demodulator.
    Sliced(Subclocks),
    /// That of the `coded` mode, which carries the `standard` profile's CRC.
    Coded,
}

/// [`Architecture`] for the project's own crates. It is exhaustive, so a match on it needs no `_`
/// arm, and a new receiver does not compile until every match has said what to do with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[expect(missing_docs, reason = "each is a variant of `Architecture`")]
pub enum ReceiverChoice {
    Combining,
    Paper,
    Sliced(Subclocks),
    Coded,
}

/// A receiver that cannot be built.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ConfigError {
    /// N is out of range.
    #[error("{0} subclock intervals is out of range: there must be from 2 to 16")]
    Subclocks(usize),
    /// The number of matched filters is out of range.
    #[error("{0} addresses is out of range: a receiver holds from 1 to {MAX_ADDRESSES}")]
    Addresses(usize),
    /// The settings list more addresses than the receiver was built for.
    #[error("{wanted} addresses are set, and this receiver is built for {held}")]
    TooManyAddresses {
        /// How many the settings list.
        wanted: usize,
        /// How many fit.
        held: usize,
    },
    /// The XOR cannot guard a receiver that tries many candidates.
    #[error(
        "the combining receiver needs the standard profile: the paper's XOR would pass wrong alerts"
    )]
    CombiningWithXor,
}

/// The build-time parameters of a receiver.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Config {
    profile: Profile,
    bit_rate: BitRate,
    architecture: Architecture,
    addresses: usize,
    guards_polarity: bool,
    vote_life: Duration,
    message_life: Duration,
}

impl Config {
    /// The profile's own receiver, with room for three addresses.
    pub const fn new(profile: Profile, bit_rate: BitRate) -> Self {
        Self {
            profile,
            bit_rate,
            architecture: match profile {
                Profile::Standard => Architecture::Combining,
                Profile::Paper => Architecture::Published,
            },
            addresses: MAX_ADDRESSES,
            guards_polarity: false,
            vote_life: Duration::from_secs(600),
            message_life: Duration::from_secs(3600),
        }
    }

    /// The same for any mode.
    pub fn for_mode(mode: AirMode, bit_rate: BitRate) -> Self {
        let config = Self::new(mode.checksum(), bit_rate);
        if mode == AirMode::Coded {
            Self { architecture: Architecture::Coded, ..config }
        } else {
            config
        }
    }

    /// The same with another receiver.
    pub fn with_architecture(self, architecture: Architecture) -> Result<Self, ConfigError> {
        let tries_many_candidates = match architecture {
            Architecture::Combining | Architecture::Coded => true,
            Architecture::Published | Architecture::Sliced(_) => false,
        };
        if tries_many_candidates && self.profile.checksum_is_weak() {
            return Err(ConfigError::CombiningWithXor);
        }
        Ok(Self { architecture, ..self })
    }

    /// The same with room for `addresses` flags.
    pub fn with_addresses(self, addresses: usize) -> Result<Self, ConfigError> {
        if !(1..=MAX_ADDRESSES).contains(&addresses) {
            return Err(ConfigError::Addresses(addresses));
        }
        Ok(Self { addresses, ..self })
    }

    /// The same with a guard against an inverted spectrum, if its checksum needs one, as in a station.
    #[doc(hidden)]
    pub const fn with_polarity_guard(self) -> Self {
        Self { guards_polarity: self.profile.checksum_is_weak(), ..self }
    }

    /// Whether it has that guard.
    #[doc(hidden)]
    pub const fn guards_polarity(&self) -> bool {
        self.guards_polarity
    }

    /// Shortens the receiver's memory, so that a test can watch it forget.
    #[doc(hidden)]
    pub fn with_lives(self, votes: Duration, messages: Duration) -> Self {
        Self {
            vote_life: votes.min(self.vote_life),
            message_life: messages.min(self.message_life),
            ..self
        }
    }

    /// The profile whose checksum is checked.
    pub const fn profile(&self) -> Profile {
        self.profile
    }

    /// The bit rate.
    pub const fn bit_rate(&self) -> BitRate {
        self.bit_rate
    }

    /// Which receiver it is.
    pub const fn architecture(&self) -> Architecture {
        self.architecture
    }

    /// The same, to match on.
    #[doc(hidden)]
    pub const fn choice(&self) -> ReceiverChoice {
        match self.architecture {
            Architecture::Combining => ReceiverChoice::Combining,
            Architecture::Published => ReceiverChoice::Paper,
            Architecture::Sliced(subclocks) => ReceiverChoice::Sliced(subclocks),
            Architecture::Coded => ReceiverChoice::Coded,
        }
    }

    /// The mode that it receives.
    pub fn mode(&self) -> AirMode {
        match self.architecture {
            Architecture::Combining | Architecture::Published | Architecture::Sliced(_) => {
                self.profile.into()
            }
            Architecture::Coded => AirMode::Coded,
        }
    }

    /// N, if it takes the bits of an external FSK demodulator in place of samples.
    pub const fn slicer(&self) -> Option<Subclocks> {
        match self.architecture {
            Architecture::Sliced(subclocks) => Some(subclocks),
            Architecture::Combining | Architecture::Published | Architecture::Coded => None,
        }
    }

    /// Whether it tracks the carrier, and so measures its offset and takes an inverted spectrum.
    pub const fn tracks_carrier(&self) -> bool {
        match self.architecture {
            Architecture::Combining | Architecture::Coded => true,
            Architecture::Published | Architecture::Sliced(_) => false,
        }
    }

    /// Whether the thresholds and the lock rule of its settings matter.
    pub const fn uses_thresholds(&self) -> bool {
        match self.architecture {
            Architecture::Combining | Architecture::Coded => false,
            Architecture::Published | Architecture::Sliced(_) => true,
        }
    }

    /// How many addresses it has room for.
    pub const fn addresses(&self) -> usize {
        self.addresses
    }

    /// The synchronizer's N, which is also the samples in a bit.
    pub fn subclocks(&self) -> Subclocks {
        self.slicer().unwrap_or_default()
    }

    /// The rate at which the receiver takes samples.
    pub fn sample_rate_hz(&self) -> u32 {
        self.bit_rate.bits_per_second() * self.subclocks().get() as u32
    }

    /// The samples of silence that bring out whatever the receiver still holds when a recording ends.
    pub fn flush_samples(&self) -> usize {
        match self.architecture {
            Architecture::Combining => reach(self.bit_rate) + PEAK_WINDOW * TRIGGER_STRIDE,
            Architecture::Published | Architecture::Sliced(_) => 4 * self.subclocks().get(),
            Architecture::Coded => coded::FLUSH_SYMBOLS * SAMPLES_PER_BIT,
        }
    }

    /// How long votes are kept without a new copy or fragment.
    pub const fn vote_life(&self) -> Duration {
        self.vote_life
    }

    /// The ticks without a new copy or fragment after which votes are dropped.
    #[doc(hidden)]
    pub fn vote_life_ticks(&self) -> u32 {
        self.ticks(self.vote_life)
    }

    /// The ticks without a good frame after which delivered messages are forgotten.
    #[doc(hidden)]
    pub fn message_life_ticks(&self) -> u32 {
        self.ticks(self.message_life)
    }

    /// The paper's receiver ticks once a bit, the combining one at every trigger step, and the
    /// coded one at every hop.
    fn ticks(&self, life: Duration) -> u32 {
        let bits = u128::from(self.bit_rate.bits_per_second());
        let per_second = match self.architecture {
            Architecture::Combining => bits * (SAMPLES_PER_BIT / TRIGGER_STRIDE) as u128,
            Architecture::Published | Architecture::Sliced(_) => bits,
            Architecture::Coded => bits / coded::HOP as u128,
        };
        (life.as_millis() * per_second / 1000).max(1) as u32
    }

    /// Checks that `wanted` addresses fit.
    pub fn check_addresses(&self, wanted: usize) -> Result<(), ConfigError> {
        if wanted > self.addresses {
            return Err(ConfigError::TooManyAddresses { wanted, held: self.addresses });
        }
        Ok(())
    }
}
