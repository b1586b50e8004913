//! The window's symbols as real numbers, each weighted by the level around it.

use crate::kit::*;
use meteorgram_model::coded::*;

const _: () =
    assert!(PROJECTION_LIMIT == 15 && LEVEL_SHIFT == 4 && WEIGHT_SHIFT == 5 && ENERGY_SHIFT == 8);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ProjectorState {
    Begin,
    Take,
    Wait,
    Done,
}

/// Stores the window's symbols as real numbers, each weighted by the level around it. Without the
/// weights, the noise around a short trail would hide its few pilots.
///
/// It works while `run`, and its results then hold.
#[derive(LogicBlock, Documented, Default)]
pub struct Projector {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// The derotator's ports. Every sum is of one symbol.
    pub take: Signal<Out, Bit>,
    pub index: Signal<Out, Bits<9>>,
    pub summed: Signal<In, Bit>,
    pub x: Signal<In, Bits<6>>,
    /// `symbol`, which is signed, follows `place` by one cycle.
    pub place: Signal<In, Bits<9>>,
    pub symbol: Signal<Out, Bits<8>>,
    /// The sum of their squares, over 256.
    pub energy: Signal<Out, Bits<15>>,
    state: DFF<ProjectorState>,
    /// The symbol that goes into the level, which runs ahead of the one that is weighted.
    ahead: DFF<Bits<9>>,
    weighting: DFF<Bit>,
    level: DFF<Bits<8>>,
    total: DFF<Bits<23>>,
    limiter: Saturate<6, 5>,
    size: Magnitude<5>,
    weighted: Multiplier<5, 9>,
    square: Multiplier<8, 8>,
    symbols: Memory<8, 9>,
    lookahead: Value<10, LOOKAHEAD>,
    last_ahead: Value<9, { PROJECTED + LOOKAHEAD - 1 }>,
    weight_offset: Value<9, { WEIGHT_OFFSET as usize }>,
    /// Both under a borrow.
    behind: Signal<Local, Bits<10>>,
    weight: Signal<Local, Bits<9>>,
}

#[documented]
impl Logic for Projector {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, ahead, weighting, level, total);
        clock!(self, clock, weighted, square);
        self.done.next = self.state.q.val() == ProjectorState::Done;
        self.take.next = self.state.q.val() == ProjectorState::Take;
        self.behind.next = bit_cast::<10, 9>(self.ahead.q.val()) - self.lookahead.val();
        self.index.next = self.ahead.q.val();
        if self.weighting.q.val() {
            self.index.next = self.behind.val().get_bits::<9>(0);
        }
        self.energy.next = self.total.q.val().get_bits::<15>(8);

        // Both multipliers have finished when the derotator is done.
        self.limiter.value.next = self.x.val();
        self.size.value.next = self.limiter.limited.val();
        self.weight.next = bit_cast::<9, 8>(self.level.q.val()) - self.weight_offset.val();
        if self.weight.val().get_bit(8) {
            self.weight.next = 0.into();
        }
        self.weighted.a.next = self.limiter.limited.val();
        self.weighted.b.next = self.weight.val();
        self.square.a.next = self.weighted.product.val().get_bits::<8>(5);
        self.square.b.next = self.square.a.val();
        self.symbols.write_clock.next = self.clock.val();
        self.symbols.write_address.next = self.behind.val().get_bits::<9>(0);
        self.symbols.write_data.next = self.square.a.val();
        self.symbols.write_enable.next =
            self.run.val() & self.summed.val() & self.weighting.q.val();
        self.symbols.read_clock.next = self.clock.val();
        self.symbols.read_address.next = self.place.val();
        self.symbol.next = self.symbols.read_data.val();

        match self.state.q.val() {
            ProjectorState::Begin => {
                if self.run.val() {
                    self.ahead.d.next = 0.into();
                    self.weighting.d.next = false;
                    self.level.d.next = 0.into();
                    self.total.d.next = 0.into();
                }
                self.state.d.next = ProjectorState::Take;
            }
            ProjectorState::Take => self.state.d.next = ProjectorState::Wait,
            ProjectorState::Wait => {
                if self.summed.val() {
                    self.state.d.next = ProjectorState::Take;
                    self.weighting.d.next = !self.weighting.q.val() & !self.behind.val().get_bit(9);
                    if self.weighting.q.val() | self.behind.val().get_bit(9) {
                        self.ahead.d.next = self.ahead.q.val() + 1;
                    }
                    if self.weighting.q.val() {
                        self.total.d.next = self.total.q.val()
                            + bit_cast::<23, 14>(self.square.product.val().get_bits::<14>(0));
                        if self.ahead.q.val() == self.last_ahead.val() {
                            self.state.d.next = ProjectorState::Done;
                        }
                    } else {
                        self.level.d.next = self.level.q.val() - (self.level.q.val() >> 4)
                            + bit_cast::<8, 5>(self.size.size.val());
                    }
                }
            }
            // Done.
            _ => {}
        }
        if !self.run.val() {
            self.state.d.next = ProjectorState::Begin;
        }
    }
}
