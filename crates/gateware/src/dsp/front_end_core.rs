//! The front end with streams on both sides, for other designs.

use super::front_end::FrontEnd;
use crate::kit::*;
use meteorgram_model::front_end::Plan;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum FeedState {
    Take,
    Right,
    Work,
}

/// From a converter's samples to a receiver's: it mixes the centre to 0 Hz, filters, and resamples
/// to four samples a bit. It takes a sample every 448 cycles, which keeps up with the I2S core.
#[derive(LogicBlock, Documented, Default)]
pub struct FrontEndCore {
    pub clock: Signal<In, Clock>,
    /// Drops a sample that is on offer. What the filter holds is gone after three bit periods anyway.
    pub reset: Signal<In, Bit>,
    /// I or audio in the low half and Q in the high, signed. With audio the high half is ignored.
    pub s_axis_tdata: Signal<In, Bits<32>>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    /// I in the low half and Q in the high, signed, with a gain of one. They saturate.
    pub m_axis_tdata: Signal<Out, Bits<32>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    state: DFF<FeedState>,
    front_end: FrontEnd,
    quadrature: DFF<Bits<16>>,
    /// The cycles since the sample was taken.
    elapsed: DFF<Bits<9>>,
    offering: DFF<Bit>,
    last_cycle: Value<9, { FrontEndCore::CYCLES_A_SAMPLE - 1 }>,
    /// Zero for audio.
    quadrature_bits: Value<16>,
    taking: Signal<Local, Bit>,
}

impl FrontEndCore {
    /// The cycles from taking one sample to taking the next, if `m_axis` is ready.
    pub const CYCLES_A_SAMPLE: usize = 448;

    pub fn new(plan: &Plan, audio: bool) -> Self {
        let quadrature_bits = Value::new(if audio { 0 } else { usize::MAX });
        Self { front_end: FrontEnd::new(plan), quadrature_bits, ..Self::default() }
    }
}

#[documented]
impl Logic for FrontEndCore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, quadrature, elapsed, offering);
        clock!(self, clock, front_end);
        // The next sample could overwrite the one on offer.
        self.s_axis_tready.next = (self.state.q.val() == FeedState::Take) & !self.offering.q.val();
        self.taking.next = self.s_axis_tready.val() & self.s_axis_tvalid.val();
        self.m_axis_tdata.next = self.front_end.sample.val();
        self.m_axis_tvalid.next = self.offering.q.val();

        self.front_end.right.next = self.state.q.val() == FeedState::Right;
        self.front_end.word_valid.next =
            self.taking.val() | (self.state.q.val() == FeedState::Right);
        self.front_end.word.next = self.s_axis_tdata.val().get_bits::<16>(0);
        if self.state.q.val() == FeedState::Right {
            self.front_end.word.next = self.quadrature.q.val();
        }

        self.elapsed.d.next = self.elapsed.q.val() + 1;
        match self.state.q.val() {
            FeedState::Take => {
                self.elapsed.d.next = 1.into();
                if self.taking.val() {
                    self.quadrature.d.next =
                        self.s_axis_tdata.val().get_bits::<16>(16) & self.quadrature_bits.val();
                    self.state.d.next = FeedState::Right;
                }
            }
            FeedState::Right => self.state.d.next = FeedState::Work,
            // FeedState::Work
            _ => {
                if self.elapsed.q.val() == self.last_cycle.val() {
                    self.state.d.next = FeedState::Take;
                }
            }
        }
        if self.m_axis_tready.val() | self.reset.val() {
            self.offering.d.next = false;
        }
        if self.front_end.sample_valid.val() & !self.reset.val() {
            self.offering.d.next = true;
        }
    }
}
