//! The I2S master: 256 master clocks and 64 bit clocks a frame, of which 16 bits a channel are used.

use crate::kit::*;

/// A CS5343 holds its data only from 10 ns before the bit clock rises to 40 ns after. This is the
/// middle of that, plus some 10 ns for the way out through one pin and back through another.
const LATEST_READ_S: f64 = 25e-9;

/// The I2S master. Data changes as the bit clock falls and is read as it rises. It has no reset, so
/// the converters' clocks never stop.
#[derive(LogicBlock, Documented, Default)]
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
    /// Bit n is set n cycles after the first in which the bit clock is high.
    since_rise: DFF<Bits<8>>,
    /// The clock edges after that one at which `adc_data` is read.
    read_delay: Value<3>,
    captured: DFF<Bit>,
    incoming: DFF<Bits<16>>,
    whole: DFF<Bit>,
    last_slot: Value<5, 15>,
    /// Bit clocks since the word began.
    slot: Signal<Local, Bits<5>>,
    bit_place: Signal<Local, Bits<4>>,
    rising: Signal<Local, Bit>,
    /// `since_rise`, a cycle later: when the pin of that edge leaves the synchronizer.
    synchronized: Signal<Local, Bits<8>>,
    slot_ends: Signal<Local, Bit>,
}

impl I2s {
    /// Reads the ADC as near to the middle of its window as this clock allows. The default reads it
    /// at the edge that raises the bit clock.
    pub fn new(clock_hz: u32) -> Self {
        let cycles = (f64::from(clock_hz) * LATEST_READ_S) as usize;
        Self { read_delay: Value::new(cycles), ..Self::default() }
    }
}

#[documented]
impl Logic for I2s {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            master_clock,
            bit_clock,
            word_clock,
            outgoing,
            since_rise,
            captured,
            incoming,
            whole
        );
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
        // The word clock changes one bit before the word.
        self.word_clock.d.next = self.right.val() ^ self.slot.val().all();
        self.outgoing.d.next =
            !self.slot.val().get_bit(4) & self.word_out.val().get_bit(self.bit_place.val().index());

        self.line.pin.next = self.adc_data.val();
        self.rising.next = self.phase.val().get_bit(2) & !self.bit_clock.q.val();
        self.since_rise.d.next = (self.since_rise.q.val() << 1) + self.rising.val();
        self.synchronized.next = self.since_rise.q.val() >> 1;
        if self.synchronized.val().get_bit(self.read_delay.val().index()) {
            self.captured.d.next = self.line.value.val();
        }
        self.slot_ends.next = self.phase_ends.val() & self.phase.val().get_bits::<3>(0).all();
        if self.slot_ends.val() {
            self.incoming.d.next = (self.incoming.q.val() << 1) + self.captured.q.val();
        }
        self.whole.d.next = self.slot_ends.val() & (self.slot.val() == self.last_slot.val());
    }
}
