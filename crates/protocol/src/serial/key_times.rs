//! How long the key line is up before and after the signal.

use crate::BitRate;
use std::time::Duration;

/// A station counts both times in steps of this many bit periods.
pub const KEY_STEP_BITS: u32 = 16;
const LONGEST: Duration = Duration::from_secs(1);

/// The time that a radio gets to switch over before the signal, and to finish after it.
/// The default is none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct KeyTimes {
    lead_steps: u8,
    tail_steps: u8,
}

/// A lead or a tail that a station cannot count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("the key line's lead and tail must each be from 0 to {} ms", LONGEST.as_millis())]
#[non_exhaustive]
pub struct KeyTimesError;

impl KeyTimes {
    /// A lead that is enough for an FM transceiver, and so for an SSB one and its amplifier's relays.
    pub const USUAL_LEAD: Duration = Duration::from_millis(300);

    /// A tail that suits most radios.
    pub const USUAL_TAIL: Duration = Duration::from_millis(100);

    /// Rounds each time up to a whole step.
    pub fn new(lead: Duration, tail: Duration, bit_rate: BitRate) -> Result<Self, KeyTimesError> {
        let steps = |time: Duration| {
            let second = Duration::from_secs(1).as_nanos();
            let bits = (time.as_nanos() * u128::from(bit_rate.bits_per_second())).div_ceil(second);
            let steps = u8::try_from(bits.div_ceil(KEY_STEP_BITS.into()));
            steps.ok().filter(|_| time <= LONGEST).ok_or(KeyTimesError)
        };
        Ok(Self { lead_steps: steps(lead)?, tail_steps: steps(tail)? })
    }

    /// The lead and the tail.
    pub fn durations(self, bit_rate: BitRate) -> [Duration; 2] {
        self.steps().map(|steps| {
            Duration::from_secs(steps.into()) * KEY_STEP_BITS / bit_rate.bits_per_second()
        })
    }

    /// The same in steps of 16 bit periods.
    pub const fn steps(self) -> [u8; 2] {
        [self.lead_steps, self.tail_steps]
    }

    pub(super) const fn from_steps([lead_steps, tail_steps]: [u8; 2]) -> Self {
        Self { lead_steps, tail_steps }
    }
}
