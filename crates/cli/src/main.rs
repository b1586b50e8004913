//! The `meteorgram` command: arguments in, words out.

#[macro_use]
mod console;
mod commands;
mod exit;
mod options;

use clap::{Parser, Subcommand};
use std::process::ExitCode;

/// An open modem for meteor-burst radio: FPGA gateware generator, simulator and SDR decoder.
#[derive(Parser)]
#[command(name = "meteorgram", version)]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    Plan(commands::plan::Args),
    Completions(commands::completions::Args),
}

fn run(command: Command) -> anyhow::Result<()> {
    match command {
        Command::Plan(args) => commands::plan::run(args),
        Command::Completions(args) => commands::completions::run(args),
    }
}

fn main() -> ExitCode {
    exit::report(Cli::try_parse().map_err(Into::into).and_then(|cli| run(cli.command)))
}
