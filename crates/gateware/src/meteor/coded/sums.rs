//! What has been gathered for each address: a sum of votes for each coded symbol of the period.

use crate::kit::*;
use meteorgram_model::coded::VOTE_SHIFT;
use meteorgram_protocol::coded::whitening;

/// A saturating sum of votes for each address and each coded symbol of the period.
#[derive(LogicBlock, Documented, Default)]
pub struct Sums {
    pub clock: Signal<In, Clock>,
    /// `sum`, which is signed, follows these by one cycle.
    pub address: Signal<In, Bits<2>>,
    pub number: Signal<In, Bits<12>>,
    pub sum: Signal<Out, Bits<6>>,
    /// Adds a symbol times its carrier. `number` must not have changed since the last cycle.
    pub add: Signal<In, Bit>,
    pub product: Signal<In, Bits<28>>,
    /// Makes the sum zero.
    pub wipe: Signal<In, Bit>,
    sums: LargeMemory<6, 14>,
    whitening: Table<1, 12>,
    total: Saturate<10, 6>,
    half_shift: Value<4, { VOTE_SHIFT - 1 }>,
    /// The vote in halves. The lowest bit rounds it.
    halves: Signal<Local, Bits<10>>,
    vote: Signal<Local, Bits<10>>,
    wide_sum: Signal<Local, Bits<10>>,
}

impl Sums {
    pub fn new() -> Self {
        let whitening = whitening();
        Self { whitening: Table::new(|number| whitening[number].into()), ..Self::default() }
    }
}

#[documented]
impl Logic for Sums {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, sums);
        self.sums.address.next =
            (bit_cast::<14, 2>(self.address.val()) << 12) | bit_cast::<14, 12>(self.number.val());
        self.sum.next = self.sums.read_data.val();
        self.whitening.clock.next = self.clock.val();
        self.whitening.address.next = self.number.val();
        self.halves.next = self.product.val().get_bits::<10>(self.half_shift.val().index());
        if self.whitening.data.val().any() {
            self.halves.next = !self.halves.val();
        }
        self.wide_sum.next = self.sum.val().to_signed_bits::<10>().to_bits();
        self.vote.next = self.halves.val().get_bits::<9>(1).to_signed_bits::<10>().to_bits();
        self.total.value.next =
            self.wide_sum.val() + self.vote.val() + self.halves.val().get_bit(0);
        self.sums.write.next = self.add.val() | self.wipe.val();
        self.sums.write_data.next = self.total.limited.val();
        if self.wipe.val() {
            self.sums.write_data.next = 0.into();
        }
    }
}
