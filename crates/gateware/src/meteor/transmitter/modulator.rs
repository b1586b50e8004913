//! The MSK modulator.

use super::scaler::Scaler;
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
#[derive(LogicBlock, Documented, Default)]
struct Oscillator {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub advance: Signal<In, Bit>,
    pub phase: Signal<Out, Bits<32>>,
    /// The next advance completes a turn.
    pub wraps: Signal<Out, Bit>,
    total: DFF<Bits<32>>,
    step: Value<33>,
    /// Ones from the step's lowest one up.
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

#[documented]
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
#[derive(LogicBlock, Documented, Default)]
pub struct Modulator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The framer's ports.
    pub bit_valid: Signal<In, Bit>,
    pub on_air: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    pub advance: Signal<Out, Bit>,
    /// The samples are zero, though the key line is up.
    pub silent: Signal<In, Bit>,
    /// Scales the samples by (`gain` + 1) / 64, if the modulator is built with a ramp.
    pub gain: Signal<In, Bits<6>>,
    /// Which eighth of its bit the sample in the making is in.
    pub eighth: Signal<Out, Bits<3>>,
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
    /// The quarter turns that the whole bits so far have made.
    quadrant: DFF<Bits<2>>,
    quarter_wave: Table<14, 8>,
    /// Empty without a ramp.
    scaler: Vec<Scaler>,
    negative: DFF<Bit>,
    in_phase: DFF<Bits<16>>,
    quadrature: DFF<Bits<16>>,
    keyed: DFF<Bit>,
    last_bit: DFF<Bit>,
    /// The phase within a quadrant, the quadrant, and both with the carrier: a turn is 4096.
    turned: Signal<Local, Bits<10>>,
    quarter: Signal<Local, Bits<2>>,
    phase: Signal<Local, Bits<12>>,
    magnitude: Signal<Local, Bits<14>>,
    magnitude_ready: Signal<Local, Bit>,
    wave: Signal<Local, Bits<16>>,
    stepping: Signal<Local, Bit>,
}

impl Modulator {
    pub fn new(tuning: Tuning, ramp: bool) -> Self {
        Self {
            bit_clock: Oscillator::new(tuning.bit_step()),
            carrier: Oscillator::new(tuning.carrier_step()),
            quarter_wave: Table::new(|index| sine_entry(index) as u64),
            scaler: ramp.then(Scaler::default).into_iter().collect(),
            ..Self::default()
        }
    }
}

#[documented]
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

        // The framer moves on when the sample is taken, so that it sees the latest request.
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

        self.eighth.next = self.bit_clock.phase.val().get_bits::<3>(29);
        self.magnitude.next = self.quarter_wave.data.val();
        self.magnitude_ready.next = true;
        for i in 0..self.scaler.len() {
            self.scaler[i].clock.next = self.clock.val();
            self.scaler[i].run.next = (self.state.q.val() == ModulatorState::Cosine)
                | (self.state.q.val() == ModulatorState::Sine);
            self.scaler[i].value.next = self.quarter_wave.data.val();
            self.scaler[i].gain.next = self.gain.val();
            self.magnitude.next = self.scaler[i].scaled.val();
            self.magnitude_ready.next = self.scaler[i].done.val();
        }

        // A one turns the phase forward through its quadrant, and a zero back through the one before.
        self.turned.next = self.bit_clock.phase.val().get_bits::<10>(22);
        self.quarter.next = self.quadrant.q.val();
        if !self.data.val() {
            self.turned.next = !self.turned.val();
            self.quarter.next = self.quarter.val() - 1;
        }
        // The table answers a cycle late, and the cosine is the sine a quarter turn on.
        if (self.state.q.val() == ModulatorState::Wait)
            | ((self.state.q.val() == ModulatorState::Cosine) & !self.magnitude_ready.val())
        {
            self.quarter.next = self.quarter.val() + 1;
        }
        self.phase.next = ((bit_cast::<12, 2>(self.quarter.val()) << 10)
            | bit_cast::<12, 10>(self.turned.val()))
            + self.carrier.phase.val().get_bits::<12>(20);
        // The second and fourth quadrants read the table backward; the last two are negative.
        if self.phase.val().get_bit(10) {
            self.quarter_wave.address.next = !self.phase.val().get_bits::<8>(2);
        } else {
            self.quarter_wave.address.next = self.phase.val().get_bits::<8>(2);
        }
        self.negative.d.next = self.phase.val().get_bit(11);
        self.wave.next = bit_cast::<16, 14>(self.magnitude.val());
        if self.negative.q.val() {
            self.wave.next = !self.wave.val();
        }
        if !self.on_air.val() | self.silent.val() {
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
                if self.magnitude_ready.val() {
                    self.state.d.next = ModulatorState::Sine;
                }
            }
            ModulatorState::Sine => {
                self.quadrature.d.next = self.wave.val();
                if self.magnitude_ready.val() {
                    self.keyed.d.next = self.on_air.val();
                    self.last_bit.d.next = self.on_air.val() & self.data.val();
                    self.state.d.next = ModulatorState::Offer;
                }
            }
            // Offer.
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
