//! What meteorgram stations agree on: frames, flags, messages and settings. No DSP and no HDL.

mod air_mode;
mod bit_rate;
mod body;
mod book;
#[doc(hidden)]
pub mod cap;
#[doc(hidden)]
pub mod coded;
#[doc(hidden)]
pub mod compression;
mod correlation;
mod flag;
mod frame;
mod hazard;
mod lock_rule;
mod marker;
mod message;
mod printable;
mod profile;
pub mod serial;
mod settings;
#[doc(hidden)]
pub mod standalone;

pub use air_mode::{AirMode, AirModeError, AirModes};
pub use bit_rate::{BitRate, BitRateError};
pub use body::{Body, BodyError, Status};
pub use book::{BookError, BookMethod, BookProblem, BookReport, FlagDistance, Sidelobe};
pub use cap::CapAlert;
pub use flag::{Flag, FlagError};
pub use frame::{Frame, FrameError};
pub use hazard::{FalseFlag, Hazard};
pub use lock_rule::{LockCriteria, LockRule, LockRuleError, Strength};
pub use marker::PREAMBLE;
pub use message::{
    BitErrors, Defect, Format, LengthUnit, Message, MessageError, Sequence, SequenceError, Trial,
    Undecoded,
};
pub use printable::terminal_safe;
#[doc(hidden)]
pub use printable::{hex, listed};
pub use profile::{Profile, ProfileError};
pub use settings::{Addresses, MAX_ADDRESSES, Settings, SettingsError, Thresholds};
