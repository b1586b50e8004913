//! Options that several commands share, for `#[command(flatten)]`.

mod air;
mod cap;
mod channel;
mod engine;
mod gateware;
mod input;
mod key;
mod link;
mod message;
mod output;
mod receiver;
mod report;
mod samples;
mod sender;
pub mod units;

pub use air::AirOptions;
pub use cap::language;
pub use channel::ChannelOptions;
pub use engine::EngineName;
pub use gateware::{GATEWARE, GatewareOptions, fpga_error};
pub use input::{InputOptions, LayoutOptions};
pub use key::KeyOptions;
pub use link::LinkOptions;
pub use message::MessageOptions;
pub use output::{OutputOptions, spare};
pub use receiver::ReceiverOptions;
pub use report::ReportOptions;
pub use samples::SampleOptions;
pub use sender::SenderOptions;
