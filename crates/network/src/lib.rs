//! The operator's side of meteorgram: network files, sending, alerts and one-time pads.
//!
//! ```
//! use meteorgram_network::{Network, SendOptions};
//! use meteorgram_protocol::Message;
//!
//! let network = Network::default();
//! let frame = network.send(&Message::Text("FLOOD".into()), &SendOptions::default())?.frame;
//! let alert = network.receive(frame.flag(), frame.body())?;
//! assert_eq!(alert.display, "FLOOD");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod alert;
mod arrival;
mod cap_folder;
mod compare;
mod held;
mod hook;
mod name;
mod network;
mod network_file;
mod pad;
mod receive;
mod repeats;
mod send;
mod sequence;
#[doc(hidden)]
pub mod shell;
mod standalone;
mod state;
mod template;

pub use alert::Alert;
pub use hook::{Hook, HookError};
pub use meteorgram_files::FileError;
pub use network::{Network, NetworkError};
pub use network_file::network_file_text;
pub use pad::{
    MAX_PAD_PAGES, PAD_OVERHEAD_BYTES, PadError, PadFiles, PadRole, PadStatus, create_pad,
};
pub use receive::Rejection;
pub use send::{Compression, Outgoing, SendError, SendOptions, SendWarning};
pub use sequence::SequenceStore;

// What only the other crates of meteorgram use. No stable interface.
#[doc(hidden)]
pub use {
    alert::json_line,
    arrival::Arrival,
    cap_folder::CapFolder,
    compare::Difference,
    held::{Held, HeldStore},
    hook::Task,
    meteorgram_files::{TextFile, read_text, write_atomic},
    pad::StationPad,
    receive::Examined,
    repeats::RepeatFilter,
    standalone::Standalone,
    state::unix_s,
};
