//! The paper's subclock-interval synchronizer.

use super::lock_rule::LockRule;
use crate::kit::*;
use meteorgram_model::Subclocks;
use std::ops::RangeInclusive;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum SynchronizerState {
    Take,
    Compare,
    Record,
    Judge,
    Decide,
    Offer,
}

/// The paper's subclock synchronizer. It takes N signed values a bit, and gives the decided bits.
///
/// It sums the last N values at each of the N intervals of a bit period. The interval with the largest
/// sum wins the period, and the lock rule says when a winner becomes the timing. A bit is the sign of
/// the sum at that interval. A value takes 3 to 70 cycles.
#[derive(LogicBlock, Documented, Default)]
pub struct Synchronizer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Positive for a one.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    /// The bit, in bit 0.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    /// Keeps the timing as it is, as inside a frame.
    pub hold: Signal<In, Bit>,
    /// The lock rule: the winner must have won `lock_wins` of the last `lock_window` periods.
    pub lock_wins: Signal<In, Bits<6>>,
    pub lock_window: Signal<In, Bits<6>>,
    /// Which wins must have had a sum over `lock_threshold`: 0 none, 1 the newest, 2 at least one.
    pub lock_strength: Signal<In, Bits<2>>,
    pub lock_threshold: Signal<In, Bits<8>>,
    /// One cycle, when the rule is met.
    pub locked: Signal<Out, Bit>,
    /// The interval last locked to, from the cycle after `locked`.
    pub timing: Signal<Out, Bits<4>>,
    state: DFF<SynchronizerState>,
    /// The last N values, the oldest first.
    values: Vec<DFF<Bits<8>>>,
    /// Their sum, signed.
    sum: DFF<Bits<12>>,
    /// Whether each earlier sum was negative, the newest in bit 0.
    signs: DFF<Bits<32>>,
    /// The place of the newest value in its period.
    interval: DFF<Bits<4>>,
    /// The interval that leads in this period, and the size of its sum.
    leader: DFF<Bits<4>>,
    leader_size: DFF<Bits<12>>,
    /// The winning interval of the period before, and whether its sum was over the threshold.
    previous: DFF<Bits<4>>,
    previous_over: DFF<Bit>,
    /// The last three bits at that interval alternate, as in a preamble. Only such a win counts.
    previous_alternates: DFF<Bit>,
    rule: LockRule,
    /// The interval last locked to.
    chosen: DFF<Bits<4>>,
    /// The interval of the next bit. It follows `chosen` between bits.
    deciding: DFF<Bits<4>>,
    /// Bits lie over half a period apart, so that a new timing gives none twice.
    since_bit: DFF<Bits<4>>,
    /// The bits of a sum, of its size and of an interval that N values of this kind can set.
    sum_bits: Value<12>,
    size_bits: Value<12>,
    interval_bits: Value<4>,
    last_interval: Value<4>,
    half_period: Value<4>,
    /// The places in `signs` of the sums one and two periods ago.
    one_period: Value<5>,
    two_periods: Value<5>,
    magnitude: Magnitude<12>,
    size: Signal<Local, Bits<12>>,
    next_sum: Signal<Local, Bits<12>>,
    next_interval: Signal<Local, Bits<4>>,
    /// The value is the last of its period.
    closing: Signal<Local, Bit>,
}

impl Synchronizer {
    /// The cycles from taking one value to taking the next, if `m_axis` is ready.
    pub const CYCLES_A_VALUE: RangeInclusive<usize> = 3..=70;

    pub fn new(subclocks: Subclocks) -> Self {
        Self::for_values(subclocks, 1, 128)
    }

    /// A smaller one, for values that are multiples of the power of two `unit`, up to `largest`.
    pub(crate) fn for_values(subclocks: Subclocks, unit: usize, largest: usize) -> Self {
        let n = subclocks.get();
        Self {
            sum_bits: Value::new(unit.wrapping_neg()),
            size_bits: Value::new((n * largest + 1).next_power_of_two() - unit),
            interval_bits: Value::new(n.next_power_of_two() - 1),
            values: (0..n).map(|_| DFF::default()).collect(),
            last_interval: Value::new(n - 1),
            half_period: Value::new(n / 2),
            one_period: Value::new(n - 1),
            two_periods: Value::new(2 * n - 1),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Synchronizer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            sum,
            signs,
            interval,
            leader,
            leader_size,
            previous,
            previous_over,
            previous_alternates,
            chosen,
            deciding,
            since_bit
        );
        clock!(self, clock, rule);
        self.s_axis_tready.next = self.state.q.val() == SynchronizerState::Take;
        self.m_axis_tvalid.next = self.state.q.val() == SynchronizerState::Offer;
        // A sum that is not negative is a one.
        self.m_axis_tdata.next = bits::<8>(0) + (self.sum.q.val().get_bits::<1>(11) == 0);
        self.locked.next = self.rule.done.val() & self.rule.met.val();
        self.timing.next = self.chosen.q.val();

        // Wins from before a frame must not count after it.
        self.rule.reset.next = self.reset.val()
            | ((self.state.q.val() == SynchronizerState::Record) & self.hold.val());
        self.rule.start.next = self.state.q.val() == SynchronizerState::Record;
        self.rule.winner.next = self.previous.q.val();
        self.rule.counts.next = self.previous_alternates.q.val();
        self.rule.over.next = self.previous_over.q.val();
        self.rule.wins.next = self.lock_wins.val();
        self.rule.window.next = self.lock_window.val();
        self.rule.strength.next = self.lock_strength.val();

        for i in 0..self.values.len() {
            self.values[i].clock.next = self.clock.val();
            self.values[i].d.next = self.values[i].q.val();
        }
        self.magnitude.value.next = self.sum.q.val();
        self.size.next = self.magnitude.size.val() & self.size_bits.val();
        self.next_sum.next = (self.sum.q.val().to_signed_bits::<12>()
            + self.s_axis_tdata.val().to_signed_bits()
            - self.values[0].q.val().to_signed_bits())
        .to_bits();
        self.next_interval.next = self.interval.q.val() + 1;
        self.closing.next = self.interval.q.val() == self.last_interval.val();

        match self.state.q.val() {
            SynchronizerState::Take => {
                if self.s_axis_tvalid.val() {
                    self.sum.d.next = self.next_sum.val() & self.sum_bits.val();
                    for i in 0..self.values.len() {
                        self.values[i].d.next = self.s_axis_tdata.val();
                    }
                    for i in 1..self.values.len() {
                        self.values[i - 1].d.next = self.values[i].q.val();
                    }
                    self.state.d.next = SynchronizerState::Compare;
                }
            }
            SynchronizerState::Compare => {
                self.signs.d.next = (self.signs.q.val() << 1) + self.sum.q.val().get_bit(11);
                if (self.interval.q.val() == 0) | (self.size.val() > self.leader_size.q.val()) {
                    self.leader.d.next = self.interval.q.val();
                    self.leader_size.d.next = self.size.val();
                }
                if self.interval.q.val() == self.previous.q.val() {
                    self.previous_alternates.d.next = (self.sum.q.val().get_bit(11)
                        ^ self.signs.q.val().get_bit(self.one_period.val().index()))
                        & (self.signs.q.val().get_bit(self.one_period.val().index())
                            ^ self.signs.q.val().get_bit(self.two_periods.val().index()));
                }
                self.state.d.next = SynchronizerState::Decide;
                if self.closing.val() {
                    self.state.d.next = SynchronizerState::Record;
                }
            }
            SynchronizerState::Record => {
                self.state.d.next = SynchronizerState::Judge;
                if self.hold.val() {
                    self.state.d.next = SynchronizerState::Decide;
                }
            }
            SynchronizerState::Judge => {
                if self.locked.val() {
                    self.chosen.d.next = self.previous.q.val();
                }
                if self.rule.done.val() {
                    self.state.d.next = SynchronizerState::Decide;
                }
            }
            SynchronizerState::Decide => {
                self.interval.d.next = self.next_interval.val() & self.interval_bits.val();
                if self.closing.val() {
                    self.interval.d.next = 0.into();
                    self.previous.d.next = self.leader.q.val();
                    self.previous_over.d.next =
                        self.leader_size.q.val() > bit_cast::<12, 8>(self.lock_threshold.val());
                }
                if self.since_bit.q.val() != self.half_period.val() {
                    self.since_bit.d.next = self.since_bit.q.val() + 1;
                }
                self.state.d.next = SynchronizerState::Take;
                if (self.interval.q.val() == self.deciding.q.val())
                    & (self.since_bit.q.val() == self.half_period.val())
                {
                    self.deciding.d.next = self.chosen.q.val();
                    self.since_bit.d.next = 0.into();
                    self.state.d.next = SynchronizerState::Offer;
                }
            }
            // SynchronizerState::Offer
            _ => {
                if self.m_axis_tready.val() {
                    self.state.d.next = SynchronizerState::Take;
                }
            }
        }

        if self.reset.val() {
            self.state.d.next = SynchronizerState::Take;
            for i in 0..self.values.len() {
                self.values[i].d.next = 0.into();
            }
            self.sum.d.next = 0.into();
            self.signs.d.next = 0.into();
            self.interval.d.next = 0.into();
            self.previous.d.next = 0.into();
            self.previous_over.d.next = false;
            self.chosen.d.next = 0.into();
            self.deciding.d.next = 0.into();
            self.since_bit.d.next = 0.into();
        }
    }
}
