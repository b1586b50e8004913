//! Turns the sums into candidates: finds the length, then tries flipping the weakest symbols.

use crate::kit::*;
use meteorgram_model::Config;
use meteorgram_model::parameters::{FLIPPED_LENGTHS, MAX_BAR, MAX_FLIPS};

const _: () = assert!(MAX_FLIPS == 7);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum DecoderState {
    Idle,
    Lay,
    Match,
    Raise,
    Count,
    Open,
    Wait,
    Try,
    Verdict,
    Next,
}

/// Turns the sums into candidates: it finds a length at which head and tail match, then tries
/// flipping the weakest symbols.
///
/// Every step is one sweep of the overlay. `done` pulses when a candidate has passed or none is left.
/// If no length passes, all are tried again without flips and with the newest fragment's side alone.
#[derive(LogicBlock, Documented, Default)]
pub struct Decoder {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// With `done`.
    pub decoded: Signal<Out, Bit>,
    /// To and from the sums.
    pub sweep: Signal<Out, Bit>,
    /// The second round; it holds until the next start.
    pub alone: Signal<Out, Bit>,
    pub bytes: Signal<Out, Bits<7>>,
    pub content: Signal<In, Bit>,
    pub head: Signal<In, Bits<8>>,
    pub tail: Signal<In, Bits<8>>,
    pub swept: Signal<In, Bit>,
    pub matches_same: Signal<In, Bit>,
    pub matches_opposite: Signal<In, Bit>,
    /// To and from the reporter.
    pub open: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    pub finish: Signal<Out, Bit>,
    pub judged: Signal<In, Bit>,
    pub failed: Signal<In, Bit>,
    state: DFF<DecoderState>,
    /// Of the content, in bytes.
    length: DFF<Bits<7>>,
    second_round: DFF<Bit>,
    /// The lengths for which symbols may still be flipped.
    searches_left: DFF<Bits<2>>,
    /// The tail matches the head when it is negated.
    opposite: DFF<Bit>,
    /// A sum smaller than this is weak.
    bar: DFF<Bits<4>>,
    /// A one for each weak symbol so far in the sweep. Bit 7 says that there are too many to flip.
    weak_ones: DFF<Bits<8>>,
    /// Which of the weak symbols are flipped in this try.
    pattern: DFF<Bits<7>>,
    /// Head and tail together, signed.
    sum: DFF<Bits<9>>,
    /// Bit 0: `sum` is of the content. Bit 1: so was the one before.
    summed: DFF<Bits<2>>,
    last_negative: DFF<Bit>,
    shortest: Value<7>,
    longest: Value<7>,
    max_bar: Value<4, MAX_BAR>,
    searches: Value<2, FLIPPED_LENGTHS>,
    wide_head: Signal<Local, Bits<9>>,
    term: Signal<Local, Bits<9>>,
    magnitude: Magnitude<9>,
    is_weak: Signal<Local, Bit>,
    more_ones: Signal<Local, Bits<8>>,
    /// The symbol's sign after its flip.
    negative: Signal<Local, Bit>,
}

impl Decoder {
    pub fn new(config: &Config) -> Self {
        Self {
            shortest: Value::new(2 + config.profile().checksum_bytes()),
            longest: Value::new(config.bit_rate().max_content_bytes()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Decoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            length,
            second_round,
            searches_left,
            opposite,
            bar,
            weak_ones,
            pattern,
            sum,
            summed,
            last_negative
        );
        self.bytes.next = self.length.q.val();
        self.alone.next = self.second_round.q.val();
        self.open.next = self.state.q.val() == DecoderState::Open;
        self.finish.next = (self.state.q.val() == DecoderState::Try) & self.swept.val();
        self.sweep.next = (self.state.q.val() == DecoderState::Lay)
            | (self.state.q.val() == DecoderState::Raise)
            | ((self.state.q.val() == DecoderState::Wait) & self.ready.val());
        self.decoded.next =
            (self.state.q.val() == DecoderState::Verdict) & self.judged.val() & !self.failed.val();
        self.done.next = self.decoded.val()
            | ((self.state.q.val() == DecoderState::Next)
                & self.second_round.q.val()
                & (self.length.q.val() == self.longest.val()));

        self.term.next = self.tail.val().to_signed_bits::<9>().to_bits();
        // The ones' complement here and the carry below subtract the tail.
        if self.opposite.q.val() {
            self.term.next = !self.term.val();
        }
        self.wide_head.next = self.head.val().to_signed_bits::<9>().to_bits();
        if self.content.val() {
            self.sum.d.next = self.wide_head.val() + self.term.val() + self.opposite.q.val();
        }
        self.summed.d.next = (self.summed.q.val() << 1) + self.content.val();

        self.magnitude.value.next = self.sum.q.val();
        self.is_weak.next = !(self.magnitude.size.val() >> 4).any()
            & (self.magnitude.size.val().get_bits::<4>(0) < self.bar.q.val());
        self.more_ones.next = (self.weak_ones.q.val() << 1) | 1;
        // The one that `more_ones` adds picks the bit of the pattern for this weak symbol.
        self.negative.next = self.sum.q.val().get_bit(8)
            ^ (self.is_weak.val()
                & ((self.more_ones.val() ^ self.weak_ones.q.val())
                    & bit_cast::<8, 7>(self.pattern.q.val()))
                .any());
        self.valid.next = self.summed.q.val().all();
        // In MSK a one keeps the sign of the symbol, and a zero turns it over.
        self.data.next = self.negative.val() == self.last_negative.q.val();
        if self.summed.q.val().get_bit(0) {
            self.last_negative.d.next = self.negative.val();
            if self.is_weak.val() {
                self.weak_ones.d.next = self.more_ones.val();
            }
        }
        if self.sweep.val() {
            self.weak_ones.d.next = 0.into();
        }

        match self.state.q.val() {
            DecoderState::Idle => {
                if self.start.val() {
                    self.length.d.next = self.shortest.val();
                    self.second_round.d.next = false;
                    self.searches_left.d.next = self.searches.val();
                    self.state.d.next = DecoderState::Lay;
                }
            }
            DecoderState::Lay => self.state.d.next = DecoderState::Match,
            DecoderState::Match => {
                if self.swept.val() {
                    self.opposite.d.next = self.matches_opposite.val();
                    self.bar.d.next = 0.into();
                    self.pattern.d.next = 0.into();
                    if !(self.matches_same.val() | self.matches_opposite.val()) {
                        self.state.d.next = DecoderState::Next;
                    } else if self.searches_left.q.val().any() {
                        self.state.d.next = DecoderState::Raise;
                    } else {
                        self.state.d.next = DecoderState::Open;
                    }
                }
            }
            // The bar rises for as long as no more than seven symbols lie under it.
            DecoderState::Raise => {
                self.bar.d.next = self.bar.q.val() + 1;
                self.state.d.next = DecoderState::Count;
            }
            DecoderState::Count => {
                if self.swept.val() {
                    self.state.d.next = DecoderState::Raise;
                    if self.weak_ones.q.val().get_bit(7) {
                        self.bar.d.next = self.bar.q.val() - 1;
                    }
                    if self.weak_ones.q.val().get_bit(7) & (self.bar.q.val() == 1) {
                        self.state.d.next = DecoderState::Next;
                    } else if self.weak_ones.q.val().get_bit(7)
                        | (self.bar.q.val() == self.max_bar.val())
                    {
                        self.searches_left.d.next = self.searches_left.q.val() - 1;
                        self.state.d.next = DecoderState::Open;
                    }
                }
            }
            DecoderState::Open => self.state.d.next = DecoderState::Wait,
            DecoderState::Wait => {
                if self.ready.val() {
                    self.state.d.next = DecoderState::Try;
                }
            }
            DecoderState::Try => {
                if self.swept.val() {
                    self.state.d.next = DecoderState::Verdict;
                }
            }
            DecoderState::Verdict => {
                if self.judged.val() {
                    self.pattern.d.next = self.pattern.q.val() + 1;
                    self.state.d.next = DecoderState::Open;
                    if self.pattern.q.val() == self.weak_ones.q.val().get_bits::<7>(0) {
                        self.state.d.next = DecoderState::Next;
                    }
                }
            }
            // DecoderState::Next
            _ => {
                self.length.d.next = self.length.q.val() + 1;
                if self.length.q.val() == self.longest.val() {
                    self.length.d.next = self.shortest.val();
                    self.second_round.d.next = true;
                    self.searches_left.d.next = 0.into();
                }
                self.state.d.next = DecoderState::Lay;
            }
        }
        if self.done.val() | self.reset.val() {
            self.state.d.next = DecoderState::Idle;
        }
    }
}
