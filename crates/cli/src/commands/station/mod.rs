mod configure;
mod desk;
mod inbox;
mod listen;
pub mod port;
mod send;
mod status;

use crate::exit::usage;
use anyhow::ensure;
use meteorgram_modem::station::Host;
use meteorgram_service::DeskRequest;
use port::Port;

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
    Configure(configure::Args),
    Send(send::Args),
    /// End the transmission at once
    Stop,
    Listen(listen::Args),
    /// Loop the transmitter through on-chip noise into the receiver; nothing goes on the air
    SelfTest,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let name = args.port.ok_or_else(|| usage("name the station's serial port with --port"))?;
    let port = Port { name, baud: args.baud };
    match args.action {
        Action::Status(args) => status::run(&args, &port),
        Action::Send(args) => send::run(args, &port),
        Action::Listen(args) => listen::run(args, &port),
        Action::Configure(args) => configure::run(args, &port),
        Action::Stop => {
            // Without this a service would key again for its next turn. The key drops even if it fails.
            let queue = desk::ask(&port, &DeskRequest::Stop);
            port.named(port.visiting().and_then(Host::connect_and_stop))?;
            if queue?.is_some() {
                note!(
                    "the service keeps its queue, and sends again after `station send` or Resume on its page"
                );
            }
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
