//! A queue in block RAM.

use super::*;

/// A queue in block RAM, with valid and ready on both sides. It leaves one word of its memory free,
/// and gives a word every second cycle.
#[derive(LogicBlock, Documented, Default)]
pub struct Fifo<const W: usize, const A: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub in_data: Signal<In, Bits<W>>,
    pub in_valid: Signal<In, Bit>,
    pub in_ready: Signal<Out, Bit>,
    pub out_data: Signal<Out, Bits<W>>,
    pub out_valid: Signal<Out, Bit>,
    pub out_ready: Signal<In, Bit>,
    pub empty: Signal<Out, Bit>,
    words: Memory<W, A>,
    write_at: DFF<Bits<A>>,
    read_at: DFF<Bits<A>>,
    fetched: DFF<Bit>,
    after_write: Signal<Local, Bits<A>>,
}

#[documented]
impl<const W: usize, const A: usize> Logic for Fifo<W, A> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, write_at, read_at, fetched);
        self.after_write.next = self.write_at.q.val() + 1;
        self.in_ready.next = self.after_write.val() != self.read_at.q.val();
        self.empty.next = self.write_at.q.val() == self.read_at.q.val();

        self.words.write_clock.next = self.clock.val();
        self.words.write_address.next = self.write_at.q.val();
        self.words.write_data.next = self.in_data.val();
        self.words.write_enable.next = self.in_valid.val() & self.in_ready.val();
        if self.in_valid.val() & self.in_ready.val() {
            self.write_at.d.next = self.after_write.val();
        }

        self.words.read_clock.next = self.clock.val();
        self.words.read_address.next = self.read_at.q.val();
        self.out_data.next = self.words.read_data.val();
        self.out_valid.next = self.fetched.q.val();
        // The memory shows a word one cycle after its address.
        self.fetched.d.next = !self.empty.val();
        if self.fetched.q.val() & self.out_ready.val() {
            self.read_at.d.next = self.read_at.q.val() + 1;
            self.fetched.d.next = false;
        }

        if self.reset.val() {
            self.write_at.d.next = 0.into();
            self.read_at.d.next = 0.into();
            self.fetched.d.next = false;
        }
    }
}
