//! How the program ends: 0 done, 1 failed, 2 wrong usage.

use crate::console::ClosedPipe;
use meteorgram_recording::Error::{BadOption, Io};
use std::fmt::{self, Display};
use std::io::ErrorKind::BrokenPipe;
use std::process::ExitCode;

#[derive(Debug)]
struct Usage(String);

impl Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// An error in the command line that clap cannot see. It exits with 2, and any other error with 1.
pub fn usage(cause: impl Display) -> anyhow::Error {
    Usage(cause.to_string()).into()
}

pub fn report(result: anyhow::Result<()>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    let recording = match error.downcast_ref() {
        Some(meteorgram_sdr::Error::Recording(cause)) => Some(cause),
        _ => error.downcast_ref(),
    };
    let unread = matches!(recording, Some(Io { cause, .. }) if cause.kind() == BrokenPipe);
    if unread || error.is::<ClosedPipe>() {
        return ExitCode::SUCCESS;
    }
    match error.downcast_ref::<clap::Error>() {
        Some(help) if !help.use_stderr() => {
            // Help that nobody reads is no failure.
            let _ = help.print();
            ExitCode::SUCCESS
        }
        Some(wrong) => {
            note!("{}", wrong.render());
            ExitCode::from(2)
        }
        None => {
            note!("error: {}", with_causes(&error));
            ExitCode::from(if error.is::<Usage>() || matches!(recording, Some(BadOption(_))) {
                2
            } else {
                1
            })
        }
    }
}

/// Most library errors quote their source already, and it is not said twice.
fn with_causes(error: &anyhow::Error) -> String {
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), |words, cause| {
        if words.contains(&cause) { words } else { format!("{words}: {cause}") }
    })
}
