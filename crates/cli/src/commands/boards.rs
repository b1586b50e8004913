use crate::options::fpga_error;
use meteorgram_fpga::{Board, Contents, Options, ReceiverKind};
use meteorgram_protocol::terminal_safe;
use serde_json::json;
use std::path::PathBuf;

/// List the boards and the station that each gets, or print one board's file
#[derive(clap::Args)]
pub struct Args {
    /// Print this board's file, as a start for your own. A file of your own is checked first
    #[arg(value_name = "NAME")]
    board: Option<PathBuf>,
    /// Print one JSON object a board
    #[arg(long)]
    json: bool,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let named = args.board.map(Board::find).transpose().map_err(fpga_error)?;
    match named {
        Some(board) if args.json => say_json(&board),
        Some(board) => board
            .text()
            .lines()
            .try_for_each(|line| say!("{}", terminal_safe(&line.replace('\t', " ")))),
        None if args.json => Board::all().iter().try_for_each(say_json),
        None => {
            say!("{:<20}{:<13}{:<8}Station", "Board", "FPGA", "Clock")?;
            Board::all().iter().try_for_each(say_row)
        }
    }
}

fn say_row(board: &Board) -> anyhow::Result<()> {
    let alias = board.alias().map(|alias| format!(" ({alias})")).unwrap_or_default();
    let name = format!("{}{alias}", board.name());
    let fpga = format!("{} {}", board.device().family, board.device().name);
    let clock = format!("{} MHz", f64::from(board.clock_hz()) / 1e6);
    say!("{name:<20}{fpga:<13}{clock:<8}{}", Contents::choose(board, &Options::default())?)
}

fn say_json(board: &Board) -> anyhow::Result<()> {
    let contents = Contents::choose(board, &Options::default())?;
    let object = json!({
        "name": board.name(),
        "alias": board.alias(),
        "description": board.description(),
        "family": board.device().family.to_string(),
        "device": board.device().name,
        "clock_hz": board.clock_hz(),
        "receiver": ReceiverKind::of(&contents.receiver).to_string(),
        "receivers": contents.receivers().map(|it| ReceiverKind::of(&it).to_string()).collect::<Vec<_>>(),
        "profiles": contents.receivers().map(|it| it.mode().name()).collect::<Vec<_>>(),
        "addresses": contents.receiver.addresses(),
        "transmitter": contents.transmitter,
        "commands": contents.commands,
    });
    say!("{}", meteorgram_network::json_line(&object)?)
}
