//! The wrong bits in each copy that the paper's receiver cuts out.

use super::Setup;
use meteorgram_model::Event;
use meteorgram_protocol::Trial;

const FLAG_BITS: usize = 32;
/// T and the time.
const BITS_BEFORE_FILL: usize = 8 * (1 + Trial::TIME_BYTES);
/// A copy with more of its fill wrong is some other message.
const MOST_WRONG: f64 = 0.4;

#[derive(Clone, Debug)]
pub(super) struct Copies {
    fill: Vec<bool>,
    /// From the end of F to the end of F*.
    length: usize,
    /// The bits since F.
    heard: Vec<bool>,
}

impl Copies {
    pub fn new(setup: &Setup) -> Self {
        let bits = Trial::fill().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1));
        let length = 8 * (1 + setup.payload_bytes + setup.profile.checksum_bytes()) + FLAG_BITS;
        Self { fill: bits.take(setup.fill_bits()).collect(), length, heard: Vec::new() }
    }

    /// The places of the wrong bits in the fill, if `event` ends a copy of the trial's length.
    pub fn push(&mut self, event: &Event) -> Option<Vec<u16>> {
        match event {
            Event::Flag(_) => self.heard.clear(),
            Event::Symbol(sign) if self.heard.len() <= self.length => self.heard.push(*sign > 0),
            Event::EndFlag if self.heard.len() == self.length => {
                let pairs = (0..).zip(self.heard[BITS_BEFORE_FILL..].iter().zip(&self.fill));
                let wrong =
                    pairs.filter(|(_, (heard, sent))| heard != sent).map(|(place, _)| place);
                let wrong: Vec<u16> = wrong.collect();
                return (wrong.len() as f64 <= MOST_WRONG * self.fill.len() as f64)
                    .then_some(wrong);
            }
            _ => {}
        }
        None
    }
}
