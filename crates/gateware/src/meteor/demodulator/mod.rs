//! The MSK demodulator: gain control, channel filter and differential product.

pub mod correlator;
pub mod gain_control;
pub mod history;
pub mod product;

use crate::dsp::polar::Polar;
use crate::kit::*;
use correlator::{Correlator, Shape};
use gain_control::GainControl;
use history::History;
use meteorgram_model::parameters::CHANNEL_TAPS;
use product::Product;

/// Samples that may be on their way into the history when it says that it is full.
const IN_FLIGHT: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum DemodulatorState {
    Wait,
    Start,
    Filter,
    Multiply,
}

/// The MSK demodulator: gain control, channel filter and differential product.
///
/// It stores samples as they come, and gives the next product whenever `advance` allows. While
/// `advance` is low the receiver may use the correlator on the samples behind the window, which is
/// the seven that the last product was made of.
#[derive(LogicBlock, Documented, Default)]
pub struct Demodulator<const BANK: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// High from reset or power-up until the history is empty; the rest of the receiver resets on it.
    pub clearing: Signal<Out, Bit>,
    pub sample: Signal<In, Bits<32>>,
    pub sample_valid: Signal<In, Bit>,
    pub sample_ready: Signal<Out, Bit>,
    /// No sample waits or is being worked on.
    pub idle: Signal<Out, Bit>,
    /// Must fall in the cycle after `product_valid`, or the next product is begun.
    pub advance: Signal<In, Bit>,
    /// One cycle; `re` and `im` hold until the next product is begun.
    pub product_valid: Signal<Out, Bit>,
    pub re: Signal<Out, Bits<8>>,
    pub im: Signal<Out, Bits<8>>,
    /// Samples before the window: where a sum starts, and where `level` is read a cycle later.
    pub age: Signal<In, Bits<13>>,
    pub level: Signal<Out, Bits<7>>,
    /// These are the correlator's own ports.
    pub start: Signal<In, Bit>,
    pub whole_marker: Signal<In, Bit>,
    pub backward: Signal<In, Bit>,
    pub inverted: Signal<In, Bit>,
    pub phase: Signal<In, Bits<11>>,
    pub frequency: Signal<In, Bits<8>>,
    pub marker_index: Signal<Out, Bits<7>>,
    pub marker_bit: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    pub x: Signal<Out, Bits<15>>,
    pub y: Signal<Out, Bits<15>>,
    state: DFF<DemodulatorState>,
    /// The number of the window's first sample.
    window: DFF<Bits<13>>,
    polar: Polar,
    gain: GainControl,
    history: History<BANK>,
    correlator: Correlator,
    product: Product,
    /// The samples from one product to the next.
    stride: Value<13>,
    /// It ends just before sample 0.
    first_window: Value<13, { CHANNEL_TAPS.len().wrapping_neg() }>,
    /// What `ahead` is when there is a new product to make, and when no more samples fit.
    enough: AtLeast<13>,
    full: AtLeast<13>,
    /// The samples from the window on.
    ahead: Signal<Local, Bits<13>>,
    aged: Signal<Local, Bits<13>>,
}

impl<const BANK: usize> Demodulator<BANK> {
    /// Gives a product every `stride` samples, and keeps `kept` samples behind the window.
    pub fn new(stride: usize, kept: usize) -> Self {
        // A queue of a tenth of the ring outlasts the longest stretch of work.
        let banks = (kept + kept / 10).div_ceil(1 << BANK);
        Self {
            polar: Polar::new(),
            history: History::new(banks),
            correlator: Correlator::new(),
            product: Product::new(stride),
            stride: Value::new(stride),
            enough: AtLeast::new(CHANNEL_TAPS.len() + stride),
            full: AtLeast::new((banks << BANK) - kept - IN_FLIGHT),
            ..Self::default()
        }
    }
}

#[documented]
impl<const BANK: usize> Logic for Demodulator<BANK> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, window);
        clock!(self, clock, polar, gain, history, correlator, product);
        self.history.reset.next = self.reset.val();
        self.clearing.next = self.reset.val() | self.history.clearing.val();
        self.polar.reset.next = self.clearing.val();
        self.gain.reset.next = self.clearing.val();
        self.correlator.reset.next = self.clearing.val();
        self.product.reset.next = self.clearing.val();

        self.ahead.next = self.history.written.val() - self.window.q.val();
        self.enough.value.next = self.ahead.val();
        self.full.value.next = self.ahead.val();
        self.sample_ready.next =
            self.polar.ready.val() & !self.clearing.val() & !self.full.reached.val();
        self.idle.next = self.sample_ready.val()
            & !self.gain.done.val()
            & !self.enough.reached.val()
            & (self.state.q.val() == DemodulatorState::Wait);
        self.polar.sample.next = self.sample.val();
        self.polar.start.next = self.sample_valid.val() & self.sample_ready.val();
        self.gain.valid.next = self.polar.done.val();
        self.gain.zero.next = self.polar.zero.val();
        self.gain.level.next = self.polar.level.val();
        self.gain.phase.next = self.polar.phase.val();
        self.history.write.next = self.gain.done.val();
        self.history.stored.next = self.gain.stored.val();
        self.history.level.next = self.gain.running_level.val();

        self.aged.next = self.window.q.val() - self.age.val();
        self.history.level_number.next = self.aged.val();
        self.level.next = self.history.read_level.val();
        self.history.read_number.next = self.correlator.number.val();
        self.correlator.stored.next = self.history.read_stored.val();
        self.correlator.marker_bit.next = self.marker_bit.val();
        self.marker_index.next = self.correlator.marker_index.val();
        self.done.next = self.correlator.done.val();
        self.x.next = self.correlator.x.val();
        self.y.next = self.correlator.y.val();
        if self.state.q.val() == DemodulatorState::Wait {
            self.correlator.start.next = self.start.val();
            self.correlator.shape.next = Shape::Pulse;
            if self.whole_marker.val() {
                self.correlator.shape.next = Shape::Marker;
            }
            self.correlator.first.next = self.aged.val();
            self.correlator.backward.next = self.backward.val();
            self.correlator.conjugate.next = self.backward.val() ^ self.inverted.val();
            self.correlator.phase.next = self.phase.val();
            self.correlator.frequency.next = self.frequency.val();
        } else {
            self.correlator.start.next = self.state.q.val() == DemodulatorState::Start;
            self.correlator.shape.next = Shape::Channel;
            self.correlator.first.next = self.window.q.val();
            self.correlator.backward.next = false;
            self.correlator.conjugate.next = false;
            self.correlator.phase.next = 0.into();
            self.correlator.frequency.next = 0.into();
        }

        self.product.start.next =
            (self.state.q.val() == DemodulatorState::Filter) & self.correlator.done.val();
        self.product.x.next = self.correlator.x.val().get_bits::<8>(0);
        self.product.y.next = self.correlator.y.val().get_bits::<8>(0);
        self.product_valid.next = self.product.done.val();
        self.re.next = self.product.re.val();
        self.im.next = self.product.im.val();

        match self.state.q.val() {
            DemodulatorState::Wait => {
                if self.advance.val() & self.enough.reached.val() {
                    self.window.d.next = self.window.q.val() + self.stride.val();
                    self.state.d.next = DemodulatorState::Start;
                }
            }
            DemodulatorState::Start => self.state.d.next = DemodulatorState::Filter,
            DemodulatorState::Filter => {
                if self.correlator.done.val() {
                    self.state.d.next = DemodulatorState::Multiply;
                }
            }
            // DemodulatorState::Multiply
            _ => {
                if self.product.done.val() {
                    self.state.d.next = DemodulatorState::Wait;
                }
            }
        }
        if self.clearing.val() {
            self.state.d.next = DemodulatorState::Wait;
            self.window.d.next = self.first_window.val();
        }
    }
}
