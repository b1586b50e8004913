//! Finds where in the period the window lies: by the flag's pilots first, then by the key's.

use crate::kit::*;
use meteorgram_model::coded::*;
use meteorgram_protocol::coded::GROUP_SYMBOLS;

const _: () = assert!(MAX_CANDIDATES == 1 << 4);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum LocatorState {
    Begin,
    Sum,
    Drain,
    Score,
    Square,
    Judge,
    RaiseBar,
    JudgeSure,
    Next,
    Done,
}

/// Finds where in the period the window lies, for one address, while `run`.
///
/// It tries the flag's pilots at each of ten starts and 32 shifts. Where they pass, it tries the
/// key's at each of 16 blocks and four tags. A position that passes its bar with the best score
/// of this hop takes the place of the last one.
#[derive(LogicBlock, Documented, Default)]
pub struct Locator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub run: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    pub searched_address: Signal<In, Bits<2>>,
    /// The last position is still being demodulated.
    pub tracking: Signal<In, Bit>,
    /// The window moves on.
    pub hop: Signal<In, Bit>,
    /// The projector's ports.
    pub place: Signal<Out, Bits<9>>,
    pub symbol: Signal<In, Bits<8>>,
    pub energy: Signal<In, Bits<15>>,
    /// Those of the pilots.
    pub pilot_tag: Signal<Out, Bits<2>>,
    pub pilot_group: Signal<Out, Bits<10>>,
    pub pilot: Signal<In, Bit>,
    /// The position is of this hop, and it has also passed the highest bar.
    pub found: Signal<Out, Bit>,
    pub sure: Signal<Out, Bit>,
    /// The position: the window's first pair of groups begins at its symbol `start`, and has the
    /// number `pair` in the period.
    pub address: Signal<Out, Bits<2>>,
    pub tag: Signal<Out, Bits<2>>,
    pub start: Signal<Out, Bits<4>>,
    pub pair: Signal<Out, Bits<9>>,
    pub inverted: Signal<Out, Bit>,
    state: DFF<LocatorState>,
    tried_start: DFF<Bits<4>>,
    tried_shift: DFF<Bits<5>>,
    /// The key's pilots are on trial, at this block over this tag.
    keying: DFF<Bit>,
    tried_key: DFF<Bits<6>>,
    candidates: DFF<Bits<4>>,
    /// The pairs read so far, and their symbols.
    count: DFF<Bits<6>>,
    offset: DFF<Bits<9>>,
    adding: DFF<Bit>,
    sum: DFF<Bits<14>>,
    size: Magnitude<14>,
    flag_score: DFF<Bits<13>>,
    flag_negative: DFF<Bit>,
    score: DFF<Bits<14>>,
    best_score: DFF<Bits<14>>,
    square: Multiplier<15, 15>,
    threshold: Multiplier<16, 7>,
    is_expected: DFF<Bit>,
    has_found: DFF<Bit>,
    is_sure: DFF<Bit>,
    found_address: DFF<Bits<2>>,
    found_tag: DFF<Bits<2>>,
    found_start: DFF<Bits<4>>,
    found_pair: DFF<Bits<9>>,
    found_inverted: DFF<Bit>,
    pair_symbols: Value<9, PAIR_SYMBOLS>,
    key_offset: Value<4, GROUP_SYMBOLS>,
    last_start: Value<4, { PAIR_SYMBOLS - 1 }>,
    last_pair: Value<6, { WINDOW_PAIRS - 1 }>,
    hop_pairs: Value<9, { HOP / PAIR_SYMBOLS }>,
    flag_bar: Value<7, { FLAG_BAR as usize }>,
    expected_bar: Value<7, { EXPECTED_BAR as usize }>,
    new_bar: Value<7, { NEW_BAR as usize }>,
    sure_bar: Value<7, { SURE_BAR as usize }>,
    square_shift: Value<3, { ENERGY_SHIFT - 3 }>,
    first_place: Signal<Local, Bits<4>>,
    tried_pair: Signal<Local, Bits<9>>,
    pilot_pair: Signal<Local, Bits<9>>,
    drift: Signal<Local, Bits<9>>,
    negate: Signal<Local, Bit>,
    term: Signal<Local, Bits<14>>,
    passes: Signal<Local, Bit>,
}

#[documented]
impl Logic for Locator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            tried_start,
            tried_shift,
            keying,
            tried_key,
            candidates,
            count,
            offset,
            adding,
            sum,
            flag_score,
            flag_negative,
            score,
            best_score,
            is_expected,
            has_found,
            is_sure,
            found_address,
            found_tag,
            found_start,
            found_pair,
            found_inverted
        );
        clock!(self, clock, square, threshold);
        self.done.next = self.state.q.val() == LocatorState::Done;
        self.found.next = self.has_found.q.val();
        self.sure.next = self.is_sure.q.val();
        self.address.next = self.found_address.q.val();
        self.tag.next = self.found_tag.q.val();
        self.start.next = self.found_start.q.val();
        self.pair.next = self.found_pair.q.val();
        self.inverted.next = self.found_inverted.q.val();

        self.first_place.next = self.tried_start.q.val();
        if self.keying.q.val() {
            self.first_place.next = self.tried_start.q.val() + self.key_offset.val();
        }
        self.place.next = self.offset.q.val() + bit_cast::<9, 4>(self.first_place.val());
        self.tried_pair.next = (bit_cast::<9, 4>(self.tried_key.q.val().get_bits::<4>(2)) << 5)
            | bit_cast::<9, 5>(self.tried_shift.q.val());
        self.pilot_pair.next = self.tried_pair.val() + bit_cast::<9, 6>(self.count.q.val());
        self.pilot_group.next =
            (bit_cast::<10, 9>(self.pilot_pair.val()) << 1).replace_bit(0, self.keying.q.val());
        self.pilot_tag.next = self.tried_key.q.val().get_bits::<2>(0);
        self.adding.d.next = self.state.q.val() == LocatorState::Sum;
        self.negate.next = !self.pilot.val();
        self.term.next = self.symbol.val().to_signed_bits::<14>().to_bits();
        if self.negate.val() {
            // With the carry below, that subtracts.
            self.term.next = !self.term.val();
        }
        if self.adding.q.val() {
            self.sum.d.next = self.sum.q.val() + self.term.val() + self.negate.val();
        }
        self.size.value.next = self.sum.q.val();

        // A position is expected if it is within a pair of the last one.
        self.drift.next = self.tried_pair.val() - self.found_pair.q.val();
        self.is_expected.d.next = (self.searched_address.val() == self.found_address.q.val())
            & (self.pilot_tag.val() == self.found_tag.q.val())
            & (!self.drift.val().get_bits::<8>(1).any() | self.drift.val().all());
        self.square.a.next = bit_cast::<15, 14>(self.score.q.val());
        self.square.b.next = self.square.a.val();
        self.threshold.a.next = bit_cast::<16, 15>(self.energy.val());
        if !self.keying.q.val() {
            self.threshold.b.next = self.flag_bar.val();
        } else if self.state.q.val() == LocatorState::RaiseBar {
            self.threshold.b.next = self.sure_bar.val();
        } else if self.is_expected.q.val() {
            self.threshold.b.next = self.expected_bar.val();
        } else if self.tracking.val() {
            self.threshold.b.next = self.sure_bar.val();
        } else {
            self.threshold.b.next = self.new_bar.val();
        }
        self.passes.next =
            self.square.product.val().get_bits::<22>(self.square_shift.val().index())
                > self.threshold.product.val().get_bits::<22>(0);

        match self.state.q.val() {
            LocatorState::Begin => {
                self.count.d.next = 0.into();
                self.offset.d.next = 0.into();
                self.sum.d.next = 0.into();
                self.state.d.next = LocatorState::Sum;
            }
            LocatorState::Sum => {
                self.count.d.next = self.count.q.val() + 1;
                self.offset.d.next = self.offset.q.val() + self.pair_symbols.val();
                if self.count.q.val() == self.last_pair.val() {
                    self.state.d.next = LocatorState::Drain;
                }
            }
            LocatorState::Drain => self.state.d.next = LocatorState::Score,
            LocatorState::Score => {
                self.score.d.next =
                    bit_cast::<14, 13>(self.size.rough_size.val().get_bits::<13>(0))
                        + bit_cast::<14, 13>(self.flag_score.q.val());
                self.state.d.next = LocatorState::Square;
            }
            LocatorState::Square => self.state.d.next = LocatorState::Judge,
            LocatorState::Judge => {
                self.state.d.next = LocatorState::Next;
                if self.passes.val() & !self.keying.q.val() {
                    self.keying.d.next = true;
                    self.flag_score.d.next = self.score.q.val().get_bits::<13>(0);
                    self.flag_negative.d.next = self.sum.q.val().get_bit(13);
                    self.state.d.next = LocatorState::Begin;
                } else if self.passes.val() & (self.score.q.val() > self.best_score.q.val()) {
                    self.state.d.next = LocatorState::RaiseBar;
                }
            }
            LocatorState::RaiseBar => {
                self.has_found.d.next = true;
                self.best_score.d.next = self.score.q.val();
                self.found_address.d.next = self.searched_address.val();
                self.found_tag.d.next = self.pilot_tag.val();
                self.found_start.d.next = self.tried_start.q.val();
                self.found_pair.d.next = self.tried_pair.val();
                // An inverted spectrum negates every second symbol, and so one kind of pilot.
                self.found_inverted.d.next =
                    self.flag_negative.q.val() ^ self.sum.q.val().get_bit(13);
                self.state.d.next = LocatorState::JudgeSure;
            }
            LocatorState::JudgeSure => {
                self.is_sure.d.next = self.passes.val();
                self.state.d.next = LocatorState::Next;
            }
            LocatorState::Next => {
                self.state.d.next = LocatorState::Begin;
                if self.keying.q.val() {
                    self.tried_key.d.next = self.tried_key.q.val() + 1;
                }
                if self.tried_key.q.val().all() {
                    self.candidates.d.next = self.candidates.q.val() + 1;
                    if self.candidates.q.val().all() {
                        self.state.d.next = LocatorState::Done;
                    }
                }
                if self.tried_key.q.val().all() | !self.keying.q.val() {
                    self.keying.d.next = false;
                    self.flag_score.d.next = 0.into();
                    self.tried_shift.d.next = self.tried_shift.q.val() + 1;
                    if self.tried_shift.q.val().all() {
                        self.tried_start.d.next = self.tried_start.q.val() + 1;
                        if self.tried_start.q.val() == self.last_start.val() {
                            self.state.d.next = LocatorState::Done;
                        }
                    }
                }
            }
            // Done.
            _ => {}
        }
        if !self.run.val() {
            self.state.d.next = LocatorState::Begin;
            self.tried_start.d.next = 0.into();
            self.tried_shift.d.next = 0.into();
            self.keying.d.next = false;
            self.tried_key.d.next = 0.into();
            self.candidates.d.next = 0.into();
            self.flag_score.d.next = 0.into();
        }
        if self.hop.val() {
            self.found_pair.d.next = self.found_pair.q.val() + self.hop_pairs.val();
        }
        if self.hop.val() | self.reset.val() {
            self.has_found.d.next = false;
            self.best_score.d.next = 0.into();
        }
        if self.reset.val() {
            self.found_address.d.next = 0.into();
            self.found_tag.d.next = 0.into();
            self.found_pair.d.next = 0.into();
        }
    }
}
