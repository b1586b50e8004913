//! The matched filter's accumulator for soft values: it adds where the marker has a one and
//! subtracts where it has a zero. The trigger holds the shift register, once for all addresses.

use super::marker::Marker;
use crate::kit::*;

/// `re` and `im` come with `valid`, one cycle after their `index`. All values are signed.
#[derive(LogicBlock, Default)]
pub struct SoftFilter {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub flag: Signal<In, Bits<32>>,
    pub index: Signal<In, Bits<7>>,
    pub valid: Signal<In, Bit>,
    pub re: Signal<In, Bits<8>>,
    pub im: Signal<In, Bits<8>>,
    pub sum_re: Signal<Out, Bits<15>>,
    pub sum_im: Signal<Out, Bits<15>>,
    marker: Marker,
    subtract: DFF<Bit>,
    real_part: DFF<Bits<15>>,
    imaginary_part: DFF<Bits<15>>,
    term_re: Signal<Local, Bits<15>>,
    term_im: Signal<Local, Bits<15>>,
}

impl Logic for SoftFilter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, subtract, real_part, imaginary_part);
        self.sum_re.next = self.real_part.q.val();
        self.sum_im.next = self.imaginary_part.q.val();
        self.marker.flag.next = self.flag.val();
        self.marker.backward.next = false;
        self.marker.index.next = self.index.val();
        self.subtract.d.next = !self.marker.value.val();

        self.term_re.next = self.re.val().to_signed_bits::<15>().to_bits();
        self.term_im.next = self.im.val().to_signed_bits::<15>().to_bits();
        if self.subtract.q.val() {
            self.term_re.next = !self.term_re.val();
            self.term_im.next = !self.term_im.val();
        }
        if self.clear.val() {
            // Each of the marker's 48 zeros adds a ones' complement, which is one short.
            self.real_part.d.next = 48.into();
            self.imaginary_part.d.next = 48.into();
        } else if self.valid.val() {
            self.real_part.d.next = self.real_part.q.val() + self.term_re.val();
            self.imaginary_part.d.next = self.imaginary_part.q.val() + self.term_im.val();
        }
    }
}
