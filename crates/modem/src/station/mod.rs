//! A station from the outside: the host's end of the serial port, and a board to put at the other.

mod board;
mod codec;
mod door;
mod error;
mod flash;
mod host;
mod line;
mod listen;
mod provision;
#[cfg(unix)]
mod pseudo_terminal;
mod reports;
mod sharing;
mod surroundings;
mod uart;

pub use board::{Board, Leds, Outgoing};
pub use error::HostError;
pub use host::Host;
pub use line::{Line, SerialLine};
pub use listen::{Notice, listen};
#[cfg(unix)]
pub use pseudo_terminal::PseudoTerminal;

// Parts of the commands. No stable interface.
#[doc(hidden)]
pub use {
    flash::{Flash, Pins as FlashPins},
    listen::{arrival, listen_and_work},
    provision::ProvisionError,
    sharing::{Desk, SharedLine, ask_desk},
    surroundings::Surroundings,
};
