//! The synchronizer's record of winners, and the lock rule that reads it.

use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum LockRuleState {
    Idle,
    Fetch,
    Count,
    Judge,
}

/// The synchronizer's record of the last 32 winners, and the lock rule that reads it.
///
/// `start` records a period. The inputs must hold until `done` pulses, at most 65 cycles later.
#[derive(LogicBlock, Documented, Default)]
pub struct LockRule {
    pub clock: Signal<In, Clock>,
    /// Empties the record.
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub winner: Signal<In, Bits<4>>,
    /// Whether the win counts at all, and whether its sum was over the threshold.
    pub counts: Signal<In, Bit>,
    pub over: Signal<In, Bit>,
    /// The winner must have won `wins` of the last `window` periods; both are 1 to 32.
    pub wins: Signal<In, Bits<6>>,
    pub window: Signal<In, Bits<6>>,
    /// Bit 0: the newest win must be over the threshold. Bit 1: at least one must.
    pub strength: Signal<In, Bits<2>>,
    pub done: Signal<Out, Bit>,
    /// With `done`: the rule is met, and the record starts afresh.
    pub met: Signal<Out, Bit>,
    state: DFF<LockRuleState>,
    /// Bits 3:0: the winner. Bit 4: the win counts. Bit 5: its sum was over the threshold.
    record: Memory<6, 5>,
    next_free: DFF<Bits<5>>,
    /// The periods in the record. It stops at 32, where bit 5 sets.
    depth: DFF<Bits<6>>,
    /// The periods looked back so far, and how many of them this winner won.
    looked: DFF<Bits<6>>,
    won: DFF<Bits<6>>,
    any_over: DFF<Bit>,
    entry: Signal<Local, Bits<6>>,
}

impl LockRule {
    /// The most cycles from `start` to `done`: two for each period of the window, and one.
    pub const MOST_LATENCY: usize = 65;
}

#[documented]
impl Logic for LockRule {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, next_free, depth, looked, won, any_over);
        self.entry.next = bit_cast::<6, 4>(self.winner.val());
        self.entry.next = self.entry.val().replace_bit(4, self.counts.val());
        self.record.write_clock.next = self.clock.val();
        self.record.write_address.next = self.next_free.q.val();
        self.record.write_data.next = self.entry.val().replace_bit(5, self.over.val());
        self.record.write_enable.next = self.start.val();
        self.record.read_clock.next = self.clock.val();
        self.record.read_address.next =
            self.next_free.q.val() - self.looked.q.val().get_bits::<5>(0);
        self.done.next = self.state.q.val() == LockRuleState::Judge;
        self.met.next = self.counts.val()
            & (self.won.q.val() >= self.wins.val())
            & (self.over.val() | !self.strength.val().get_bit(0))
            & (self.any_over.q.val() | !self.strength.val().get_bit(1));

        match self.state.q.val() {
            LockRuleState::Idle => {
                if self.start.val() {
                    self.next_free.d.next = self.next_free.q.val() + 1;
                    if !self.depth.q.val().get_bit(5) {
                        self.depth.d.next = self.depth.q.val() + 1;
                    }
                    self.looked.d.next = 1.into();
                    self.won.d.next = 0.into();
                    self.any_over.d.next = false;
                    self.state.d.next = LockRuleState::Judge;
                    if self.counts.val() {
                        self.state.d.next = LockRuleState::Fetch;
                    }
                }
            }
            LockRuleState::Fetch => self.state.d.next = LockRuleState::Count,
            LockRuleState::Count => {
                if self.record.read_data.val().get_bit(4)
                    & (self.record.read_data.val().get_bits::<4>(0) == self.winner.val())
                {
                    self.won.d.next = self.won.q.val() + 1;
                    self.any_over.d.next =
                        self.any_over.q.val() | self.record.read_data.val().get_bit(5);
                }
                self.looked.d.next = self.looked.q.val() + 1;
                self.state.d.next = LockRuleState::Fetch;
                if (self.looked.q.val() == self.window.val())
                    | (self.looked.q.val() == self.depth.q.val())
                {
                    self.state.d.next = LockRuleState::Judge;
                }
            }
            // LockRuleState::Judge
            _ => {
                if self.met.val() {
                    self.depth.d.next = 0.into();
                }
                self.state.d.next = LockRuleState::Idle;
            }
        }
        if self.reset.val() {
            self.state.d.next = LockRuleState::Idle;
            self.depth.d.next = 0.into();
        }
    }
}
