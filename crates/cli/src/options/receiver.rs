use super::AirOptions;
use crate::exit::usage;
use meteorgram_network::Network;
use meteorgram_protocol::{LockRule, Settings, Thresholds};

// The network, and what a receiver in it is set to.
#[derive(Clone, clap::Args)]
pub struct ReceiverOptions {
    #[command(flatten)]
    pub air: AirOptions,
    /// An address to listen on, as a flag or a name in the network file; up to three times [default: 0x46B213E7]
    #[arg(long = "flag", value_name = "FLAG", help_heading = "Network")]
    pub flags: Vec<String>,
    /// The least sum of the matched filter that is F, 1 to 32 [default: 26]
    #[arg(long, value_name = "SUM", allow_negative_numbers = true, help_heading = PAPER)]
    start_threshold: Option<i64>,
    /// The greatest sum that is F*, -32 to -1 [default: -28]
    #[arg(long, value_name = "SUM", allow_negative_numbers = true, help_heading = PAPER)]
    end_threshold: Option<i64>,
    /// count:P, in-a-row:M, K-of-N, hybrid-in-a-row or hybrid-2-of-3 [default: count:8]
    #[arg(long, value_name = "RULE", help_heading = PAPER)]
    lock_rule: Option<LockRule>,
    /// The sum that the hybrid rules call strong, 0 to 255 [default: 40]
    #[arg(long, value_name = "SUM", help_heading = PAPER)]
    lock_threshold: Option<u8>,
}

const PAPER: &str = "Receiver of the paper profile";

impl ReceiverOptions {
    /// The network as this station listens to it, and the receiver's settings.
    pub fn load(&self) -> anyhow::Result<(Network, Settings)> {
        self.load_over(None)
    }

    /// Whether a threshold or the lock rule is given.
    pub fn tunes_paper_receiver(&self) -> bool {
        let thresholds = self.start_threshold.or(self.end_threshold);
        thresholds.is_some() || self.lock_rule.is_some() || self.lock_threshold.is_some()
    }

    /// The same, where `held` stands for whatever neither an option nor a network file says.
    pub fn load_over(&self, held: Option<&Settings>) -> anyhow::Result<(Network, Settings)> {
        let mut network = self.air.load()?;
        if !self.flags.is_empty() {
            let flags: Result<Vec<_>, _> =
                self.flags.iter().map(|name| network.address(name)).collect();
            flags.and_then(|flags| network.listen_on(&flags)).map_err(usage)?;
        }
        let mut settings =
            network.settings().map_err(|error| usage(format!("{error} or --flag")))?;
        if let Some(held) = held.filter(|_| self.air.network.is_none()) {
            let called = std::mem::replace(&mut settings, held.clone()).addresses;
            if !self.flags.is_empty() {
                settings.addresses = called;
            }
        }
        settings.thresholds = Thresholds::new(
            self.start_threshold.unwrap_or(settings.thresholds.start().into()),
            self.end_threshold.unwrap_or(settings.thresholds.end().into()),
        )
        .map_err(usage)?;
        settings.lock_rule = self.lock_rule.unwrap_or(settings.lock_rule);
        settings.lock_threshold = self.lock_threshold.unwrap_or(settings.lock_threshold);
        Ok((network, settings))
    }
}
