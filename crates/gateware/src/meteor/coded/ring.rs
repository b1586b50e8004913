//! Takes samples in, filters them, and keeps them for the rest of the receiver.

use super::pulse_filter::PulseFilter;
use crate::dsp::polar::Polar;
use crate::kit::*;
use crate::meteor::demodulator::gain_control::GainControl;
use meteorgram_model::coded::*;
use meteorgram_model::parameters::{LEVEL_STRIDE, SAMPLES_PER_BIT};

const _: () =
    assert!(RING_SAMPLES == 1 << 13 && WINDOW_REACH == 1 << 9 && SETTLING_SAMPLES == 1 << 10);
const _: () = assert!(LEVEL_STRIDE == 1 << 5 && SAMPLES_PER_BIT == 1 << 2);

/// The ring of filtered samples, which is also the queue for those that arrive while the receiver
/// works. Of its 2048 symbols, 512 lie before the window and 512 in it; the rest may wait.
#[derive(LogicBlock, Documented, Default)]
pub struct Ring {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// High from reset or power-up until the ring is empty; the rest of the receiver resets on it.
    pub clearing: Signal<Out, Bit>,
    pub sample: Signal<In, Bits<32>>,
    pub sample_valid: Signal<In, Bit>,
    pub sample_ready: Signal<Out, Bit>,
    /// The number of the window's first symbol. All of the window has come while `complete`.
    pub window: Signal<Out, Bits<11>>,
    pub complete: Signal<Out, Bit>,
    /// Moves the window on.
    pub hop: Signal<In, Bit>,
    /// `stored` gives this sample a cycle later. New ones are written between the reads.
    pub read: Signal<In, Bit>,
    pub number: Signal<In, Bits<13>>,
    pub stored: Signal<Out, Bits<8>>,
    /// The input's level at `number`, a cycle later, with or without `read`.
    pub level: Signal<Out, Bits<7>>,
    cleared: DFF<Bit>,
    /// The first 1024 samples since then have been stored.
    settled: DFF<Bit>,
    /// A sample is on its way in.
    busy: DFF<Bit>,
    /// The number that the next sample gets.
    count: DFF<Bits<13>>,
    /// `window` plus one hop, in eights of symbols.
    window_middle: DFF<Bits<8>>,
    polar: Polar,
    gain: GainControl,
    filter: PulseFilter,
    samples: LargeMemory<8, 13>,
    /// The running level at every 32nd sample.
    levels: Memory<7, 8>,
    hop_length: Value<8, { HOP / 8 }>,
    window_start: Signal<Local, Bits<8>>,
    /// The eights of symbols from the window's start on.
    ahead: Signal<Local, Bits<8>>,
    storing: Signal<Local, Bit>,
}

impl Ring {
    pub fn new() -> Self {
        Self { polar: Polar::new(), filter: PulseFilter::new(), ..Self::default() }
    }
}

#[documented]
impl Logic for Ring {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cleared, settled, busy, count, window_middle);
        clock!(self, clock, polar, gain, filter, samples);
        self.clearing.next = self.reset.val() | !self.cleared.q.val();
        self.window_start.next = self.window_middle.q.val() - self.hop_length.val();
        self.window.next = bit_cast::<11, 8>(self.window_start.val()) << 3;
        self.ahead.next = self.count.q.val().get_bits::<8>(5) - self.window_start.val();
        self.complete.next = self.ahead.val().get_bits::<2>(6).any();
        self.sample_ready.next =
            !self.busy.q.val() & !self.clearing.val() & !self.ahead.val().get_bits::<2>(6).all();

        self.polar.reset.next = self.clearing.val();
        self.polar.sample.next = self.sample.val();
        self.polar.start.next = self.sample_valid.val() & self.sample_ready.val();
        self.gain.reset.next = self.clearing.val();
        self.gain.valid.next = self.polar.done.val();
        self.gain.zero.next = self.polar.zero.val();
        self.gain.level.next = self.polar.level.val();
        self.gain.phase.next = self.polar.phase.val();
        self.filter.reset.next = self.clearing.val();
        self.filter.valid.next = self.gain.done.val();
        self.filter.stored.next = self.gain.stored.val();
        self.storing.next = (self.filter.ready.val() & !self.read.val()) | !self.cleared.q.val();
        self.settled.d.next =
            (self.settled.q.val() | self.count.q.val().get_bit(10)) & self.cleared.q.val();
        self.filter.settled.next = self.settled.q.val();
        self.filter.taken.next = self.storing.val();
        self.busy.d.next = self.polar.start.val() | (self.busy.q.val() & !self.storing.val());

        self.samples.address.next = self.number.val();
        self.samples.write.next = self.storing.val();
        self.samples.write_data.next = self.filter.filtered.val();
        self.stored.next = self.samples.read_data.val();
        self.levels.write_clock.next = self.clock.val();
        self.levels.write_address.next = self.count.q.val().get_bits::<8>(5);
        self.levels.write_data.next = 0.into();
        if self.gain.warm.val() & self.cleared.q.val() {
            self.levels.write_data.next = self.gain.running_level.val();
        }
        self.levels.write_enable.next =
            self.storing.val() & !self.count.q.val().get_bits::<5>(0).any();
        self.levels.read_clock.next = self.clock.val();
        self.levels.read_address.next = self.number.val().get_bits::<8>(5);
        self.level.next = self.levels.read_data.val();
        if self.storing.val() {
            self.samples.address.next = self.count.q.val();
            self.count.d.next = self.count.q.val() + 1;
        }
        if self.hop.val() {
            self.window_middle.d.next = self.window_middle.q.val() + self.hop_length.val();
        }

        if !self.cleared.q.val() {
            self.samples.write_data.next = 0.into();
            self.window_middle.d.next = 0.into();
            // Clearing ends when the count has gone round once.
            self.cleared.d.next = self.count.q.val().all();
        }
        if self.reset.val() {
            self.cleared.d.next = false;
            self.count.d.next = 0.into();
        }
    }
}
