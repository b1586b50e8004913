//! The two ways to a radio: converters on I2S, or an external FSK demodulator on one pin.

mod i2s;
pub mod i2s_core;

use super::config::{Path, Plan};
use crate::dsp::front_end::FrontEnd;
use crate::dsp::notch::Notch;
use crate::kit::*;
use i2s::I2s;
use meteorgram_model::parameters::notch_plan;
use meteorgram_protocol::serial::wire::NOTCH_BIT;
use std::ops::{Deref, DerefMut};

/// One sample period of a [`Slicer`], in the units of its accumulator.
const SAMPLE_PERIOD: usize = 1 << 26;

flat_ports! {
    RadioPorts {
        clock: Signal<In, Clock>,
        /// The station's time base.
        phase: Signal<In, Bits<9>>,
        phase_ends: Signal<In, Bit>,
        /// The converter's or the demodulator's data. It is asynchronous.
        pin: Signal<In, Bit>,
        mclk: Signal<Out, Bit>,
        sclk: Signal<Out, Bit>,
        lrck: Signal<Out, Bit>,
        dac_data: Signal<Out, Bit>,
        /// The receiver hears the transmitter and noise, and nothing leaves.
        testing: Signal<In, Bit>,
        sent_sample: Signal<In, Bits<32>>,
        sent_bit: Signal<In, Bit>,
        /// One cycle, when the transmitter is to move on.
        sent: Signal<Out, Bit>,
        /// `sample` holds from the cycle of `fresh` to that of `stale`.
        sample: Signal<Out, Bits<32>>,
        fresh: Signal<Out, Bit>,
        stale: Signal<Out, Bit>,
        clipped: Signal<Out, Bit>,
        /// The carriers that the notch removes, as on the page of details. Zero without a notch.
        carriers: Signal<Out, Bits<8>>,
        frequencies: Signal<Out, Bits<64>>,
        hold_carriers: Signal<In, Bit>,
    }
}

/// Uniform noise from a 23-bit shift register, eight new bits every eight cycles.
#[derive(LogicBlock, Documented, Default)]
struct Noise {
    pub clock: Signal<In, Clock>,
    pub enable: Signal<In, Bit>,
    pub value: Signal<Out, Bits<8>>,
    register: DFF<Bits<23>>,
    feedback: Signal<Local, Bit>,
}

#[documented]
impl Logic for Noise {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, register);
        self.value.next = self.register.q.val().get_bits::<8>(0);
        // x^23 + x^18 + 1, inverted, so that it starts from zero.
        self.feedback.next = self.register.q.val().get_bit(22) == self.register.q.val().get_bit(17);
        if self.enable.val() {
            self.register.d.next = (self.register.q.val() << 1) + self.feedback.val();
        }
    }
}

/// The way to a radio through converters: I/Q on both channels, or audio in on the left and out on both.
#[derive(LogicBlock, Documented, Default)]
pub struct Converters {
    #[flat]
    pub ports: RadioPorts,
    i2s: I2s,
    front_end: FrontEnd,
    /// One or none.
    notch: Vec<Notch>,
    was_testing: DFF<Bit>,
    has_notch: Value<8, { 1 << NOTCH_BIT }>,
    noise: Noise,
    audio: Value<1>,
    /// The top byte of a sample within 1% of full scale.
    near_highest: Value<8, 0x7F>,
    near_lowest: Value<8, 0x80>,
    /// The right channel of audio.
    unused: Signal<Local, Bit>,
    outgoing: Signal<Local, Bits<16>>,
    count: Signal<Local, Bits<6>>,
    noisy: Signal<Local, Bits<11>>,
    top_bits: Signal<Local, Bits<8>>,
}

with_ports!(Converters: RadioPorts);

#[documented]
impl Logic for Converters {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, was_testing);
        clock!(self, clock, i2s, front_end, noise);
        self.i2s.phase.next = self.phase.val();
        self.i2s.phase_ends.next = self.phase_ends.val();
        self.i2s.adc_data.next = self.pin.val();
        self.mclk.next = self.i2s.mclk.val();
        self.sclk.next = self.i2s.sclk.val();
        self.lrck.next = self.i2s.lrck.val();
        self.dac_data.next = self.i2s.dac_data.val();
        self.sent.next = self.i2s.word_done.val() & self.i2s.right.val();

        self.unused.next = self.audio.val().any() & self.i2s.right.val();
        self.outgoing.next = self.sent_sample.val().get_bits::<16>(0);
        if self.i2s.right.val() & !self.audio.val().any() {
            self.outgoing.next = self.sent_sample.val().get_bits::<16>(16);
        }
        if self.testing.val() {
            self.i2s.word_out.next = 0.into();
        } else {
            self.i2s.word_out.next = self.outgoing.val();
        }

        // Noise of half the signal's peak: an Eb/N0 of 13 to 24 dB, by sample rate and bit rate.
        self.noise.enable.next = self.testing.val();
        self.noisy.next = (self.outgoing.val().get_bits::<10>(6).to_signed_bits::<11>()
            + self.noise.value.val().to_signed_bits())
        .to_bits();
        if self.unused.val() {
            self.front_end.word.next = 0.into();
        } else if self.testing.val() {
            self.front_end.word.next = bit_cast::<16, 11>(self.noisy.val()) << 5;
        } else {
            self.front_end.word.next = self.i2s.word_in.val();
        }
        self.front_end.right.next = self.i2s.right.val();
        self.front_end.word_valid.next = self.i2s.word_done.val();
        self.sample.next = self.front_end.sample.val();
        self.fresh.next = self.front_end.sample_valid.val();
        self.stale.next = self.front_end.changing.val();
        self.carriers.next = 0.into();
        self.frequencies.next = 0.into();
        self.count.next = 0.into();
        for i in 0..self.notch.len() {
            self.notch[i].clock.next = self.clock.val();
            // The radio's carriers are not in the self-test's signal.
            self.was_testing.d.next = self.testing.val();
            self.notch[i].reset.next = self.testing.val() != self.was_testing.q.val();
            self.notch[i].sample.next = self.front_end.sample.val();
            self.notch[i].sample_valid.next = self.front_end.sample_valid.val();
            self.notch[i].hold_list.next = self.hold_carriers.val();
            self.sample.next = self.notch[i].cleaned.val();
            self.fresh.next = self.notch[i].cleaned_valid.val();
            self.stale.next = self.notch[i].changing.val();
            self.count.next = self.notch[i].carriers.val();
            self.carriers.next = bit_cast::<8, 6>(self.count.val()) | self.has_notch.val();
            self.frequencies.next = self.notch[i].frequencies.val();
        }

        self.top_bits.next = self.i2s.word_in.val().get_bits::<8>(8);
        self.clipped.next = self.i2s.word_done.val()
            & !self.unused.val()
            & ((self.top_bits.val() == self.near_highest.val())
                | (self.top_bits.val() == self.near_lowest.val()));
    }
}

/// Samples the pin of an external FSK demodulator N times a bit. High is a one.
#[derive(LogicBlock, Documented, Default)]
pub struct Slicer {
    #[flat]
    pub ports: RadioPorts,
    line: InputSynchronizer,
    noise: Noise,
    /// The part of a sample period that has passed, under a carry.
    elapsed: DFF<Bits<27>>,
    low: DFF<Bit>,
    step: Value<27>,
    fraction: Value<27, { SAMPLE_PERIOD - 1 }>,
}

with_ports!(Slicer: RadioPorts);

#[documented]
impl Logic for Slicer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, elapsed, low);
        clock!(self, clock, line, noise);
        self.mclk.next = false;
        self.sclk.next = false;
        self.lrck.next = false;
        self.dac_data.next = false;
        self.clipped.next = false;
        self.carriers.next = 0.into();
        self.frequencies.next = 0.into();
        self.line.pin.next = self.pin.val();
        self.noise.enable.next = self.testing.val();

        // The top bit is the carry, and lasts one cycle.
        self.elapsed.d.next = (self.elapsed.q.val() & self.fraction.val()) + self.step.val();
        self.fresh.next = self.elapsed.q.val().get_bit(26);
        self.stale.next = self.fresh.val();
        self.sent.next = self.fresh.val();
        if self.fresh.val() & self.testing.val() {
            // The noise turns one sample in 64 round.
            self.low.d.next = self.sent_bit.val() == self.noise.value.val().get_bits::<6>(0).all();
        } else if self.fresh.val() {
            self.low.d.next = !self.line.value.val();
        }
        // The receiver reads the sign of I.
        self.sample.next = bits::<32>(0).replace_bit(15, self.low.q.val());
    }
}

trait AnyRadio: Block + DerefMut<Target = RadioPorts> {}

impl AnyRadio for Converters {}
impl AnyRadio for Slicer {}

/// The one that a [`Plan`] asks for.
pub struct Radio(Box<dyn AnyRadio>);

impl Radio {
    pub fn new(plan: &Plan) -> Self {
        let notch = || Notch::new(notch_plan(plan.config.receiver.bit_rate()));
        match &plan.path {
            Path::Converters { front_end, audio } => Self(Box::new(Converters {
                i2s: I2s::new(plan.config.clock_hz),
                front_end: FrontEnd::new(front_end),
                notch: plan.config.notch.then(notch).into_iter().collect(),
                audio: Value::new((*audio).into()),
                ..Converters::default()
            })),
            Path::Slicer { samples_per_cycle } => {
                let step = (samples_per_cycle * SAMPLE_PERIOD as f64).round();
                Self(Box::new(Slicer { step: Value::new(step as usize), ..Slicer::default() }))
            }
        }
    }
}

impl Default for Radio {
    fn default() -> Self {
        Self(Box::new(Slicer::default()))
    }
}

impl Deref for Radio {
    type Target = RadioPorts;

    fn deref(&self) -> &RadioPorts {
        &self.0
    }
}

impl DerefMut for Radio {
    fn deref_mut(&mut self) -> &mut RadioPorts {
        &mut self.0
    }
}

delegate_block!([] Radio);
