//! What can go wrong between a board's name and its bitstream.

use crate::{Tool, Usage};
use meteorgram_files::FileError;
use meteorgram_gateware::StationError;
use meteorgram_model::ConfigError;
use meteorgram_simulator::DesignError;
use std::io;
use std::path::{Path, PathBuf};

/// Why files or a bitstream could not be made.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum FpgaError {
    /// No built-in board has this name.
    #[error("there is no board {name:?}; give a .toml file of your own, or one of {}", known.join(", "))]
    UnknownBoard {
        /// What was asked for.
        name: String,
        /// The names and aliases.
        known: Vec<&'static str>,
    },
    /// A board file is unreadable or wrong.
    #[error(transparent)]
    BoardFile(#[from] FileError),
    /// The options contradict each other or the board, or one is out of range.
    #[error("{0}")]
    Options(String),
    /// The station is known to be too large without building it.
    #[error(
        "the station ({wanted}) does not fit {board}: it needs about {cells} logic cells and there are {available}; the most that fits is: {most}"
    )]
    TooLarge {
        /// The station that was asked for.
        wanted: String,
        /// The board's name.
        board: String,
        /// An estimate of its logic cells.
        cells: u32,
        /// The board's.
        available: u32,
        /// The board's default station.
        most: String,
    },
    /// The gateware did not pass the simulator's checks.
    #[error(transparent)]
    Design(#[from] DesignError),
    /// A file or folder cannot be used.
    #[error("cannot write {}: {source}", path.display())]
    Io {
        /// The file or folder.
        path: PathBuf,
        /// What the system said.
        source: io::Error,
    },
    /// Something of the user's has the name of a generated file.
    #[error("{} is in the way, and meteorgram did not make it; move it, or choose another folder with -o", .0.display())]
    NotOurs(PathBuf),
    /// Two builds would share their files.
    #[error("another build is running in {}; wait for it, or choose another folder with -o", .0.display())]
    Busy(PathBuf),
    /// A tool is not installed.
    #[error("cannot find {tool}; install it with {}, or set {} to its path", tool.install(), tool.variable())]
    MissingTool {
        /// The tool.
        tool: Tool,
    },
    /// A tool's environment variable names no program.
    #[error("{} is set to {}, which is not a program; correct it, or unset it and install {tool} with {}", tool.variable(), program.display(), tool.install())]
    WrongOverride {
        /// The tool.
        tool: Tool,
        /// The variable's value.
        program: PathBuf,
    },
    /// A tool did not start, or failed.
    #[error("{tool} failed: {cause}{}", log.as_ref().map(|log| format!("\nits log is {}", log.display())).unwrap_or_default())]
    ToolFailed {
        /// The tool.
        tool: Tool,
        /// Its own words.
        cause: String,
        /// The file with all that it printed.
        log: Option<PathBuf>,
    },
    /// nextpnr ran out of something.
    #[error("the station does not fit {board}: it needs {} {resource} and there are {}; try fewer --addresses, --no-transmitter or a smaller --receiver", usage.used, usage.available)]
    DoesNotFit {
        /// The board's name.
        board: String,
        /// What ran out.
        resource: String,
        /// How much is needed, and how much there is.
        usage: Usage,
    },
    /// No placement was fast enough, so no bitstream was made.
    #[error("timing failed: the station reaches {reached_mhz:.2} MHz and the clock is {clock_mhz} MHz, so there is no bitstream; the critical path is in {}", log.display())]
    Timing {
        /// The best Fmax of the seeds tried.
        reached_mhz: f64,
        /// The board's clock.
        clock_mhz: f64,
        /// nextpnr's log.
        log: PathBuf,
    },
}

impl FpgaError {
    pub(crate) fn io(path: &Path) -> impl Fn(io::Error) -> Self + '_ {
        |source| Self::Io { path: path.into(), source }
    }
}

impl From<StationError> for FpgaError {
    fn from(error: StationError) -> Self {
        match error {
            StationError::Design(error) => Self::Design(error),
            _ => Self::Options(error.to_string()),
        }
    }
}

impl From<ConfigError> for FpgaError {
    fn from(error: ConfigError) -> Self {
        Self::Options(error.to_string())
    }
}
