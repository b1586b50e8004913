//! A soft-decision Viterbi decoder of constraint length 7: one state a cycle.

use super::survivors::Survivors;
use crate::kit::*;
use meteorgram_model::Code;
use meteorgram_model::viterbi::{MAX_GENERATORS, SOFT_BITS, STATES};
use meteorgram_protocol::coded::CODE_MEMORY;

const _: () = assert!(STATES == 64 && SOFT_BITS == 6 && MAX_GENERATORS == 4);

/// The cycles from reading a state's predecessors to writing its metric.
const PIPELINE: usize = 2;

/// A soft-decision Viterbi decoder for codes of constraint length 7. A step takes 67 cycles.
///
/// A block starts and ends in state 0. A state holds the last six bits, the newest in bit 5.
#[derive(LogicBlock, Documented, Default)]
pub struct Viterbi {
    pub clock: Signal<In, Clock>,
    /// Synchronous. It drops the block in hand.
    pub reset: Signal<In, Bit>,
    /// One step: six signed bits for each generator, the first lowest. Positive means a one.
    pub s_axis_tdata: Signal<In, Bits<24>>,
    /// With the last of the six steps that end a block.
    pub s_axis_tlast: Signal<In, Bit>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    /// The decoded bits in their order, each in bit 0, without those six.
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    /// The step on `s_axis` is being worked on. It is taken when that is done.
    working: DFF<Bit>,
    /// The state whose predecessors are read, and then the pipeline's last two cycles.
    count: DFF<Bits<7>>,
    /// The steps of this block, up to six. Until then the oldest bit is a zero from before the block.
    warmed: DFF<Bits<3>>,
    /// The metrics of even and of odd states. One half of each is read while the other is written.
    /// They wrap round: only their differences matter, and those stay under 2048.
    even_metrics: Memory<12, 6>,
    odd_metrics: Memory<12, 6>,
    half: DFF<Bit>,
    /// The metric of the branch from the even predecessor. That from the odd one is its negative.
    branch: DFF<Bits<9>>,
    from_even: DFF<Bits<12>>,
    from_odd: DFF<Bits<12>>,
    survivors: Survivors,
    /// Each generator without the tap of the oldest bit, and where its value lies in `s_axis_tdata`.
    taps: Vec<Value<6>>,
    places: Vec<Value<5>>,
    code_memory: Value<3, CODE_MEMORY>,
    pipeline: Value<7, PIPELINE>,
    tapped: Signal<Local, Bits<6>>,
    expects_zero: Signal<Local, Bit>,
    term: Signal<Local, Bits<9>>,
    total: Signal<Local, Bits<9>>,
    /// The state whose metric is written, under a bit that is set while there is none.
    written: Signal<Local, Bits<7>>,
    writing: Signal<Local, Bit>,
    other_half: Signal<Local, Bit>,
    is_warm: Signal<Local, Bit>,
    lead: Signal<Local, Bits<12>>,
    odd_survives: Signal<Local, Bit>,
    survivor: Signal<Local, Bits<12>>,
}

impl Viterbi {
    /// The cycles from one step to the next, while no bits are being decided.
    pub const STEP_CYCLES: usize = 1 + STATES + PIPELINE;

    pub fn new(code: &Code) -> Self {
        let generators = code.generators();
        Self {
            taps: generators.iter().map(|&taps| Value::new(usize::from(taps >> 1))).collect(),
            places: (0..generators.len()).map(|number| Value::new(number * SOFT_BITS)).collect(),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Viterbi {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, working, count, warmed, half, branch, from_even, from_odd);
        clock!(self, clock, survivors);
        self.even_metrics.read_clock.next = self.clock.val();
        self.odd_metrics.read_clock.next = self.clock.val();
        self.even_metrics.read_address.next =
            self.count.q.val().get_bits::<6>(0).replace_bit(5, self.half.q.val());
        self.odd_metrics.read_address.next = self.even_metrics.read_address.val();
        self.total.next = 0.into();
        for i in 0..self.taps.len() {
            self.tapped.next = self.count.q.val().get_bits::<6>(0) & self.taps[i].val();
            self.expects_zero.next = !self.tapped.val().xor();
            self.term.next = self
                .s_axis_tdata
                .val()
                .get_bits::<6>(self.places[i].val().index())
                .to_signed_bits::<9>()
                .to_bits();
            if self.expects_zero.val() {
                // With the carry below, that subtracts.
                self.term.next = !self.term.val();
            }
            self.total.next = self.total.val() + self.term.val() + self.expects_zero.val();
        }
        self.branch.d.next = self.total.val();

        self.from_even.d.next = (self.even_metrics.read_data.val().to_signed_bits::<12>()
            + self.branch.q.val().to_signed_bits())
        .to_bits();
        self.from_odd.d.next = (self.odd_metrics.read_data.val().to_signed_bits::<12>()
            - self.branch.q.val().to_signed_bits())
        .to_bits();

        self.is_warm.next = self.warmed.q.val() == self.code_memory.val();
        self.lead.next = self.from_even.q.val() - self.from_odd.q.val();
        self.odd_survives.next = self.is_warm.val() & self.lead.val().get_bit(11);
        self.survivor.next = self.from_even.q.val();
        if self.odd_survives.val() {
            self.survivor.next = self.from_odd.q.val();
        }
        self.written.next = self.count.q.val() - self.pipeline.val();
        self.writing.next = !self.written.val().get_bit(6);
        self.other_half.next = !self.half.q.val();
        self.even_metrics.write_clock.next = self.clock.val();
        self.odd_metrics.write_clock.next = self.clock.val();
        self.even_metrics.write_address.next =
            self.written.val().get_bits::<6>(1).replace_bit(5, self.other_half.val());
        self.odd_metrics.write_address.next = self.even_metrics.write_address.val();
        self.even_metrics.write_data.next = self.survivor.val();
        self.odd_metrics.write_data.next = self.survivor.val();
        self.even_metrics.write_enable.next = self.writing.val() & !self.written.val().get_bit(0);
        self.odd_metrics.write_enable.next = self.writing.val() & self.written.val().get_bit(0);

        // The count ends at 65.
        self.s_axis_tready.next = self.count.q.val().get_bit(6) & self.count.q.val().get_bit(0);
        self.survivors.reset.next = self.reset.val();
        self.survivors.open.next = false;
        self.survivors.valid.next = self.writing.val();
        self.survivors.state.next = self.written.val().get_bits::<6>(0);
        self.survivors.decision.next = self.odd_survives.val();
        self.survivors.close.next = self.s_axis_tready.val() & self.is_warm.val();
        self.survivors.last.next = self.s_axis_tlast.val();
        self.survivors.m_axis_tready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = bits::<8>(0) + self.survivors.m_axis_tdata.val();
        self.m_axis_tlast.next = self.survivors.m_axis_tlast.val();
        self.m_axis_tvalid.next = self.survivors.m_axis_tvalid.val();

        if self.working.q.val() {
            self.count.d.next = self.count.q.val() + 1;
        } else if self.s_axis_tvalid.val() & self.survivors.ready.val() {
            self.working.d.next = true;
            self.survivors.open.next = self.is_warm.val();
        }
        if self.s_axis_tready.val() {
            self.half.d.next = self.other_half.val();
            if self.s_axis_tlast.val() {
                self.warmed.d.next = 0.into();
            } else if !self.is_warm.val() {
                self.warmed.d.next = self.warmed.q.val() + 1;
            }
        }
        if self.s_axis_tready.val() | self.reset.val() {
            self.working.d.next = false;
            self.count.d.next = 0.into();
        }
        if self.reset.val() {
            self.warmed.d.next = 0.into();
        }
    }
}
