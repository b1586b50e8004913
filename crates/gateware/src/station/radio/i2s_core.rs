//! The I2S master with streams on both sides, for other designs.

use super::i2s::I2s;
use crate::kit::*;

/// An I2S master for a stereo ADC and DAC: 256 master clocks and 64 bit clocks a frame, and the top
/// 16 bits of each word. In each frame it takes one sample and gives one.
#[derive(LogicBlock, Documented, Default)]
pub struct I2sCore {
    pub clock: Signal<In, Clock>,
    /// Drops a sample that is on offer, and silences the DAC. The converters' clocks never stop.
    pub reset: Signal<In, Bit>,
    /// For the DAC: the left channel in the low half. It is ready for one cycle at the end of a
    /// frame, and sends zeros in the next if no sample is on offer then.
    pub s_axis_tdata: Signal<In, Bits<32>>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    /// From the ADC, likewise.
    pub m_axis_tdata: Signal<Out, Bits<32>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    /// One cycle: a sample was lost, because the one before had not been taken.
    pub overrun: Signal<Out, Bit>,
    /// The pins. `adc_data` may be asynchronous, and the others come from registers.
    pub mclk: Signal<Out, Bit>,
    pub sclk: Signal<Out, Bit>,
    pub lrck: Signal<Out, Bit>,
    pub dac_data: Signal<Out, Bit>,
    pub adc_data: Signal<In, Bit>,
    port: I2s,
    cycles: DFF<Bits<16>>,
    outgoing: DFF<Bits<32>>,
    left: DFF<Bits<16>>,
    incoming: DFF<Bits<32>>,
    offering: DFF<Bit>,
    /// Half a master clock lasts two to this power cycles.
    phase_shift: Value<4>,
    within_phase: Value<16>,
    frame_ends: Signal<Local, Bit>,
}

impl I2sCore {
    pub fn new(clock_hz: u32, phase_shift: usize) -> Self {
        Self {
            port: I2s::new(clock_hz),
            phase_shift: Value::new(phase_shift),
            within_phase: Value::new((1 << phase_shift) - 1),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for I2sCore {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cycles, outgoing, left, incoming, offering);
        clock!(self, clock, port);
        self.cycles.d.next = self.cycles.q.val() + 1;
        self.port.phase.next = self.cycles.q.val().get_bits::<9>(self.phase_shift.val().index());
        self.port.phase_ends.next =
            (self.cycles.q.val() & self.within_phase.val()) == self.within_phase.val();
        self.port.adc_data.next = self.adc_data.val();
        self.mclk.next = self.port.mclk.val();
        self.sclk.next = self.port.sclk.val();
        self.lrck.next = self.port.lrck.val();
        self.dac_data.next = self.port.dac_data.val();
        self.frame_ends.next = self.port.word_done.val() & self.port.right.val();

        self.s_axis_tready.next = self.frame_ends.val();
        self.port.word_out.next = self.outgoing.q.val().get_bits::<16>(0);
        if self.port.right.val() {
            self.port.word_out.next = self.outgoing.q.val().get_bits::<16>(16);
        }
        if self.reset.val() | (self.frame_ends.val() & !self.s_axis_tvalid.val()) {
            self.outgoing.d.next = 0.into();
        } else if self.frame_ends.val() {
            self.outgoing.d.next = self.s_axis_tdata.val();
        }

        self.m_axis_tdata.next = self.incoming.q.val();
        self.m_axis_tvalid.next = self.offering.q.val();
        self.overrun.next =
            self.frame_ends.val() & self.offering.q.val() & !self.m_axis_tready.val();
        if self.port.word_done.val() {
            self.left.d.next = self.port.word_in.val();
        }
        if self.frame_ends.val() & !self.overrun.val() {
            self.incoming.d.next = (bit_cast::<32, 16>(self.port.word_in.val()) << 16)
                | bit_cast::<32, 16>(self.left.q.val());
        }
        self.offering.d.next = !self.reset.val()
            & (self.frame_ends.val() | (self.offering.q.val() & !self.m_axis_tready.val()));
    }
}
