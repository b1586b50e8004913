//! What meteorgram stations agree on: frames, flags, messages and settings. No DSP and no HDL.

mod bit_rate;
mod body;
mod flag;
mod frame;
mod lock_rule;
mod profile;
mod settings;

pub use bit_rate::{BitRate, BitRateError};
pub use body::{Body, BodyError, Status};
pub use flag::{Flag, FlagError};
pub use frame::{Frame, FrameError, PREAMBLE};
pub use lock_rule::{LockCriteria, LockRule, LockRuleError, Strength};
pub use profile::{Profile, ProfileError};
pub use settings::{Addresses, MAX_ADDRESSES, Settings, SettingsError, Thresholds};
