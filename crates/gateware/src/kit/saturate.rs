//! Narrows a signed number without wrapping it.

use super::*;

/// Limits a two's-complement `value` to plus or minus `2^(N-1) - 1`, in the same cycle.
///
/// The most negative number of `N` bits is left out, so that every result can be negated.
#[derive(LogicBlock, Documented)]
pub struct Saturate<const W: usize, const N: usize> {
    pub value: Signal<In, Bits<W>>,
    pub limited: Signal<Out, Bits<N>>,
    sign_bit: SignBit<W>,
    /// In a value that fits, all these bits are its sign.
    upper_bits: Value<W>,
    highest: Value<N>,
    lowest: Value<N>,
    upper: Signal<Local, Bits<W>>,
    lower: Signal<Local, Bits<N>>,
    negative: Signal<Local, Bit>,
}

impl<const W: usize, const N: usize> Default for Saturate<W, N> {
    fn default() -> Self {
        let highest = (1 << (N - 1)) - 1;
        Self {
            value: Signal::default(),
            limited: Signal::default(),
            sign_bit: SignBit::default(),
            upper_bits: Value::new(!highest),
            highest: Value::new(highest),
            lowest: Value::new(highest.wrapping_neg()),
            upper: Signal::default(),
            lower: Signal::default(),
            negative: Signal::default(),
        }
    }
}

#[documented]
impl<const W: usize, const N: usize> Logic for Saturate<W, N> {
    #[hdl_gen]
    fn update(&mut self) {
        self.negative.next = self.value.val().get_bit(self.sign_bit.val().index());
        self.upper.next = self.value.val() & self.upper_bits.val();
        self.lower.next = self.value.val().get_bits::<N>(0) & self.highest.val();
        if !self.negative.val() & self.upper.val().any() {
            self.limited.next = self.highest.val();
        } else if self.negative.val()
            & ((self.upper.val() != self.upper_bits.val()) | !self.lower.val().any())
        {
            self.limited.next = self.lowest.val();
        } else {
            self.limited.next = self.value.val().get_bits::<N>(0);
        }
    }
}
