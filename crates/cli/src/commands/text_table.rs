use crate::console::counted;
use crate::options::spare;
use meteorgram_files::{read_text, write_atomic};
use meteorgram_protocol::compression::TextTable;
use std::path::PathBuf;

/// Training takes some 100 times this much memory.
const MAX_SAMPLE_BYTES: usize = 4 << 20;

/// Rebuild the table of the text compression from sample text, for maintainers
#[derive(clap::Args)]
#[command(after_help = "Example:
  meteorgram text-table train.txt crates/protocol/text/samples.txt -o crates/protocol/text/table-1.bin")]
pub struct Args {
    /// Text files with one sentence or message a line
    #[arg(value_name = "FILE", required = true)]
    samples: Vec<PathBuf>,
    /// The table to write
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    spare(&args.samples, "-o", &args.output)?;
    let mut text = String::new();
    for path in &args.samples {
        let room = MAX_SAMPLE_BYTES.saturating_sub(text.len());
        text = text + read_text(path, room as u64)?.text() + "\n";
    }
    let bytes = TextTable::train(text.lines()).to_bytes();
    write_atomic(&args.output, &bytes)?;
    let is_first = bytes == TextTable::first().to_bytes();
    let which = if is_first { "the same as" } else { "not" };
    say!("{}, {which} table 1 of the air interface", counted(bytes.len() as u64, "byte"))
}
