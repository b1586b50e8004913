//! One number for each tone.

use crate::kit::*;

/// `value` follows `tone` by one cycle.
#[derive(LogicBlock, Documented, Default)]
pub struct PerTone<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub tone: Signal<In, Bits<5>>,
    pub value: Signal<Out, Bits<W>>,
    /// Stores `new_value` for the `tone` of the cycle before: the one whose `value` is shown.
    pub store: Signal<In, Bit>,
    pub new_value: Signal<In, Bits<W>>,
    shown: DFF<Bits<5>>,
    values: Memory<W, 5>,
}

#[documented]
impl<const W: usize> Logic for PerTone<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, shown);
        self.shown.d.next = self.tone.val();
        self.values.read_clock.next = self.clock.val();
        self.values.read_address.next = self.tone.val();
        self.value.next = self.values.read_data.val();
        self.values.write_clock.next = self.clock.val();
        self.values.write_address.next = self.shown.q.val();
        self.values.write_data.next = self.new_value.val();
        self.values.write_enable.next = self.store.val();
    }
}
