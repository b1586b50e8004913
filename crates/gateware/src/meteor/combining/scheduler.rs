//! Decides which side of which marker the combining receiver reads, and when.

use crate::kit::*;
use meteorgram_model::parameters::*;
use meteorgram_protocol::BitRate;

/// Samples before the window at which offset 0 lies, for a marker that was just detected.
pub const BACKWARD_DISTANCE: usize = TRIGGER_LATENCY - CHANNEL_TAPS.len() - (TIMINGS / 2 - 1);
const FORWARD_DISTANCE: usize = BACKWARD_DISTANCE + MARKER_SAMPLES + 2 * (TIMINGS / 2 - 1);
/// The offset of the marker's middle, either way.
pub const MARKER_MIDDLE: usize = MARKER_SAMPLES / 2 + (TIMINGS / 2 - 1);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
pub enum Step {
    Idle,
    Trigger,
    Prepare,
    Search,
    Track,
    Store,
    Decode,
    Due,
}

/// Decides which side of which marker the combining receiver reads, and when.
///
/// A detected marker is read backward at once. If it is real it then waits to be read forward, until
/// the next real one or until the longest frame has gone by.
#[derive(LogicBlock, Documented, Default)]
pub struct Scheduler {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub step: Signal<Out, Step>,
    pub product_valid: Signal<In, Bit>,
    /// From the trigger.
    pub triggered: Signal<In, Bit>,
    pub detected: Signal<In, Bit>,
    pub detected_address: Signal<In, Bits<2>>,
    pub detected_inverted: Signal<In, Bit>,
    /// The pass in hand, steady from `Prepare` to `Due`.
    pub backward: Signal<Out, Bit>,
    pub address: Signal<Out, Bits<2>>,
    pub inverted: Signal<Out, Bit>,
    /// The samples before the demodulator's window at which the pass starts.
    pub distance: Signal<Out, Bits<13>>,
    /// The last offset that it may read.
    pub room: Signal<Out, Bits<13>>,
    /// The pass is being run again, after its side was cleared.
    pub again: Signal<Out, Bit>,
    /// From the search, the tracker, the sums and the decoder.
    pub searched: Signal<In, Bit>,
    pub verified: Signal<In, Bit>,
    pub tracked: Signal<In, Bit>,
    pub symbols: Signal<In, Bits<10>>,
    pub conflicts: Signal<In, Bit>,
    pub decoder_done: Signal<In, Bit>,
    /// One cycle each.
    pub track: Signal<Out, Bit>,
    pub replace: Signal<Out, Bit>,
    pub decode: Signal<Out, Bit>,
    state: DFF<Step>,
    going_back: DFF<Bit>,
    second_run: DFF<Bit>,
    /// The marker just read backward is real, and will be the next to wait.
    found: DFF<Bit>,
    /// A marker waits to be read forward.
    waiting: DFF<Bit>,
    waiting_address: DFF<Bits<2>>,
    waiting_inverted: DFF<Bit>,
    waiting_distance: DFF<Bits<13>>,
    backward_distance: Value<13, BACKWARD_DISTANCE>,
    forward_distance: Value<13, FORWARD_DISTANCE>,
    stride: Value<13, TRIGGER_STRIDE>,
    long_enough: AtLeast<10>,
    reach: Value<13>,
    due: AtLeast<13>,
}

impl Scheduler {
    pub fn new(rate: BitRate) -> Self {
        let due_age = reach(rate) - MARKER_SAMPLES;
        Self {
            reach: Value::new(reach(rate)),
            long_enough: AtLeast::new(MIN_FRAGMENT),
            due: AtLeast::new(FORWARD_DISTANCE + due_age - TRIGGER_LATENCY),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Scheduler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            going_back,
            second_run,
            found,
            waiting,
            waiting_address,
            waiting_inverted,
            waiting_distance
        );
        self.long_enough.value.next = self.symbols.val();
        self.due.value.next = self.waiting_distance.q.val();
        self.step.next = self.state.q.val();
        self.backward.next = self.going_back.q.val();
        self.again.next = self.second_run.q.val();
        if self.going_back.q.val() {
            self.address.next = self.detected_address.val();
            self.inverted.next = self.detected_inverted.val();
            self.distance.next = self.backward_distance.val();
            self.room.next = self.reach.val();
        } else {
            self.address.next = self.waiting_address.q.val();
            self.inverted.next = self.waiting_inverted.q.val();
            self.distance.next = self.waiting_distance.q.val();
            self.room.next = self.waiting_distance.q.val();
        }
        self.replace.next = (self.state.q.val() == Step::Store) & self.conflicts.val();
        self.track.next = self.searched.val() | self.replace.val();
        self.decode.next = (self.state.q.val() == Step::Store)
            & !self.conflicts.val()
            & self.long_enough.reached.val();
        if self.verified.val() & self.going_back.q.val() {
            self.found.d.next = true;
        }

        match self.state.q.val() {
            Step::Idle => {
                if self.product_valid.val() {
                    self.waiting_distance.d.next =
                        self.waiting_distance.q.val() + self.stride.val();
                    self.state.d.next = Step::Trigger;
                }
            }
            Step::Trigger => {
                if self.triggered.val() {
                    self.going_back.d.next = true;
                    self.state.d.next = Step::Due;
                    if self.detected.val() {
                        self.state.d.next = Step::Prepare;
                    }
                }
            }
            Step::Prepare => {
                self.second_run.d.next = false;
                self.state.d.next = Step::Search;
            }
            Step::Search => {
                if self.searched.val() {
                    self.state.d.next = Step::Track;
                }
            }
            Step::Track => {
                if self.tracked.val() {
                    self.state.d.next = Step::Store;
                }
            }
            Step::Store => {
                self.state.d.next = Step::Due;
                if self.replace.val() {
                    self.second_run.d.next = true;
                    self.state.d.next = Step::Track;
                } else if self.decode.val() {
                    self.state.d.next = Step::Decode;
                }
            }
            Step::Decode => {
                if self.decoder_done.val() {
                    self.state.d.next = Step::Due;
                }
            }
            // Step::Due
            _ => {
                self.state.d.next = Step::Idle;
                if self.waiting.q.val() & (self.found.q.val() | self.due.reached.val()) {
                    self.waiting.d.next = false;
                    self.going_back.d.next = false;
                    self.state.d.next = Step::Prepare;
                } else if self.found.q.val() {
                    self.found.d.next = false;
                    self.waiting.d.next = true;
                    self.waiting_address.d.next = self.detected_address.val();
                    self.waiting_inverted.d.next = self.detected_inverted.val();
                    self.waiting_distance.d.next = self.forward_distance.val();
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = Step::Idle;
            self.found.d.next = false;
            self.waiting.d.next = false;
        }
    }
}
