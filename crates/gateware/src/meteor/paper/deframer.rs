//! Cuts the bits between F and F* out of the stream.

use crate::kit::*;
use meteorgram_model::Config;

/// The content leaves the matched filter this many bits late.
const FLAG_BITS: usize = 32;
/// T and one byte of INF.
const SHORTEST_BODY_BYTES: usize = 2;

/// Follows F and F*, and passes on the copies whose length a frame can have.
///
/// The pulses follow `valid` in the same cycle.
#[derive(LogicBlock, Documented, Default)]
pub struct Deframer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub valid: Signal<In, Bit>,
    /// F and F* of each address's matched filter.
    pub starts: Signal<In, Bits<3>>,
    pub ends: Signal<In, Bits<3>>,
    /// A new copy begins; whatever was left of another is void.
    pub started: Signal<Out, Bit>,
    /// The bit that left the matched filter belongs to the copy; with `last`, it completes it.
    pub content: Signal<Out, Bit>,
    pub last: Signal<Out, Bit>,
    pub in_frame: Signal<Out, Bit>,
    /// The address of the copy, from the cycle of `started` on.
    pub address: Signal<Out, Bits<2>>,
    open: DFF<Bit>,
    called: DFF<Bits<2>>,
    /// The bits since F, the next one included.
    received: DFF<Bits<10>>,
    past_flag: AtLeast<10>,
    shortest: AtLeast<10>,
    longest: Value<10>,
}

impl Deframer {
    pub fn new(config: &Config) -> Self {
        Self {
            past_flag: AtLeast::new(FLAG_BITS + 1),
            shortest: AtLeast::new(
                FLAG_BITS + 8 * (SHORTEST_BODY_BYTES + config.profile().checksum_bytes()),
            ),
            longest: Value::new(FLAG_BITS + 8 * config.bit_rate().max_content_bytes()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Deframer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, open, called, received);
        self.past_flag.value.next = self.received.q.val();
        self.shortest.value.next = self.received.q.val();
        self.in_frame.next = self.open.q.val();
        self.address.next = self.called.q.val();
        self.started.next = self.valid.val() & self.starts.val().any();
        self.content.next = false;
        self.last.next = false;
        if self.started.val() {
            // Of several flags at once, the first wins.
            self.address.next = 2.into();
            if self.starts.val().get_bit(0) {
                self.address.next = 0.into();
            } else if self.starts.val().get_bit(1) {
                self.address.next = 1.into();
            }
            self.called.d.next = self.address.val();
            self.open.d.next = true;
            self.received.d.next = 1.into();
        } else if self.valid.val() & self.open.q.val() {
            self.received.d.next = self.received.q.val() + 1;
            if ((self.ends.val() >> self.called.q.val()) & 1).any() {
                self.open.d.next = false;
                // A frame is a whole number of bytes.
                self.last.next =
                    self.shortest.reached.val() & (self.received.q.val().get_bits::<3>(0) == 0);
                self.content.next = self.last.val();
            } else if self.received.q.val() == self.longest.val() {
                self.open.d.next = false;
            } else {
                self.content.next = self.past_flag.reached.val();
            }
        }
        if self.reset.val() {
            self.open.d.next = false;
        }
    }
}
