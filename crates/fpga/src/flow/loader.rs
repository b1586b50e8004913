//! Loads a bitstream with openFPGALoader.

use super::steps::quote;
use super::tool::Tool;
use crate::{Board, Family, FpgaError};
use std::ffi::OsString;
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fmt, io};

/// An openFPGALoader command. It displays as a shell takes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loader {
    arguments: Vec<OsString>,
}

impl Loader {
    /// The command for the bitstream that a build leaves in `folder`, if the board's file names a
    /// loader. With `flash` it outlasts a power cut, as it always does on iCE40.
    pub fn new(board: &Board, folder: &Path, flash: bool) -> Option<Self> {
        let family = board.device().family;
        let mut arguments = vec!["-b".into(), board.loader.as_ref()?.into()];
        if flash && family == Family::Ecp5 {
            arguments.push("-f".into());
        }
        let like_an_option = folder.to_string_lossy().starts_with('-');
        let here = Path::new(if like_an_option { "." } else { "" });
        arguments.push(here.join(folder).join(family.bitstream_file()).into());
        Some(Self { arguments })
    }

    /// Checks that openFPGALoader is installed, which is best known before a long build.
    pub fn check(&self) -> Result<(), FpgaError> {
        Tool::Loader.find().map(drop)
    }

    /// Runs it. All that it prints goes to standard error.
    pub fn run(&self) -> Result<(), FpgaError> {
        let tool = Tool::Loader;
        let program = tool.find()?;
        let mut command = Command::new(&program.path);
        command.args(&self.arguments).stdin(Stdio::null()).stdout(io::stderr());
        let status = command.status().map_err(|error| program.cannot_start(&error))?;
        if !status.success() {
            let cause =
                format!("{status}; is the board plugged in, and may you use its USB device?");
            return Err(FpgaError::ToolFailed { tool, cause, log: None });
        }
        Ok(())
    }
}

impl fmt::Display for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Tool::Loader)?;
        self.arguments.iter().try_for_each(|word| write!(f, " {}", quote(&word.to_string_lossy())))
    }
}
