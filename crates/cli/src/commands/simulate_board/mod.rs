mod standalone;

use crate::exit::usage;
use crate::interrupt;
use crate::options::{GatewareOptions, units};
use anyhow::{Context, ensure};
use meteorgram_modem::station::{Board, Line, PseudoTerminal};
use meteorgram_recording::{ReadOptions, Recording, Writer};
use meteorgram_sdr::BoardRadio;
use meteorgram_simulator::Simulator;
use std::cell::RefCell;
use std::path::PathBuf;
use std::time::Duration;

/// Run a board's gateware in the simulator, with its serial port on a pseudo-terminal
#[derive(clap::Args)]
#[command(after_help = "It prints the port's name, and runs until Ctrl-C. Example:
  meteorgram simulate-board --board icebreaker --loop-back
  meteorgram station --port /dev/pts/3 send --text FLOOD
  meteorgram station --port /dev/pts/3 listen")]
pub struct Args {
    /// A name from `meteorgram boards`, or a board file of your own
    #[arg(long, value_name = "NAME", default_value = "icebreaker")]
    board: PathBuf,
    /// A recording that the board's radio hears once
    #[arg(long, value_name = "RECORDING")]
    input: Option<PathBuf>,
    /// The seconds on the board's clock before that begins
    #[arg(long, value_name = "S", default_value = "1", value_parser = delay, requires = "input")]
    delay: Duration,
    /// Let the board hear its own transmitter
    #[arg(long, conflicts_with = "input")]
    loop_back: bool,
    /// Record what the board sends while its key line is up, as for `tx`
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    /// End after this many seconds on the board's clock [default: at Ctrl-C]
    #[arg(long, value_name = "S", value_parser = units::duration)]
    duration: Option<Duration>,
    #[command(flatten)]
    parts: standalone::StandaloneOptions,
    #[command(flatten)]
    gateware: GatewareOptions,
}

fn delay(text: &str) -> Result<Duration, &'static str> {
    let seconds =
        text.trim().parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or("give seconds, 0 or more")
}

pub fn run(mut args: Args) -> anyhow::Result<()> {
    args.gateware.standalone |= args.parts.flash.is_some();
    let (station, _) = args.gateware.station(&args.board, None)?;
    let config = station.config();
    let mut radio = BoardRadio::new(config)?;
    if args.loop_back {
        ensure!(config.transmitter, usage("this station has no transmitter to hear"));
        radio.loop_back();
    }
    if let Some(path) = &args.input {
        let recording = Recording::open(path, &ReadOptions::default());
        let playing = recording.map_err(Into::into).and_then(|it| radio.play(it, args.delay));
        playing.with_context(|| path.display().to_string())?;
    }
    let record = |path| {
        let options = radio.write_options().filter(|_| config.transmitter);
        let options = options.ok_or_else(|| usage("this station has no DAC to record"))?;
        anyhow::Ok(Writer::create(path, &options)?)
    };
    let mut writer = args.output.as_ref().map(record).transpose()?;
    let radio = RefCell::new(radio);
    let exchange = |outgoing| radio.borrow_mut().exchange(outgoing);
    let machine = Simulator::new(station.design())?;
    let (surroundings, mut witness) = args.parts.surround(&station, &machine)?.unzip();
    let mut board = Board::new(machine, config, exchange)?;
    surroundings.into_iter().for_each(|parts| board.surround(parts));

    interrupt::catch();
    let mut terminal = PseudoTerminal::new().context("cannot make a pseudo-terminal")?;
    note!("{}: {}", station.board().name(), station.contents());
    note!("simulated until Ctrl-C, on this port:");
    say!("{}", terminal.name())?;
    while !interrupt::requested() && args.duration.is_none_or(|end| board.elapsed() < end) {
        terminal.serve(&mut board)?;
        let sent = radio.borrow_mut().take_sent()?;
        writer.iter_mut().try_for_each(|writer| writer.write(&sent))?;
        if let Some((witness, parts)) = witness.as_mut().zip(board.surroundings()) {
            witness.look(parts);
        }
    }
    let now = board.elapsed();
    witness
        .zip(board.surroundings())
        .map_or(Ok(()), |(witness, parts)| witness.finish(parts, now))?;
    Ok(writer.map_or(Ok(()), Writer::finish)?)
}
