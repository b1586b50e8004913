//! Loads a bitstream with openFPGALoader.

use super::shell::quote;
use super::tool::Tool;
use crate::{Board, Family, FpgaError};
use std::ffi::OsString;
use std::fmt;
use std::io::{self, Read, Write};
use std::path::Path;
use std::process::{Command, ExitStatus, Stdio};

/// On iCE40 it prints one of these when a step fails, and still exits with 0.
const FAILURE_WORDS: [&str; 4] = ["FAIL", "Fail", "failed", "Error"];

/// An openFPGALoader command. It displays as a shell takes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Loader {
    arguments: Vec<OsString>,
    family: Family,
    /// Its name for the board.
    board: String,
}

impl Loader {
    /// The command for the bitstream that a build leaves in `folder`, if the board's file names a
    /// loader. With `flash` it outlasts a power cut, as it always does on iCE40.
    pub fn new(board: &Board, folder: &Path, flash: bool) -> Option<Self> {
        let family = board.device().family;
        let name = board.loader.clone()?;
        let mut arguments = vec!["-b".into(), name.clone().into()];
        if flash && family == Family::Ecp5 {
            arguments.push("-f".into());
        }
        let like_an_option = folder.to_string_lossy().starts_with('-');
        let here = Path::new(if like_an_option { "." } else { "" });
        arguments.push(here.join(folder).join(family.bitstream_file()).into());
        if family == Family::Ice40 {
            arguments.push("--verify".into());
        }
        // Their flash ships locked. On other boards a lock may guard a boot loader.
        if flash && name.starts_with("colorlight") {
            arguments.push("--unprotect-flash".into());
        }
        Some(Self { arguments, family, board: name })
    }

    /// The commands that write a standalone station's `image`, and leave the bitstream alone. None if that is not known to be safe.
    #[doc(hidden)]
    pub fn for_image(board: &Board, image: &Path) -> Vec<Self> {
        /// Where the OrangeCrab's bootloader puts its second part. It ignores an offset.
        const DFU_START: u32 = 0x10_0000;
        let (Some(name), Ok(area)) = (&board.loader, board.standalone_area()) else {
            return Vec::new();
        };
        let command = |words: &[&str], file: Option<&Path>| {
            let words = ["-b", name].into_iter().chain(words.iter().copied()).map(OsString::from);
            let arguments =
                words.chain(file.map(|file| Path::new(".").join(file).into())).collect();
            Self { arguments, family: board.device().family, board: name.clone() }
        };
        let start = format!("{:#x}", area.whole().start);
        let write = ["-f", "-o", &start, "--verify", "--unprotect-flash"];
        if name.eq_ignore_ascii_case("orangeCrab") {
            Vec::from_iter(
                (area.whole().start == DFU_START)
                    .then(|| command(&["--altsetting", "1"], Some(image))),
            )
        } else if name.starts_with("colorlight") {
            // With a file it locks the flash again, and the station could then not write.
            vec![command(&write, Some(image)), command(&write[4..], None)]
        } else {
            vec![command(&write[..4], Some(image))]
        }
    }

    /// Checks that openFPGALoader is installed, which is best known before a long build.
    pub fn check(&self) -> Result<(), FpgaError> {
        Tool::Loader.find().map(drop)
    }

    /// Runs it. All that it prints goes to standard error.
    pub fn run(&self) -> Result<(), FpgaError> {
        let tool = Tool::Loader;
        let program = tool.find()?;
        let (status, printed) =
            self.echoed(&program.path).map_err(|error| program.cannot_start(&error))?;
        let is_failure = |line: &&str| FAILURE_WORDS.iter().any(|word| line.contains(word));
        let fault = match printed.split(['\n', '\r']).find(is_failure) {
            _ if !status.success() => status.to_string(),
            Some(line) if self.family == Family::Ice40 => format!("it printed `{}`", line.trim()),
            _ => return Ok(()),
        };
        let cause = format!("{fault}; {}", self.advice(&printed, status));
        Err(FpgaError::ToolFailed { tool, cause, log: None })
    }

    fn echoed(&self, program: &Path) -> io::Result<(ExitStatus, String)> {
        let (mut output, writer) = io::pipe()?;
        let mut child = Command::new(program)
            .args(&self.arguments)
            .stdin(Stdio::null())
            .stdout(writer.try_clone()?)
            .stderr(writer)
            .spawn()?;
        let (mut printed, mut buffer) = (Vec::new(), [0; 4096]);
        loop {
            let piece = match output.read(&mut buffer) {
                Ok(0) => return Ok((child.wait()?, String::from_utf8_lossy(&printed).into())),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                count => &buffer[..count?],
            };
            printed.extend_from_slice(piece);
            // Loading goes on whether or not anyone reads this.
            let _ = io::stderr().write_all(piece);
        }
    }

    fn advice(&self, printed: &str, status: ExitStatus) -> &'static str {
        if printed.contains("block protection is set") {
            "the flash is locked; if nothing in it must stay, run the loader with --unprotect-flash"
        } else if status.success() || printed.contains("Verification failed") {
            match self.family {
                Family::Ice40 => {
                    "the board is not loaded; on the HX8K breakout, jumpers J6 and J7 must select the flash"
                }
                Family::Ecp5 => "the board is not loaded",
            }
        } else if self.board.eq_ignore_ascii_case("orangeCrab") {
            "is the board plugged in with its button held, and may you use its USB device?"
        } else {
            "is the board plugged in, and may you use its USB device?"
        }
    }
}

impl fmt::Display for Loader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", Tool::Loader)?;
        self.arguments.iter().try_for_each(|word| write!(f, " {}", quote(&word.to_string_lossy())))
    }
}
