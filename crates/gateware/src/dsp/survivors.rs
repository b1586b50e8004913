//! The Viterbi decoder's decisions, and the way back through them.

use crate::kit::*;
use meteorgram_model::viterbi::DEPTH;

const _: () = assert!(DEPTH == 1 << 10);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum SurvivorsState {
    Begin,
    Store,
    Read,
    Trace,
    Fetch,
    Offer,
}

/// Keeps the decisions of 1024 steps in a ring. At a block's end it traces back from state 0 and
/// gives all bits. When the ring is full it does the same, and gives those of the older half.
#[derive(LogicBlock, Documented, Default)]
pub struct Survivors {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// `open` may begin a step.
    pub ready: Signal<Out, Bit>,
    pub open: Signal<In, Bit>,
    /// The oldest bit of the survivor into `state`. The states come in their order.
    pub valid: Signal<In, Bit>,
    pub state: Signal<In, Bits<6>>,
    pub decision: Signal<In, Bit>,
    /// With the step's last decision, and whether it ends the block.
    pub close: Signal<In, Bit>,
    pub last: Signal<In, Bit>,
    pub m_axis_tdata: Signal<Out, Bit>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    stage: DFF<SurvivorsState>,
    /// Four states to a word.
    decisions: LargeMemory<4, 14>,
    earlier_decisions: DFF<Bits<3>>,
    /// The way back finds them last first.
    decoded: Memory<1, 10>,
    /// The place of the newest step. While tracing and giving, that of the step in hand.
    place: DFF<Bits<10>>,
    newest: DFF<Bits<10>>,
    /// The half of the ring that holds the oldest steps.
    older_half: DFF<Bit>,
    ending: DFF<Bit>,
    traced_state: DFF<Bits<6>>,
    back: MinusOne<10>,
    word: Signal<Local, Bits<4>>,
    in_word: Signal<Local, Bits<2>>,
    traced_bit: Signal<Local, Bits<1>>,
    in_older_half: Signal<Local, Bit>,
    ends_half: Signal<Local, Bit>,
    movement: Signal<Local, Bits<10>>,
    moved: Signal<Local, Bits<10>>,
}

#[documented]
impl Logic for Survivors {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stage,
            earlier_decisions,
            place,
            newest,
            older_half,
            ending,
            traced_state
        );
        clock!(self, clock, decisions);
        self.ready.next = self.stage.q.val() == SurvivorsState::Store;
        self.word.next = self.traced_state.q.val().get_bits::<4>(2);
        if self.ready.val() {
            self.word.next = self.state.val().get_bits::<4>(2);
        }
        self.decisions.address.next =
            (bit_cast::<14, 10>(self.place.q.val()) << 4) | bit_cast::<14, 4>(self.word.val());
        self.decisions.write_data.next =
            bit_cast::<4, 3>(self.earlier_decisions.q.val()).replace_bit(3, self.decision.val());
        self.decisions.write.next = self.valid.val() & self.state.val().get_bits::<2>(0).all();
        self.earlier_decisions.d.next = self.decisions.write_data.val().get_bits::<3>(1);

        self.in_word.next = self.traced_state.q.val().get_bits::<2>(0);
        self.traced_bit.next =
            self.decisions.read_data.val().get_bits::<1>(self.in_word.val().index());
        self.decoded.write_clock.next = self.clock.val();
        self.decoded.write_address.next = self.place.q.val();
        self.decoded.write_data.next = self.traced_bit.val();
        self.decoded.write_enable.next = self.stage.q.val() == SurvivorsState::Trace;
        self.decoded.read_clock.next = self.clock.val();
        self.decoded.read_address.next = self.place.q.val();
        self.m_axis_tvalid.next = self.stage.q.val() == SurvivorsState::Offer;
        self.m_axis_tdata.next = self.m_axis_tvalid.val() & self.decoded.read_data.val().any();
        self.m_axis_tlast.next = self.ending.q.val() & (self.place.q.val() == self.newest.q.val());

        self.in_older_half.next = self.place.q.val().get_bit(9) == self.older_half.q.val();
        self.ends_half.next = self.place.q.val().get_bits::<9>(0).all();
        self.movement.next = 1.into();
        if self.stage.q.val() == SurvivorsState::Trace {
            self.movement.next = self.back.val();
        }
        self.moved.next = self.place.q.val() + self.movement.val();
        match self.stage.q.val() {
            SurvivorsState::Begin => {
                self.place.d.next = self.back.val();
                self.older_half.d.next = false;
                self.stage.d.next = SurvivorsState::Store;
            }
            SurvivorsState::Store => {
                self.newest.d.next = self.place.q.val();
                self.ending.d.next = self.last.val();
                self.traced_state.d.next = 0.into();
                if self.open.val() {
                    self.place.d.next = self.moved.val();
                }
                if self.close.val()
                    & (self.last.val() | (self.ends_half.val() & !self.in_older_half.val()))
                {
                    self.stage.d.next = SurvivorsState::Read;
                }
            }
            SurvivorsState::Read => self.stage.d.next = SurvivorsState::Trace,
            SurvivorsState::Trace => {
                self.traced_state.d.next =
                    (self.traced_state.q.val() << 1) | bit_cast::<6, 1>(self.traced_bit.val());
                if self.in_older_half.val() & !self.place.q.val().get_bits::<9>(0).any() {
                    self.stage.d.next = SurvivorsState::Fetch;
                } else {
                    self.place.d.next = self.moved.val();
                    self.stage.d.next = SurvivorsState::Read;
                }
            }
            SurvivorsState::Fetch => self.stage.d.next = SurvivorsState::Offer,
            // Offer.
            _ => {
                if self.m_axis_tready.val() {
                    if self.m_axis_tlast.val() {
                        self.stage.d.next = SurvivorsState::Begin;
                    } else if self.ends_half.val() & !self.ending.q.val() {
                        // The newest step ends the other half, which is now the older one.
                        self.place.d.next =
                            self.place.q.val().replace_bit(9, self.newest.q.val().get_bit(9));
                        self.older_half.d.next = !self.older_half.q.val();
                        self.stage.d.next = SurvivorsState::Store;
                    } else {
                        self.place.d.next = self.moved.val();
                        self.stage.d.next = SurvivorsState::Fetch;
                    }
                }
            }
        }
        if self.reset.val() {
            self.stage.d.next = SurvivorsState::Begin;
        }
    }
}
