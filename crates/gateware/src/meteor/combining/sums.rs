//! The head and tail sums, with the one agreement meter that both storing and decoding use.

use super::agreement::Agreement;
use super::overlay::Overlay;
use crate::kit::*;
use crate::meteor::common::vote_memory::VoteMemory;
use meteorgram_model::parameters::{MAX_FRAGMENTS, SOFT_LIMIT};

// The greatest values of a count of four bits, and of a vote memory of eight.
const _: () = assert!(MAX_FRAGMENTS == 15 && SOFT_LIMIT == 127);

/// The head and tail sums, with the one agreement meter that both storing and decoding use.
///
/// Side 0 is the head, read forward from F. Side 1 is the tail, read backward from F*.
#[derive(LogicBlock, Documented, Default)]
pub struct Sums {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// One bit a side.
    pub clear: Signal<In, Bits<2>>,
    /// The side that takes `symbol` at `place` and is compared with it; none while decoding.
    pub storing: Signal<In, Bits<2>>,
    pub place: Signal<In, Bits<10>>,
    pub symbol_valid: Signal<In, Bit>,
    pub symbol: Signal<In, Bits<8>>,
    /// Counts a fragment for that side.
    pub count: Signal<In, Bit>,
    /// One bit a side: the overlay and `fragments` take it for empty.
    pub hidden: Signal<In, Bits<2>>,
    /// Of both sides, up to 15.
    pub fragments: Signal<Out, Bits<4>>,
    /// Begins a new comparison; a sweep does so by itself.
    pub compare: Signal<In, Bit>,
    pub matches_same: Signal<Out, Bit>,
    pub matches_opposite: Signal<Out, Bit>,
    pub conflicts: Signal<Out, Bit>,
    /// The overlay's ports.
    pub sweep: Signal<In, Bit>,
    pub bytes: Signal<In, Bits<7>>,
    pub flag: Signal<In, Bits<32>>,
    pub content: Signal<Out, Bit>,
    pub head: Signal<Out, Bits<8>>,
    pub tail: Signal<Out, Bits<8>>,
    pub swept: Signal<Out, Bit>,
    sides: [VoteMemory<8>; 2],
    counts: [DFF<Bits<4>>; 2],
    overlay: Overlay,
    agreement: Agreement,
    most_fragments: Value<4, { MAX_FRAGMENTS as usize }>,
    total: Signal<Local, Bits<5>>,
}

#[documented]
impl Logic for Sums {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, overlay, agreement);
        self.overlay.reset.next = self.reset.val();
        self.overlay.start.next = self.sweep.val();
        self.overlay.bytes.next = self.bytes.val();
        self.overlay.flag.next = self.flag.val();
        self.overlay.head_sum.next = self.sides[0].sum.val();
        self.overlay.tail_sum.next = self.sides[1].sum.val();
        self.sides[0].place.next = self.overlay.head_place.val();
        self.sides[1].place.next = self.overlay.tail_place.val();
        self.content.next = self.overlay.content.val();
        self.head.next = self.overlay.head.val();
        self.tail.next = self.overlay.tail.val();
        self.swept.next = self.overlay.done.val();

        self.agreement.clear.next = self.compare.val() | self.sweep.val();
        self.agreement.valid.next = self.overlay.valid.val() | self.symbol_valid.val();
        self.agreement.a.next = self.overlay.head.val();
        self.agreement.b.next = self.overlay.tail.val();
        self.matches_same.next = self.agreement.matches_same.val();
        self.matches_opposite.next = self.agreement.matches_opposite.val();
        self.conflicts.next = self.agreement.conflicts.val();

        for i in 0..2 {
            self.sides[i].clock.next = self.clock.val();
            self.sides[i].clear.next = self.clear.val().get_bit(i) | self.reset.val();
            self.sides[i].add.next = self.storing.val().get_bit(i) & self.symbol_valid.val();
            self.sides[i].vote.next = self.symbol.val();
            self.counts[i].clock.next = self.clock.val();
            self.counts[i].d.next = self.counts[i].q.val();
            if self.storing.val().get_bit(i) {
                self.sides[i].place.next = self.place.val();
                self.agreement.a.next = self.sides[i].sum.val();
                self.agreement.b.next = self.symbol.val();
                if self.count.val() & !self.counts[i].q.val().all() {
                    self.counts[i].d.next = self.counts[i].q.val() + 1;
                }
            }
            if self.clear.val().get_bit(i) | self.reset.val() {
                self.counts[i].d.next = 0.into();
            }
        }
        self.total.next =
            bit_cast::<5, 4>(self.counts[0].q.val()) + bit_cast::<5, 4>(self.counts[1].q.val());
        if self.hidden.val().get_bit(0) {
            self.overlay.head_sum.next = 0.into();
            self.total.next = bit_cast::<5, 4>(self.counts[1].q.val());
        }
        if self.hidden.val().get_bit(1) {
            self.overlay.tail_sum.next = 0.into();
            self.total.next = bit_cast::<5, 4>(self.counts[0].q.val());
        }
        if self.total.val().get_bit(4) {
            self.fragments.next = self.most_fragments.val();
        } else {
            self.fragments.next = self.total.val().get_bits::<4>(0);
        }
    }
}
