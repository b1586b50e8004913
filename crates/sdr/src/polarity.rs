//! Keeps the `paper` receiver from delivering what lies between the frames of an inverted signal.
//!
//! Inversion swaps F and F*, so the receiver takes all from one frame's end to the next one's start
//! for a frame. It drops a bare preamble itself. But with a pause before the preamble, or enough
//! wrong bits in it, the XOR may pass. Such a frame ends like an inverted preamble, and has no
//! preamble before it.

use meteorgram_model::blocks::{PREAMBLE_ERRORS, SUSPECT_ERRORS};
use meteorgram_model::{Delivery, Event};
use meteorgram_protocol::PREAMBLE;

/// Two copies whose endings differ in no more bits than this are of one frame.
const COPY_ERRORS: u32 = 4;

#[derive(Default)]
pub struct PolarityGuard {
    /// The latest decided bits, the newest in bit 0.
    bits: u64,
    /// How far the bits before the latest F were from a preamble.
    preamble_errors: u32,
    /// A suspect and its ending. The receiver will call its next copy a repeat.
    withheld: Option<(Delivery, u32)>,
}

impl PolarityGuard {
    pub fn take_symbol(&mut self, symbol: i8) {
        self.bits = self.bits << 1 | u64::from(symbol > 0);
    }

    /// Takes every other event of one receiver, and gives what to report in its place.
    pub fn review(&mut self, event: Event) -> Option<Event> {
        // Events of a flag come as its last bit is decided, so these are the bits before the flag.
        let before_flag = (self.bits >> 32) as u32;
        match event {
            Event::Flag(_) => self.preamble_errors = (before_flag ^ PREAMBLE).count_ones(),
            Event::Message(delivery) if self.is_suspect(before_flag) => {
                self.withheld = Some((delivery, before_flag));
                return None;
            }
            Event::Repeat if self.is_suspect(before_flag) => return None,
            Event::Repeat => {
                let is_copy =
                    |held: &mut (_, u32)| (held.1 ^ before_flag).count_ones() <= COPY_ERRORS;
                return Some(
                    self.withheld.take_if(is_copy).map_or(event, |held| Event::Message(held.0)),
                );
            }
            _ => {}
        }
        Some(event)
    }

    fn is_suspect(&self, ending: u32) -> bool {
        (ending ^ !PREAMBLE).count_ones() <= SUSPECT_ERRORS
            && self.preamble_errors > PREAMBLE_ERRORS
    }
}
