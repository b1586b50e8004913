//! What the notch does for every tone and every sample.

use super::per_tone::PerTone;
use crate::dsp::phasor::PhasorProducts;
use crate::kit::*;
use meteorgram_model::notch::parameters::*;

/// The cycles from an order to its result.
pub const DEPTH: usize = 4;

/// Takes one order a cycle, each for the tone that `tone` names.
///
/// ```text
/// cycle   0      1       2         3
///         read   table   multiply  add
/// ```
#[derive(LogicBlock, Documented, Default)]
pub struct Oscillators {
    pub clock: Signal<In, Clock>,
    pub tone: Signal<In, Bits<5>>,
    /// Begins new totals.
    pub clear: Signal<In, Bit>,
    /// Adds the tone to `all`, and with `is_carrier` to `carriers` too.
    pub add: Signal<In, Bit>,
    pub is_carrier: Signal<In, Bit>,
    /// I and Q of the totals, in whole steps.
    pub all: [Signal<Out, Bits<22>>; 2],
    pub carriers: [Signal<Out, Bits<22>>; 2],
    /// Adds `residue`, turned back by the tone's phase, to its sums, and moves the phase on.
    pub correlate: Signal<In, Bit>,
    pub residue: [Signal<In, Bits<16>>; 2],
    /// The sums begin anew with this sample.
    pub begins_block: Signal<In, Bit>,
    /// In 2^-32 of a turn. These three follow `tone` by one cycle.
    pub phase: Signal<Out, Bits<32>>,
    /// What the phase gains in a sample.
    pub frequency: Signal<Out, Bits<32>>,
    /// With ten fraction bits.
    pub amplitude: Signal<Out, Bits<25>>,
    /// The sums as means over a block, along the tone and across it. They follow by three cycles.
    pub means: [Signal<Out, Bits<21>>; 2],
    /// Replaces the three numbers that are shown.
    pub store: Signal<In, Bit>,
    pub new_phase: Signal<In, Bits<32>>,
    pub new_frequency: Signal<In, Bits<32>>,
    pub new_amplitude: Signal<In, Bits<25>>,
    phases: PerTone<32>,
    frequencies: PerTone<32>,
    amplitudes: PerTone<25>,
    sums: [PerTone<28>; 2],
    products: PhasorProducts,
    /// In these three, bit n is the order of n + 1 cycles ago.
    adding: DFF<Bits<3>>,
    adding_carrier: DFF<Bits<3>>,
    correlating: DFF<Bits<3>>,
    /// The tones of the last two cycles, the later in the low bits.
    earlier_tones: DFF<Bits<10>>,
    whole_amplitude: DFF<Bits<15>>,
    all_total: [DFF<Bits<26>>; 2],
    carrier_total: [DFF<Bits<26>>; 2],
    half_step: Value<26, { 1 << (FRACTION_BITS - 1) }>,
    fraction_bits: Value<5, FRACTION_BITS>,
    amplitude_shift: Value<5, AMPLITUDE_SHIFT>,
    term_shift: Value<5, TERM_SHIFT>,
    block_bits: Value<5, BLOCK_BITS>,
    product: [Signal<Local, Bits<32>>; 2],
    term: [Signal<Local, Bits<21>>; 2],
    wide_term: [Signal<Local, Bits<28>>; 2],
}

#[documented]
impl Logic for Oscillators {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            adding,
            adding_carrier,
            correlating,
            earlier_tones,
            whole_amplitude
        );
        clock!(self, clock, phases, frequencies, amplitudes, products);
        self.adding.d.next = (self.adding.q.val() << 1) + self.add.val();
        self.adding_carrier.d.next = (self.adding_carrier.q.val() << 1) + self.is_carrier.val();
        self.correlating.d.next = (self.correlating.q.val() << 1) + self.correlate.val();
        self.earlier_tones.d.next =
            (self.earlier_tones.q.val() << 5) | bit_cast::<10, 5>(self.tone.val());

        self.phases.tone.next = self.tone.val();
        self.frequencies.tone.next = self.tone.val();
        self.amplitudes.tone.next = self.tone.val();
        self.phase.next = self.phases.value.val();
        self.frequency.next = self.frequencies.value.val();
        self.amplitude.next = self.amplitudes.value.val();
        self.phases.store.next = self.store.val() | self.correlating.q.val().get_bit(0);
        self.frequencies.store.next = self.store.val();
        self.amplitudes.store.next = self.store.val();
        if self.store.val() {
            self.phases.new_value.next = self.new_phase.val();
        } else {
            self.phases.new_value.next = self.phases.value.val() + self.frequencies.value.val();
        }
        self.frequencies.new_value.next = self.new_frequency.val();
        self.amplitudes.new_value.next = self.new_amplitude.val();

        self.products.angle.next = self.phases.value.val().get_bits::<10>(22);
        self.whole_amplitude.d.next =
            self.amplitudes.value.val().get_bits::<15>(self.amplitude_shift.val().index());
        self.products.i.next = self.residue[0].val();
        self.products.q.next = self.residue[1].val();
        if self.adding.q.val().get_bit(1) {
            self.products.i.next = bit_cast::<16, 15>(self.whole_amplitude.q.val());
        }

        if self.adding.q.val().get_bit(2) {
            self.product[0].next = self.products.i_cosine.val();
            self.product[1].next = self.products.i_sine.val();
        } else {
            self.product[0].next = self.products.i_cosine.val() + self.products.q_sine.val();
            self.product[1].next = self.products.q_cosine.val() - self.products.i_sine.val();
        }
        for part in 0..2 {
            self.term[part].next =
                self.product[part].val().get_bits::<21>(self.term_shift.val().index());
            self.wide_term[part].next = self.term[part].val().to_signed_bits::<28>().to_bits();

            self.sums[part].clock.next = self.clock.val();
            self.sums[part].tone.next = self.earlier_tones.q.val().get_bits::<5>(5);
            self.sums[part].store.next = self.correlating.q.val().get_bit(2);
            self.sums[part].new_value.next = self.wide_term[part].val();
            if !self.begins_block.val() {
                self.sums[part].new_value.next =
                    self.sums[part].value.val() + self.wide_term[part].val();
            }
            self.means[part].next =
                self.sums[part].value.val().get_bits::<21>(self.block_bits.val().index());

            self.all_total[part].clock.next = self.clock.val();
            self.carrier_total[part].clock.next = self.clock.val();
            self.all_total[part].d.next = self.all_total[part].q.val();
            self.carrier_total[part].d.next = self.carrier_total[part].q.val();
            if self.clear.val() {
                self.all_total[part].d.next = self.half_step.val();
                self.carrier_total[part].d.next = self.half_step.val();
            } else if self.adding.q.val().get_bit(2) {
                self.all_total[part].d.next =
                    self.all_total[part].q.val() + self.wide_term[part].val().get_bits::<26>(0);
                if self.adding_carrier.q.val().get_bit(2) {
                    self.carrier_total[part].d.next = self.carrier_total[part].q.val()
                        + self.wide_term[part].val().get_bits::<26>(0);
                }
            }
            self.all[part].next =
                self.all_total[part].q.val().get_bits::<22>(self.fraction_bits.val().index());
            self.carriers[part].next =
                self.carrier_total[part].q.val().get_bits::<22>(self.fraction_bits.val().index());
        }
    }
}
