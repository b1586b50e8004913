//! Options that several commands share, for `#[command(flatten)]`.

mod air;
mod link;
mod message;
mod receiver;
mod sender;

pub use air::AirOptions;
pub use link::LinkOptions;
pub use message::MessageOptions;
pub use receiver::ReceiverOptions;
pub use sender::SenderOptions;
