//! Saturating sums of votes in block RAM, one for each place in a frame.

use crate::kit::*;
use meteorgram_model::parameters::VOTE_PLACES;

const _: () = assert!(VOTE_PLACES == 1 << 10);

/// Saturating sums of votes in block RAM, one for each place in a frame.
///
/// `sum` follows `place` by one cycle, except in the cycle after `add`. Votes must be added from
/// place 0 up without gaps: the memory is cleared by forgetting how far they reached.
#[derive(LogicBlock, Documented, Default)]
pub struct VoteMemory<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub place: Signal<In, Bits<10>>,
    /// Signed, and at most `2^(W-1) - 1` in size.
    pub sum: Signal<Out, Bits<W>>,
    /// Adds the signed `vote` at `place`, which must not have changed since the last cycle.
    pub add: Signal<In, Bit>,
    pub vote: Signal<In, Bits<W>>,
    sums: Memory<W, 10>,
    /// The places that hold a sum.
    extent: DFF<Bits<11>>,
    /// `place` was one of them a cycle ago.
    reached: DFF<Bit>,
    total: Saturate<9, W>,
}

#[documented]
impl<const W: usize> Logic for VoteMemory<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, extent, reached);
        self.sums.read_clock.next = self.clock.val();
        self.sums.read_address.next = self.place.val();
        self.reached.d.next = bit_cast::<11, 10>(self.place.val()) < self.extent.q.val();
        if self.reached.q.val() {
            self.sum.next = self.sums.read_data.val();
        } else {
            self.sum.next = 0.into();
        }

        self.total.value.next =
            (self.sum.val().to_signed_bits::<9>() + self.vote.val().to_signed_bits()).to_bits();
        self.sums.write_clock.next = self.clock.val();
        self.sums.write_address.next = self.place.val();
        self.sums.write_enable.next = self.add.val();
        self.sums.write_data.next = self.total.limited.val();
        if self.add.val() & !self.reached.q.val() {
            self.extent.d.next = self.extent.q.val() + 1;
        }
        if self.clear.val() {
            self.extent.d.next = 0.into();
            self.reached.d.next = false;
        }
    }
}
