//! The key line's lead and tail, and the signal's ramps.

use super::framer::Framer;
use super::modulator::Modulator;
use crate::kit::*;
use meteorgram_model::Tuning;
use meteorgram_model::blocks::RAMP_BITS;
use meteorgram_protocol::serial::wire::KEY_STEP_BITS;
use meteorgram_protocol::{AirMode, BitRate};

const _: () = assert!(RAMP_BITS == 1 << 3 && KEY_STEP_BITS == 1 << 4);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Stage {
    Off,
    Lead,
    Rise,
    Send,
    Fall,
    Tail,
}

/// A station's transmitter. The key line rises, and after the lead the signal does, in eight bit
/// periods. After the last frame the signal falls, and after the tail the key line does.
///
/// The ports mean what the transmitter core's do. The next sample is offered within 40 cycles,
/// or 100 in the coded mode. I2S leaves 128.
#[derive(LogicBlock, Documented, Default)]
pub struct KeyedTransmitter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The mode's number, and two times in steps of 16 bit periods. They must hold while `busy`.
    pub mode: Signal<In, Bits<2>>,
    pub lead: Signal<In, Bits<8>>,
    pub tail: Signal<In, Bits<8>>,
    pub s_axis_tdata: Signal<In, Bits<8>>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub m_axis_tdata: Signal<Out, Bits<32>>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    pub key: Signal<Out, Bit>,
    pub fsk_data: Signal<Out, Bit>,
    pub busy: Signal<Out, Bit>,
    framer: Framer,
    modulator: Modulator,
    stage: DFF<Stage>,
    /// Bit periods since the stage began.
    elapsed: DFF<Bits<12>>,
    has_ramp: Value<1>,
    full_gain: Value<6, 63>,
    steps: Signal<Local, Bits<8>>,
    /// Eighths of a bit period since the ramp began.
    risen: Signal<Local, Bits<6>>,
    ramp_is_over: Signal<Local, Bit>,
    stage_is_over: Signal<Local, Bit>,
    /// The modulator takes the framer's bits, or its silence.
    framing: Signal<Local, Bit>,
    next_stage: Signal<Local, Stage>,
}

impl KeyedTransmitter {
    /// `modes` must not be empty.
    pub fn new(modes: &[AirMode], bit_rate: BitRate, tuning: Tuning, ramp: bool) -> Self {
        Self {
            framer: Framer::new(modes, bit_rate),
            modulator: Modulator::new(tuning, ramp),
            has_ramp: Value::new(ramp.into()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for KeyedTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, stage, elapsed);
        clock!(self, clock, framer, modulator);
        self.steps.next = self.elapsed.q.val().get_bits::<8>(4);
        self.ramp_is_over.next = self.elapsed.q.val().get_bit(3) | !self.has_ramp.val().any();
        self.risen.next = (bit_cast::<6, 3>(self.elapsed.q.val().get_bits::<3>(0)) << 3)
            | bit_cast::<6, 3>(self.modulator.eighth.val());
        self.framing.next = false;
        self.modulator.silent.next = false;
        self.modulator.gain.next = self.full_gain.val();
        // Around the frames the bits alternate, as in a preamble.
        self.modulator.data.next = !self.elapsed.q.val().get_bit(0);
        match self.stage.q.val() {
            Stage::Off => {
                self.framing.next = true;
                self.stage_is_over.next = self.framer.valid.val() & self.framer.on_air.val();
                self.next_stage.next = Stage::Lead;
            }
            Stage::Lead => {
                self.modulator.silent.next = true;
                self.stage_is_over.next = self.steps.val() == self.lead.val();
                self.next_stage.next = Stage::Rise;
            }
            Stage::Rise => {
                self.modulator.gain.next = self.risen.val();
                self.stage_is_over.next = self.ramp_is_over.val();
                self.next_stage.next = Stage::Send;
            }
            Stage::Send => {
                self.framing.next = true;
                self.modulator.data.next = self.framer.data.val();
                self.stage_is_over.next = self.framer.valid.val() & !self.framer.on_air.val();
                self.next_stage.next = Stage::Fall;
            }
            Stage::Fall => {
                self.modulator.gain.next = !self.risen.val();
                self.stage_is_over.next = self.ramp_is_over.val();
                self.next_stage.next = Stage::Tail;
            }
            // Tail.
            _ => {
                self.modulator.silent.next = true;
                self.stage_is_over.next = self.steps.val() == self.tail.val();
                self.next_stage.next = Stage::Off;
            }
        }
        if self.stage_is_over.val() {
            self.stage.d.next = self.next_stage.val();
            self.elapsed.d.next = 0.into();
        } else if self.modulator.advance.val() & !self.framing.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
        }
        if self.reset.val() {
            self.stage.d.next = Stage::Off;
        }

        self.framer.reset.next = self.reset.val();
        self.framer.mode.next = self.mode.val();
        self.framer.request_data.next = self.s_axis_tdata.val();
        self.framer.request_last.next = self.s_axis_tlast.val();
        self.framer.request_valid.next = self.s_axis_tvalid.val();
        self.framer.advance.next = self.modulator.advance.val() & self.framing.val();
        self.s_axis_tready.next = self.framer.request_ready.val();

        self.modulator.reset.next = self.reset.val();
        self.modulator.bit_valid.next =
            !self.stage_is_over.val() & (self.framer.valid.val() | !self.framing.val());
        self.modulator.on_air.next = self.stage.q.val() != Stage::Off;
        self.modulator.sample_ready.next = self.m_axis_tready.val();
        self.m_axis_tdata.next = self.modulator.sample.val();
        self.m_axis_tvalid.next = self.modulator.sample_valid.val();
        self.key.next = self.modulator.key.val();
        self.fsk_data.next = self.modulator.sample_bit.val();
        self.busy.next = self.framer.busy.val() | self.modulator.key.val();
    }
}
