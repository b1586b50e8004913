//! Holds messages until the host has them.

use crate::kit::*;

/// Holds messages until the host has them.
///
/// 511 bytes, of which a message takes three for its details. One that does not fit is dropped whole.
#[derive(LogicBlock, Documented, Default)]
pub struct MessageQueue {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Drops the message that is coming in.
    pub abandon: Signal<In, Bit>,
    /// The receiver's output stream.
    pub in_data: Signal<In, Bits<8>>,
    pub in_details: Signal<In, Bits<22>>,
    pub in_last: Signal<In, Bit>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    /// One cycle for each message that is dropped, and at least one for each that is kept.
    pub lost: Signal<Out, Bit>,
    pub kept: Signal<Out, Bit>,
    pub waiting: Signal<Out, Bit>,
    /// The oldest message's bytes, from the second cycle after `rewind` or `step`.
    pub rewind: Signal<In, Bit>,
    pub step: Signal<In, Bit>,
    pub out_data: Signal<Out, Bits<8>>,
    pub out_last: Signal<Out, Bit>,
    /// Frees what has been stepped over.
    pub free: Signal<In, Bit>,
    /// The memory is left out, and the receiver holds each message until it has been sent.
    direct: Value<1>,
    /// Each word is a byte, under a bit that marks the last of a message.
    words: Memory<9, 9>,
    write_at: DFF<Bits<9>>,
    complete_to: DFF<Bits<9>>,
    oldest: DFF<Bits<9>>,
    read_at: DFF<Bits<9>>,
    /// The details written so far; 3 in the body.
    part: DFF<Bits<2>>,
    overflowed: DFF<Bit>,
    after_write: Signal<Local, Bits<9>>,
    fits: Signal<Local, Bit>,
    moving: Signal<Local, Bit>,
    is_last: Signal<Local, Bit>,
    ending: Signal<Local, Bit>,
    octet: Signal<Local, Bits<8>>,
}

impl MessageQueue {
    /// A station that takes no commands waits for no host, so it needs only the `direct` way.
    pub fn new(direct: bool) -> Self {
        Self { direct: Value::new(direct.into()), ..Self::default() }
    }
}

#[documented]
impl Logic for MessageQueue {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, write_at, complete_to, oldest, read_at, part, overflowed);
        self.after_write.next = self.write_at.q.val() + 1;
        self.fits.next = !self.overflowed.q.val() & (self.after_write.val() != self.oldest.q.val());
        self.moving.next = self.in_valid.val() & (self.step.val() | !self.direct.val().any());
        self.in_ready.next = self.part.q.val().all() & self.moving.val();
        self.is_last.next = self.part.q.val().all() & self.in_last.val();
        self.ending.next = self.moving.val() & self.is_last.val();
        self.lost.next = self.ending.val() & !self.fits.val() & !self.direct.val().any();

        self.octet.next = self.in_data.val();
        if self.part.q.val() == 0 {
            self.octet.next = self.in_details.val().get_bits::<8>(0);
        } else if self.part.q.val() == 1 {
            self.octet.next = self.in_details.val().get_bits::<8>(8);
        } else if self.part.q.val() == 2 {
            self.octet.next = bit_cast::<8, 6>(self.in_details.val().get_bits::<6>(16));
        }
        self.words.write_clock.next = self.clock.val();
        self.words.write_address.next = self.write_at.q.val();
        self.words.write_data.next =
            bit_cast::<9, 8>(self.octet.val()).replace_bit(8, self.ending.val());
        self.words.write_enable.next = self.in_valid.val();
        if self.moving.val() {
            self.overflowed.d.next = !self.fits.val();
            if self.fits.val() {
                self.write_at.d.next = self.after_write.val();
            }
            if !self.part.q.val().all() {
                self.part.d.next = self.part.q.val() + 1;
            }
        }
        if self.ending.val() & self.fits.val() {
            self.complete_to.d.next = self.after_write.val();
        } else if self.lost.val() | self.abandon.val() {
            self.write_at.d.next = self.complete_to.q.val();
        }
        if self.ending.val() | self.abandon.val() | self.reset.val() {
            self.part.d.next = 0.into();
            self.overflowed.d.next = false;
        }

        self.words.read_clock.next = self.clock.val();
        self.words.read_address.next = self.read_at.q.val();
        if self.direct.val().any() {
            self.kept.next = self.in_valid.val();
            self.waiting.next = self.in_valid.val();
            self.out_data.next = self.octet.val();
            self.out_last.next = self.is_last.val();
        } else {
            self.kept.next = self.ending.val() & self.fits.val();
            self.waiting.next = self.oldest.q.val() != self.complete_to.q.val();
            self.out_data.next = self.words.read_data.val().get_bits::<8>(0);
            self.out_last.next = self.words.read_data.val().get_bit(8);
        }
        if self.rewind.val() {
            self.read_at.d.next = self.oldest.q.val();
        } else if self.step.val() {
            self.read_at.d.next = self.read_at.q.val() + 1;
        }
        if self.free.val() {
            self.oldest.d.next = self.read_at.q.val();
        }

        if self.reset.val() {
            self.write_at.d.next = 0.into();
            self.complete_to.d.next = 0.into();
            self.oldest.d.next = 0.into();
        }
    }
}
