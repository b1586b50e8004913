//! Options that several commands share, for `#[command(flatten)]`.

mod air;
mod channel;
mod gateware;
mod input;
mod link;
mod message;
mod output;
mod receiver;
mod sender;

pub use air::AirOptions;
pub use channel::ChannelOptions;
pub use gateware::{GATEWARE, GatewareOptions, fpga_error};
pub use input::InputOptions;
pub use link::LinkOptions;
pub use message::MessageOptions;
pub use output::OutputOptions;
pub use receiver::ReceiverOptions;
pub use sender::SenderOptions;
mod samples;
pub mod units;
pub use samples::SampleOptions;
mod engine;
pub use engine::EngineName;
