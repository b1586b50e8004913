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
mod atomic;
mod hook;
mod network;
mod network_file;
mod pad;
mod receive;
mod send;
mod sequence;
mod template;
mod text_file;

pub use alert::Alert;
pub use hook::{Hook, HookError};
pub use network::{Network, NetworkError};
pub use network_file::network_file_text;
pub use pad::{
    MAX_PAD_PAGES, PAD_OVERHEAD_BYTES, PadError, PadFiles, PadRole, PadStatus, create_pad,
};
pub use receive::Rejection;
pub use send::{Outgoing, SendError, SendOptions, SendWarning};
pub use sequence::SequenceStore;
pub use text_file::FileError;

// What the other crates read and write their files with. No stable interface.
#[doc(hidden)]
pub use {
    alert::json_line,
    atomic::write_atomic,
    text_file::{TextFile, read_text},
};
