mod listen;
mod send;
mod status;

use crate::exit::usage;
use crate::options::{AirOptions, ReceiverOptions};
use anyhow::{Context, bail, ensure};
use meteorgram_modem::station::{Host, HostError, SerialLine};
use meteorgram_network::Network;
use meteorgram_protocol::Settings;

/// Work a station over its serial port: configure it, send, listen, test it
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram station --port /dev/ttyUSB1 self-test
  meteorgram station --port /dev/ttyUSB1 send --text 'FLOOD: go to high ground' --duration 120
  meteorgram station --port /dev/ttyUSB1 listen --network valley.toml")]
pub struct Args {
    /// The station's serial port, such as /dev/ttyUSB1 or COM3
    #[arg(long, global = true, help_heading = "Station")]
    port: Option<String>,
    /// The speed that the station was built with
    #[arg(long, global = true, default_value_t = 115_200, help_heading = "Station")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    Status(status::Args),
    /// Set addresses, thresholds and lock rule, until the station is next reset
    Configure(ReceiverOptions),
    Send(send::Args),
    /// End the transmission at once
    Stop,
    Listen(listen::Args),
    /// Loop the transmitter through on-chip noise into the receiver; nothing goes on the air
    SelfTest,
}

/// Where the station is.
struct Port {
    name: String,
    baud: u32,
}

impl Port {
    fn open(&self) -> Result<SerialLine, HostError> {
        SerialLine::open(&self.name, self.baud)
    }

    fn connect(&self) -> anyhow::Result<Host<SerialLine>> {
        self.named(self.open().and_then(Host::connect))
    }

    fn named<T>(&self, outcome: Result<T, HostError>) -> anyhow::Result<T> {
        outcome.with_context(|| self.name.clone())
    }
}

/// Without a network file, the profile and rate that the user left open are the station's.
fn adopt(air: &mut AirOptions, host: &Host<SerialLine>) {
    if air.network.is_none() {
        let build = host.report().build;
        air.profile.get_or_insert(build.profile);
        air.bit_rate.get_or_insert(build.bit_rate);
    }
}

/// The network, and the station's settings with the user's put over them.
fn settings(
    mut options: ReceiverOptions,
    port: &Port,
    host: &Host<SerialLine>,
) -> anyhow::Result<(Network, Settings)> {
    adopt(&mut options.air, host);
    let (network, settings) = options.load_over(Some(&host.report().settings))?;
    port.named(host.check_network(network.profile, network.bit_rate))?;
    if host.report().build.combining && options.tunes_paper_receiver() {
        warning!("this station's receiver uses neither thresholds nor a lock rule");
    }
    Ok((network, settings))
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let name = args.port.ok_or_else(|| usage("name the station's serial port with --port"))?;
    let port = Port { name, baud: args.baud };
    match args.action {
        Action::Status(args) => status::run(&args, &port),
        Action::Send(args) => send::run(args, &port),
        Action::Listen(args) => listen::run(args, &port),
        Action::Configure(options) => {
            let mut host = port.connect()?;
            let (_, settings) = settings(options, &port, &host)?;
            match host.configure(&settings) {
                Err(error @ HostError::MessagesWait) => bail!("{}: {error}; run listen", port.name),
                outcome => port.named(outcome)?,
            }
            status::print_settings(host.report())
        }
        Action::Stop => {
            port.named(port.open().and_then(Host::connect_and_stop))?;
            say!("off the air")
        }
        Action::SelfTest => {
            let passed = port.named(port.connect()?.self_test())?;
            ensure!(
                passed,
                "{}: the self-test failed: its message did not come through",
                port.name
            );
            say!("self-test passed")
        }
    }
}
