//! A station's front end: a blanker, a mixer and a polyphase low-pass filter on one multiplier.

use super::arithmetic::ToSample;
use super::blanker::Blanker;
use crate::kit::*;
use meteorgram_model::front_end::*;

const _: () = assert!(
    TIME_BITS == 20 && WALK_BITS == 12 && KERNEL_BITS == 5 && KERNEL_ENTRIES == 0b1100_0000,
    "the registers' widths, and the test for the kernel's end, are written out"
);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum FrontEndState {
    Idle,
    Begin,
    Run,
    Drain,
}

/// Brings a converter's I/Q or audio to the receiver's centre and rate, with a gain of one.
///
/// Each sample is blanked if it is an impulse, mixed, and kept in a ring. When an output is due, a
/// walk back through the ring weights each sample by a windowed sinc at its distance in time.
/// It takes the left word and then the right, at least 256 cycles apart, and gives an output within
/// 311 cycles of the right one. It needs no reset: the ring is renewed in three bit periods.
#[derive(LogicBlock, Documented, Default)]
pub struct FrontEnd {
    pub clock: Signal<In, Clock>,
    /// I or audio on the left; Q or zero on the right.
    pub word: Signal<In, Bits<16>>,
    pub right: Signal<In, Bit>,
    pub word_valid: Signal<In, Bit>,
    /// One cycle. `sample` has I in its low half, saturates, and holds until `changing`.
    pub sample_valid: Signal<Out, Bit>,
    pub sample: Signal<Out, Bits<32>>,
    pub changing: Signal<Out, Bit>,
    state: DFF<FrontEndState>,
    /// Bit 0: the sum is for Q. Bit 1: it is the filter's and not the mixer's.
    job: DFF<Bits<2>>,
    /// Bit n: stage n of read, multiply and add holds a term.
    stages: DFF<Bits<2>>,
    /// Mixed samples up to `newest`, and raw ones in the two slots after it.
    ring: Memory<16, 8>,
    newest: DFF<Bits<7>>,
    slot: DFF<Bits<7>>,
    /// The mixer is at its term with Q, or the filter reads Q.
    second_term: DFF<Bit>,
    /// The mixer's phase, in 2^-16 of a turn.
    carrier: DFF<Bits<16>>,
    /// The time since the last output, in 2^-20 of its period.
    elapsed: DFF<Bits<20>>,
    /// The tap's distance from the kernel's middle, signed, in 2^-12 of an output period.
    place: DFF<Bits<16>>,
    /// Half the kernel, then a quarter wave of the sine, with 14 fraction bits.
    weights: Table<16, 8>,
    negative: DFF<Bit>,
    multiplier: Multiplier<16, 16>,
    sum: DFF<Bits<32>>,
    in_phase: DFF<Bits<16>>,
    quadrature: DFF<Bits<16>>,
    finished: DFF<Bit>,
    carrier_step: Value<16>,
    time_step: Value<21>,
    blanker: Blanker,
    scaled: ToSample<18>,
    filter_i: Value<2, 0b10>,
    filter_q: Value<2, 0b11>,
    /// Where the quarter wave begins in `weights`.
    sine_entries: Value<8, KERNEL_ENTRIES>,
    table_shift: Value<4, TABLE_SHIFT>,
    /// Half of the result's last place, which rounds it.
    rounding: Value<32, { 1 << (TABLE_SHIFT - 1) }>,
    /// Where the walk begins if no time has elapsed. Its fraction is all ones, so XOR subtracts.
    walk_start: Value<16, { (((1 - KERNEL_REACH as isize) << WALK_BITS) - 1) as usize }>,
    /// `elapsed` after this sample, under a carry that makes an output due.
    later: Signal<Local, Bits<21>>,
    quarter: Signal<Local, Bits<2>>,
    entry: Signal<Local, Bits<8>>,
    raw_slot: Signal<Local, Bits<7>>,
    filtering: Signal<Local, Bit>,
    summed: Signal<Local, Bit>,
    is_term: Signal<Local, Bit>,
}

impl FrontEnd {
    /// The most cycles from the right word to `sample_valid`: two sums of two terms, and two of up
    /// to 145, each with four cycles to begin and to drain.
    pub const MOST_LATENCY: usize = 2 * (2 + 4) + 2 * (145 + 4) + 1;

    pub fn new(plan: &Plan) -> Self {
        Self {
            weights: Table::new(|entry| u64::from(plan.table[entry] as u16)),
            carrier_step: Value::new(plan.carrier_step.into()),
            time_step: Value::new(plan.time_step as usize),
            blanker: Blanker::new(plan.longest_impulse),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for FrontEnd {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            job,
            stages,
            newest,
            slot,
            second_term,
            carrier,
            elapsed,
            place,
            negative,
            sum,
            in_phase,
            quadrature,
            finished
        );
        clock!(self, clock, weights, multiplier, blanker);
        self.blanker.word.next = self.word.val();
        self.blanker.right.next = self.right.val();
        self.blanker.word_valid.next = self.word_valid.val();
        self.filtering.next = self.job.q.val().get_bit(1);
        self.summed.next =
            (self.state.q.val() == FrontEndState::Drain) & !self.stages.q.val().any();
        self.sample.next = (bit_cast::<32, 16>(self.quadrature.q.val()) << 16)
            | bit_cast::<32, 16>(self.in_phase.q.val());
        self.sample_valid.next = self.finished.q.val();
        self.changing.next = self.summed.val() & (self.job.q.val() == self.filter_i.val());
        self.finished.d.next = self.summed.val() & self.job.q.val().all();
        self.later.next = bit_cast::<21, 20>(self.elapsed.q.val()) + self.time_step.val();

        // I' = I cos + Q sin, and Q' = Q cos - I sin: the sine, 1, 0, 2 and 1 quarters on.
        self.quarter.next = self.carrier.q.val().get_bits::<2>(14) + self.job.q.val().get_bit(0);
        if !self.second_term.q.val() {
            self.quarter.next = self.quarter.val() + 1;
        }
        self.entry.next = self.carrier.q.val().get_bits::<8>(8);
        // The second and fourth quarters mirror the first, and the kernel mirrors its own half.
        if self.quarter.val().get_bit(0) {
            self.entry.next = !self.entry.val();
        }
        self.entry.next = self.entry.val() | self.sine_entries.val();
        if self.filtering.val() {
            self.entry.next = self.place.q.val().get_bits::<8>(7);
            if self.place.q.val().get_bit(15) {
                self.entry.next = !self.entry.val();
            }
        }
        self.weights.address.next = self.entry.val();
        self.negative.d.next = self.quarter.val().get_bit(1) & !self.filtering.val();
        // The walk ends where the entries of the kernel do.
        self.is_term.next = (self.state.q.val() == FrontEndState::Run)
            & !(self.filtering.val() & self.entry.val().get_bits::<2>(6).all());
        self.stages.d.next = (self.stages.q.val() << 1) + self.is_term.val();

        self.ring.read_clock.next = self.clock.val();
        self.ring.read_address.next =
            (bit_cast::<8, 7>(self.slot.q.val()) << 1) + self.second_term.q.val();
        self.multiplier.a.next = self.ring.read_data.val();
        // The ones' complement is one step off the negative, and needs no adder.
        if self.negative.q.val() {
            self.multiplier.b.next = !self.weights.data.val();
        } else {
            self.multiplier.b.next = self.weights.data.val();
        }
        // A blanked sample is mixed to zero.
        if self.stages.q.val().get_bit(1) & (self.filtering.val() | !self.blanker.blanks.val()) {
            self.sum.d.next = self.sum.q.val() + self.multiplier.product.val();
        }
        self.scaled.value.next = self.sum.q.val().get_bits::<18>(self.table_shift.val().index());

        self.raw_slot.next = self.newest.q.val() + 2;
        self.ring.write_clock.next = self.clock.val();
        self.ring.write_enable.next =
            self.word_valid.val() | (self.summed.val() & !self.filtering.val());
        if self.word_valid.val() {
            self.ring.write_address.next =
                (bit_cast::<8, 7>(self.raw_slot.val()) << 1) + self.right.val();
            self.ring.write_data.next = self.word.val();
        } else {
            self.ring.write_address.next =
                (bit_cast::<8, 7>(self.newest.q.val()) << 1) + self.job.q.val().get_bit(0);
            self.ring.write_data.next = self.scaled.narrowed.val();
        }

        match self.state.q.val() {
            FrontEndState::Idle => {
                if self.word_valid.val() & self.right.val() {
                    self.newest.d.next = self.newest.q.val() + 1;
                    self.slot.d.next = self.raw_slot.val();
                    self.job.d.next = 0.into();
                    self.state.d.next = FrontEndState::Begin;
                }
            }
            FrontEndState::Begin => {
                self.sum.d.next = self.rounding.val();
                self.place.d.next = bit_cast::<16, 12>(self.elapsed.q.val().get_bits::<12>(8))
                    ^ self.walk_start.val();
                self.second_term.d.next = self.job.q.val().all();
                if self.filtering.val() {
                    self.slot.d.next = self.newest.q.val();
                }
                self.state.d.next = FrontEndState::Run;
            }
            FrontEndState::Run => {
                if self.filtering.val() {
                    self.slot.d.next = self.slot.q.val() - 1;
                    self.place.d.next = self.place.q.val()
                        + bit_cast::<16, 12>(self.time_step.val().get_bits::<12>(8));
                } else {
                    self.second_term.d.next = true;
                }
                if !self.is_term.val() | (self.second_term.q.val() & !self.filtering.val()) {
                    self.state.d.next = FrontEndState::Drain;
                }
            }
            // Drain
            _ => {
                if self.summed.val() {
                    self.job.d.next = self.job.q.val() + 1;
                    self.state.d.next = FrontEndState::Begin;
                    if self.job.q.val() == self.filter_i.val() {
                        self.in_phase.d.next = self.scaled.narrowed.val();
                    } else if self.job.q.val() == self.filter_q.val() {
                        self.quadrature.d.next = self.scaled.narrowed.val();
                    }
                    if self.job.q.val().get_bit(0)
                        & (self.filtering.val() | !self.later.val().get_bit(20))
                    {
                        self.carrier.d.next = self.carrier.q.val() + self.carrier_step.val();
                        self.elapsed.d.next = self.later.val().get_bits::<20>(0);
                        self.state.d.next = FrontEndState::Idle;
                    }
                }
            }
        }
    }
}
