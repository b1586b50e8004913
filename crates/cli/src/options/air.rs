use meteorgram_network::Network;
use meteorgram_protocol::{AirMode, BitRate};
use std::path::PathBuf;

// What both ends must agree on.
#[derive(Clone, clap::Args)]
pub struct AirOptions {
    /// The network file: profile, bit rate, addresses, stored texts and pads
    #[arg(long, value_name = "FILE", help_heading = "Network")]
    pub network: Option<PathBuf>,
    #[arg(long, help_heading = "Network", help = format!("{} [default: standard]", AirMode::names(" or ")))]
    pub profile: Option<AirMode>,
    /// 1200, 2400 or 3600 bit/s [default: 2400]
    #[arg(long, value_name = "R", help_heading = "Network")]
    pub bit_rate: Option<BitRate>,
}

impl AirOptions {
    /// The network file's network or the default one, with the options put over it.
    pub fn load(&self) -> anyhow::Result<Network> {
        let mut network = self.network.as_deref().map_or(Ok(Network::default()), Network::load)?;
        network.set_mode(self.profile.unwrap_or(network.mode()));
        network.bit_rate = self.bit_rate.unwrap_or(network.bit_rate);
        Ok(network)
    }
}
