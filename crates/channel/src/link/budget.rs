//! The paper's steps 1 to 4: energy potential, noise, margin and what a frame holds.

use super::{Dbi, Dbw, Decibels, Link, Megahertz, Site, Watts, geometry::Geometry};
use crate::{ChannelError, error::check};
use libm::log10;
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Frame, Profile, Status};
use serde::Serialize;
use std::time::Duration;

const REQUIRED_SNR_DB: f64 = 10.0;
/// The least and the most that the paper expects on its trial link.
const TRIAL_PATH_LOSS_DB: [f64; 2] = [167.0, 177.0];

/// The budget of a link at one bit rate and one kind of site.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Budget {
    /// The energy potential: power in dBW plus both gains.
    pub epmr: Decibels,
    /// The noise in a bandwidth equal to the bit rate.
    pub galactic_noise: Dbw,
    /// The level that gives an SNR of 10 dB.
    pub required_level: Dbw,
    /// The least and the most loss over a usable trail.
    pub path_loss: [Decibels; 2],
    /// The level received at each of those losses.
    pub received_level: [Dbw; 2],
    /// How far each of those levels is above the required one.
    pub margin: [Decibels; 2],
}

/// The energy potential of a meteor radio link.
pub fn epmr(power: Watts, transmit: Dbi, receive: Dbi) -> Decibels {
    Decibels(10.0 * log10(power.0) + transmit.0 + receive.0)
}

/// The paper's formula (2), in a bandwidth equal to the bit rate, from 20 to 100 MHz.
pub fn galactic_noise(
    frequency: Megahertz,
    bit_rate: BitRate,
    site: Site,
) -> Result<Dbw, ChannelError> {
    frequency.validate()?;
    let k = match site {
        Site::Noisy => 127.2,
        Site::Average => 132.0,
        Site::Quiet => 136.8,
    };
    Ok(Dbw(-k - 27.7 * log10(frequency.0) + 10.0 * log10(bit_rate.bits_per_second().into())))
}

/// The level that stands 10 dB above [`galactic_noise`].
pub fn required_level(
    frequency: Megahertz,
    bit_rate: BitRate,
    site: Site,
) -> Result<Dbw, ChannelError> {
    Ok(Dbw(galactic_noise(frequency, bit_rate, site)?.0 + REQUIRED_SNR_DB))
}

/// The bits of T and INF in a frame of 0.3 s: the paper's formula (3).
pub const fn information_bits(profile: Profile, bit_rate: BitRate) -> usize {
    8 * (bit_rate.max_content_bytes() - profile.checksum_bytes())
}

/// How long one frame with `payload_bytes` of INF lasts.
pub fn air_time(
    profile: Profile,
    bit_rate: BitRate,
    payload_bytes: usize,
) -> Result<Duration, ChannelError> {
    air_time_in(profile.into(), bit_rate, payload_bytes)
}

/// The same in any mode.
pub fn air_time_in(
    mode: AirMode,
    bit_rate: BitRate,
    payload_bytes: usize,
) -> Result<Duration, ChannelError> {
    check("payload_bytes", payload_bytes as f64, 1.0..=mode.max_payload_bytes(bit_rate) as f64)?;
    let body = Body::new(Status(0), &vec![0; payload_bytes])?;
    Ok(Frame::in_mode(mode, bit_rate, Flag::DEFAULT, body)?.air_time())
}

impl Link {
    /// The budget at `site`, which is given apart from the link's own so that a report can show
    /// both ends of the paper's range.
    pub fn budget(&self, bit_rate: BitRate, site: Site) -> Result<Budget, ChannelError> {
        self.validate()?;
        let epmr = epmr(self.power_w, self.transmit_gain_dbi, self.receive_gain_dbi);
        let required_level = required_level(self.frequency_mhz, bit_rate, site)?;
        let path_loss = TRIAL_PATH_LOSS_DB.map(|loss| Decibels(loss + self.extra_loss_db()));
        let received_level = path_loss.map(|loss| Dbw(epmr.0 - loss.0));
        Ok(Budget {
            epmr,
            galactic_noise: galactic_noise(self.frequency_mhz, bit_rate, site)?,
            required_level,
            path_loss,
            received_level,
            margin: received_level.map(|level| Decibels(level.0 - required_level.0)),
        })
    }

    /// Echo power goes as the cube of the wavelength over the cube of the range.
    fn extra_loss_db(&self) -> f64 {
        let product = |link: &Self| link.frequency_mhz.0 * Geometry::new(link.distance_km).slant_km;
        30.0 * log10(product(self) / product(&Self::default()))
    }
}
