//! Tells what lies between two frames of an inverted signal from a frame.

use crate::kit::*;
use meteorgram_model::blocks::{PREAMBLE_ERRORS, SUSPECT_ERRORS};
use meteorgram_protocol::PREAMBLE;

const _: () = assert!(PREAMBLE == 0xAAAA_AAAA);

/// Inversion swaps F and F*, so all from one frame's end to the next one's start looks like a frame,
/// and may pass the XOR. Such a copy ends like an inverted preamble, and has no preamble before it.
#[derive(LogicBlock, Documented, Default)]
pub struct PolarityGuard {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The bit that left the matched filter, and whether a copy starts with it.
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub started: Signal<In, Bit>,
    /// With `valid`: a copy that ends here is no frame.
    pub suspect: Signal<Out, Bit>,
    /// The 32 bits before those in the matched filter.
    before_flag: DFF<Bits<32>>,
    /// How many of them differ from a preamble, with bit 4 inverted so that zeros give zero.
    distance: DFF<Bits<6>>,
    had_preamble: DFF<Bit>,
    no_preamble: AtLeast<6>,
    inverted_preamble: AtLeast<6>,
    half_the_bits: Value<6, 16>,
    all_the_bits: Value<6, 32>,
    errors: Signal<Local, Bits<6>>,
}

impl PolarityGuard {
    pub fn new() -> Self {
        Self {
            no_preamble: AtLeast::new(PREAMBLE_ERRORS as usize + 1),
            inverted_preamble: AtLeast::new((u32::BITS - SUSPECT_ERRORS) as usize),
            ..Self::default()
        }
    }
}

impl Logic for PolarityGuard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, before_flag, distance, had_preamble);
        // The preamble alternates, so a shift makes every right bit wrong and every wrong bit right.
        // Only the bit that enters and the one that leaves need counting.
        self.errors.next = self.distance.q.val() ^ self.half_the_bits.val();
        self.errors.next = self.all_the_bits.val() - self.errors.val() + self.data.val()
            - bit_cast::<6, 1>(self.before_flag.q.val().get_bits::<1>(31));
        self.no_preamble.value.next = self.errors.val();
        self.inverted_preamble.value.next = self.errors.val();
        self.suspect.next = self.inverted_preamble.reached.val() & !self.had_preamble.q.val();
        if self.valid.val() {
            self.before_flag.d.next = (self.before_flag.q.val() << 1) + self.data.val();
            self.distance.d.next = self.errors.val() ^ self.half_the_bits.val();
        }
        if self.started.val() {
            self.had_preamble.d.next = !self.no_preamble.reached.val();
        }
        if self.reset.val() {
            self.before_flag.d.next = 0.into();
            self.distance.d.next = 0.into();
        }
    }
}
