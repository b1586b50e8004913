//! Lays the head sums, counted from F, over the tail sums, counted back from F*.

use crate::kit::*;
use meteorgram_model::parameters::SOFT_LIMIT;

const FLAG_BITS: usize = 32;

/// Lays the head sums, counted from F, over the tail sums, counted back from F*.
///
/// It sweeps from the start of F to the end of F*, a pair of symbols a cycle. Inside its own flag
/// a side has no sums, and gives the flag's known symbols at full size.
#[derive(LogicBlock, Documented, Default)]
pub struct Overlay {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    /// The length of the content.
    pub bytes: Signal<In, Bits<7>>,
    pub flag: Signal<In, Bits<32>>,
    /// The vote memories' ports.
    pub head_place: Signal<Out, Bits<10>>,
    pub tail_place: Signal<Out, Bits<10>>,
    pub head_sum: Signal<In, Bits<8>>,
    pub tail_sum: Signal<In, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    /// With `valid`: the pair lies at an edge of one of the content's bits.
    pub content: Signal<Out, Bit>,
    pub head: Signal<Out, Bits<8>>,
    pub tail: Signal<Out, Bits<8>>,
    /// One cycle, two after the last pair.
    pub done: Signal<Out, Bit>,
    /// Bit n: stage n of address, read and give holds a pair; the last two time `done`.
    stages: DFF<Bits<5>>,
    /// Both are negative inside their own flag.
    head_at: DFF<Bits<11>>,
    tail_at: DFF<Bits<11>>,
    /// The sign of the known symbol, and the same a cycle later.
    flag_negative: DFF<Bit>,
    known_negative: DFF<Bit>,
    /// The side is inside its own flag.
    head_known: DFF<Bit>,
    tail_known: DFF<Bit>,
    /// `is_content`, one and two cycles ago.
    in_content: DFF<Bits<2>>,
    head_symbol: DFF<Bits<8>>,
    tail_symbol: DFF<Bits<8>>,
    positive: Value<8, { SOFT_LIMIT as usize }>,
    negative: Value<8, { -SOFT_LIMIT as usize }>,
    /// The place at the far edge of a side's own flag.
    flag_edge: Value<11, { FLAG_BITS.wrapping_neg() }>,
    flag_bits: Value<11, FLAG_BITS>,
    /// The top two stages when the last pair is two cycles gone.
    drained: Value<2, 0b10>,
    next_tail: Signal<Local, Bits<11>>,
    flag_index: Signal<Local, Bits<5>>,
    known: Signal<Local, Bits<8>>,
    is_content: Signal<Local, Bit>,
    goes_on: Signal<Local, Bit>,
}

impl Overlay {
    /// The cycles from `start` to `done`, for content of this length.
    pub const fn latency(bytes: usize) -> usize {
        8 * bytes + 2 * FLAG_BITS + 5
    }
}

#[documented]
impl Logic for Overlay {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            stages,
            head_at,
            tail_at,
            flag_negative,
            known_negative,
            head_known,
            tail_known,
            in_content,
            head_symbol,
            tail_symbol
        );
        self.head_place.next = self.head_at.q.val().get_bits::<10>(0);
        self.tail_place.next = self.tail_at.q.val().get_bits::<10>(0);
        self.valid.next = self.stages.q.val().get_bit(2);
        self.content.next = self.in_content.q.val().get_bit(1);
        self.head.next = self.head_symbol.q.val();
        self.tail.next = self.tail_symbol.q.val();
        self.done.next = self.stages.q.val().get_bits::<2>(3) == self.drained.val();

        self.next_tail.next = self.tail_at.q.val() - 1;
        self.flag_index.next = self.next_tail.val().get_bits::<5>(0);
        if self.head_at.q.val().get_bit(10) {
            self.flag_index.next = !self.head_at.q.val().get_bits::<5>(0);
        }
        self.is_content.next = self.stages.q.val().get_bit(0)
            & !self.head_at.q.val().get_bit(10)
            & !self.tail_at.q.val().get_bit(10);
        self.goes_on.next =
            self.stages.q.val().get_bit(0) & (self.tail_at.q.val() != self.flag_edge.val());
        self.stages.d.next = (self.stages.q.val() << 1) + self.goes_on.val();
        self.in_content.d.next = (self.in_content.q.val() << 1) + self.is_content.val();
        if self.stages.q.val().get_bit(0) {
            self.head_at.d.next = self.head_at.q.val() + 1;
            self.tail_at.d.next = self.next_tail.val();
            self.head_known.d.next = self.head_at.q.val().get_bit(10) | (self.head_at.q.val() == 0);
            self.tail_known.d.next = self.next_tail.val().get_bit(10);
            self.known_negative.d.next = self.flag_negative.q.val();
            // A zero turns the symbol over: a zero of F, or a one of F inside F*.
            if self.head_at.q.val().get_bit(10) | self.next_tail.val().get_bit(10) {
                self.flag_negative.d.next = self.flag_negative.q.val()
                    ^ self.flag.val().get_bit(self.flag_index.val().index())
                    ^ self.head_at.q.val().get_bit(10);
            }
        }

        self.known.next = self.positive.val();
        if self.known_negative.q.val() {
            self.known.next = self.negative.val();
        }
        if self.stages.q.val().get_bit(1) {
            self.head_symbol.d.next = self.head_sum.val();
            self.tail_symbol.d.next = self.tail_sum.val();
            if self.head_known.q.val() {
                self.head_symbol.d.next = self.known.val();
            }
            if self.tail_known.q.val() {
                self.tail_symbol.d.next = self.known.val();
            }
        }

        if self.start.val() {
            self.stages.d.next = 1.into();
            self.head_at.d.next = self.flag_edge.val();
            self.tail_at.d.next = (bit_cast::<11, 7>(self.bytes.val()) << 3) + self.flag_bits.val();
            self.flag_negative.d.next = false;
        }
        if self.reset.val() {
            self.stages.d.next = 0.into();
        }
    }
}
