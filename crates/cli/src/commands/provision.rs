use super::station::port::Port;
use crate::console::{counted, progress};
use crate::exit::usage;
use crate::options::{ReceiverOptions, fpga_error, spare};
use anyhow::{Context, ensure};
use meteorgram_files::{Access, Draft, FileError};
use meteorgram_fpga::{Board, Loader};
use meteorgram_network::{Network, StationPad};
use meteorgram_protocol::listed;
use meteorgram_provision::Contents;
use std::path::{Path, PathBuf};

/// Make the flash image of a standalone station: its settings, clips, alarm and pad
#[derive(clap::Args)]
#[command(group = clap::ArgGroup::new("target").required(true).multiple(true))]
#[command(after_help = "Examples:
  meteorgram provision --board icebreaker --network village.toml --port /dev/ttyUSB1
  meteorgram provision --board ecp5 --network village.toml -o village.img --load")]
pub struct Args {
    /// A name from `meteorgram boards`, or a board file of your own
    #[arg(long, value_name = "NAME")]
    board: PathBuf,
    /// The image's file, which holds the pad's secrets
    #[arg(short, long, value_name = "FILE", group = "target")]
    output: Option<PathBuf>,
    /// Write it through this serial port of a running station, which reads it back
    #[arg(long, group = "target")]
    port: Option<String>,
    /// The speed that the station was built with
    #[arg(long, default_value_t = 115_200, value_parser = clap::value_parser!(u32).range(1..))]
    baud: u32,
    /// Write the file with the board's loader; openFPGALoader reads it back
    #[arg(long, requires = "output", conflicts_with = "port")]
    load: bool,
    /// The receiving pad: a name in the network file, or a path [default: the file's only one]
    #[arg(long)]
    pad: Option<PathBuf>,
    #[command(flatten)]
    receiver: ReceiverOptions,
}

fn pad(network: &mut Network, given: Option<&Path>) -> anyhow::Result<Option<StationPad>> {
    if let Some(given) = given {
        let name = network.adopt_pad(given).map_err(usage)?;
        let pad = network.station_pad(&name)?;
        return pad
            .map(Some)
            .with_context(|| format!("pad {name:?} is a sending copy; give the .receive.pad"));
    }
    let mut pads = Vec::new();
    for (name, _) in network.pads() {
        pads.extend(network.station_pad(name)?.map(|pad| (name, pad)));
    }
    let names = listed(pads.iter().map(|(name, _)| name), " and ");
    ensure!(
        pads.len() < 2,
        usage(format!("a station holds one pad; choose among {names} with --pad"))
    );
    Ok(pads.pop().map(|(_, pad)| pad))
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let board = Board::find(&args.board).map_err(fpga_error)?;
    let area = board.standalone_area().map_err(fpga_error)?;
    let (mut network, settings) = args.receiver.load()?;
    let pad = pad(&mut network, args.pad.as_deref())?;
    let (standalone, clock_hz) = (network.standalone(), board.clock_hz());
    let loaders =
        args.output.as_deref().map(|path| Loader::for_image(&board, path)).unwrap_or_default();
    if args.load {
        loaders
            .first()
            .context("no loader is known for this board's image; use --port")?
            .check()?;
    }
    if let Some(path) = &args.output {
        let given = [&args.receiver.air.network, &args.pad].into_iter().flatten();
        spare(given.chain(standalone.clips.values()).chain(network.pad_paths()), "-o", path)?;
    }
    let image =
        Contents { network: &network, settings: &settings, pad: pad.as_ref(), area, clock_hz }
            .image()?;
    for number in standalone.alarm.iter().filter(|number| !standalone.clips.contains_key(number)) {
        warning!("voice message {number} starts the alarm, and has no clip");
    }
    if pad.is_some() && !network.accept_only_protected {
        warning!("unprotected alerts sound too; set accept_only_protected in the network file");
    }
    let pages = pad.map(|pad| counted(pad.pages.iter().flatten().count() as u64, "unspent page"));
    say!(
        "{} bytes: {} of {:.1} s in all, with room for {:.0} s more; {}",
        image.bytes.len(),
        counted(standalone.clips.len() as u64, "clip"),
        image.speech_s,
        image.free_s.floor(),
        pages.map_or("no pad".into(), |pages| format!("a pad with {pages}")),
    )?;

    if let Some(path) = &args.output {
        let write =
            || Draft::replace(path, Access::Private)?.holding(&image.bytes)?.commit_durably();
        write().map_err(|error| FileError::unwritable(path, &error))?;
    }
    if let Some(name) = args.port {
        let port = Port { name, baud: args.baud };
        let (mut host, bar) =
            (port.connect()?, progress("writing", Some(image.bytes.len() as u64)));
        // What can be known beforehand, so that the old image is not erased for nothing.
        port.named(host.want(network.mode(), network.bit_rate).and(host.check_room(&settings)))?;
        host.provision(&image.bytes, |bytes| bar.inc(bytes as u64)).context(port.name)?;
        return say!("written and read back; the station is ready");
    }
    for loader in &loaders {
        note!("{}: {loader}", if args.load { "running" } else { "load it with" });
        if args.load {
            loader.run()?;
        }
    }
    Ok(())
}
