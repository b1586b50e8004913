//! The paper's link budget, and the laws that scale the reference sky to another link.
//!
//! ```
//! use meteorgram_channel::link::{Link, Site, When};
//! use meteorgram_protocol::BitRate;
//!
//! let link = Link::default();
//! let budget = link.budget(BitRate::R2400, Site::Noisy)?;
//! assert!((budget.required_level.0 + 127.77).abs() < 0.01);
//! let dawn_in_july = link.channel(When { local_hour: Some(6.0), month: Some(7) })?;
//! # Ok::<(), meteorgram_channel::ChannelError>(())
//! ```

mod budget;
mod geometry;
mod laws;
mod site;
mod units;

pub use budget::{
    Budget, air_time, air_time_in, epmr, galactic_noise, information_bits, required_level,
};
pub use laws::{Basis, LAWS, Law, When};
pub use site::Site;
pub use units::{Dbi, Dbw, Decibels, Kilometres, Megahertz, Watts};

use crate::{ChannelError, error::check};
use serde::{Deserialize, Serialize};

/// Two stations. The default is the paper's trial link, for which the reference sky stands.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Link {
    /// The transmitter's power: 0.1 W to 100 kW.
    pub power_w: Watts,
    /// The sending antenna: -20 to 25 dBi.
    pub transmit_gain_dbi: Dbi,
    /// The receiving antenna: -20 to 25 dBi.
    pub receive_gain_dbi: Dbi,
    /// The carrier: 20 to 100 MHz.
    pub frequency_mhz: Megahertz,
    /// Along the ground: up to 2000 km.
    pub distance_km: Kilometres,
    /// The noise at the receiver.
    pub site: Site,
}

impl Default for Link {
    fn default() -> Self {
        Self {
            power_w: Watts(1000.0),
            transmit_gain_dbi: Dbi(11.0),
            receive_gain_dbi: Dbi(6.0),
            frequency_mhz: Megahertz(40.0),
            distance_km: Kilometres(720.0),
            site: Site::Average,
        }
    }
}

impl Link {
    /// Refuses a link outside the range of the laws.
    pub fn validate(&self) -> Result<(), ChannelError> {
        self.power_w.validate()?;
        check("transmit_gain_dbi", self.transmit_gain_dbi.0, Dbi::RANGE)?;
        check("receive_gain_dbi", self.receive_gain_dbi.0, Dbi::RANGE)?;
        self.frequency_mhz.validate()?;
        check("distance_km", self.distance_km.0, 0.0..=2000.0)
    }
}
