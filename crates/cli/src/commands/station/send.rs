use super::desk;
use super::port::{Port, adopt};
use crate::console::{counted, progress};
use crate::exit::usage;
use crate::interrupt;
use crate::options::{MessageOptions, SenderOptions, units};
use anyhow::{bail, ensure};
use meteorgram_protocol::serial::{Airtime, Order, Report};
use meteorgram_protocol::{AirMode, Flag, Sequence};
use meteorgram_service::{DeskAnswer, DeskRequest};
use std::time::Duration;

/// What a transceiver may need between its key line and full power.
const SWITCHING: Duration = Duration::from_millis(100);

/// Put a message on the air. The station repeats it by itself, and drops the key when the time is up
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    message: MessageOptions,
    #[command(flatten)]
    sender: SenderOptions,
    /// Send whole frames until this many seconds are filled
    #[arg(long, value_name = "S", default_value = "60", value_parser = units::seconds)]
    duration: f64,
    /// How often the frame is sent, in place of a duration
    #[arg(long, value_name = "N", conflicts_with = "duration")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    repeats: Option<u32>,
    /// Wait for the end. Ctrl-C then stops the transmission
    #[arg(long)]
    wait: bool,
}

/// The address to call when neither `--flag` nor a network file names one.
fn own_address(report: &Report) -> anyhow::Result<Flag> {
    match report.settings.addresses.flags() {
        &[only] => Ok(only),
        flags if flags.contains(&Flag::DEFAULT) => Ok(Flag::DEFAULT),
        _ => Err(usage(format!(
            "say which address to call with --flag; the station listens on {}",
            super::status::addresses(report)
        ))),
    }
}

pub fn run(mut args: Args, port: &Port) -> anyhow::Result<()> {
    let mut host = port.visit()?;
    adopt(&mut args.sender.air, &host);
    let network = args.sender.air.load()?;
    let (message, bit_rate) =
        (args.message.message(&network, args.sender.capacity(&network))?, network.bit_rate);
    let mode = network.mode();
    port.named(host.check_transmitter().and(host.want(mode, bit_rate)))?;
    let in_use = host.report().build.mode;
    ensure!(
        mode == in_use || !host.line().is_guest(),
        "{}: the program that holds the port listens in the {in_use} profile",
        port.name
    );
    port.advised(host.check_choice(mode))?;
    if args.sender.flag.is_none() && args.sender.air.network.is_none() {
        args.sender.flag = Some(own_address(host.report())?.to_string());
    }
    let details = port.named(host.details())?;
    let lead = details.map(|details| details.key_times.durations(bit_rate)[0]).unwrap_or_default();
    let asked_bytes = (args.duration * f64::from(bit_rate.bits_per_second()) / 8.0).round() as u64;
    Airtime::bytes(asked_bytes, bit_rate).map_err(usage)?;

    let frame = args.sender.frame(&network, &message, args.message.compression())?;
    let repeats = args.repeats.map_or(frame.copies_filling(args.duration), u64::from);
    let airtime = Airtime::copies(&frame, repeats).map_err(usage)?;
    if mode != AirMode::Coded
        && lead < SWITCHING
        && airtime.duration(bit_rate) < 2 * frame.air_time() + SWITCHING
    {
        warning!(
            "a radio that is slow to key up may leave no whole frame of so short a transmission"
        );
    }
    let summary = format!(
        "{} #{} to {}: {} of {:.1} ms, {:.1} s on the air",
        message.format_name(),
        frame.body().status().sequence(),
        frame.flag(),
        counted(repeats, "frame"),
        frame.air_time().as_secs_f64() * 1e3,
        airtime.duration(bit_rate).as_secs_f64(),
    );
    if args.wait {
        interrupt::catch();
    }
    let sequence = Sequence::wrapping(frame.body().status().sequence());
    let request = DeskRequest::Send {
        flag: frame.flag(),
        body: frame.body().as_bytes().into(),
        plain: args
            .message
            .compression()
            .body(&message, mode, sequence, usize::MAX)?
            .as_bytes()
            .into(),
        pad: args.sender.pad.as_deref().map(|pad| network.clone().adopt_pad(pad)).transpose()?,
        seconds: airtime.duration(bit_rate).as_secs_f64(),
    };
    if let Some(DeskAnswer::Waiting(id)) = desk::ask(port, &request)? {
        drop(host);
        say!("{summary}, as alert {id} of the service's queue")?;
        return desk::follow(port, id, args.wait);
    }
    if in_use != mode {
        port.advised(host.choose(mode))?;
        note!("{}: the station now sends and listens in the {mode} profile", port.name);
    }
    port.named(host.send(Order::new(frame, airtime)))?;
    say!("{summary}")?;

    let _bar = args.wait.then(|| progress("sending", None));
    while args.wait && !port.named(host.has_sent())? {
        if interrupt::requested() {
            port.named(host.stop())?;
            bail!("interrupted; the station is off the air");
        }
    }
    Ok(())
}
