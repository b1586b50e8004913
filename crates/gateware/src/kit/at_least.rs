//! Comparison with a constant. Yosys gives `>=` a carry chain, which costs a cell for every bit.

use super::*;

/// Whether the unsigned `value` has reached a fixed bound, in the same cycle and with no carry chain.
#[derive(LogicBlock, Documented, Default)]
pub struct AtLeast<const W: usize> {
    pub value: Signal<In, Bits<W>>,
    pub reached: Signal<Out, Bit>,
    /// The value is under the bound if, for some one of the bound, it has a zero there and at every
    /// zero of the bound above. Each mask holds those places.
    masks: Vec<Value<W>>,
    so_far: Signal<Local, Bit>,
}

impl<const W: usize> AtLeast<W> {
    /// `bound` must be above zero.
    pub fn new(bound: usize) -> Self {
        let ones = (0..W).filter(|place| bound >> place & 1 == 1);
        let masks = ones.map(|place| Value::new((!bound >> place | 1) << place));
        Self { masks: masks.collect(), ..Self::default() }
    }
}

#[documented]
impl<const W: usize> Logic for AtLeast<W> {
    #[hdl_gen]
    fn update(&mut self) {
        self.so_far.next = true;
        for i in 0..self.masks.len() {
            self.so_far.next = self.so_far.val() & (self.value.val() & self.masks[i].val()).any();
        }
        self.reached.next = self.so_far.val();
    }
}
