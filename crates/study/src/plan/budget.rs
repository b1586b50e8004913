//! The paper's steps 1 to 4 at one bit rate.

use super::Request;
use meteorgram_channel::ChannelError;
use meteorgram_channel::link::{Site, air_time_in};
use meteorgram_protocol::BitRate;
use serde::Serialize;

/// What follows from formulas alone. A pair of levels is for a noisy site and a quiet one.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct LinkBudget {
    /// The rate for which it holds.
    pub bit_rate: BitRate,
    /// Power in dBW plus both gains.
    pub epmr_db: f64,
    /// In a bandwidth equal to the bit rate.
    pub galactic_noise_dbw: [f64; 2],
    /// 10 dB above that.
    pub required_level_dbw: [f64; 2],
    /// Over a usable trail: the least and the most.
    pub path_loss_db: [f64; 2],
    /// At each of those losses.
    pub received_level_dbw: [f64; 2],
    /// At each of those losses, for a noisy site.
    pub margin_noisy_db: [f64; 2],
    /// The same for a quiet site.
    pub margin_quiet_db: [f64; 2],
    /// T and INF in the longest frame.
    pub information_bits: usize,
    /// INF in that frame.
    pub capacity_bytes: usize,
    /// One frame of the message; `None` if it does not fit.
    pub air_time_s: Option<f64>,
}

impl LinkBudget {
    pub(super) fn new(request: &Request, bit_rate: BitRate) -> Result<Self, ChannelError> {
        let noisy = request.link.budget(bit_rate, Site::Noisy)?;
        let quiet = request.link.budget(bit_rate, Site::Quiet)?;
        let air_time = air_time_in(request.mode(), bit_rate, request.message_bytes());
        let capacity_bytes = request.mode().max_payload_bytes(bit_rate);
        Ok(Self {
            bit_rate,
            epmr_db: noisy.epmr.0,
            galactic_noise_dbw: [noisy, quiet].map(|site| site.galactic_noise.0),
            required_level_dbw: [noisy, quiet].map(|site| site.required_level.0),
            path_loss_db: noisy.path_loss.map(|loss| loss.0),
            received_level_dbw: noisy.received_level.map(|level| level.0),
            margin_noisy_db: noisy.margin.map(|margin| margin.0),
            margin_quiet_db: quiet.margin.map(|margin| margin.0),
            information_bits: 8 * (1 + capacity_bytes),
            capacity_bytes,
            air_time_s: air_time.ok().map(|time| time.as_secs_f64()),
        })
    }
}
