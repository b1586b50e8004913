//! The units of a link budget. In a file each is a bare number.

use crate::{ChannelError, error::check};
use serde::{Deserialize, Serialize};
use std::{fmt, ops::RangeInclusive};

macro_rules! units {
    ($($(#[$doc:meta])* $name:ident $symbol:literal;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, PartialOrd, Serialize, Deserialize)]
        #[serde(transparent)]
        pub struct $name(pub f64);

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                self.0.fmt(f)?;
                f.write_str(concat!(" ", $symbol))
            }
        }
    )*};
}

units! {
    /// A power.
    Watts "W";
    /// A power in decibels over one watt.
    Dbw "dBW";
    /// An antenna's gain over an isotropic one.
    Dbi "dBi";
    /// A ratio of powers.
    Decibels "dB";
    /// A radio frequency.
    Megahertz "MHz";
    /// A distance.
    Kilometres "km";
}

impl Watts {
    pub(super) fn validate(self) -> Result<(), ChannelError> {
        check("power_w", self.0, 0.1..=1e5)
    }
}

impl Dbi {
    pub(super) const RANGE: RangeInclusive<f64> = -20.0..=25.0;
}

impl Megahertz {
    /// The paper's formula for galactic noise holds over this range.
    pub(super) fn validate(self) -> Result<(), ChannelError> {
        check("frequency_mhz", self.0, 20.0..=100.0)
    }
}
