//! Finds and runs the outside programs.

use super::Tool;
use super::shell::TEMPORARY_FOLDER;
use crate::FpgaError;
use std::env;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

/// The most lines of a log that an error quotes.
const QUOTED_LINES: usize = 5;

impl Tool {
    /// Its variable if that is set, else its own name on the `PATH`, else YoWASP's.
    pub(crate) fn find(self) -> Result<Program, FpgaError> {
        let path = match env::var_os(self.variable()).filter(|value| !value.is_empty()) {
            Some(given) => locate(Path::new(&given))
                .ok_or(FpgaError::WrongOverride { tool: self, program: given.into() })?,
            None => [self.to_string(), format!("yowasp-{self}")]
                .iter()
                .find_map(|name| locate(Path::new(name)))
                .ok_or(FpgaError::MissingTool { tool: self })?,
        };
        Ok(Program { tool: self, path })
    }
}

/// The path is absolute, because the tools run in the build folder.
fn locate(program: &Path) -> Option<PathBuf> {
    std::path::absolute(which::which(program).ok()?).ok()
}

/// A tool that has been found.
#[derive(Clone, Debug)]
pub(crate) struct Program {
    pub tool: Tool,
    pub path: PathBuf,
}

impl Program {
    /// Runs in `folder`, since YoWASP sees little else, and keeps all that it prints in `log`.
    pub fn run(&self, arguments: &[String], folder: &Path, log: &Path) -> Result<(), FpgaError> {
        let output = File::create(log).map_err(FpgaError::io(log))?;
        let errors = output.try_clone().map_err(FpgaError::io(log))?;
        let mut command = Command::new(&self.path);
        command.args(arguments).current_dir(folder).envs([TEMPORARY_FOLDER]).stdin(Stdio::null());
        let status = command.stdout(output).stderr(errors).status();
        let status = status.map_err(|error| self.cannot_start(&error))?;
        if status.success() {
            return Ok(());
        }
        let text = read_log(log);
        let lines: Vec<_> = text.lines().filter(|line| !line.trim().is_empty()).collect();
        let first_error = lines.iter().position(|line| line.contains("ERROR"));
        let start = first_error.unwrap_or(lines.len().saturating_sub(QUOTED_LINES));
        let quoted = lines[start..].iter().take(QUOTED_LINES);
        let cause = quoted.fold(status.to_string(), |cause, line| format!("{cause}\n  {line}"));
        Err(FpgaError::ToolFailed { tool: self.tool, cause, log: Some(log.into()) })
    }

    pub fn cannot_start(&self, error: &std::io::Error) -> FpgaError {
        let cause = format!("cannot start {}: {error}", self.path.display());
        FpgaError::ToolFailed { tool: self.tool, cause, log: None }
    }

    /// Changes when the program is replaced.
    pub fn identity(&self) -> impl std::hash::Hash {
        let metadata = fs::metadata(&self.path).ok();
        (self.path.clone(), metadata.map(|file| (file.len(), file.modified().ok())))
    }
}

pub(super) fn read_log(log: &Path) -> String {
    String::from_utf8_lossy(&fs::read(log).unwrap_or_default()).into_owned()
}
