//! Measures a marker's frequency, timing and phase by trying them against the stored samples.

use crate::kit::*;
use meteorgram_model::parameters::{COARSE_STEP, PHASE_BITS, POWER_SHIFT, TIMINGS};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum SearchState {
    Idle,
    Ask,
    Sum,
    Compare,
    Advance,
    Done,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Coarse,
    Fine,
    Phase,
}

/// Measures a marker's frequency, timing and phase by trying them against the stored samples.
///
/// It tries coarse frequencies at one timing, then three fine ones at every timing, and then halves
/// the circle five times for the phase. Each try is one sum of the correlator. The estimate holds
/// from `done` to the next `start`.
#[derive(LogicBlock, Documented, Default)]
pub struct Search {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// What is being tried, and in the end the estimate.
    pub timing: Signal<Out, Bits<3>>,
    /// Signed, in 2048ths of the sample rate.
    pub frequency: Signal<Out, Bits<8>>,
    /// In 2048ths of a turn.
    pub phase: Signal<Out, Bits<11>>,
    pub correlate: Signal<Out, Bit>,
    pub correlated: Signal<In, Bit>,
    pub x: Signal<In, Bits<15>>,
    pub y: Signal<In, Bits<15>>,
    state: DFF<SearchState>,
    stage: DFF<Stage>,
    tried_timing: DFF<Bits<3>>,
    tried_frequency: DFF<Bits<8>>,
    /// The phase bits settled so far. Adding or subtracting half the last step appends a bit.
    halves: DFF<Bits<5>>,
    /// A single one that moves right: through the fine frequencies, and then through the phase bits.
    round: DFF<Bits<5>>,
    square_x: Multiplier<11, 11>,
    square_y: Multiplier<11, 11>,
    best_power: DFF<Bits<20>>,
    best_timing: DFF<Bits<3>>,
    best_frequency: DFF<Bits<8>>,
    lowest: Value<8>,
    highest: Value<8>,
    coarse_step: Value<8, { COARSE_STEP as usize }>,
    middle_timing: Value<3, { TIMINGS / 2 }>,
    last_timing: Value<3, { TIMINGS - 1 }>,
    shift: Value<4, POWER_SHIFT>,
    first_fine_round: Value<5, 0b0_0100>,
    first_phase_round: Value<5, 0b1_0000>,
    half_turn: Value<11, { 1 << (PHASE_BITS - 1) }>,
    /// Half of the last step of the phase.
    half_step: Value<11, { 1 << (PHASE_BITS - 6) }>,
    power: Signal<Local, Bits<20>>,
}

impl Search {
    /// Searches frequencies from `-range` to `range`.
    pub fn new(range: i32) -> Self {
        Self {
            lowest: Value::new(-range as usize),
            highest: Value::new(range as usize),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Search {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            stage,
            tried_timing,
            tried_frequency,
            halves,
            round,
            best_power,
            best_timing,
            best_frequency
        );
        clock!(self, clock, square_x, square_y);
        self.done.next = self.state.q.val() == SearchState::Done;
        self.correlate.next = self.state.q.val() == SearchState::Ask;
        self.timing.next = self.tried_timing.q.val();
        self.frequency.next = self.tried_frequency.q.val();
        self.phase.next = 0.into();
        if self.stage.q.val() == Stage::Phase {
            // The middle of what is left of the circle, counted from half a turn back.
            self.phase.next = (bit_cast::<11, 5>(self.halves.q.val() | self.round.q.val()) << 6)
                ^ self.half_turn.val();
            if !self.round.q.val().any() {
                self.phase.next = self.phase.val() | self.half_step.val();
            }
        }

        self.square_x.a.next = self.x.val().get_bits::<11>(self.shift.val().index());
        self.square_x.b.next = self.x.val().get_bits::<11>(self.shift.val().index());
        self.square_y.a.next = self.y.val().get_bits::<11>(self.shift.val().index());
        self.square_y.b.next = self.y.val().get_bits::<11>(self.shift.val().index());
        self.power.next = self.square_x.product.val().get_bits::<20>(0)
            + self.square_y.product.val().get_bits::<20>(0);

        match self.state.q.val() {
            SearchState::Idle => {
                if self.start.val() {
                    self.stage.d.next = Stage::Coarse;
                    self.tried_timing.d.next = self.middle_timing.val();
                    self.tried_frequency.d.next = self.lowest.val();
                    self.halves.d.next = 0.into();
                    self.round.d.next = self.first_fine_round.val();
                    self.best_power.d.next = 0.into();
                    self.best_timing.d.next = self.middle_timing.val();
                    self.best_frequency.d.next = 0.into();
                    self.state.d.next = SearchState::Ask;
                }
            }
            SearchState::Ask => self.state.d.next = SearchState::Sum,
            SearchState::Sum => {
                if self.correlated.val() {
                    self.state.d.next = SearchState::Compare;
                }
            }
            SearchState::Compare => {
                if self.power.val() > self.best_power.q.val() {
                    self.best_power.d.next = self.power.val();
                    self.best_timing.d.next = self.tried_timing.q.val();
                    self.best_frequency.d.next = self.tried_frequency.q.val();
                }
                self.state.d.next = SearchState::Advance;
            }
            SearchState::Advance => {
                self.state.d.next = SearchState::Ask;
                match self.stage.q.val() {
                    Stage::Coarse => {
                        self.tried_frequency.d.next =
                            self.tried_frequency.q.val() + self.coarse_step.val();
                        if self.tried_frequency.q.val() == self.highest.val() {
                            self.tried_frequency.d.next = self.best_frequency.q.val() - 1;
                            self.tried_timing.d.next = 0.into();
                            self.stage.d.next = Stage::Fine;
                        }
                    }
                    Stage::Fine => {
                        self.tried_timing.d.next = self.tried_timing.q.val() + 1;
                        if self.tried_timing.q.val() == self.last_timing.val() {
                            self.tried_timing.d.next = 0.into();
                            self.tried_frequency.d.next = self.tried_frequency.q.val() + 1;
                            self.round.d.next = self.round.q.val() >> 1;
                            if self.round.q.val().get_bit(0) {
                                self.tried_timing.d.next = self.best_timing.q.val();
                                self.tried_frequency.d.next = self.best_frequency.q.val();
                                self.round.d.next = self.first_phase_round.val();
                                self.stage.d.next = Stage::Phase;
                            }
                        }
                    }
                    // Stage::Phase
                    _ => {
                        // If the sum lies ahead of the phase tried, so does the truth.
                        if !self.y.val().get_bit(14) {
                            self.halves.d.next = self.halves.q.val() | self.round.q.val();
                        }
                        self.round.d.next = self.round.q.val() >> 1;
                        if self.round.q.val().get_bit(0) {
                            self.state.d.next = SearchState::Done;
                        }
                    }
                }
            }
            // SearchState::Done
            _ => self.state.d.next = SearchState::Idle,
        }
        if self.reset.val() {
            self.state.d.next = SearchState::Idle;
        }
    }
}
