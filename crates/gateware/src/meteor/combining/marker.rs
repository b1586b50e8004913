//! The marker: F*, the preamble and F, the 96 known bits between one copy's content and the next.

use crate::kit::*;

/// The marker: F*, the preamble and F, the 96 known bits between one copy's content and the next.
///
/// It gives the bit that a pass meets `index`th, in the same cycle.
#[derive(LogicBlock, Documented, Default)]
pub struct Marker {
    pub flag: Signal<In, Bits<32>>,
    pub backward: Signal<In, Bit>,
    pub index: Signal<In, Bits<7>>,
    pub value: Signal<Out, Bit>,
    /// The bit within its word of 32. Bit 31 is first on the air.
    position: Signal<Local, Bits<5>>,
}

#[documented]
impl Logic for Marker {
    #[hdl_gen]
    fn update(&mut self) {
        self.position.next = !self.index.val().get_bits::<5>(0);
        if self.backward.val() {
            self.position.next = self.index.val().get_bits::<5>(0);
        }
        // The middle word is the preamble, which alternates. A pass meets F* first unless it runs backward.
        if self.index.val().get_bit(5) {
            self.value.next = self.position.val().get_bit(0);
        } else {
            self.value.next = self.flag.val().get_bit(self.position.val().index())
                ^ (self.index.val().get_bit(6) == self.backward.val());
        }
    }
}
