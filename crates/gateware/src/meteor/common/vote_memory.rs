//! Saturating sums of votes in block RAM, one for each place in a frame.

use crate::kit::*;
use meteorgram_model::parameters::VOTE_PLACES;

const _: () = assert!(VOTE_PLACES == 1 << 10);

/// Sums of `W` bits that stop at plus or minus `2^(W-1) - 1`.
///
/// `sum` follows `place` by one cycle, except in the cycle after `add`. Votes must be added from
/// place 0 up without gaps: the memory is cleared by forgetting how far they reached.
#[derive(LogicBlock, Default)]
pub struct VoteMemory<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub place: Signal<In, Bits<10>>,
    pub sum: Signal<Out, Bits<W>>,
    /// Adds the signed `vote` at `place`, which must not have changed since the last cycle.
    pub add: Signal<In, Bit>,
    pub vote: Signal<In, Bits<W>>,
    sums: Memory<W, 10>,
    extent: DFF<Bits<11>>,
    reached: DFF<Bit>,
    limit: Value<W>,
    negative_limit: Value<W>,
    total: Signal<Local, Bits<9>>,
    top_bit: Signal<Local, Bit>,
}

impl<const W: usize> VoteMemory<W> {
    pub fn new(limit: i8) -> Self {
        Self {
            limit: Value::new(limit as usize),
            negative_limit: Value::new(-limit as usize),
            ..Self::default()
        }
    }
}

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

        self.total.next =
            (self.sum.val().to_signed_bits::<9>() + self.vote.val().to_signed_bits()).to_bits();
        self.sums.write_clock.next = self.clock.val();
        self.sums.write_address.next = self.place.val();
        self.sums.write_enable.next = self.add.val();
        self.sums.write_data.next = self.total.val().get_bits::<W>(0);
        self.top_bit.next = (self.total.val().get_bits::<W>(0) & !self.limit.val()).any();
        if !self.total.val().get_bit(8) & self.top_bit.val() {
            self.sums.write_data.next = self.limit.val();
        } else if self.total.val().get_bit(8)
            & !(self.top_bit.val() & (self.total.val().get_bits::<W>(0) & self.limit.val()).any())
        {
            self.sums.write_data.next = self.negative_limit.val();
        }
        if self.add.val() & !self.reached.q.val() {
            self.extent.d.next = self.extent.q.val() + 1;
        }
        if self.clear.val() {
            self.extent.d.next = 0.into();
            self.reached.d.next = false;
        }
    }
}
