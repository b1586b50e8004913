//! The loops that hold a tone on its line.

use super::per_tone::PerTone;
use crate::dsp::arithmetic::{Length, Octave};
use crate::kit::*;
use meteorgram_model::notch::parameters::*;

/// The cycles from `means` to the new values.
pub const DEPTH: usize = 5;

/// A first-order loop on the amplitude, and a third-order loop on the phase, which follows a steady
/// drift with no error. With p = 2^-gear their gains are p, and Butterworth's 2p, 2p² and p³.
///
/// The gear rises, and the notch narrows, for as long as the loops keep up. It falls when their
/// error persists. Phase, frequency and drift wrap; the amplitude saturates.
#[derive(LogicBlock, Documented, Default)]
pub struct Loops {
    pub clock: Signal<In, Clock>,
    /// The registers rest without it.
    pub enable: Signal<In, Bit>,
    pub tone: Signal<In, Bits<5>>,
    pub phase: Signal<In, Bits<32>>,
    pub frequency: Signal<In, Bits<32>>,
    pub amplitude: Signal<In, Bits<25>>,
    /// The error along the tone and across it, and the size of the residue, with four fraction bits.
    pub means: [Signal<In, Bits<21>>; 2],
    pub size: Signal<In, Bits<21>>,
    /// The amplitude in the same unit, and the error's length, which follows by two cycles.
    pub strength: Signal<Out, Bits<21>>,
    pub miss: Signal<Out, Bits<21>>,
    /// The error is to be ignored.
    pub coasts: Signal<In, Bit>,
    /// The drift is not yet to be estimated.
    pub is_new: Signal<In, Bit>,
    pub new_phase: Signal<Out, Bits<32>>,
    pub new_frequency: Signal<Out, Bits<32>>,
    pub new_amplitude: Signal<Out, Bits<25>>,
    /// Keeps the loops' own state, or with `adopt` clears it.
    pub store: Signal<In, Bit>,
    pub adopt: Signal<In, Bit>,
    /// What the frequency gains in a block, with eight more fraction bits.
    drifts: PerTone<32>,
    gears: PerTone<5>,
    /// A leaky sum of the errors.
    lags: PerTone<25>,
    /// The blocks since the last change of gear.
    calms: PerTone<8>,
    along_size: Magnitude<21>,
    across_size: Magnitude<21>,
    lag_size: Magnitude<25>,
    length: Length<21>,
    largest: Octave<21>,
    along: DFF<Bits<21>>,
    across: DFF<Bits<21>>,
    missed: DFF<Bits<21>>,
    octave: DFF<Bits<5>>,
    /// The phase error, with 2^11 to an eighth of a turn.
    error: DFF<Bits<13>>,
    lagging: DFF<Bit>,
    phase_step: DFF<Bits<32>>,
    frequency_step: DFF<Bits<32>>,
    drift_step: DFF<Bits<32>>,
    amplitude_step: DFF<Bits<27>>,
    next_frequency: DFF<Bits<32>>,
    fastest: Value<5, { FASTEST_GEAR as usize }>,
    slowest: Value<5, { SLOWEST_GEAR as usize }>,
    error_bits: Value<5, { ERROR_BITS as usize }>,
    phase_gain: Value<5, { PHASE_GAIN as usize }>,
    frequency_gain: Value<5, { FREQUENCY_GAIN as usize }>,
    drift_gain: Value<5, { DRIFT_GAIN as usize }>,
    drift_bits: Value<5, { DRIFT_BITS as usize }>,
    lag_shift: Value<5, LAG_SHIFT>,
    calm_blocks: Value<8, { CALM_BLOCKS as usize }>,
    max_amplitude: Value<25, { (1 << 25) - 1 }>,
    gear: Signal<Local, Bits<5>>,
    shift: Signal<Local, Bits<5>>,
    quotient: Signal<Local, Bits<32>>,
    wide: Signal<Local, Bits<32>>,
    wide_along: Signal<Local, Bits<27>>,
    moved_amplitude: Signal<Local, Bits<27>>,
    leak: Signal<Local, Bits<22>>,
    calm: Signal<Local, Bits<8>>,
    calm_needed: Signal<Local, Bits<8>>,
}

#[documented]
impl Logic for Loops {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, along, across, missed, octave, error, lagging, next_frequency);
        dff_setup!(self, clock, phase_step, frequency_step, drift_step, amplitude_step);
        clock!(self, clock, drifts, gears, lags, calms);
        self.drifts.tone.next = self.tone.val();
        self.gears.tone.next = self.tone.val();
        self.lags.tone.next = self.tone.val();
        self.calms.tone.next = self.tone.val();
        self.gear.next = self.gears.value.val();
        self.strength.next =
            bit_cast::<21, 19>(self.amplitude.val().get_bits::<19>(self.slowest.val().index()));
        self.miss.next = self.missed.q.val();
        self.along_size.value.next = self.means[0].val();
        self.across_size.value.next = self.means[1].val();
        self.lag_size.value.next = self.lags.value.val();
        self.length.across.next = self.along.q.val();
        self.length.up.next = self.across.q.val();
        self.largest.value.next = self.strength.val() | self.along.q.val() | self.across.q.val();

        self.quotient.next = 0.into();
        self.wide.next = 0.into();
        self.wide_along.next = 0.into();
        self.shift.next = 0.into();
        // A pipeline of four stages: the sizes, their octave, the phase error, and the steps.
        if self.enable.val() {
            self.along.d.next = self.along_size.size.val();
            self.across.d.next = self.across_size.size.val();
            self.lagging.d.next = self.lag_size.size.val() > bit_cast::<25, 21>(self.size.val());

            self.missed.d.next = self.length.length.val();
            self.octave.d.next = self.largest.octave.val();

            // Dividing by a power of two leaves the gain between 0.8 and 1.6 of what is meant.
            self.quotient.next = bit_cast::<32, 21>(self.across.q.val()) << self.error_bits.val();
            self.quotient.next = self.quotient.val() >> self.octave.q.val();
            self.error.d.next = self.quotient.val().get_bits::<13>(0);
            if self.means[1].val().get_bit(20) {
                self.error.d.next = bits::<13>(0) - self.quotient.val().get_bits::<13>(0);
            }

            if !self.coasts.val() {
                self.wide.next = self.error.q.val().to_signed_bits::<32>().to_bits();
                self.wide_along.next = self.means[0].val().to_signed_bits::<27>().to_bits();
            }
            // Each gear halves the gain on the phase, quarters that on the frequency, and so on.
            self.shift.next = self.phase_gain.val() - self.gear.val();
            self.phase_step.d.next = self.wide.val() << self.shift.val();
            self.shift.next = self.frequency_gain.val() - self.gear.val() - self.gear.val();
            self.frequency_step.d.next = self.wide.val() << self.shift.val();
            self.shift.next =
                self.drift_gain.val() - self.gear.val() - self.gear.val() - self.gear.val();
            self.drift_step.d.next = self.wide.val() << self.shift.val();
            self.shift.next = self.slowest.val() - self.gear.val();
            self.amplitude_step.d.next = self.wide_along.val() << self.shift.val();

            self.wide.next = self
                .drifts
                .value
                .val()
                .get_bits::<24>(self.drift_bits.val().index())
                .to_signed_bits::<32>()
                .to_bits();
            self.next_frequency.d.next =
                self.frequency.val() + self.wide.val() + self.frequency_step.q.val();
        }

        self.new_phase.next = self.phase.val() + self.phase_step.q.val();
        self.new_frequency.next = self.next_frequency.q.val();
        self.moved_amplitude.next =
            bit_cast::<27, 25>(self.amplitude.val()) + self.amplitude_step.q.val();
        self.new_amplitude.next = self.moved_amplitude.val().get_bits::<25>(0);
        // The sum has two more bits: a sign, and below it an overflow.
        if self.moved_amplitude.val().get_bit(26) {
            self.new_amplitude.next = 0.into();
        } else if self.moved_amplitude.val().get_bit(25) {
            self.new_amplitude.next = self.max_amplitude.val();
        }

        self.drifts.new_value.next = self.drifts.value.val() + self.drift_step.q.val();
        self.leak.next = self.lags.value.val().get_bits::<22>(self.lag_shift.val().index());
        self.lags.new_value.next = (self.lags.value.val().to_signed_bits::<25>()
            + self.means[0].val().to_signed_bits()
            + self.means[1].val().to_signed_bits()
            - self.leak.val().to_signed_bits())
        .to_bits();
        self.gears.new_value.next = self.gear.val();
        self.calms.new_value.next = 0.into();
        self.calm.next = self.calms.value.val() + 1;
        self.shift.next = self.gear.val() - self.fastest.val();
        self.calm_needed.next = self.calm_blocks.val() << self.shift.val();
        if self.adopt.val() {
            self.drifts.new_value.next = 0.into();
            self.lags.new_value.next = 0.into();
            self.gears.new_value.next = self.fastest.val();
        } else if self.lagging.q.val() {
            self.lags.new_value.next = 0.into();
            if self.gear.val() != self.fastest.val() {
                self.gears.new_value.next = self.gear.val() - 1;
            }
        } else if self.gear.val() != self.slowest.val() {
            if self.calm.val() == self.calm_needed.val() {
                self.gears.new_value.next = self.gear.val() + 1;
            } else {
                self.calms.new_value.next = self.calm.val();
            }
        }
        self.gears.store.next = self.store.val() & (self.adopt.val() | !self.coasts.val());
        self.lags.store.next = self.store.val() & (self.adopt.val() | !self.coasts.val());
        self.calms.store.next = self.store.val() & (self.adopt.val() | !self.coasts.val());
        self.drifts.store.next = self.store.val() & (self.adopt.val() | !self.is_new.val());
    }
}
