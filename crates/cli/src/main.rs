//! The `meteorgram` command: arguments in, words out.

#[macro_use]
mod console;
mod alerts;
mod commands;
mod exit;
mod interrupt;
mod options;
mod stall;

use clap::{CommandFactory, Parser, Subcommand};
use std::process::ExitCode;

/// An open modem for meteor-burst radio: FPGA gateware generator, simulator and SDR decoder.
#[derive(Parser)]
#[command(name = "meteorgram", bin_name = "meteorgram", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Sim(commands::sim::Args),
    Emit(commands::emit::Args),
    Build(commands::build::Args),
    Boards(commands::boards::Args),
    Provision(commands::provision::Args),
    Station(commands::station::Args),
    #[cfg(unix)]
    SimulateBoard(commands::simulate_board::Args),
    Serve(Box<commands::serve::Args>),
    Plan(commands::plan::Args),
    Tx(commands::tx::Args),
    Rx(commands::rx::Args),
    Channel(commands::channel::Args),
    Delivery(commands::delivery::Args),
    Network(commands::network::Args),
    Pad(commands::pad::Args),
    Trial(commands::trial::Args),
    Study(commands::study::Args),
    TextTable(commands::text_table::Args),
    Completions(commands::completions::Args),
}

fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Sim(args) => commands::sim::run(args),
        Command::Emit(args) => commands::emit::run(args),
        Command::Build(args) => commands::build::run(args),
        Command::Boards(args) => commands::boards::run(args),
        Command::Provision(args) => commands::provision::run(args),
        Command::Station(args) => commands::station::run(args),
        #[cfg(unix)]
        Command::SimulateBoard(args) => commands::simulate_board::run(args),
        Command::Serve(args) => commands::serve::run(*args),
        Command::Plan(args) => commands::plan::run(args),
        Command::Tx(args) => commands::tx::run(args),
        Command::Rx(args) => commands::rx::run(args),
        Command::Channel(args) => commands::channel::run(args),
        Command::Delivery(args) => commands::delivery::run(args),
        Command::Network(args) => commands::network::run(args),
        Command::Pad(args) => commands::pad::run(args),
        Command::Trial(args) => commands::trial::run(args),
        Command::Study(args) => commands::study::run(args),
        Command::TextTable(args) => commands::text_table::run(args),
        Command::Completions(args) => commands::completions::run(args, Cli::command()),
    }
}

fn main() -> ExitCode {
    exit::report(Cli::try_parse().map_err(Into::into).and_then(|cli| run(cli.command)))
}
