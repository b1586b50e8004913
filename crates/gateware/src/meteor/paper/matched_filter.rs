//! The 32-bit programmable matched filter, as the paper draws it.

use crate::kit::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum MatchedFilterState {
    Take,
    Accumulate,
    Compare,
    Offer,
}

/// The paper's 32-bit programmable matched filter. It finds the start flag F and its inverse F*.
///
/// For each new bit it compares the last 32 with the address, one pair in each of 32 subcycles, and
/// offers their sum, with its verdict against both thresholds, 34 cycles after the bit was taken.
#[derive(LogicBlock, Documented, Default)]
pub struct MatchedFilter {
    pub clock: Signal<In, Clock>,
    /// Empties register 1. The address must be loaded again afterwards.
    pub reset: Signal<In, Bit>,
    /// The bit, in bit 0.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    /// Agreements less disagreements: signed, -32 to 32.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    /// Bit 0: F. Bit 1: F*. Bit 2: the bit that left register 1.
    pub m_axis_tuser: Signal<Out, Bits<3>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    /// Register 3 takes `address` in any cycle in which `load` and `s_axis_tready` are high.
    pub address: Signal<In, Bits<32>>,
    pub load: Signal<In, Bit>,
    /// Signed. F is a sum at or above the first, F* at or below the second.
    pub start_threshold: Signal<In, Bits<7>>,
    pub end_threshold: Signal<In, Bits<7>>,
    state: DFF<MatchedFilterState>,
    /// The last 32 bits, the newest in bit 0.
    register1: DFF<Bits<32>>,
    /// A copy of them that is shifted out, one bit a subcycle.
    register2: DFF<Bits<32>>,
    /// The cyclic address register. It turns once in 32 subcycles, and so returns to the address.
    register3: DFF<Bits<32>>,
    subcycle: DFF<Bits<5>>,
    /// Agreements less disagreements so far, signed.
    sum: DFF<Bits<7>>,
    /// F and F*.
    start: DFF<Bit>,
    finish: DFF<Bit>,
    /// The bit that left register 1.
    delayed: DFF<Bit>,
    minus_one: MinusOne<7>,
    shifted: Signal<Local, Bits<32>>,
    /// One subcycle's term.
    vote: Signal<Local, Bits<7>>,
}

impl MatchedFilter {
    /// The cycles from taking a bit to offering its sum.
    pub const LATENCY: usize = 34;
}

#[documented]
impl Logic for MatchedFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, state, register1, register2, register3, subcycle, sum, start, finish,
            delayed
        );
        self.s_axis_tready.next = self.state.q.val() == MatchedFilterState::Take;
        self.m_axis_tvalid.next = self.state.q.val() == MatchedFilterState::Offer;
        self.m_axis_tdata.next = self.sum.q.val().to_signed_bits::<8>().to_bits();
        self.m_axis_tuser.next = bits::<3>(0) + self.start.q.val();
        self.m_axis_tuser.next = self.m_axis_tuser.val().replace_bit(1, self.finish.q.val());
        self.m_axis_tuser.next = self.m_axis_tuser.val().replace_bit(2, self.delayed.q.val());

        self.shifted.next = (self.register1.q.val() << 1)
            | bit_cast::<32, 1>(self.s_axis_tdata.val().get_bits::<1>(0));
        self.vote.next = 1.into();
        if self.register2.q.val().get_bit(31) ^ self.register3.q.val().get_bit(31) {
            self.vote.next = self.minus_one.val();
        }
        match self.state.q.val() {
            MatchedFilterState::Take => {
                if self.load.val() {
                    self.register3.d.next = self.address.val();
                }
                if self.s_axis_tvalid.val() {
                    self.delayed.d.next = self.register1.q.val().get_bit(31);
                    self.register1.d.next = self.shifted.val();
                    self.register2.d.next = self.shifted.val();
                    self.subcycle.d.next = 0.into();
                    self.sum.d.next = 0.into();
                    self.state.d.next = MatchedFilterState::Accumulate;
                }
            }
            MatchedFilterState::Accumulate => {
                self.sum.d.next = self.sum.q.val() + self.vote.val();
                self.register2.d.next = self.register2.q.val() << 1;
                self.register3.d.next =
                    (self.register3.q.val() << 1) | (self.register3.q.val() >> 31);
                self.subcycle.d.next = self.subcycle.q.val() + 1;
                if self.subcycle.q.val().all() {
                    self.state.d.next = MatchedFilterState::Compare;
                }
            }
            MatchedFilterState::Compare => {
                self.start.d.next = self.sum.q.val().to_signed_bits::<7>()
                    >= self.start_threshold.val().to_signed_bits();
                self.finish.d.next = self.sum.q.val().to_signed_bits::<7>()
                    <= self.end_threshold.val().to_signed_bits();
                self.state.d.next = MatchedFilterState::Offer;
            }
            // MatchedFilterState::Offer
            _ => {
                if self.m_axis_tready.val() {
                    self.state.d.next = MatchedFilterState::Take;
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = MatchedFilterState::Take;
            self.register1.d.next = 0.into();
        }
    }
}
