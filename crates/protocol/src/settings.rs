//! What can be changed in a receiver while it runs.

use crate::{Flag, LockRule};

/// The most addresses that one receiver listens on.
pub const MAX_ADDRESSES: usize = 3;

/// A receiver's run-time settings. The `standard` receiver uses only the addresses.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Settings {
    /// The flags to listen for.
    pub addresses: Addresses,
    /// The matched filter's comparators.
    pub thresholds: Thresholds,
    /// When the synchronizer locks.
    pub lock_rule: LockRule,
    /// The sum that the hybrid lock rules call strong.
    pub lock_threshold: u8,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            addresses: Addresses::default(),
            thresholds: Thresholds::default(),
            lock_rule: LockRule::default(),
            lock_threshold: 40,
        }
    }
}

impl From<Addresses> for Settings {
    fn from(addresses: Addresses) -> Self {
        Self { addresses, ..Self::default() }
    }
}

impl From<Flag> for Settings {
    fn from(flag: Flag) -> Self {
        Addresses::from(flag).into()
    }
}

/// A setting outside what a receiver accepts.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SettingsError {
    /// No address, or too many.
    #[error("a receiver listens on 1 to {MAX_ADDRESSES} addresses, not {0}")]
    AddressCount(usize),
    /// The same flag twice.
    #[error("flag {0} is given twice")]
    Repeated(Flag),
    /// One flag is the other's F*.
    #[error("flags {0} and {1} are each other's complement, so one's frames end with the other")]
    Complementary(Flag, Flag),
    /// The threshold for F.
    #[error("start threshold {0} is out of range: it must be from 1 to 32")]
    StartThreshold(i64),
    /// The threshold for F*.
    #[error("end threshold {0} is out of range: it must be from -32 to -1")]
    EndThreshold(i64),
}

/// One to three distinct flags, none the complement of another.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Addresses(Vec<Flag>);

impl Addresses {
    /// Checks that one receiver can listen on all of `flags`.
    pub fn new(flags: &[Flag]) -> Result<Self, SettingsError> {
        if !(1..=MAX_ADDRESSES).contains(&flags.len()) {
            return Err(SettingsError::AddressCount(flags.len()));
        }
        for (index, &flag) in flags.iter().enumerate() {
            for &earlier in &flags[..index] {
                if earlier == flag {
                    return Err(SettingsError::Repeated(flag));
                }
                if earlier.end_word() == flag.word() {
                    return Err(SettingsError::Complementary(earlier, flag));
                }
            }
        }
        Ok(Self(flags.to_vec()))
    }

    /// The flags, in the order given. Receivers report a position in this list.
    pub fn flags(&self) -> &[Flag] {
        &self.0
    }
}

impl Default for Addresses {
    fn default() -> Self {
        Flag::DEFAULT.into()
    }
}

impl From<Flag> for Addresses {
    fn from(flag: Flag) -> Self {
        Self(vec![flag])
    }
}

/// The sums at which the matched filter reports F and F*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Thresholds {
    start: i8,
    end: i8,
}

impl Thresholds {
    /// F is reported at a sum of `start` or more, F* at `end` or less.
    pub fn new(start: i64, end: i64) -> Result<Self, SettingsError> {
        match (start, end) {
            (1..=32, -32..=-1) => Ok(Self { start: start as i8, end: end as i8 }),
            (1..=32, _) => Err(SettingsError::EndThreshold(end)),
            _ => Err(SettingsError::StartThreshold(start)),
        }
    }

    /// The least sum that is F.
    pub const fn start(self) -> i8 {
        self.start
    }

    /// The greatest sum that is F*.
    pub const fn end(self) -> i8 {
        self.end
    }
}

impl Default for Thresholds {
    /// The paper's: three wrong bits in F, two in F*.
    fn default() -> Self {
        Self { start: 26, end: -28 }
    }
}
