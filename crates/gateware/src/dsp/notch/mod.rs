//! Takes steady carriers and hum out of a signal, by subtracting a copy of each.

mod finder;
mod judge;
mod loops;
mod oscillators;
mod per_tone;
mod residue;
mod scanner;

use crate::kit::*;
use finder::Finder;
use judge::Judge;
use loops::Loops;
use meteorgram_model::notch::Plan;
use meteorgram_model::notch::parameters::*;
use oscillators::Oscillators;
use residue::Residue;

/// The cycles of one pass over the tones.
const PASS: usize = TONES + oscillators::DEPTH - 1;
/// The cycles in which one tone is reviewed.
const REVIEW: usize = oscillators::DEPTH + loops::DEPTH;

const _: () = assert!(TONES == 1 << 5 && LISTED == 4);
const _: () =
    assert!(Notch::SPACING < 400, "a front end gives a sample once in 500 cycles at most");

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum NotchState {
    Idle,
    Add,
    Subtract,
    Give,
    Measure,
    Correlate,
    Review,
    Choose,
    Adopt,
}

/// A finder points out lines in the spectrum, and one of 32 oscillators locks to each. A tone counts
/// as a carrier once it has been there in every block for longer than a signal holds any tone.
/// Until one does, the output is the input. It knows no frame, and needs no reset after power-up.
///
/// ```text
/// each sample   Add the tones, Subtract, Give, Measure, Correlate the rest with each tone
/// each 128th    then Review each tone, Choose a free one, Adopt a line
/// ```
#[derive(LogicBlock, Documented, Default)]
pub struct Notch {
    pub clock: Signal<In, Clock>,
    /// Forgets every carrier.
    pub reset: Signal<In, Bit>,
    /// I in the low half. Samples are at least 400 cycles apart.
    pub sample: Signal<In, Bits<32>>,
    pub sample_valid: Signal<In, Bit>,
    /// It saturates, and holds from the one cycle of `cleaned_valid` to that of `changing`.
    pub cleaned: Signal<Out, Bits<32>>,
    pub cleaned_valid: Signal<Out, Bit>,
    pub changing: Signal<Out, Bit>,
    /// How many carriers are being removed: up to 32.
    pub carriers: Signal<Out, Bits<6>>,
    /// Four of them at most, from the low bits up, each 16 signed bits in 2^-16 of the sample rate.
    pub frequencies: Signal<Out, Bits<64>>,
    /// Keeps those two from changing while they are read.
    pub hold_list: Signal<In, Bit>,
    state: DFF<NotchState>,
    held: DFF<Bits<32>>,
    /// The sample's number in its block.
    place: DFF<Bits<BLOCK_BITS>>,
    /// The tone in hand. It counts past the last one while the oscillators finish.
    count: DFF<Bits<6>>,
    /// The cycle of a tone's review.
    step: DFF<Bits<4>>,
    /// A bit for each tone.
    in_use: DFF<Bits<TONES>>,
    proven: DFF<Bits<TONES>>,
    was_idle: DFF<Bit>,
    /// Some tone accounts for the line on offer.
    is_known: DFF<Bit>,
    /// The first free tone, or 32.
    free: DFF<Bits<6>>,
    /// The list as it is gathered, and as it is shown.
    counted: DFF<Bits<6>>,
    gathered: DFF<Bits<64>>,
    shown_count: DFF<Bits<6>>,
    shown: DFF<Bits<64>>,
    oscillators: Oscillators,
    residue: Residue,
    loops: Loops,
    judge: Judge,
    finder: Finder,
    distance: Magnitude<16>,
    none_free: Value<6, TONES>,
    last_of_pass: Value<6, { PASS - 1 }>,
    last_step: Value<4, { REVIEW - 1 }>,
    settling_reach: Value<16, { SETTLING_REACH as usize }>,
    settled_reach: Value<16, { SETTLED_REACH as usize }>,
    tone: Signal<Local, Bits<5>>,
    tone_bit: Signal<Local, Bits<TONES>>,
    is_used: Signal<Local, Bit>,
    is_carrier: Signal<Local, Bit>,
    reviewed: Signal<Local, Bit>,
    adopts: Signal<Local, Bit>,
    stores: Signal<Local, Bit>,
    frequency: Signal<Local, Bits<16>>,
    reach: Signal<Local, Bits<16>>,
}

impl Notch {
    /// The most cycles from `sample_valid` to `cleaned_valid`. With no tone to follow it takes two.
    pub const MOST_LATENCY: usize = PASS + 2;
    /// The fewest cycles from one sample to the next.
    pub const SPACING: usize = Self::MOST_LATENCY + residue::DEPTH + PASS + TONES * REVIEW + 4;

    pub fn new(plan: Plan) -> Self {
        Self { judge: Judge::new(plan), ..Self::default() }
    }
}

#[documented]
impl Logic for Notch {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, held, place, count, step, in_use, proven, was_idle);
        dff_setup!(self, clock, is_known, free, counted, gathered, shown_count, shown);
        clock!(self, clock, oscillators, residue, loops, judge, finder);
        self.cleaned.next = self.residue.cleaned.val();
        self.cleaned_valid.next = self.state.q.val() == NotchState::Give;
        self.changing.next = self.state.q.val() == NotchState::Subtract;
        self.carriers.next = self.shown_count.q.val();
        self.frequencies.next = self.shown.q.val();

        self.tone.next = self.count.q.val().get_bits::<5>(0);
        self.tone_bit.next = bits::<32>(1) << self.tone.val();
        self.is_used.next =
            (self.in_use.q.val() & self.tone_bit.val()).any() & !self.count.q.val().get_bit(5);
        self.is_carrier.next = (self.proven.q.val() & self.tone_bit.val()).any();
        self.reviewed.next = self.step.q.val() == self.last_step.val();
        self.adopts.next = (self.state.q.val() == NotchState::Adopt)
            & self.finder.offers.val()
            & !self.is_known.q.val()
            & (self.free.q.val() != self.none_free.val());
        self.stores.next = self.adopts.val() | self.reviewed.val();

        self.oscillators.tone.next = self.tone.val();
        self.oscillators.clear.next = self.state.q.val() == NotchState::Idle;
        self.oscillators.add.next = self.is_used.val() & (self.state.q.val() == NotchState::Add);
        self.oscillators.is_carrier.next = self.is_carrier.val();
        self.oscillators.correlate.next =
            self.is_used.val() & (self.state.q.val() == NotchState::Correlate);
        self.oscillators.begins_block.next = !self.place.q.val().any();
        self.oscillators.store.next = self.stores.val();
        if self.state.q.val() == NotchState::Adopt {
            self.oscillators.new_phase.next = 0.into();
            self.oscillators.new_frequency.next = bit_cast::<32, 16>(self.finder.line.val()) << 16;
            self.oscillators.new_amplitude.next = 0.into();
        } else {
            self.oscillators.new_phase.next = self.loops.new_phase.val();
            self.oscillators.new_frequency.next = self.loops.new_frequency.val();
            self.oscillators.new_amplitude.next = self.loops.new_amplitude.val();
        }
        for part in 0..2 {
            self.residue.all[part].next = self.oscillators.all[part].val();
            self.residue.carriers[part].next = self.oscillators.carriers[part].val();
            self.oscillators.residue[part].next = self.residue.residue[part].val();
            self.finder.residue[part].next = self.residue.residue[part].val();
            self.loops.means[part].next = self.oscillators.means[part].val();
        }

        self.residue.reset.next = self.reset.val();
        self.residue.sample.next = self.held.q.val();
        self.residue.subtract.next = self.state.q.val() == NotchState::Subtract;
        self.residue.block_ends.next = self.state.q.val() == NotchState::Adopt;

        self.finder.reset.next = self.reset.val();
        self.finder.valid.next = self.state.q.val() == NotchState::Measure;
        self.finder.block_ends.next = self.state.q.val() == NotchState::Adopt;
        self.finder.size.next = self.residue.size.val();
        self.finder.may_rest.next = self.was_idle.q.val();

        self.loops.enable.next = self.state.q.val() == NotchState::Review;
        self.loops.tone.next = self.tone.val();
        self.loops.phase.next = self.oscillators.phase.val();
        self.loops.frequency.next = self.oscillators.frequency.val();
        self.loops.amplitude.next = self.oscillators.amplitude.val();
        self.loops.size.next = self.residue.size.val();
        // A carrier coasts through a block in which a signal dwells on its frequency.
        self.loops.coasts.next = self.is_carrier.val() & !self.judge.is_there.val();
        self.loops.is_new.next = self.judge.is_new.val();
        self.loops.store.next = self.stores.val();
        self.loops.adopt.next = self.state.q.val() == NotchState::Adopt;

        self.judge.tone.next = self.tone.val();
        self.judge.is_carrier.next = self.is_carrier.val();
        self.judge.strength.next = self.loops.strength.val();
        self.judge.miss.next = self.loops.miss.val();
        self.judge.size.next = self.residue.size.val();
        self.judge.heard.next = self.residue.heard.val();
        self.judge.is_noisy.next = self.residue.is_noisy.val();
        self.judge.store.next = self.stores.val();
        self.judge.adopt.next = self.state.q.val() == NotchState::Adopt;

        self.frequency.next = self.loops.new_frequency.val().get_bits::<16>(16);
        self.distance.value.next = self.finder.line.val() - self.frequency.val();
        self.reach.next = self.settled_reach.val();
        if self.judge.is_settling.val() {
            self.reach.next = self.settling_reach.val();
        }

        match self.state.q.val() {
            NotchState::Idle => {
                if self.sample_valid.val() {
                    self.held.d.next = self.sample.val();
                    self.was_idle.d.next = !self.in_use.q.val().any();
                    self.count.d.next = 0.into();
                    self.state.d.next = NotchState::Subtract;
                    if self.in_use.q.val().any() {
                        self.state.d.next = NotchState::Add;
                    }
                }
            }
            NotchState::Add => {
                self.count.d.next = self.count.q.val() + 1;
                if self.count.q.val() == self.last_of_pass.val() {
                    self.state.d.next = NotchState::Subtract;
                }
            }
            NotchState::Subtract => self.state.d.next = NotchState::Give,
            NotchState::Give => self.state.d.next = NotchState::Measure,
            NotchState::Measure => {
                self.count.d.next = 0.into();
                self.state.d.next = NotchState::Correlate;
            }
            NotchState::Correlate => {
                self.count.d.next = self.count.q.val() + 1;
                if (self.count.q.val() == self.last_of_pass.val()) | self.was_idle.q.val() {
                    self.count.d.next = 0.into();
                    self.place.d.next = self.place.q.val() + 1;
                    self.is_known.d.next = false;
                    self.free.d.next = self.none_free.val();
                    self.counted.d.next = 0.into();
                    self.gathered.d.next = 0.into();
                    self.state.d.next = NotchState::Idle;
                    if self.place.q.val().all() {
                        self.state.d.next = NotchState::Review;
                    }
                }
            }
            NotchState::Review => {
                self.step.d.next = self.step.q.val() + 1;
                if self.reviewed.val() | !self.is_used.val() {
                    self.step.d.next = 0.into();
                    self.count.d.next = self.count.q.val() + 1;
                    self.proven.d.next = self.proven.q.val() & !self.tone_bit.val();
                    if self.is_used.val() & !self.judge.is_let_go.val() {
                        self.is_known.d.next =
                            self.is_known.q.val() | (self.distance.size.val() < self.reach.val());
                        if self.judge.becomes_carrier.val() {
                            self.proven.d.next = self.proven.q.val() | self.tone_bit.val();
                            self.counted.d.next = self.counted.q.val() + 1;
                            self.gathered.d.next = (self.gathered.q.val() << 16)
                                | bit_cast::<64, 16>(self.frequency.val());
                        }
                    } else {
                        self.in_use.d.next = self.in_use.q.val() & !self.tone_bit.val();
                        if self.free.q.val() == self.none_free.val() {
                            self.free.d.next = self.count.q.val();
                        }
                    }
                    if self.tone.val().all() {
                        self.state.d.next = NotchState::Choose;
                    }
                }
            }
            NotchState::Choose => {
                self.count.d.next = self.free.q.val();
                if !self.hold_list.val() {
                    self.shown_count.d.next = self.counted.q.val();
                    self.shown.d.next = self.gathered.q.val();
                }
                // The memories store for the tone of the cycle before, so this state lasts two.
                self.step.d.next = 1.into();
                if self.step.q.val().any() {
                    self.step.d.next = 0.into();
                    self.state.d.next = NotchState::Adopt;
                }
            }
            // Adopt
            _ => {
                if self.adopts.val() {
                    self.in_use.d.next = self.in_use.q.val() | self.tone_bit.val();
                }
                self.state.d.next = NotchState::Idle;
            }
        }
        if self.reset.val() {
            self.state.d.next = NotchState::Idle;
            self.place.d.next = 0.into();
            self.step.d.next = 0.into();
            self.in_use.d.next = 0.into();
            self.proven.d.next = 0.into();
            self.shown_count.d.next = 0.into();
            self.shown.d.next = 0.into();
        }
    }
}
