//! Reaching a station, and taking from it what the user left open.

use crate::options::{AirOptions, ReceiverOptions};
use anyhow::{Context, bail};
use meteorgram_modem::station::{Host, HostError, SharedLine};
use meteorgram_network::Network;
use meteorgram_protocol::Settings;

/// Where the station is.
pub struct Port {
    pub name: String,
    pub baud: u32,
}

impl Port {
    pub fn holding(&self) -> Result<SharedLine, HostError> {
        SharedLine::holding(&self.name, self.baud)
    }

    pub fn visiting(&self) -> Result<SharedLine, HostError> {
        SharedLine::visiting(&self.name, self.baud)
    }

    /// Connects for a command that needs the station to itself.
    pub fn connect(&self) -> anyhow::Result<Host<SharedLine>> {
        self.greet(SharedLine::alone(&self.name, self.baud))
    }

    /// Connects for a long time, in which others may visit.
    pub fn hold(&self) -> anyhow::Result<Host<SharedLine>> {
        self.greet(self.holding())
    }

    /// Connects even if another program holds the port.
    pub fn visit(&self) -> anyhow::Result<Host<SharedLine>> {
        self.greet(self.visiting())
    }

    fn greet(&self, line: Result<SharedLine, HostError>) -> anyhow::Result<Host<SharedLine>> {
        if line.is_err() && self.visiting().is_ok_and(|line| line.is_guest()) {
            bail!(
                "{}: `serve` or `listen` holds the port, and only status, send and stop work beside it",
                self.name
            );
        }
        self.named(line.and_then(Host::connect))
    }

    pub fn named<T>(&self, outcome: Result<T, HostError>) -> anyhow::Result<T> {
        outcome.with_context(|| self.name.clone())
    }

    /// The same, with the way out of a refusal that has one.
    pub fn advised<T>(&self, outcome: Result<T, HostError>) -> anyhow::Result<T> {
        match outcome {
            Err(error @ HostError::MessagesWait) => bail!("{}: {error}; run listen", self.name),
            outcome => self.named(outcome),
        }
    }
}

/// Without a network file, the profile and rate that the user left open are the station's.
pub fn adopt(air: &mut AirOptions, host: &Host<SharedLine>) {
    if air.network.is_none() {
        let build = host.report().build;
        air.profile.get_or_insert(build.mode);
        air.bit_rate.get_or_insert(build.bit_rate);
    }
}

/// The network, and the station's settings with the user's put over them. The host then wants
/// the network's profile.
pub fn settings(
    mut options: ReceiverOptions,
    port: &Port,
    host: &mut Host<SharedLine>,
) -> anyhow::Result<(Network, Settings)> {
    port.named(host.await_start())?;
    adopt(&mut options.air, host);
    let (network, settings) = options.load_over(Some(&host.report().settings))?;
    port.named(host.want(network.mode(), network.bit_rate))?;
    if !host.report().build.has_thresholds() && options.tunes_paper_receiver() {
        warning!("this station's receiver uses neither thresholds nor a lock rule");
    }
    Ok((network, settings))
}
