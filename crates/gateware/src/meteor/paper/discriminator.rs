//! What feeds the paper's receiver.

use crate::kit::*;
use crate::meteor::demodulator::Demodulator;
use meteorgram_model::Config;
use meteorgram_model::parameters::{LEVEL_STRIDE, SLICED_VALUE};

/// What feeds the paper's receiver: the demodulator, or a queue of bits from an external FSK demodulator.
///
/// The ports mean what the demodulator's do; `value` is positive for a one.
#[derive(LogicBlock, Documented, Default)]
pub struct Discriminator {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub sample: Signal<In, Bits<32>>,
    pub sample_valid: Signal<In, Bit>,
    pub sample_ready: Signal<Out, Bit>,
    pub idle: Signal<Out, Bit>,
    pub advance: Signal<In, Bit>,
    pub valid: Signal<Out, Bit>,
    pub value: Signal<Out, Bits<8>>,
    pub level: Signal<Out, Bits<7>>,
    /// Exactly one of these two holds a block.
    demodulator: Vec<Demodulator<9>>,
    sliced: Vec<Fifo<1, 10>>,
    one: Value<8, { SLICED_VALUE as usize }>,
    zero: Value<8, { -SLICED_VALUE as usize }>,
}

impl Discriminator {
    pub fn new(config: &Config) -> Self {
        match config.slicer() {
            Some(_) => Self { sliced: vec![Fifo::default()], ..Self::default() },
            None => {
                Self { demodulator: vec![Demodulator::new(1, LEVEL_STRIDE)], ..Self::default() }
            }
        }
    }
}

#[documented]
impl Logic for Discriminator {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..self.demodulator.len() {
            self.demodulator[i].clock.next = self.clock.val();
            self.demodulator[i].reset.next = self.reset.val();
            self.demodulator[i].sample.next = self.sample.val();
            self.demodulator[i].sample_valid.next = self.sample_valid.val();
            self.demodulator[i].advance.next = self.advance.val();
            self.sample_ready.next = self.demodulator[i].sample_ready.val();
            self.idle.next = self.demodulator[i].idle.val();
            self.valid.next = self.demodulator[i].product_valid.val();
            self.value.next = self.demodulator[i].im.val();
            self.level.next = self.demodulator[i].level.val();
            self.demodulator[i].age.next = 0.into();
            self.demodulator[i].start.next = false;
            self.demodulator[i].whole_marker.next = false;
            self.demodulator[i].backward.next = false;
            self.demodulator[i].inverted.next = false;
            self.demodulator[i].phase.next = 0.into();
            self.demodulator[i].frequency.next = 0.into();
            self.demodulator[i].marker_bit.next = false;
        }
        for i in 0..self.sliced.len() {
            self.sliced[i].clock.next = self.clock.val();
            self.sliced[i].reset.next = self.reset.val();
            // The sign of I.
            self.sliced[i].in_data.next = self.sample.val().get_bits::<1>(15);
            self.sliced[i].in_valid.next = self.sample_valid.val();
            self.sliced[i].out_ready.next = self.advance.val();
            self.sample_ready.next = self.sliced[i].in_ready.val() & !self.reset.val();
            self.idle.next = self.sliced[i].empty.val();
            self.valid.next = self.sliced[i].out_valid.val() & self.advance.val();
            self.value.next = self.one.val();
            if self.sliced[i].out_data.val().any() {
                self.value.next = self.zero.val();
            }
            self.level.next = 0.into();
        }
    }
}
