//! Finds likely markers by differential correlation, which needs neither frequency nor phase.

use super::soft_filter::SoftFilter;
use crate::kit::*;
use meteorgram_model::parameters::{MARKER_BITS, PEAK_WINDOW, TRIGGER_STRIDE};

const _: () = assert!(TRIGGER_STRIDE == 2);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum TriggerState {
    Idle,
    Sweep,
    Drain,
    Select,
    Measure,
    Compare,
    Done,
}

/// Finds likely markers by differential correlation, which needs neither frequency nor phase.
///
/// For each address it sums the last 96 products, a bit apart, against the marker. A sum that passes
/// 5/16 of their energy and stays the highest for a peak window is a detection. `start` takes a
/// product; `done` pulses 98 cycles later, and three more for each address.
#[derive(LogicBlock, Documented, Default)]
pub struct Trigger {
    pub clock: Signal<In, Clock>,
    /// Must last 256 cycles, to empty the memory of products.
    pub reset: Signal<In, Bit>,
    pub flags: [Signal<In, Bits<32>>; 3],
    pub listen: Signal<In, Bits<3>>,
    pub start: Signal<In, Bit>,
    pub re: Signal<In, Bits<8>>,
    pub im: Signal<In, Bits<8>>,
    pub done: Signal<Out, Bit>,
    /// With `done`: a marker ended a peak window ago.
    pub detected: Signal<Out, Bit>,
    /// Of that marker, until the next start.
    pub address: Signal<Out, Bits<2>>,
    pub inverted: Signal<Out, Bit>,
    state: DFF<TriggerState>,
    /// The last 256 products, the imaginary part over the real. There are two to a bit.
    products: Memory<16, 8>,
    next_free: DFF<Bits<8>>,
    index: DFF<Bits<7>>,
    reading: DFF<Bit>,
    filters: Vec<SoftFilter>,
    /// The sizes of the products of the sweep, added up.
    energy: DFF<Bits<15>>,
    /// One bit for each address; the one that is set is being judged.
    judged: DFF<Bits<3>>,
    /// The sizes of the sum's parts.
    across: DFF<Bits<14>>,
    up: DFF<Bits<14>>,
    /// Its imaginary part is negative, which means an inverted spectrum.
    below: DFF<Bit>,
    size: DFF<Bits<15>>,
    /// The highest sum of the window, or zero; and the products since.
    peak_size: DFF<Bits<15>>,
    peak_age: DFF<Bits<7>>,
    peak_address: DFF<Bits<2>>,
    peak_inverted: DFF<Bit>,
    last_index: Value<7, { MARKER_BITS - 1 }>,
    span: Value<8, { TRIGGER_STRIDE * MARKER_BITS - 1 }>,
    peak_window: Value<7, PEAK_WINDOW>,
    last_address: Value<3>,
    size_re: Magnitude<8>,
    size_im: Magnitude<8>,
    /// The sums of the address that is being judged.
    chosen_re: Signal<Local, Bits<15>>,
    chosen_im: Signal<Local, Bits<15>>,
    sum_re: Magnitude<15>,
    sum_im: Magnitude<15>,
    /// 5/4 of the energy.
    bar: Signal<Local, Bits<15>>,
}

impl Trigger {
    /// The cycles from `start` to `done`.
    pub const fn latency(addresses: usize) -> usize {
        MARKER_BITS + 2 + 3 * addresses
    }

    pub fn new(addresses: usize) -> Self {
        Self {
            filters: (0..addresses).map(|_| SoftFilter::default()).collect(),
            last_address: Value::new(1 << (addresses - 1)),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Trigger {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            next_free,
            index,
            reading,
            energy,
            judged,
            across,
            up,
            below,
            size,
            peak_size,
            peak_age,
            peak_address,
            peak_inverted
        );
        self.done.next = self.state.q.val() == TriggerState::Done;
        self.detected.next =
            (self.peak_age.q.val() == self.peak_window.val()) & self.peak_size.q.val().any();
        self.address.next = self.peak_address.q.val();
        self.inverted.next = self.peak_inverted.q.val();

        self.products.write_clock.next = self.clock.val();
        self.products.write_address.next = self.next_free.q.val();
        self.products.write_enable.next = self.start.val() | self.reset.val();
        self.products.write_data.next =
            (bit_cast::<16, 8>(self.im.val()) << 8) | bit_cast::<16, 8>(self.re.val());
        if self.start.val() | self.reset.val() {
            self.next_free.d.next = self.next_free.q.val() + 1;
        }
        self.products.read_clock.next = self.clock.val();
        self.products.read_address.next =
            self.next_free.q.val() + (bit_cast::<8, 7>(self.index.q.val()) << 1) - self.span.val();
        self.reading.d.next = self.state.q.val() == TriggerState::Sweep;

        self.chosen_re.next = self.filters[0].sum_re.val();
        self.chosen_im.next = self.filters[0].sum_im.val();
        for i in 0..self.filters.len() {
            self.filters[i].clock.next = self.clock.val();
            self.filters[i].clear.next = self.start.val();
            self.filters[i].flag.next = self.flags[i].val();
            self.filters[i].index.next = self.index.q.val();
            self.filters[i].valid.next = self.reading.q.val();
            self.filters[i].re.next = self.products.read_data.val().get_bits::<8>(0);
            self.filters[i].im.next = self.products.read_data.val().get_bits::<8>(8);
            if self.judged.q.val().get_bit(i) {
                self.chosen_re.next = self.filters[i].sum_re.val();
                self.chosen_im.next = self.filters[i].sum_im.val();
            }
        }

        self.sum_re.value.next = self.chosen_re.val();
        self.sum_im.value.next = self.chosen_im.val();
        self.size_re.value.next = self.products.read_data.val().get_bits::<8>(0);
        self.size_im.value.next = self.products.read_data.val().get_bits::<8>(8);
        if self.reading.q.val() {
            self.energy.d.next = self.energy.q.val()
                + bit_cast::<15, 7>(self.size_re.rough_size.val().get_bits::<7>(0))
                + bit_cast::<15, 7>(self.size_im.rough_size.val().get_bits::<7>(0));
        }
        self.bar.next = self.energy.q.val() + (self.energy.q.val() >> 2);

        match self.state.q.val() {
            TriggerState::Idle => {
                if self.start.val() {
                    self.index.d.next = 0.into();
                    self.energy.d.next = 0.into();
                    self.judged.d.next = 1.into();
                    self.peak_age.d.next = self.peak_age.q.val() + 1;
                    self.state.d.next = TriggerState::Sweep;
                }
            }
            TriggerState::Sweep => {
                self.index.d.next = self.index.q.val() + 1;
                if self.index.q.val() == self.last_index.val() {
                    self.state.d.next = TriggerState::Drain;
                }
            }
            TriggerState::Drain => self.state.d.next = TriggerState::Select,
            TriggerState::Select => {
                self.across.d.next = self.sum_re.rough_size.val().get_bits::<14>(0);
                self.up.d.next = self.sum_im.rough_size.val().get_bits::<14>(0);
                self.below.d.next = self.chosen_im.val().get_bit(14);
                self.state.d.next = TriggerState::Measure;
            }
            TriggerState::Measure => {
                // The larger part and half the smaller is within 12% of the true size.
                if self.across.q.val() > self.up.q.val() {
                    self.size.d.next = bit_cast::<15, 14>(self.across.q.val())
                        + bit_cast::<15, 14>(self.up.q.val() >> 1);
                } else {
                    self.size.d.next = bit_cast::<15, 14>(self.up.q.val())
                        + bit_cast::<15, 14>(self.across.q.val() >> 1);
                }
                self.state.d.next = TriggerState::Compare;
            }
            TriggerState::Compare => {
                if (self.judged.q.val() & self.listen.val()).any()
                    & (self.size.q.val() > (self.bar.val() >> 2))
                    & (self.size.q.val() > self.peak_size.q.val())
                {
                    self.peak_size.d.next = self.size.q.val();
                    self.peak_age.d.next = 0.into();
                    // Of 001, 010 and 100, the top two bits are the number.
                    self.peak_address.d.next = self.judged.q.val().get_bits::<2>(1);
                    self.peak_inverted.d.next = self.below.q.val();
                }
                self.judged.d.next = self.judged.q.val() << 1;
                self.state.d.next = TriggerState::Select;
                if (self.judged.q.val() & self.last_address.val()).any() {
                    self.state.d.next = TriggerState::Done;
                }
            }
            // TriggerState::Done
            _ => {
                if self.detected.val() {
                    self.peak_size.d.next = 0.into();
                }
                self.state.d.next = TriggerState::Idle;
            }
        }
        if self.reset.val() {
            self.products.write_data.next = 0.into();
            self.state.d.next = TriggerState::Idle;
            self.peak_size.d.next = 0.into();
        }
    }
}
