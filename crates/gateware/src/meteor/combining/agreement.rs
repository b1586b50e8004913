//! Whether two runs of soft symbols say the same thing.

use crate::kit::*;
use meteorgram_model::parameters::{CONFLICT_SCORE, CONFLICT_WEIGHT, MATCH_SCORE};

// The logic tests the bits from 4 up.
const _: () = assert!(CONFLICT_WEIGHT == 1 << 4);

// The logic compares bits 9:6.
const _: () = assert!((MATCH_SCORE + CONFLICT_SCORE) & !0x3C0 == 0);

/// Whether two runs of soft symbols say the same, as they are or with one of them negated.
///
/// A pair weighs as much as its smaller symbol. It adds its weight if the signs agree, and takes three
/// times that if they do not. It takes a signed pair a cycle, and the answers include it two cycles later.
#[derive(LogicBlock, Documented, Default)]
pub struct Agreement {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    pub a: Signal<In, Bits<8>>,
    pub b: Signal<In, Bits<8>>,
    /// The score has reached that of a match.
    pub matches_same: Signal<Out, Bit>,
    pub matches_opposite: Signal<Out, Bit>,
    /// The runs are of different messages.
    pub conflicts: Signal<Out, Bit>,
    weight: DFF<Bits<7>>,
    differ: DFF<Bit>,
    /// A pair with the weight of a conflict has disagreed.
    contradicted: DFF<Bit>,
    /// The scores as they are, and with one run negated; signed.
    same: DFF<Bits<20>>,
    opposite: DFF<Bits<20>>,
    /// The sums start at minus this, so that a sign says whether they have reached it.
    start: Value<20, { -MATCH_SCORE as usize }>,
    /// In units of 64, which keeps the comparison off the carry chain.
    conflict: Value<4, { ((-MATCH_SCORE - CONFLICT_SCORE) >> 6) as usize }>,
    of_a: Magnitude<8>,
    of_b: Magnitude<8>,
    /// No symbol is -128, so seven bits hold every size.
    size_a: Signal<Local, Bits<7>>,
    size_b: Signal<Local, Bits<7>>,
    reward: Signal<Local, Bits<10>>,
    penalty: Signal<Local, Bits<10>>,
    for_same: Signal<Local, Bits<10>>,
    for_opposite: Signal<Local, Bits<10>>,
}

impl Agreement {
    /// The cycles from a pair to the answers that include it.
    pub const LATENCY: usize = 2;
}

#[documented]
impl Logic for Agreement {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, weight, differ, contradicted, same, opposite);
        self.matches_same.next = !self.same.q.val().get_bit(19);
        self.matches_opposite.next = !self.opposite.q.val().get_bit(19);
        // The score is negative, and either below -1024 or below the limit within that range.
        self.conflicts.next = self.contradicted.q.val()
            | (self.same.q.val().get_bit(19)
                & (!self.same.q.val().get_bits::<9>(10).all()
                    | (self.same.q.val().get_bits::<4>(6) < self.conflict.val())));

        self.of_a.value.next = self.a.val();
        self.of_b.value.next = self.b.val();
        self.size_a.next = self.of_a.size.val().get_bits::<7>(0);
        self.size_b.next = self.of_b.size.val().get_bits::<7>(0);
        self.weight.d.next = 0.into();
        if self.valid.val() {
            self.differ.d.next = self.a.val().get_bit(7) ^ self.b.val().get_bit(7);
            self.weight.d.next = self.size_b.val();
            if self.size_a.val() < self.size_b.val() {
                self.weight.d.next = self.size_a.val();
            }
        }

        self.reward.next = bit_cast::<10, 7>(self.weight.q.val());
        // Minus three times the weight.
        self.penalty.next = self.reward.val() - (self.reward.val() << 2);
        self.for_same.next = self.reward.val();
        self.for_opposite.next = self.penalty.val();
        if self.differ.q.val() {
            self.for_same.next = self.penalty.val();
            self.for_opposite.next = self.reward.val();
        }
        if self.differ.q.val() & self.weight.q.val().get_bits::<3>(4).any() {
            self.contradicted.d.next = true;
        }
        if self.clear.val() {
            self.contradicted.d.next = false;
            self.same.d.next = self.start.val();
            self.opposite.d.next = self.start.val();
        } else if self.weight.q.val().any() {
            self.same.d.next = (self.same.q.val().to_signed_bits::<20>()
                + self.for_same.val().to_signed_bits())
            .to_bits();
            self.opposite.d.next = (self.opposite.q.val().to_signed_bits::<20>()
                + self.for_opposite.val().to_signed_bits())
            .to_bits();
        }
    }
}
