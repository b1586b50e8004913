//! What the sender sends, and when.

use crate::{ChannelError, error::check, trail::LONGEST_TIME_S};
use meteorgram_protocol::{BitRate, Frame};

/// A schedule of frames, sent back to back with continuous phase. Silence follows the last.
#[derive(Clone, Debug, PartialEq)]
pub struct Transmission {
    pub(crate) lead_in_s: f64,
    /// Never empty. `None` repeats without end.
    pub(crate) messages: Vec<(Frame, Option<u32>)>,
}

impl Transmission {
    /// `frame` again and again.
    pub fn endless(frame: Frame) -> Self {
        Self { lead_in_s: 0.0, messages: vec![(frame, None)] }
    }

    /// `frame`, `count` times.
    pub fn copies(frame: Frame, count: u32) -> Self {
        Self { lead_in_s: 0.0, messages: vec![(frame, Some(count))] }
    }

    /// Keeps the sender silent for its first `seconds`.
    #[must_use]
    pub fn with_lead_in(self, seconds: f64) -> Self {
        Self { lead_in_s: seconds, ..self }
    }

    /// Goes on with `count` copies of another frame of the same bit rate.
    #[must_use]
    pub fn then_copies(mut self, frame: Frame, count: u32) -> Self {
        self.messages.push((frame, Some(count)));
        self
    }

    /// Goes on with another frame of the same bit rate, again and again.
    #[must_use]
    pub fn then_endless(mut self, frame: Frame) -> Self {
        self.messages.push((frame, None));
        self
    }

    /// The rate of its frames.
    pub fn bit_rate(&self) -> BitRate {
        self.messages[0].0.bit_rate()
    }

    /// How long it lasts by the sender's clock, with the lead-in; `None` if it never ends.
    pub fn duration_s(&self) -> Option<f64> {
        let bits = self.messages.iter().map(|(frame, copies)| {
            copies.map(|copies| f64::from(copies) * frame.bits().len() as f64)
        });
        let rate = f64::from(self.bit_rate().bits_per_second());
        Some(self.lead_in_s + bits.sum::<Option<f64>>()? / rate)
    }

    pub(crate) fn validate(&self) -> Result<(), ChannelError> {
        check("lead_in_s", self.lead_in_s, 0.0..=LONGEST_TIME_S)?;
        for [(earlier, copies), (later, _)] in self.messages.array_windows() {
            if copies.is_none() {
                return Err(ChannelError::AfterEndless);
            }
            if earlier.bit_rate() != later.bit_rate() {
                return Err(ChannelError::MixedRates(earlier.bit_rate(), later.bit_rate()));
            }
        }
        Ok(())
    }
}
