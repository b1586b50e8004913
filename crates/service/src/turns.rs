//! How long a turn lasts, and how soon a message arrives, by the link's plan.

use meteorgram_study::StudyError;
use meteorgram_study::plan::{Request, median_and_transmit_s, usual_air_time};
use serde::{Deserialize, Serialize};
use std::collections::BTreeMap;
use std::time::Duration;

/// No alert keeps the others waiting, or the transmitter keyed, for longer.
pub const LONGEST_TURN: Duration = Duration::from_secs(3600);

/// The lengths that are planned, in eighths of the longest. That comes first, since it bounds the others.
const EIGHTHS: [usize; 5] = [8, 4, 2, 6, 1];

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Timing {
    /// Half of the messages arrive within it.
    pub median_s: f64,
    /// What `plan` says to transmit for.
    pub transmit_s: f64,
}

/// The figures that have been worked out. The log keeps them, since each takes seconds.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Turns {
    version: String,
    link: Request,
    by_bytes: BTreeMap<usize, Timing>,
}

impl Turns {
    /// Those that were `kept`, if they are of this link and this program.
    pub fn new(link: &Request, kept: Option<Self>) -> Self {
        let version = env!("CARGO_PKG_VERSION").to_owned();
        let kept = kept.filter(|kept| kept.version == version && kept.link == *link);
        kept.unwrap_or_else(|| Self { version, link: link.clone(), by_bytes: BTreeMap::new() })
    }

    /// The next length to work out.
    pub fn missing(&self) -> Option<usize> {
        let longest = self.link.mode().max_payload_bytes(self.link.bit_rate);
        let lengths = EIGHTHS.map(|eighths| (longest * eighths).div_ceil(8));
        lengths.into_iter().find(|bytes| !self.by_bytes.contains_key(bytes))
    }

    /// This takes seconds.
    pub fn work_out(link: &Request, bytes: usize) -> Result<Timing, StudyError> {
        let mut request = link.clone();
        request.payload_bytes = Some(bytes);
        let within =
            |time_s: Option<f64>| time_s.unwrap_or(f64::INFINITY).min(LONGEST_TURN.as_secs_f64());
        let [median_s, transmit_s] = median_and_transmit_s(&request)?.map(within);
        Ok(Timing { median_s, transmit_s })
    }

    pub fn insert(&mut self, bytes: usize, timing: Timing) {
        self.by_bytes.insert(bytes, timing);
    }

    /// Those of the next longer message that is planned.
    pub fn timing(&self, bytes: usize) -> Option<Timing> {
        self.by_bytes.range(bytes..).next().map(|(_, timing)| *timing)
    }

    pub fn turn_s(&self, bytes: usize) -> f64 {
        self.timing(bytes)
            .map_or(usual_air_time(self.link.profile).as_secs_f64(), |it| it.transmit_s)
    }
}
