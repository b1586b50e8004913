use anyhow::ensure;
use meteorgram_network::{MAX_PAD_PAGES, PadRole, PadStatus, create_pad};
use meteorgram_protocol::terminal_safe;
use std::path::{Path, PathBuf};

/// Make one-time pads, and show how much of them is left
#[derive(clap::Args)]
pub struct Args {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Make NAME.send.pad and NAME.receive.pad, each with its record, from the system's randomness
    Create {
        /// The start of the files' names, which may include a folder
        name: PathBuf,
        /// How many messages the pad carries
        #[arg(long, value_name = "N", default_value_t = 1000)]
        #[arg(value_parser = clap::value_parser!(u32).range(1..=i64::from(MAX_PAD_PAGES)))]
        pages: u32,
    },
    /// Check pads and their records, and count the pages left
    Status {
        /// .send.pad or .receive.pad files
        #[arg(required = true)]
        pads: Vec<PathBuf>,
    },
}

pub fn run(args: Args) -> anyhow::Result<()> {
    match args.action {
        Action::Create { name, pages } => {
            let files = create_pad(&name, pages)?;
            note!("Move the sending copy to the one station that sends, and keep no copy of it.");
            note!("Carry the receiving copy to the others. Each goes with its .used file.");
            status(&[files.send, files.receive])
        }
        Action::Status { pads } => status(&pads),
    }
}

/// Shows every sound pad, also after one that is not.
fn status(pads: &[impl AsRef<Path>]) -> anyhow::Result<()> {
    let mut faults = Vec::new();
    for path in pads.iter().map(AsRef::as_ref) {
        match PadStatus::read(path) {
            Ok(pad) => {
                say!("{}", terminal_safe(&format!("{}: {}", path.display(), describe(&pad))))?
            }
            Err(fault) => faults.push(fault.to_string()),
        }
    }
    ensure!(faults.is_empty(), "{}", faults.join("\n"));
    Ok(())
}

pub fn describe(pad: &PadStatus) -> String {
    let PadStatus { role, id, pages, used, exposed, .. } = pad;
    let role = if *role == PadRole::Send { "sending" } else { "receiving" };
    let access = if *exposed { "; other users of this machine can read it" } else { "" };
    format!("{role} copy of {id}, {} of {pages} pages left{access}", pages - used)
}
