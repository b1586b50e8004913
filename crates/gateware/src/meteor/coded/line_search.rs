//! Finds the carrier. Squaring takes the symbols off, and leaves a line at twice its frequency.

use crate::kit::*;
use meteorgram_model::coded::*;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum LineState {
    Begin,
    Take,
    Wait,
    Compare,
    Turn,
    Done,
}

/// Finds the carrier, as the line that the squared symbols leave at twice its frequency.
///
/// It tries every frequency on lanes 0 and 2, whose powers add up to the same at any timing. At the
/// best it tries every lane and eight phases. It works while `run`, and its results then hold.
#[derive(LogicBlock, Documented, Default)]
pub struct LineSearch {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// With `done`: the line may be a signal's.
    pub found: Signal<Out, Bit>,
    /// The carrier on trial, or the best.
    pub step: Signal<Out, Bits<10>>,
    pub lane: Signal<Out, Bits<2>>,
    pub phase: Signal<Out, Bits<3>>,
    /// The derotator's ports.
    pub take: Signal<Out, Bit>,
    pub clear: Signal<Out, Bit>,
    pub last: Signal<Out, Bit>,
    pub index: Signal<Out, Bits<9>>,
    pub summed: Signal<In, Bit>,
    pub x: Signal<In, Bits<15>>,
    pub dot: Signal<In, Bits<28>>,
    state: DFF<LineState>,
    /// The frequency has been found.
    refining: DFF<Bit>,
    count: DFF<Bits<9>>,
    tried_step: DFF<Bits<10>>,
    best_step: DFF<Bits<10>>,
    /// The lane over the phase.
    tried_timing: DFF<Bits<5>>,
    best_timing: DFF<Bits<5>>,
    score: DFF<Bits<18>>,
    best_score: DFF<Bits<18>>,
    reached_bar: DFF<Bit>,
    lowest_step: Value<10>,
    highest_step: Value<10>,
    last_symbol: Value<9, { WINDOW - 1 }>,
    line_bar: Value<18, { LINE_BAR as usize }>,
    line_shift: Value<4, LINE_SHIFT>,
    lane_2: Value<5, 0b10_000>,
    timing: Signal<Local, Bits<5>>,
    gain: Signal<Local, Bits<18>>,
    is_best: Signal<Local, Bit>,
}

impl LineSearch {
    /// It tries `range` steps to each side.
    pub fn new(range: i32) -> Self {
        let [lowest_step, highest_step] =
            [-range, range].map(|end| Value::new((ON_TUNE + end) as usize));
        Self { lowest_step, highest_step, ..Self::default() }
    }
}

#[documented]
impl Logic for LineSearch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            refining,
            count,
            tried_step,
            best_step,
            tried_timing,
            best_timing,
            score,
            best_score,
            reached_bar
        );
        self.done.next = self.state.q.val() == LineState::Done;
        self.found.next = self.reached_bar.q.val();
        self.step.next = self.best_step.q.val();
        self.timing.next = self.best_timing.q.val();
        if self.run.val() {
            self.timing.next = self.tried_timing.q.val();
            if !self.refining.q.val() {
                self.step.next = self.tried_step.q.val();
            }
        }
        self.lane.next = self.timing.val().get_bits::<2>(3);
        self.phase.next = self.timing.val().get_bits::<3>(0);
        self.take.next = self.state.q.val() == LineState::Take;
        self.clear.next = !self.count.q.val().any();
        self.last.next = self.count.q.val() == self.last_symbol.val();
        self.index.next = self.count.q.val();
        self.count.d.next = 0.into();

        self.gain.next =
            bit_cast::<18, 17>(self.dot.val().get_bits::<17>(self.line_shift.val().index()));
        if self.refining.q.val() {
            self.gain.next = bit_cast::<18, 14>(self.x.val().get_bits::<14>(0));
        }
        self.is_best.next = (self.score.q.val() >= self.best_score.q.val())
            & !(self.refining.q.val() & self.x.val().get_bit(14));
        match self.state.q.val() {
            LineState::Begin => {
                self.refining.d.next = false;
                self.tried_step.d.next = self.lowest_step.val();
                self.tried_timing.d.next = 0.into();
                self.score.d.next = 0.into();
                self.best_score.d.next = 0.into();
                self.state.d.next = LineState::Take;
            }
            LineState::Take => {
                self.count.d.next = self.count.q.val() + 1;
                if self.last.val() {
                    self.state.d.next = LineState::Wait;
                }
            }
            LineState::Wait => {
                if self.summed.val() {
                    self.score.d.next = self.score.q.val() + self.gain.val();
                    self.state.d.next = LineState::Compare;
                    if !self.refining.q.val() {
                        self.tried_timing.d.next = self.tried_timing.q.val() ^ self.lane_2.val();
                        if !self.tried_timing.q.val().get_bit(4) {
                            self.state.d.next = LineState::Take;
                        }
                    }
                }
            }
            LineState::Compare => {
                self.score.d.next = 0.into();
                self.state.d.next = LineState::Take;
                if self.is_best.val() {
                    self.best_score.d.next = self.score.q.val();
                    self.best_timing.d.next = self.tried_timing.q.val();
                    self.reached_bar.d.next = self.refining.q.val();
                    if !self.refining.q.val() {
                        self.best_step.d.next = self.tried_step.q.val();
                    }
                }
                if self.refining.q.val() {
                    self.tried_timing.d.next = self.tried_timing.q.val() + 1;
                    if self.tried_timing.q.val().all() {
                        self.state.d.next = LineState::Done;
                    }
                } else {
                    self.tried_step.d.next = self.tried_step.q.val() + 1;
                    if self.tried_step.q.val() == self.highest_step.val() {
                        self.state.d.next = LineState::Turn;
                    }
                }
            }
            LineState::Turn => {
                self.refining.d.next = true;
                self.best_score.d.next = self.line_bar.val();
                self.state.d.next = LineState::Take;
            }
            // Done.
            _ => {}
        }
        if !self.run.val() {
            self.state.d.next = LineState::Begin;
        }
    }
}
