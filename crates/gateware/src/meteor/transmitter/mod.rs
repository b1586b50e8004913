//! The transmitter: repeats a frame for a set time.

mod encoder;
pub mod framer;
pub mod keyer;
pub mod modulator;
mod scaler;
mod sealer;

use crate::kit::*;
use framer::Framer;
use meteorgram_model::Tuning;
use meteorgram_protocol::{AirMode, BitRate};
use modulator::Modulator;

/// Repeats a frame for a set time. The signal starts and stops with the key line.
///
/// Taking a sample is what moves time on. The next is offered within 17 cycles, or 80 if coded.
#[derive(LogicBlock, Documented, Default)]
pub struct Transmitter {
    pub clock: Signal<In, Clock>,
    /// Synchronous. It drops the key line and every request.
    pub reset: Signal<In, Bit>,
    /// A transmit request: air time in bytes (3 bytes), flag (4), T and INF, most significant byte first.
    /// Its first byte cancels one that still waits. One too short or too long is dropped.
    /// A coded one waits from when `s_axis_tready` is high again, four cycles after its last byte.
    pub s_axis_tdata: Signal<In, Bits<8>>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    /// I in the low half and Q in the high, signed. I alone is audio. Zero off the air.
    pub m_axis_tdata: Signal<Out, Bits<32>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    /// The key line and the bit of the sample last offered.
    pub key: Signal<Out, Bit>,
    pub fsk_data: Signal<Out, Bit>,
    /// A request is coming in, waits, or is on the air.
    pub busy: Signal<Out, Bit>,
    framer: Framer,
    modulator: Modulator,
}

impl Transmitter {
    pub fn new(mode: AirMode, bit_rate: BitRate, tuning: Tuning) -> Self {
        Self {
            framer: Framer::new(&[mode], bit_rate),
            modulator: Modulator::new(tuning, false),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Transmitter {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, framer, modulator);
        self.framer.reset.next = self.reset.val();
        self.framer.mode.next = 0.into();
        self.framer.request_data.next = self.s_axis_tdata.val();
        self.framer.request_last.next = self.s_axis_tlast.val();
        self.framer.request_valid.next = self.s_axis_tvalid.val();
        self.framer.advance.next = self.modulator.advance.val();
        self.s_axis_tready.next = self.framer.request_ready.val();

        self.modulator.reset.next = self.reset.val();
        self.modulator.bit_valid.next = self.framer.valid.val();
        self.modulator.on_air.next = self.framer.on_air.val();
        self.modulator.data.next = self.framer.data.val();
        self.modulator.silent.next = false;
        self.modulator.gain.next = 0.into();
        self.modulator.sample_ready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = self.modulator.sample.val();
        self.m_axis_tvalid.next = self.modulator.sample_valid.val();
        self.key.next = self.modulator.key.val();
        self.fsk_data.next = self.modulator.sample_bit.val();
        self.busy.next = self.framer.busy.val() | self.modulator.key.val();
    }
}
