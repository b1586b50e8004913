//! Demodulates coherently from a marker onward, for as long as the trail lasts.

use super::loops::{CarrierLoop, Quality, TimingLoop};
use crate::kit::*;
use meteorgram_model::parameters::{LOOKAHEAD, MARKER_BITS, MARKER_MISMATCH_WEIGHT};

// The logic has these as shifts and as tests of single bits.
const _: () = assert!(MARKER_BITS == 96 && LOOKAHEAD == 16 && MARKER_MISMATCH_WEIGHT == 5);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum TrackerState {
    Idle,
    Ask,
    Sum,
    Decide,
    Measure,
    Update,
    Weigh,
    Give,
    Done,
}

/// Demodulates coherently from a marker onward, for as long as the trail lasts.
///
/// It walks from the search's estimate, some 18 cycles a symbol, and first checks the marker itself.
/// Each symbol is weighted with the trail's level 16 symbols later. The inputs must hold until `done`.
#[derive(LogicBlock, Documented, Default)]
pub struct Tracker {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub timing: Signal<In, Bits<3>>,
    pub frequency: Signal<In, Bits<8>>,
    pub first_phase: Signal<In, Bits<11>>,
    /// The last offset at which a pulse may start.
    pub room: Signal<In, Bits<13>>,
    pub done: Signal<Out, Bit>,
    /// One cycle, if the marker proves real.
    pub verified: Signal<Out, Bit>,
    /// One cycle; `place` has been steady for several. After `done`, `place` is the symbols given.
    pub symbol_valid: Signal<Out, Bit>,
    pub symbol: Signal<Out, Bits<8>>,
    pub place: Signal<Out, Bits<10>>,
    /// The sum that it asks of the correlator.
    pub correlate: Signal<Out, Bit>,
    pub offset: Signal<Out, Bits<13>>,
    pub phase: Signal<Out, Bits<11>>,
    pub correlated: Signal<In, Bit>,
    pub x: Signal<In, Bits<9>>,
    pub y: Signal<In, Bits<9>>,
    pub marker_index: Signal<Out, Bits<7>>,
    pub marker_bit: Signal<In, Bit>,
    state: DFF<TrackerState>,
    carrier: CarrierLoop,
    clock_loop: TimingLoop,
    quality: Quality,
    /// The offset of the next symbol, in samples.
    position: DFF<Bits<13>>,
    /// Symbols seen, until they begin to be given.
    seen: DFF<Bits<7>>,
    given: DFF<Bits<10>>,
    /// The symbol's sign, and the bit that led to it.
    negative: DFF<Bit>,
    data: DFF<Bit>,
    /// x and y times the symbol.
    in_phase: DFF<Bits<9>>,
    error: DFF<Bits<9>>,
    /// Over the marker: the symbols that agree with it, less five times the others. It starts at -1,
    /// so that its sign alone says whether the true score is positive.
    score: DFF<Bits<18>>,
    /// The last 32 symbols.
    delay: Memory<8, 5>,
    /// Where the newest lies in it.
    delay_at: DFF<Bits<5>>,
    weighted: Multiplier<8, 7>,
    marker_bits: Value<7, MARKER_BITS>,
    lead_in: Value<7, { MARKER_BITS + LOOKAHEAD }>,
    symbols: Value<10>,
    lookahead: Value<5, LOOKAHEAD>,
    minus_one: MinusOne<18>,
    in_marker: Signal<Local, Bit>,
    size_x: Magnitude<9>,
    size_y: Magnitude<9>,
    narrowed: Saturate<9, 8>,
    vote: Signal<Local, Bits<12>>,
}

impl Tracker {
    /// Gives at most `symbols` symbols.
    pub fn new(symbols: usize) -> Self {
        Self { symbols: Value::new(symbols), ..Self::default() }
    }
}

#[documented]
impl Logic for Tracker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, state, position, seen, given, negative, data, in_phase, error, score,
            delay_at
        );
        clock!(self, clock, carrier, clock_loop, quality, weighted);
        self.done.next = self.state.q.val() == TrackerState::Done;
        self.symbol_valid.next = self.state.q.val() == TrackerState::Give;
        // The weight is in 64ths; bit 5 rounds.
        self.symbol.next =
            self.weighted.product.val().get_bits::<8>(6) + self.weighted.product.val().get_bit(5);
        self.place.next = self.given.q.val();
        self.offset.next = self.position.q.val();
        self.phase.next = self.carrier.phase.val();
        self.marker_index.next = self.seen.q.val();
        // The count reaches 96 when both these bits are set.
        self.in_marker.next = !self.seen.q.val().get_bits::<2>(5).all();
        self.correlate.next = false;
        self.verified.next = false;

        self.size_x.value.next = self.in_phase.q.val();
        self.size_y.value.next = self.error.q.val();
        // A symbol that disagrees counts five times.
        self.vote.next = self.in_phase.q.val().to_signed_bits::<12>().to_bits();
        if self.in_phase.q.val().get_bit(8) {
            self.vote.next = self.vote.val() + (self.vote.val() << 2);
        }

        self.carrier.start.next = self.start.val();
        self.carrier.first_phase.next = self.first_phase.val();
        self.carrier.frequency.next = self.frequency.val();
        self.carrier.advance.next = self.state.q.val() == TrackerState::Update;
        self.carrier.error.next = self.error.q.val();
        self.carrier.is_strong.next = self.quality.is_strong.val();
        self.clock_loop.start.next = self.start.val();
        self.clock_loop.advance.next = self.state.q.val() == TrackerState::Update;
        self.clock_loop.data.next = self.data.q.val();
        self.clock_loop.error.next = self.error.q.val();
        self.quality.start.next = self.start.val();
        self.quality.advance.next = self.state.q.val() == TrackerState::Update;
        self.quality.excess.next = self.size_x.size.val() - self.size_y.size.val();

        self.delay.write_clock.next = self.clock.val();
        self.delay.write_address.next = self.delay_at.q.val();
        self.delay.write_enable.next = self.state.q.val() == TrackerState::Decide;
        self.narrowed.value.next = self.x.val();
        self.delay.write_data.next = self.narrowed.limited.val();
        self.delay.read_clock.next = self.clock.val();
        // Half the ring back.
        self.delay.read_address.next = self.delay_at.q.val() ^ self.lookahead.val();
        self.weighted.a.next = self.delay.read_data.val();
        self.weighted.b.next = self.quality.weight.val();

        match self.state.q.val() {
            TrackerState::Idle => {
                if self.start.val() {
                    self.position.d.next = bit_cast::<13, 3>(self.timing.val());
                    self.seen.d.next = 0.into();
                    self.given.d.next = 0.into();
                    self.negative.d.next = false;
                    self.score.d.next = self.minus_one.val();
                    self.state.d.next = TrackerState::Ask;
                }
            }
            TrackerState::Ask => {
                self.delay_at.d.next = self.delay_at.q.val() + 1;
                self.state.d.next = TrackerState::Done;
                if (self.position.q.val() <= self.room.val())
                    & (self.given.q.val() != self.symbols.val())
                {
                    self.correlate.next = true;
                    self.state.d.next = TrackerState::Sum;
                }
            }
            TrackerState::Sum => {
                if self.correlated.val() {
                    self.state.d.next = TrackerState::Decide;
                }
            }
            TrackerState::Decide => {
                self.data.d.next = self.x.val().get_bit(8) == self.negative.q.val();
                self.negative.d.next = self.x.val().get_bit(8);
                if self.in_marker.val() {
                    self.data.d.next = self.marker_bit.val();
                    self.negative.d.next = self.negative.q.val() == self.marker_bit.val();
                }
                self.state.d.next = TrackerState::Measure;
            }
            TrackerState::Measure => {
                self.in_phase.d.next = self.x.val();
                self.error.d.next = self.y.val();
                if self.negative.q.val() {
                    self.in_phase.d.next = bits::<9>(0) - self.x.val();
                    self.error.d.next = bits::<9>(0) - self.y.val();
                }
                self.state.d.next = TrackerState::Update;
            }
            TrackerState::Update => {
                self.score.d.next = (self.score.q.val().to_signed_bits::<18>()
                    + self.vote.val().to_signed_bits())
                .to_bits();
                if self.seen.q.val() != self.lead_in.val() {
                    self.seen.d.next = self.seen.q.val() + 1;
                }
                self.state.d.next = TrackerState::Weigh;
            }
            TrackerState::Weigh => {
                self.position.d.next =
                    self.position.q.val() + bit_cast::<13, 3>(self.clock_loop.stride.val());
                self.state.d.next = TrackerState::Ask;
                if self.seen.q.val() == self.marker_bits.val() {
                    self.verified.next = !self.score.q.val().get_bit(17);
                    if self.score.q.val().get_bit(17) {
                        self.state.d.next = TrackerState::Done;
                    }
                } else if self.seen.q.val() == self.lead_in.val() {
                    self.state.d.next = TrackerState::Done;
                    if self.quality.alive.val() {
                        self.state.d.next = TrackerState::Give;
                    }
                }
            }
            TrackerState::Give => {
                self.given.d.next = self.given.q.val() + 1;
                self.state.d.next = TrackerState::Ask;
            }
            // TrackerState::Done
            _ => self.state.d.next = TrackerState::Idle,
        }
        if self.reset.val() {
            self.state.d.next = TrackerState::Idle;
        }
    }
}
