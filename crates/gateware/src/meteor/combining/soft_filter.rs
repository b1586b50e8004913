//! The matched filter's accumulator for soft values: it adds where the marker has a one and
//! subtracts where it has a zero. The trigger holds the shift register, once for all addresses.

use super::marker::Marker;
use crate::kit::*;
use meteorgram_model::parameters::MARKER_BITS;

/// The matched filter's accumulator for soft values: it adds where the marker has a one, and
/// subtracts where it has a zero.
///
/// `re` and `im` come with `valid`, one cycle after their `index`. All values are signed.
#[derive(LogicBlock, Documented, Default)]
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
    /// Each zero of the marker adds a ones' complement, which is one short.
    marker_zeros: Value<15, { MARKER_BITS / 2 }>,
    term_re: Signal<Local, Bits<15>>,
    term_im: Signal<Local, Bits<15>>,
}

#[documented]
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
            self.real_part.d.next = self.marker_zeros.val();
            self.imaginary_part.d.next = self.marker_zeros.val();
        } else if self.valid.val() {
            self.real_part.d.next = self.real_part.q.val() + self.term_re.val();
            self.imaginary_part.d.next = self.imaginary_part.q.val() + self.term_im.val();
        }
    }
}
