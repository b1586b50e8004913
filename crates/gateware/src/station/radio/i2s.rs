//! The I2S master: 256 master clocks and 64 bit clocks a frame, of which 16 bits a channel are used.

use crate::kit::*;

/// Data changes as the bit clock falls and is read as it rises. It has no reset, so the
/// converters' clocks never stop.
#[derive(LogicBlock, Default)]
pub struct I2s {
    pub clock: Signal<In, Clock>,
    /// Half master clocks since the frame began, and whether this cycle is the last of one.
    pub phase: Signal<In, Bits<9>>,
    pub phase_ends: Signal<In, Bit>,
    pub mclk: Signal<Out, Bit>,
    pub sclk: Signal<Out, Bit>,
    pub lrck: Signal<Out, Bit>,
    pub dac_data: Signal<Out, Bit>,
    pub adc_data: Signal<In, Bit>,
    /// The channel of both words.
    pub right: Signal<Out, Bit>,
    pub word_out: Signal<In, Bits<16>>,
    /// One cycle, when `word_in` is whole and `word_out` has been sent.
    pub word_done: Signal<Out, Bit>,
    pub word_in: Signal<Out, Bits<16>>,
    line: InputSynchronizer,
    master_clock: DFF<Bit>,
    bit_clock: DFF<Bit>,
    word_clock: DFF<Bit>,
    outgoing: DFF<Bit>,
    incoming: DFF<Bits<16>>,
    whole: DFF<Bit>,
    slot: Signal<Local, Bits<5>>,
    bit_place: Signal<Local, Bits<4>>,
    sampling: Signal<Local, Bit>,
}

impl Logic for I2s {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, master_clock, bit_clock, word_clock, outgoing, incoming, whole);
        clock!(self, clock, line);
        self.mclk.next = self.master_clock.q.val();
        self.sclk.next = self.bit_clock.q.val();
        self.lrck.next = self.word_clock.q.val();
        self.dac_data.next = self.outgoing.q.val();
        self.word_in.next = self.incoming.q.val();
        self.word_done.next = self.whole.q.val();
        self.right.next = self.phase.val().get_bit(8);

        self.slot.next = self.phase.val().get_bits::<5>(3);
        self.bit_place.next = !self.slot.val().get_bits::<4>(0);
        self.master_clock.d.next = self.phase.val().get_bit(0);
        self.bit_clock.d.next = self.phase.val().get_bit(2);
        self.word_clock.d.next = self.right.val() ^ self.slot.val().all();
        self.outgoing.d.next =
            !self.slot.val().get_bit(4) & self.word_out.val().get_bit(self.bit_place.val().index());

        // The synchronizer and the pin's register make this the rising edge or soon after.
        self.line.pin.next = self.adc_data.val();
        self.sampling.next = self.phase_ends.val() & self.phase.val().get_bits::<3>(0).all();
        if self.sampling.val() {
            self.incoming.d.next = (self.incoming.q.val() << 1) + self.line.value.val();
        }
        self.whole.d.next = self.sampling.val() & (self.slot.val() == 15);
    }
}
