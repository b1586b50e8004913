//! Tells what lies between two frames of an inverted signal from a frame.

use crate::kit::*;
use meteorgram_model::blocks::{PREAMBLE_ERRORS, SUSPECT_ERRORS};
use meteorgram_protocol::PREAMBLE;

const HALF_THE_BITS: usize = 16;
const SIGN: usize = 1 << 5;

const _: () = assert!(PREAMBLE == 0xAAAA_AAAA);

/// Inversion swaps F and F*, so all from one frame's end to the next one's start looks like a frame,
/// and may pass the XOR. Such a copy ends like an inverted preamble, and has no preamble before it.
#[derive(LogicBlock, Documented, Default)]
pub struct PolarityGuard {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The bit that left the matched filter, and whether a copy starts with it. Two cycles apart at least.
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub started: Signal<In, Bit>,
    /// With `valid`: a copy that ends here is no frame.
    pub suspect: Signal<Out, Bit>,
    /// The latest bits. Block RAM holds them in fewer cells than a shift register would.
    history: Memory<1, 8>,
    place: DFF<Bits<8>>,
    /// 32 bits have come since reset. Those before count as zeros.
    filled: DFF<Bit>,
    /// How many of the last 32 differ from a preamble, less 16. Signed.
    excess: DFF<Bits<6>>,
    had_preamble: DFF<Bit>,
    no_preamble: AtLeast<6>,
    inverted_preamble: AtLeast<6>,
    window: Value<8, 32>,
    sign: Value<6, SIGN>,
    zero_leaves: Signal<Local, Bit>,
    complement: Signal<Local, Bits<6>>,
    next_excess: Signal<Local, Bits<6>>,
}

impl PolarityGuard {
    pub fn new() -> Self {
        // With its sign inverted, the excess compares as an unsigned number.
        let at_least = |errors: u32| AtLeast::new(SIGN + errors as usize - HALF_THE_BITS);
        Self {
            no_preamble: at_least(PREAMBLE_ERRORS + 1),
            inverted_preamble: at_least(u32::BITS - SUSPECT_ERRORS),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for PolarityGuard {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, place, filled, excess, had_preamble);
        self.history.write_clock.next = self.clock.val();
        self.history.write_address.next = self.place.q.val();
        self.history.write_data.next = bits::<1>(0).replace_bit(0, self.data.val());
        self.history.write_enable.next = self.valid.val();
        self.history.read_clock.next = self.clock.val();
        self.history.read_address.next = self.place.q.val() - self.window.val();
        self.filled.d.next = self.filled.q.val() | (self.place.q.val() & self.window.val()).any();

        // The preamble alternates, so a shift makes every right bit wrong and every wrong bit right.
        // The excess is negated, plus the bit that enters, less the one that leaves.
        self.zero_leaves.next = !(self.filled.q.val() & self.history.read_data.val().any());
        self.complement.next = !self.excess.q.val();
        self.next_excess.next = self.complement.val() + self.zero_leaves.val() + self.data.val();
        self.no_preamble.value.next = self.next_excess.val() ^ self.sign.val();
        self.inverted_preamble.value.next = self.next_excess.val() ^ self.sign.val();
        self.suspect.next = self.inverted_preamble.reached.val() & !self.had_preamble.q.val();
        if self.valid.val() {
            self.place.d.next = self.place.q.val() + 1;
            self.excess.d.next = self.next_excess.val();
        }
        if self.started.val() {
            self.had_preamble.d.next = !self.no_preamble.reached.val();
        }
        if self.reset.val() {
            self.place.d.next = 0.into();
            self.filled.d.next = false;
            self.excess.d.next = 0.into();
        }
    }
}
