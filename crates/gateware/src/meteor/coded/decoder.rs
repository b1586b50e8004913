//! Turns the sums into candidates: one run of the Viterbi decoder for each length class.

use super::gatherer::Gatherer;
use crate::dsp::viterbi::Viterbi;
use crate::kit::*;
use meteorgram_model::Code;
use meteorgram_model::coded::padding;
use meteorgram_protocol::coded::CLASSES;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum DecoderState {
    Count,
    Look,
    Check,
    Gather,
    Skip,
    Discard,
    Feed,
    Await,
    NextClass,
    Done,
}

/// Offers the reporter a candidate of each length class in turn, while `run`, until one passes.
///
/// It stops at the first class that has as many steps as there are known symbols. A candidate
/// follows the first one bit, if that ends whole bytes of padding and no shorter class would do.
#[derive(LogicBlock, Documented, Default)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    /// In place of `run`: goes through all the sums, and wipes each.
    pub wipe: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// One cycle, when a candidate has passed.
    pub decoded: Signal<Out, Bit>,
    /// The ports of the sums.
    pub number: Signal<Out, Bits<12>>,
    pub sum: Signal<In, Bits<6>>,
    pub wipe_sum: Signal<Out, Bit>,
    /// Those of the reporter.
    pub open: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    pub finish: Signal<Out, Bit>,
    pub judged: Signal<In, Bit>,
    pub failed: Signal<In, Bit>,
    state: DFF<DecoderState>,
    class_number: DFF<Bits<4>>,
    /// The most bytes of padding, over the inverse stride, over the steps.
    classes: Table<25, 4>,
    /// The sums that are not zero.
    known: DFF<Bits<11>>,
    /// The steps that have been taken, and later the leading zeros.
    count: DFF<Bits<10>>,
    gatherer: Gatherer,
    viterbi: Viterbi,
    steps: Signal<Local, Bits<10>>,
    next_count: Signal<Local, Bits<10>>,
    ends: Signal<Local, Bit>,
}

impl Decoder {
    pub fn new() -> Self {
        let entry = |number: usize| {
            let class = CLASSES[number];
            (padding(number) << 20 | class.inverse_stride() << 10 | class.steps()) as u64
        };
        Self {
            classes: Table::new(entry),
            gatherer: Gatherer::new(),
            viterbi: Viterbi::new(&Code::of_coded_profile()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, class_number, known, count);
        clock!(self, clock, gatherer, viterbi);
        self.done.next = (self.state.q.val() == DecoderState::Done)
            | (self.wipe.val() & self.gatherer.swept.val());
        self.classes.clock.next = self.clock.val();
        self.classes.address.next = self.class_number.q.val();
        self.steps.next = self.classes.data.val().get_bits::<10>(0);
        self.gatherer.sweep.next =
            self.wipe.val() | (self.run.val() & (self.state.q.val() == DecoderState::Count));
        self.gatherer.gather.next = self.state.q.val() == DecoderState::Gather;
        self.gatherer.steps.next = self.steps.val();
        self.gatherer.inverse_stride.next = self.classes.data.val().get_bits::<10>(10);
        self.gatherer.sum.next = self.sum.val();
        self.gatherer.ready.next = self.viterbi.s_axis_tready.val();
        self.number.next = self.gatherer.number.val();
        self.wipe_sum.next = self.wipe.val() & self.gatherer.reading.val();

        self.next_count.next = self.count.q.val() + 1;
        self.viterbi.reset.next = !self.run.val();
        self.viterbi.s_axis_tdata.next = self.gatherer.step_values.val();
        self.viterbi.s_axis_tvalid.next = self.gatherer.valid.val();
        self.viterbi.s_axis_tlast.next = self.next_count.val() == self.steps.val();
        self.viterbi.m_axis_tready.next =
            (self.state.q.val() != DecoderState::Feed) | self.ready.val();
        self.data.next = self.viterbi.m_axis_tdata.val().get_bit(0);
        self.ends.next = self.viterbi.m_axis_tvalid.val() & self.viterbi.m_axis_tlast.val();
        self.open.next = false;
        self.valid.next = self.viterbi.m_axis_tvalid.val() & self.ready.val();
        self.finish.next = self.ends.val() & self.ready.val();
        self.decoded.next = self.judged.val() & !self.failed.val();

        match self.state.q.val() {
            DecoderState::Count => {
                self.known.d.next = self.gatherer.known.val();
                if self.gatherer.swept.val() {
                    self.state.d.next = DecoderState::Look;
                }
            }
            DecoderState::Look => self.state.d.next = DecoderState::Check,
            DecoderState::Check => {
                self.count.d.next = 0.into();
                self.state.d.next = DecoderState::Done;
                if bit_cast::<11, 10>(self.steps.val()) < self.known.q.val() {
                    self.state.d.next = DecoderState::Gather;
                }
            }
            DecoderState::Gather => {
                if self.viterbi.s_axis_tready.val() {
                    self.count.d.next = self.next_count.val();
                    if self.viterbi.s_axis_tlast.val() {
                        self.count.d.next = 0.into();
                        self.state.d.next = DecoderState::Skip;
                    }
                }
            }
            DecoderState::Skip => {
                if self.ends.val() {
                    self.state.d.next = DecoderState::NextClass;
                } else if self.data.val() {
                    self.state.d.next = DecoderState::Discard;
                    if !self.count.q.val().get_bits::<3>(0).any()
                        & (self.count.q.val().get_bits::<7>(3)
                            <= bit_cast::<7, 5>(self.classes.data.val().get_bits::<5>(20)))
                    {
                        self.open.next = true;
                        self.state.d.next = DecoderState::Feed;
                    }
                } else if self.viterbi.m_axis_tvalid.val() {
                    self.count.d.next = self.next_count.val();
                }
            }
            DecoderState::Discard => {
                if self.ends.val() {
                    self.state.d.next = DecoderState::NextClass;
                }
            }
            DecoderState::Feed => {
                if self.finish.val() {
                    self.state.d.next = DecoderState::Await;
                }
            }
            DecoderState::Await => {
                if self.failed.val() {
                    self.state.d.next = DecoderState::NextClass;
                } else if self.judged.val() {
                    self.state.d.next = DecoderState::Done;
                }
            }
            DecoderState::NextClass => {
                self.class_number.d.next = self.class_number.q.val() + 1;
                self.state.d.next = DecoderState::Look;
                if self.class_number.q.val().all() {
                    self.state.d.next = DecoderState::Done;
                }
            }
            // Done.
            _ => {}
        }
        if !self.run.val() {
            self.state.d.next = DecoderState::Count;
            self.class_number.d.next = 0.into();
        }
    }
}
