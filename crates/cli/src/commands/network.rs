use super::pad::describe;
use crate::console::counted;
use crate::exit::usage;
use anyhow::ensure;
use meteorgram_files::write_atomic;
use meteorgram_network::{Network, network_file_text};
use meteorgram_protocol::{BookError, BookMethod, BookReport, Thresholds, terminal_safe};
use std::path::{Path, PathBuf};

/// Generate an address book, or check a network file
#[derive(clap::Args)]
#[command(visible_alias = "addresses")]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Write a network file whose addresses come from a seed, and report how far apart they are
    Generate {
        /// How many addresses; a longer book begins with the shorter one
        #[arg(long, value_name = "N")]
        count: usize,
        /// Any number that no network nearby uses; it gives the same book on every machine
        #[arg(long, value_name = "N")]
        seed: u64,
        /// bch, for up to 512 addresses, or the paper's m-sequence, for up to 31
        #[arg(long, default_value_t)]
        method: BookMethod,
        /// A new file [default: standard output]
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
    },
    /// Check a network file's addresses and pads, and that other stations' files agree with it
    Check {
        /// The network file
        file: PathBuf,
        /// The files of other stations, to compare with it
        #[arg(value_name = "OTHER_FILE")]
        others: Vec<PathBuf>,
    },
}

pub fn run(args: Args) -> anyhow::Result<()> {
    match args.action {
        Action::Generate { count, seed, method, output } => {
            generate(method, seed, count, output.as_deref().filter(|path| *path != Path::new("-")))
        }
        Action::Check { file, others } => check(&file, &others),
    }
}

fn generate(
    method: BookMethod,
    seed: u64,
    count: usize,
    path: Option<&Path>,
) -> anyhow::Result<()> {
    let book = method.generate(seed, count).map_err(|error| match error {
        BookError::Count { .. } => usage(error),
        _ => error.into(),
    })?;
    let command =
        format!("meteorgram network generate --method {method} --seed {seed} --count {count}");
    let text = format!("# {command}\n{}", network_file_text(&book));
    let report = BookReport::new(&book, Thresholds::default());
    let Some(path) = path else {
        note!("{report}");
        return crate::console::write_stdout(text.as_bytes());
    };
    // A network file soon holds names and texts that were typed by hand.
    ensure!(!path.is_file(), "{} exists already and is not overwritten", path.display());
    write_atomic(path, text.as_bytes())?;
    note!("wrote {}", path.display());
    say!("{report}")
}

fn check(path: &Path, others: &[PathBuf]) -> anyhow::Result<()> {
    let network = Network::load(path)?;
    let listening = network.settings().map_or("none chosen".into(), |settings| {
        let flags = settings.addresses.flags().iter();
        flags.map(ToString::to_string).collect::<Vec<_>>().join(", ")
    });
    let (plain, protected) = (network.capacity(false), network.capacity(true));
    let mut rows = vec![
        ("profile".into(), format!("{}, {} bit/s", network.mode(), network.bit_rate)),
        ("longest payload".into(), format!("{plain} bytes, {protected} with a pad")),
        ("listens on".to_owned(), listening),
    ];
    let report = network.book_report();
    let book_problems = report.problems.len() as u64;
    let mut problems = book_problems;
    for (name, status) in network.pads() {
        problems += u64::from(status.is_err());
        let state = status.map_or_else(|error| error.to_string(), |status| describe(&status));
        rows.push((format!("pad {name}"), state));
    }
    for other in others {
        let compared = Network::load(other)?;
        let differences = network.differences(&compared);
        let verdict = if differences.is_empty() { ": it agrees" } else { "" };
        rows.push(("compared with".into(), format!("{}{verdict}", other.display())));
        for difference in differences {
            problems += u64::from(difference.is_problem);
            let label = if difference.is_problem { "  problem" } else { "  difference" };
            rows.push((label.into(), difference.words));
        }
    }
    let rows = rows.iter().map(|(name, value)| terminal_safe(&format!("{name:31} {value}")) + "\n");
    let mut report = report.to_string();
    if problems > book_problems {
        // The book's own verdict, which is its last line, is not the file's.
        report.truncate(report.rfind('\n').map_or(0, |end| end + 1));
        report += &format!("{:31} {}", "verdict", counted(problems, "problem"));
    }
    let said = say!("{}{report}", String::from_iter(rows));
    ensure!(problems == 0, "{}: {}", path.display(), counted(problems, "problem"));
    said
}
