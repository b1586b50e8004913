//! The combining receiver: adds up soft fragments on both sides of every marker.

pub mod agreement;
pub mod decoder;
pub mod marker;
pub mod overlay;
pub mod search;
pub mod tracker;
pub mod trigger;

use crate::meteor::common::reporter::Reporter;
use crate::meteor::common::timeout::Timeout;
use crate::meteor::common::vote_memory::VoteMemory;
use crate::meteor::demodulator::Product;
use crate::meteor::demodulator::correlator::{Correlator, Path};
use crate::meteor::parameters::*;
use crate::{Config, Delivery, Event};
use agreement::Agreement;
use decoder::decode;
use marker::marker_bits;
use meteorgram_protocol::{BitRate, Flag, Profile, Settings};
use overlay::Overlay;
use search::search;
use tracker::Pass;
use trigger::{Detection, Trigger};

/// A marker in the history.
#[derive(Clone, Copy, Debug)]
struct Marker {
    detection: Detection,
    /// The number of the sample at its last bit edge.
    end: usize,
}

/// The sums on one side of the marker.
#[derive(Clone, Debug)]
struct Side {
    votes: VoteMemory,
    fragments: u8,
}

impl Side {
    fn clear(&mut self) {
        self.votes.clear();
        self.fragments = 0;
    }

    /// Its sums and their count of fragments, or none of either.
    fn held_if(&self, used: bool) -> (&[i8; VOTE_PLACES], u8) {
        if used { (self.votes.sums(), self.fragments) } else { (&[0; VOTE_PLACES], 0) }
    }
}

#[derive(Clone, Debug)]
pub struct Combining {
    bit_rate: BitRate,
    flags: Vec<Flag>,
    trigger: Trigger,
    /// The last marker, while the samples after it are still arriving.
    waiting: Option<Marker>,
    head: Side,
    tail: Side,
    vote_age: Timeout,
    reporter: Reporter,
}

impl Combining {
    pub fn new(config: &Config, settings: &Settings) -> Self {
        let side = Side { votes: VoteMemory::new(SOFT_LIMIT), fragments: 0 };
        Self {
            bit_rate: config.bit_rate(),
            flags: settings.addresses.flags().to_vec(),
            trigger: Trigger::new(settings.addresses.flags()),
            waiting: None,
            head: side.clone(),
            tail: side,
            vote_age: Timeout::new(config.vote_life_ticks()),
            reporter: Reporter::new(config),
        }
    }

    #[inline]
    pub fn push(&mut self, product: Product, history: &Correlator, emit: &mut impl FnMut(Event)) {
        self.reporter.tick();
        if self.vote_age.tick() {
            self.clear();
        }
        let end = history.cursor().wrapping_sub(TRIGGER_LATENCY);
        let detected = self.trigger.push(product).map(|detection| Marker { detection, end });
        let found = detected.filter(|&marker| self.follow(marker, true, history, emit));

        // What follows a marker is read when the next one comes, or when the longest frame is over.
        let longest = reach(self.bit_rate) - MARKER_SAMPLES;
        let due = |marker: &mut Marker| {
            found.is_some() || history.cursor().wrapping_sub(marker.end) >= longest
        };
        if let Some(marker) = self.waiting.take_if(due) {
            self.follow(marker, false, history, emit);
        }
        self.waiting = found.or(self.waiting);
    }

    fn clear(&mut self) {
        self.head.clear();
        self.tail.clear();
    }

    /// Reads the fragment on one side of `marker`. Returns whether the marker was real.
    #[inline(never)]
    fn follow(
        &mut self,
        marker: Marker,
        backward: bool,
        history: &Correlator,
        emit: &mut dyn FnMut(Event),
    ) -> bool {
        let Detection { address, inverted } = marker.detection;
        let early = TIMINGS / 2 - 1;
        let (origin, room) = if backward {
            (marker.end.wrapping_add(early), reach(self.bit_rate))
        } else {
            let origin = marker.end.wrapping_sub(MARKER_SAMPLES + early);
            (origin, history.cursor().wrapping_sub(origin) - PULSE_TAPS.len())
        };
        let path = Path { origin, backward, inverted };
        let flag = self.flags[address];
        let bits = marker_bits(flag, backward);
        let estimate = search(history, path, &bits, search_range(self.bit_rate));
        let symbols = fragment_symbols(self.bit_rate);
        let pass = Pass { history, path, marker: &bits, estimate, room, symbols };
        let Some(fragment) = pass.run() else { return false };
        if backward {
            emit(Event::Flag(address));
        }
        if !self.store(&fragment, backward, emit) {
            return true;
        }

        let frequency = estimate.carrier.frequency as i8;
        let offset = if inverted { -frequency } else { frequency };
        let level = history.level_at(marker.end.wrapping_sub(MARKER_SAMPLES / 2));
        let lengths = 2 + Profile::Standard.checksum_bytes()..=self.bit_rate.max_content_bytes();
        // The other side may hold an older message, or follow a marker that lay in the payload.
        let rounds = [((true, true), FLIPPED_LENGTHS), ((!backward, backward), 0)];
        let decoded = rounds.into_iter().any(|((use_head, use_tail), searches)| {
            let (head, head_fragments) = self.head.held_if(use_head);
            let (tail, tail_fragments) = self.tail.held_if(use_tail);
            let fragments = (head_fragments + tail_fragments).min(MAX_FRAGMENTS);
            decode(&Overlay::new(flag, head, tail), lengths.clone(), searches, |candidate| {
                let verdict = self.reporter.judge(address, flag, candidate);
                let passed = verdict.passed();
                emit(verdict.into_event(|body| Delivery {
                    body,
                    address,
                    level,
                    offset,
                    inverted,
                    fragments,
                }));
                passed
            })
        });
        if decoded {
            self.clear();
        }
        true
    }

    /// Adds a fragment to its side, or replaces the side if the message has changed.
    /// Returns whether it is long enough to count.
    fn store(&mut self, fragment: &[i8], backward: bool, emit: &mut dyn FnMut(Event)) -> bool {
        fragment.iter().for_each(|&soft| emit(Event::Symbol(soft)));
        let side = if backward { &mut self.tail } else { &mut self.head };
        if Agreement::between(side.votes.sums(), fragment).conflicts() {
            side.clear();
        }
        side.votes.add(fragment.iter().copied());
        let counts = fragment.len() >= MIN_FRAGMENT;
        if counts {
            side.fragments = (side.fragments + 1).min(MAX_FRAGMENTS);
            self.vote_age.restart();
        }
        counts
    }
}
