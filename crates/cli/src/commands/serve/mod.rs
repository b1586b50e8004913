mod printer;
mod sending;

use super::station::port::{Port, settings};
use crate::alerts::AlertOptions;
use crate::exit::usage;
use crate::options::{EngineName, InputOptions, LayoutOptions, ReceiverOptions, units};
use anyhow::Context;
use meteorgram_network::Network;
use meteorgram_protocol::Settings;
use meteorgram_service::{Board, Config, Radio, Stream};
use sending::{PlayerOptions, QueueOptions};
use signal_hook::consts::TERM_SIGNALS;
use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

/// Run a station unattended, with a log, a send queue, alarms and a page for the operator
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("radio").required(true).multiple(true))]
#[command(after_help = "Examples:
  meteorgram serve --port /dev/ttyUSB1 --network valley.toml --log alerts.db
  arecord -q -f S16_LE -r 48000 | meteorgram serve --input - --log alerts.db --expect-heartbeat 3600
  meteorgram serve --play 'aplay -q' --rigctld 127.0.0.1:4532 --drop-dir outbox --heartbeat 900")]
pub struct Args {
    /// A station's serial port, such as /dev/ttyUSB1
    #[arg(long, value_name = "SERIAL", group = "radio", help_heading = "Radio")]
    #[arg(conflicts_with_all = ["input", "play"])]
    port: Option<String>,
    /// The speed that the station was built with
    #[arg(long, default_value_t = 115_200, help_heading = "Radio")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,
    /// A recording or a stream of samples to receive; - is standard input
    #[arg(long, value_name = "RECORDING", group = "radio", help_heading = "Radio")]
    input: Option<PathBuf>,
    /// What runs the receiver on it; all give the same result
    #[arg(long, value_enum, default_value_t, help_heading = "Radio")]
    engine: EngineName,
    #[command(flatten)]
    player: PlayerOptions,
    /// The SQLite file of all alerts, which is made if it is missing
    #[arg(long, value_name = "FILE", default_value = "meteorgram.db")]
    log: PathBuf,
    /// Where the page is served. Other machines need the secret to read it
    #[arg(long, value_name = "ADDRESS:PORT", default_value = "127.0.0.1:8073", value_parser = address)]
    listen: SocketAddr,
    /// The file of the secret, which is made if it is missing [default: the log's name with .secret]
    #[arg(long, value_name = "FILE")]
    secret_file: Option<PathBuf>,
    /// Raise an alarm when no heartbeat or other message has come for this many seconds
    #[arg(long, value_name = "S", value_parser = units::duration, help_heading = "Alerts")]
    expect_heartbeat: Option<Duration>,
    /// Run this shell command when an alarm begins or ends; its name is in $METEORGRAM_ALARM
    #[arg(long, value_name = "COMMAND", help_heading = "Alerts")]
    on_alarm: Option<OsString>,
    #[command(flatten)]
    alerts: AlertOptions,
    #[command(flatten)]
    queue: QueueOptions,
    #[command(flatten)]
    layout: LayoutOptions,
    #[command(flatten)]
    receiver: ReceiverOptions,
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let numeric = text.trim().replacen("localhost:", "127.0.0.1:", 1);
    numeric.parse().map_err(|_| "give an address and a port, such as 127.0.0.1:8073 or [::]:8073")
}

impl Args {
    /// The network, its radio, and whether that can send.
    fn radio(&self) -> anyhow::Result<(Network, Radio, bool)> {
        let Some(name) = self.port.clone() else {
            let (network, settings) = self.receiver.load()?;
            let stream = self
                .input
                .clone()
                .map(|input| self.stream(input, &network, settings))
                .transpose()?;
            let player = self.player.player(&network)?;
            let can_send = player.is_some();
            return Ok((network, Radio::Host(stream, player.map(Box::new)), can_send));
        };
        let port = Port { name, baud: self.baud };
        let mut host = port.hold()?;
        let (network, settings) = settings(self.receiver.clone(), &port, &mut host)?;
        let can_send = host.report().build.transmitter;
        Ok((
            network,
            Radio::Board(Board { port: port.name, baud: port.baud, host, settings }.into()),
            can_send,
        ))
    }

    fn stream(
        &self,
        input: PathBuf,
        network: &Network,
        settings: Settings,
    ) -> anyhow::Result<Stream> {
        let input = InputOptions { input, layout: self.layout.clone() };
        // A name that leads nowhere is a mistake, and no stream that may yet come.
        let is_file = !input.is_stdin()
            && !input.input.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
        if is_file {
            input.open()?;
        }
        let (name, air, network) = (input.name(), self.receiver.air.clone(), network.clone());
        let open = move || {
            let recording = input.open().map_err(|error| error.to_string())?;
            let mode = input.mode(&recording, &air, &network);
            Ok((recording, mode))
        };
        Ok(Stream { name, is_file, open: Box::new(open), engine: self.engine.engine()?, settings })
    }
}

/// A flag that every signal which asks the program to end will set, however often it comes.
fn catch_signals() -> anyhow::Result<&'static AtomicBool> {
    let (stop, mut signals) = (Arc::new(AtomicBool::new(false)), TERM_SIGNALS.to_vec());
    #[cfg(unix)]
    {
        use signal_hook::consts::{SIGALRM, SIGHUP, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ};
        signals.extend([SIGHUP, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU]);
        // A limit on the size of files is then a failed write, like a full disk.
        signal_hook::flag::register(SIGXFSZ, Arc::default())?;
    }
    for signal in signals {
        signal_hook::flag::register(signal, stop.clone()).context("cannot catch signals")?;
    }
    Ok(&**Box::leak(Box::new(stop)))
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (network, radio, can_send) = args.radio()?;
    let mut network = args.alerts.apply(network)?;
    if !can_send && args.queue.needs_transmitter() {
        return Err(usage("sending needs --play, or a station that has a transmitter"));
    }
    let sending = can_send.then(|| args.queue.sending(&mut network)).transpose()?;
    let (printer, report) = printer::start(args.alerts.json)?;
    let config = Config {
        network,
        secret_file: args.secret_file.unwrap_or_else(|| args.log.with_added_extension("secret")),
        log: args.log,
        listen: args.listen,
        on_alert: args.alerts.on_alert.clone(),
        on_alarm: args.on_alarm,
        time_limit: args.alerts.time_limit(),
        cap_folder: args.alerts.cap_folder()?,
        expect_heartbeat: args.expect_heartbeat,
        sending,
        report,
    };
    let outcome = meteorgram_service::run(config, radio, catch_signals()?);
    printer.finish();
    Ok(outcome?)
}
