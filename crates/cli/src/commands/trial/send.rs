use super::SetupOptions;
use crate::console::progress;
use crate::exit::usage;
use crate::interrupt;
use crate::options::{AirOptions, SampleOptions, units};
use anyhow::ensure;
use meteorgram_study::trial::{Sender, UtcTime};

/// Send frames that carry the date, the time and a known fill
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("clock").required(true))]
#[command(after_help = "Examples:
  meteorgram trial send --live | aplay
  meteorgram trial send --start 2027-03-01T06:00:00Z --duration 600 -o trial.wav")]
pub struct Args {
    /// Date the frames by the system's clock; for a pipe that plays them at once
    #[arg(long, group = "clock")]
    live: bool,
    /// When the first sample will be on the air, such as 2027-03-01T06:00:00Z
    #[arg(long, value_name = "TIME", group = "clock")]
    start: Option<UtcTime>,
    /// Send whole frames until this many seconds are filled [default: until Ctrl-C]
    #[arg(long, value_name = "S", value_parser = units::seconds)]
    duration: Option<f64>,
    #[command(flatten)]
    setup: SetupOptions,
    #[command(flatten)]
    air: AirOptions,
    /// The address to call, as a flag or a name in the network file [default: 0x46B213E7]
    #[arg(long, visible_alias = "to", help_heading = "Network")]
    flag: Option<String>,
    #[command(flatten)]
    samples: SampleOptions,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (network, output) = (args.air.load()?, &args.samples.output);
    if args.live && !output.is_stdout() {
        return Err(usage("--live is for a pipe to a radio; give a file's --start"));
    }
    if args.duration.is_none() && !output.is_stdout() {
        return Err(usage("a file needs a --duration"));
    }
    let flag = match &args.flag {
        Some(name) => network.address(name).map_err(usage)?,
        None => network.sole_address().map_err(|error| usage(format!("{error}; use --flag")))?,
    };
    let setup = args.setup.setup(network.mode(), network.bit_rate, flag)?;
    let start = args.start.unwrap_or_else(UtcTime::now);
    let mut sender = Sender::new(setup, start)?;
    interrupt::catch();
    let (mut transmitter, mut writer, _) = args.samples.create(&network)?;
    let bits = args.duration.map(|seconds| sender.bits_filling(seconds));
    bits.map_or(Ok(()), |bits| writer.announce(transmitter.samples_for(bits)))?;
    note!("sending from {start}, with {setup}");

    let (bar, mut sent) = (progress("sending", bits), 0);
    while Some(sent) != bits && !interrupt::requested() {
        let frame = sender.next_frame(args.live.then(UtcTime::now))?;
        transmitter.send(&frame, &mut writer)?;
        sent += frame.bits().len() as u64;
        bar.set_position(sent);
    }
    drop(bar);
    let name = output.name();
    ensure!(Some(sent) == bits || output.is_stdout(), "interrupted; {name} is not written");
    writer.finish()?;
    note!("{name}: {:.1} s", sender.sent_s());
    Ok(())
}
