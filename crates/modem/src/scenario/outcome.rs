//! The result of a run.

use super::waveform::Captured;
use crate::error::ModemError;

/// How a scenario ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it stopped early. A [`Mismatch`](crate::Mismatch) is one such fault.
    pub fault: Option<ModemError>,
    /// The cycles that were run.
    pub cycles: u64,
    /// The outputs on which gateware and model agreed.
    pub outputs: u64,
    /// The scenario's messages.
    pub sent: usize,
    /// How many of them arrived. Of a recording, the different messages that did.
    pub delivered: usize,
    /// The deliveries that nobody sent.
    pub wrong: usize,
    /// The samples that were taken only after the next was due. A board would have lost samples.
    pub overruns: u64,
    /// The waveform, if one was asked for. It ends at the fault, if there is one.
    pub waveform: Option<Captured>,
}
