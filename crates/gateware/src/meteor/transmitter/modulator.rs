//! The MSK modulator.

use crate::kit::*;
use meteorgram_model::Tuning;
use meteorgram_model::parameters::{SINE_ADDRESS_BITS, sine_entry};

const _: () = assert!(SINE_ADDRESS_BITS == 8);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ModulatorState {
    Wait,
    Cosine,
    Sine,
    Offer,
}

/// A 32-bit accumulator without the low bits that its step leaves at zero.
#[derive(LogicBlock, Default)]
struct Oscillator {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    pub phase: Signal<Out, Bits<32>>,
    /// The next advance completes a turn.
    pub wraps: Signal<Out, Bit>,
    total: DFF<Bits<32>>,
    step: Value<33>,
    used: Value<32>,
    sum: Signal<Local, Bits<33>>,
}

impl Oscillator {
    fn new(step: u32) -> Self {
        Self {
            step: Value::new(step as usize),
            used: Value::new((step | step.wrapping_neg()) as usize),
            ..Self::default()
        }
    }
}

impl Logic for Oscillator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, total);
        self.phase.next = self.total.q.val() & self.used.val();
        self.sum.next = bit_cast::<33, 32>(self.phase.val()) + self.step.val();
        self.wraps.next = self.sum.val().get_bit(32);
        if self.clear.val() {
            self.total.d.next = 0.into();
        } else if self.advance.val() {
            self.total.d.next = self.sum.val().get_bits::<32>(0);
        }
    }
}

/// Makes each sample as soon as the last is taken. Off the air the samples are zero.
#[derive(LogicBlock, Default)]
pub struct Modulator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The framer's ports.
    pub bit_valid: Signal<In, Bit>,
    pub on_air: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub advance: Signal<Out, Bit>,
    /// I in the low half and Q in the high, signed, at half of full scale.
    pub sample: Signal<Out, Bits<32>>,
    pub sample_valid: Signal<Out, Bit>,
    pub sample_ready: Signal<In, Bit>,
    /// These change only as `sample_valid` rises, or on reset.
    pub key: Signal<Out, Bit>,
    pub sample_bit: Signal<Out, Bit>,
    state: DFF<ModulatorState>,
    bit_clock: Oscillator,
    carrier: Oscillator,
    quadrant: DFF<Bits<2>>,
    quarter_wave: Table<14, 8>,
    negative: DFF<Bit>,
    in_phase: DFF<Bits<16>>,
    quadrature: DFF<Bits<16>>,
    keyed: DFF<Bit>,
    last_bit: DFF<Bit>,
    turned: Signal<Local, Bits<10>>,
    phase: Signal<Local, Bits<12>>,
    quarter: Signal<Local, Bits<2>>,
    wave: Signal<Local, Bits<16>>,
    stepping: Signal<Local, Bit>,
}

impl Modulator {
    pub fn new(tuning: Tuning) -> Self {
        Self {
            bit_clock: Oscillator::new(tuning.bit_step()),
            carrier: Oscillator::new(tuning.carrier_step()),
            quarter_wave: Table::new(|index| sine_entry(index) as u64),
            ..Self::default()
        }
    }
}

impl Logic for Modulator {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, quadrant, negative, in_phase, quadrature, keyed, last_bit);
        clock!(self, clock, bit_clock, carrier, quarter_wave);
        self.sample.next = (bit_cast::<32, 16>(self.quadrature.q.val()) << 16)
            | bit_cast::<32, 16>(self.in_phase.q.val());
        self.sample_valid.next = self.state.q.val() == ModulatorState::Offer;
        self.key.next = self.keyed.q.val();
        self.sample_bit.next = self.last_bit.q.val();

        // The framer moves on when the sample is taken, so that it sees the latest order.
        self.stepping.next = self.sample_valid.val() & self.sample_ready.val();
        self.advance.next =
            self.stepping.val() & (self.bit_clock.wraps.val() | !self.keyed.q.val());
        self.bit_clock.advance.next = self.stepping.val();
        self.carrier.advance.next = self.stepping.val();
        self.bit_clock.clear.next = !self.keyed.q.val();
        self.carrier.clear.next = !self.keyed.q.val();
        if !self.keyed.q.val() {
            self.quadrant.d.next = 0.into();
        } else if self.advance.val() & self.data.val() {
            self.quadrant.d.next = self.quadrant.q.val() + 1;
        } else if self.advance.val() {
            self.quadrant.d.next = self.quadrant.q.val() - 1;
        }

        self.turned.next = self.bit_clock.phase.val().get_bits::<10>(22);
        self.quarter.next = self.quadrant.q.val();
        if !self.data.val() {
            self.turned.next = !self.turned.val();
            self.quarter.next = self.quarter.val() - 1;
        }
        if self.state.q.val() == ModulatorState::Wait {
            self.quarter.next = self.quarter.val() + 1;
        }
        self.phase.next = ((bit_cast::<12, 2>(self.quarter.val()) << 10)
            | bit_cast::<12, 10>(self.turned.val()))
            + self.carrier.phase.val().get_bits::<12>(20);
        if self.phase.val().get_bit(10) {
            self.quarter_wave.address.next = !self.phase.val().get_bits::<8>(2);
        } else {
            self.quarter_wave.address.next = self.phase.val().get_bits::<8>(2);
        }
        self.negative.d.next = self.phase.val().get_bit(11);
        self.wave.next = bit_cast::<16, 14>(self.quarter_wave.data.val());
        if self.negative.q.val() {
            self.wave.next = !self.wave.val();
        }
        if !self.on_air.val() {
            self.wave.next = 0.into();
        }

        match self.state.q.val() {
            ModulatorState::Wait => {
                if self.bit_valid.val() {
                    self.state.d.next = ModulatorState::Cosine;
                }
            }
            ModulatorState::Cosine => {
                self.in_phase.d.next = self.wave.val();
                self.state.d.next = ModulatorState::Sine;
            }
            ModulatorState::Sine => {
                self.quadrature.d.next = self.wave.val();
                self.keyed.d.next = self.on_air.val();
                self.last_bit.d.next = self.on_air.val() & self.data.val();
                self.state.d.next = ModulatorState::Offer;
            }
            _ => {
                if self.sample_ready.val() {
                    self.state.d.next = ModulatorState::Wait;
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = ModulatorState::Wait;
            self.in_phase.d.next = 0.into();
            self.quadrature.d.next = 0.into();
            self.keyed.d.next = false;
            self.last_bit.d.next = false;
        }
    }
}
