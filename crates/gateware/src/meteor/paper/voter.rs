//! The paper's majority voter. The model's `Voter` states its rules.

use crate::kit::*;
use crate::meteor::common::vote_memory::VoteMemory;
use meteorgram_model::parameters::{HARD_LIMIT, MAX_FRAGMENTS};

// The limit of a vote memory of four bits.
const _: () = assert!(HARD_LIMIT == 7);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum VoterState {
    Take,
    Settle,
    Admit,
    Fetch,
    Vote,
    Offer,
}

/// The paper's majority voter. It takes a copy of a frame bit by bit, then gives it back and, from
/// the third copy on, the majority after it.
///
/// Each place has a sum of votes, which stops at 7 or -7; a tie takes the newest copy's bit. The vote
/// starts again with a copy of another length or tag, or one that contradicts it in over a quarter
/// of its bits. A bit takes two cycles in and three out.
#[derive(LogicBlock, Documented, Default)]
pub struct Voter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The bit, in bit 0. The 1024th bit ends a copy as `s_axis_tlast` does.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    /// With the last bit: copies with different tags are different messages.
    pub s_axis_tuser: Signal<In, Bits<2>>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    /// The copies behind this candidate, up to 15.
    pub m_axis_tuser: Signal<Out, Bits<4>>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    /// With `s_axis_tready`: drops the bits taken since the last whole copy.
    pub discard: Signal<In, Bit>,
    /// Drops every vote, and any candidate that is on offer. A copy that is coming in stays.
    pub clear: Signal<In, Bit>,
    state: DFF<VoterState>,
    /// The newest copy.
    copy: Memory<1, 10>,
    votes: VoteMemory<4>,
    place: DFF<Bits<10>>,
    /// The bits so far, less four for each that contradicts the vote. It is signed.
    margin: DFF<Bits<13>>,
    /// The length of the copies voted on, less one, and their tag.
    last_place: DFF<Bits<10>>,
    tag: DFF<Bits<2>>,
    same_tag: DFF<Bit>,
    copies: DFF<Bits<4>>,
    /// The candidate on offer is the majority, and not the copy.
    majority: DFF<Bit>,
    result: DFF<Bit>,
    max_copies: Value<4, { MAX_FRAGMENTS as usize }>,
    least_majority: Value<4, 3>,
    vote_for_zero: MinusOne<4>,
    contradiction: Value<13, { 1usize.wrapping_sub(4) }>,
    step: Signal<Local, Bits<13>>,
    /// The newest bit contradicts the vote at its place.
    against: Signal<Local, Bit>,
    newest: Signal<Local, Bit>,
    /// A candidate is being given.
    giving: Signal<Local, Bit>,
}

impl Voter {
    /// The cycles from one bit to the next, on `s_axis` and on `m_axis`.
    pub const CYCLES_IN: usize = 2;
    pub const CYCLES_OUT: usize = 3;
}

#[documented]
impl Logic for Voter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, state, place, margin, last_place, tag, same_tag, copies, majority, result
        );
        clock!(self, clock, votes);
        self.s_axis_tready.next = self.state.q.val() == VoterState::Take;
        self.m_axis_tvalid.next = self.state.q.val() == VoterState::Offer;
        self.m_axis_tdata.next = bits::<8>(0) + self.result.q.val();
        self.m_axis_tlast.next = self.place.q.val() == self.last_place.q.val();
        self.m_axis_tuser.next = 1.into();
        if self.majority.q.val() {
            self.m_axis_tuser.next = self.copies.q.val();
        }

        self.copy.write_clock.next = self.clock.val();
        self.copy.write_address.next = self.place.q.val();
        self.copy.write_data.next = self.s_axis_tdata.val().get_bits::<1>(0);
        self.copy.write_enable.next = self.s_axis_tready.val() & self.s_axis_tvalid.val();
        self.copy.read_clock.next = self.clock.val();
        self.copy.read_address.next = self.place.q.val();
        self.newest.next = self.copy.read_data.val().any();
        if self.s_axis_tready.val() {
            self.newest.next = self.s_axis_tdata.val().get_bit(0);
        }
        self.against.next =
            self.votes.sum.val().any() & (self.votes.sum.val().get_bit(3) == self.newest.val());
        self.votes.place.next = self.place.q.val();
        self.votes.clear.next = self.clear.val() | self.reset.val();
        self.votes.add.next = (self.state.q.val() == VoterState::Vote) & !self.majority.q.val();
        self.votes.vote.next = self.vote_for_zero.val();
        if self.copy.read_data.val().any() {
            self.votes.vote.next = 1.into();
        }

        self.step.next = 1.into();
        if self.against.val() {
            self.step.next = self.contradiction.val();
        }

        self.giving.next = true;
        match self.state.q.val() {
            VoterState::Take => {
                self.giving.next = false;
                if self.discard.val() {
                    self.place.d.next = 0.into();
                    self.margin.d.next = 0.into();
                    self.state.d.next = VoterState::Settle;
                } else if self.s_axis_tvalid.val() {
                    self.margin.d.next = self.margin.q.val() + self.step.val();
                    if self.s_axis_tlast.val() | self.place.q.val().all() {
                        self.same_tag.d.next = self.tag.q.val() == self.s_axis_tuser.val();
                        self.tag.d.next = self.s_axis_tuser.val();
                        self.state.d.next = VoterState::Admit;
                    } else {
                        self.place.d.next = self.place.q.val() + 1;
                        self.state.d.next = VoterState::Settle;
                    }
                }
            }
            // The memories need a cycle to follow a new place.
            VoterState::Settle => {
                self.giving.next = false;
                self.state.d.next = VoterState::Take;
            }
            VoterState::Admit => {
                if self.copies.q.val() != self.max_copies.val() {
                    self.copies.d.next = self.copies.q.val() + 1;
                }
                if !self.same_tag.q.val()
                    | !self.m_axis_tlast.val()
                    | self.margin.q.val().get_bit(12)
                {
                    self.votes.clear.next = true;
                    self.copies.d.next = 1.into();
                }
                self.last_place.d.next = self.place.q.val();
                self.place.d.next = 0.into();
                self.margin.d.next = 0.into();
                self.majority.d.next = false;
                self.state.d.next = VoterState::Fetch;
            }
            VoterState::Fetch => self.state.d.next = VoterState::Vote,
            VoterState::Vote => {
                self.result.d.next =
                    self.newest.val() ^ (self.majority.q.val() & self.against.val());
                self.state.d.next = VoterState::Offer;
            }
            // VoterState::Offer
            _ => {
                if self.m_axis_tready.val() {
                    self.place.d.next = self.place.q.val() + 1;
                    self.state.d.next = VoterState::Fetch;
                    if self.m_axis_tlast.val() {
                        self.place.d.next = 0.into();
                        self.majority.d.next = true;
                        if self.majority.q.val() | (self.copies.q.val() < self.least_majority.val())
                        {
                            self.state.d.next = VoterState::Settle;
                        }
                    }
                }
            }
        }

        if self.clear.val() | self.reset.val() {
            self.copies.d.next = 0.into();
        }
        if (self.clear.val() & self.giving.val()) | self.reset.val() {
            self.state.d.next = VoterState::Settle;
            self.place.d.next = 0.into();
            self.margin.d.next = 0.into();
        }
    }
}
