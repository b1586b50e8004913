//! A signed multiplier that maps to one DSP block.

use super::*;

/// A signed multiplier that maps to one DSP block: `product` is `a` times `b`, one cycle later.
#[derive(LogicBlock, Documented, Default)]
pub struct Multiplier<const A: usize, const B: usize> {
    pub clock: Signal<In, Clock>,
    pub a: Signal<In, Bits<A>>,
    pub b: Signal<In, Bits<B>>,
    pub product: Signal<Out, Bits<32>>,
    result: DFF<Bits<32>>,
}

impl<const A: usize, const B: usize> Multiplier<A, B> {
    /// The cycles from the factors to their product.
    pub const LATENCY: usize = 1;
}

#[documented]
impl<const A: usize, const B: usize> Logic for Multiplier<A, B> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, result);
        self.result.d.next =
            (self.a.val().to_signed_bits::<16>() * self.b.val().to_signed_bits::<16>()).to_bits();
        self.product.next = self.result.q.val();
    }
}
