//! What the service is told, and what it tells.

use meteorgram_files::FileError;
use meteorgram_network::{Alert, Arrival, CapFolder, Compression, HookError, Network};
use meteorgram_protocol::{Flag, cap::Language};
use meteorgram_study::plan::Request;
use std::ffi::OsString;
use std::net::SocketAddr;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

/// How the service is set up.
pub struct Config {
    /// The network, with this station's pads and position.
    pub network: Network,
    /// The SQLite file. The service's other files lie beside it.
    pub log: PathBuf,
    /// Where the page is served.
    pub listen: SocketAddr,
    /// The file of the secret, which is made if it is missing.
    pub secret_file: PathBuf,
    /// The user's command for each alert.
    pub on_alert: Option<OsString>,
    /// The user's command for each alarm that begins or ends.
    pub on_alarm: Option<OsString>,
    /// How long either may run.
    pub time_limit: Duration,
    /// Where received CAP alerts are written.
    pub cap_folder: Option<CapFolder>,
    /// How long the link may be silent before that is an alarm.
    pub expect_heartbeat: Option<Duration>,
    /// None if the station cannot send.
    pub sending: Option<Sending>,
    /// Hears what happens, on any thread. It must not block.
    pub report: Arc<dyn Fn(Report) + Send + Sync>,
}

/// How the service sends.
pub struct Sending {
    /// The address for heartbeats, dropped files, and alerts that name none.
    pub to: Option<Flag>,
    /// The pad that protects every alert.
    pub pad: Option<String>,
    /// Whether texts are compressed.
    pub compression: Compression,
    /// The info block to take from a CAP alert, where it has one in this language.
    pub language: Option<Language>,
    /// Whether a CAP alert's instruction goes.
    pub with_instruction: bool,
    /// The link whose plan sets the length of a turn.
    pub link: Request,
    /// A length that overrules the plan.
    pub turn: Option<Duration>,
    /// How long an alert without an expiry stays in the queue.
    pub lifetime: Duration,
    /// The time from one heartbeat to the next.
    pub heartbeat: Option<Duration>,
    /// The folder whose CAP files are sent.
    pub drop_folder: Option<PathBuf>,
}

/// Something for the operator's terminal or journal.
pub enum Report {
    /// A new alert.
    Alert(Box<Alert>, Arrival),
    /// The usual course of things.
    Note(String),
    /// Something amiss.
    Warning(String),
}

/// Why the service did not start, or ended.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ServiceError {
    /// The log, the secret or a folder.
    #[error(transparent)]
    File(#[from] FileError),
    /// The address is taken, or not this machine's.
    #[error("cannot listen on {0}: {1}")]
    Listen(SocketAddr, std::io::Error),
    /// A user's command cannot be run at all.
    #[error(transparent)]
    Hook(#[from] HookError),
    /// The radio cannot be used, or a part of the service has failed.
    #[error("{0}")]
    Failed(String),
}
