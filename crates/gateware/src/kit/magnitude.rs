//! The size of a signed number.

use super::*;

/// The size of a two's-complement `value`, in the same cycle.
#[derive(LogicBlock, Documented, Default)]
pub struct Magnitude<const W: usize> {
    pub value: Signal<In, Bits<W>>,
    /// Unsigned, so that it holds the size of the most negative value too.
    pub size: Signal<Out, Bits<W>>,
    /// One short for a negative value, and so needs no adder.
    pub rough_size: Signal<Out, Bits<W>>,
    sign_bit: SignBit<W>,
    sign: Signal<Local, Bits<1>>,
    /// All ones for a negative value.
    flip: Signal<Local, Bits<W>>,
}

#[documented]
impl<const W: usize> Logic for Magnitude<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.sign.next = self.value.val().get_bits::<1>(self.sign_bit.val().index());
        self.flip.next = self.sign.val().to_signed_bits::<W>().to_bits();
        self.rough_size.next = self.value.val() ^ self.flip.val();
        self.size.next = self.rough_size.val() + self.sign.val().any();
    }
}
