//! The ways to the air: a board on a serial port, a stream of samples, and a sound card.

mod board;
mod level;
mod player;
mod rig;
mod stream;

pub use board::Board;
pub use player::Player;
pub use stream::Stream;

/// What the service receives and sends with.
pub enum Radio {
    /// A station does both.
    Board(Box<Board>),
    /// The host does either or both.
    Host(Option<Stream>, Option<Box<Player>>),
}
