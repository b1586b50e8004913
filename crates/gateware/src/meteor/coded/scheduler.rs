//! The order of the work in one hop, and the track of the signal that was found last.

use crate::kit::*;
use meteorgram_model::Config;
use meteorgram_model::coded::{DECODING_HOPS, TRACK_LIFE};

/// What the receiver is doing.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Step {
    Idle,
    Tick,
    FindLine,
    Project,
    ChooseAddress,
    SearchPilots,
    Locate,
    NextAddress,
    Admit,
    Prepare,
    Wipe,
    TrackPilots,
    Demap,
    Rest,
    Decode,
    Hop,
}

/// The order of the work in one hop, and the track of the signal that was found last.
#[derive(LogicBlock, Documented, Default)]
pub struct Scheduler {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub step: Signal<Out, Step>,
    pub window_complete: Signal<In, Bit>,
    /// The block that works in this step has finished.
    pub done: Signal<In, Bit>,
    pub line_found: Signal<In, Bit>,
    /// One bit for each flag that is in use.
    pub listen: Signal<In, Bits<3>>,
    /// The address that is searched for, and after the search that of the track.
    pub address: Signal<Out, Bits<2>>,
    pub track_address: Signal<In, Bits<2>>,
    /// The locator has found a position in this hop, and the ledger takes its tag.
    pub found: Signal<In, Bit>,
    pub admitted: Signal<In, Bit>,
    /// The sums of the track's address are empty.
    pub empty: Signal<In, Bit>,
    pub vote: Signal<In, Bit>,
    /// With `vote`: the track is not yet among the fragments of its sums.
    pub count: Signal<Out, Bit>,
    /// The track is still demodulated.
    pub alive: Signal<Out, Bit>,
    /// The input's level at a symbol of a window that has a line, and the highest since the track began.
    pub level_valid: Signal<In, Bit>,
    pub level: Signal<In, Bits<7>>,
    pub peak_level: Signal<Out, Bits<7>>,
    state: DFF<Step>,
    chosen: DFF<Bits<2>>,
    /// The hops for which the track is still demodulated.
    life: DFF<Bits<3>>,
    counted: DFF<Bit>,
    /// The track's sums have grown since they were last decoded.
    due: DFF<Bit>,
    /// The hops until the next round of decoding may begin.
    rest: DFF<Bits<2>>,
    peak: DFF<Bits<7>>,
    last_address: Value<2>,
    track_life: Value<3, { TRACK_LIFE as usize }>,
    full_rest: Value<2, { DECODING_HOPS as usize - 1 }>,
    in_use: Signal<Local, Bits<4>>,
}

impl Scheduler {
    pub fn new(config: &Config) -> Self {
        Self { last_address: Value::new(config.addresses() - 1), ..Self::default() }
    }
}

#[documented]
impl Logic for Scheduler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, chosen, life, counted, due, rest, peak);
        self.step.next = self.state.q.val();
        self.address.next = self.chosen.q.val();
        self.alive.next = self.life.q.val().any();
        self.peak_level.next = self.peak.q.val();
        self.in_use.next = bit_cast::<4, 3>(self.listen.val());
        self.count.next = self.vote.val() & (!self.counted.q.val() | self.empty.val());
        if self.vote.val() {
            self.counted.d.next = true;
            self.due.d.next = true;
        }
        if self.level_valid.val() & (self.level.val() > self.peak.q.val()) {
            self.peak.d.next = self.level.val();
        }

        match self.state.q.val() {
            Step::Idle => {
                if self.window_complete.val() {
                    self.state.d.next = Step::Tick;
                }
            }
            Step::Tick => {
                if !self.alive.val() & !self.due.q.val() {
                    self.peak.d.next = 0.into();
                    self.counted.d.next = false;
                }
                self.chosen.d.next = 0.into();
                self.state.d.next = Step::FindLine;
            }
            Step::FindLine => {
                if self.done.val() & self.line_found.val() {
                    self.state.d.next = Step::Project;
                } else if self.done.val() {
                    self.state.d.next = Step::Admit;
                }
            }
            Step::Project => {
                if self.done.val() {
                    self.state.d.next = Step::ChooseAddress;
                }
            }
            Step::ChooseAddress => {
                self.state.d.next = Step::NextAddress;
                // Another address waits, two hops at most, until what is due has been decoded.
                if self.in_use.val().get_bit(self.chosen.q.val().index())
                    & (!self.due.q.val() | (self.chosen.q.val() == self.track_address.val()))
                {
                    self.state.d.next = Step::SearchPilots;
                }
            }
            Step::SearchPilots => {
                if self.done.val() {
                    self.state.d.next = Step::Locate;
                }
            }
            Step::Locate => {
                if self.done.val() {
                    self.state.d.next = Step::NextAddress;
                }
            }
            Step::NextAddress => {
                self.chosen.d.next = self.chosen.q.val() + 1;
                self.state.d.next = Step::ChooseAddress;
                if self.chosen.q.val() == self.last_address.val() {
                    self.state.d.next = Step::Admit;
                }
            }
            Step::Admit => {
                self.chosen.d.next = self.track_address.val();
                if self.found.val() & self.admitted.val() {
                    self.life.d.next = self.track_life.val();
                } else if self.found.val() {
                    self.life.d.next = 0.into();
                }
                self.state.d.next = Step::Prepare;
            }
            Step::Prepare => {
                self.state.d.next = Step::Rest;
                if self.empty.val() & (self.alive.val() | self.due.q.val()) {
                    self.state.d.next = Step::Wipe;
                } else if self.alive.val() {
                    self.state.d.next = Step::TrackPilots;
                }
            }
            Step::Wipe => {
                if self.done.val() & self.alive.val() {
                    self.state.d.next = Step::TrackPilots;
                } else if self.done.val() {
                    self.state.d.next = Step::Rest;
                }
            }
            Step::TrackPilots => {
                if self.done.val() {
                    self.life.d.next = self.life.q.val() - 1;
                    self.state.d.next = Step::Demap;
                }
            }
            Step::Demap => {
                if self.done.val() {
                    self.state.d.next = Step::Rest;
                }
            }
            Step::Rest => {
                self.state.d.next = Step::Hop;
                if self.rest.q.val().any() {
                    self.rest.d.next = self.rest.q.val() - 1;
                } else if self.due.q.val() {
                    self.due.d.next = false;
                    self.rest.d.next = self.full_rest.val();
                    self.state.d.next = Step::Decode;
                }
            }
            Step::Decode => {
                if self.done.val() {
                    self.state.d.next = Step::Hop;
                }
            }
            // Hop.
            _ => self.state.d.next = Step::Idle,
        }
        if self.reset.val() {
            self.state.d.next = Step::Idle;
            self.life.d.next = 0.into();
            self.due.d.next = false;
            self.rest.d.next = 0.into();
        }
    }
}
