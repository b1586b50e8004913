//! Finds impulses at the converter's rate, where they are still short.

use crate::kit::*;
use meteorgram_model::blanker::*;

/// Calls a sample an impulse if I or Q is 4.5 times the running mean of their size.
///
/// What goes on for too long is a rise in level, and is let through. `blanks` follows the right
/// word by one cycle. It needs no reset.
#[derive(LogicBlock, Documented, Default)]
pub struct Blanker {
    pub clock: Signal<In, Clock>,
    pub word: Signal<In, Bits<16>>,
    pub right: Signal<In, Bit>,
    pub word_valid: Signal<In, Bit>,
    pub blanks: Signal<Out, Bit>,
    magnitude: Magnitude<16>,
    /// With six fraction bits.
    mean: DFF<Bits<21>>,
    /// A word of this sample has passed the limit.
    struck: DFF<Bit>,
    /// Counts up over such samples, and down over the others.
    run: DFF<Bits<5>>,
    longest: Value<5>,
    mean_shift: Value<3, MEAN_SHIFT>,
    times_four: Value<3, { MEAN_SHIFT - 2 }>,
    times_half: Value<3, { MEAN_SHIFT + 1 }>,
    least_limit: Value<18, { LEAST_LIMIT as usize }>,
    minus_one: MinusOne<5>,
    size: Signal<Local, Bits<15>>,
    limit: Signal<Local, Bits<18>>,
    is_over: Signal<Local, Bit>,
    gives_up: Signal<Local, Bit>,
    run_step: Signal<Local, Bits<5>>,
}

impl Blanker {
    /// One that blanks fewer than `longest` samples in a row.
    pub fn new(longest: u8) -> Self {
        Self { longest: Value::new(longest.into()), ..Self::default() }
    }
}

#[documented]
impl Logic for Blanker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, mean, struck, run);
        self.magnitude.value.next = self.word.val();
        self.size.next = self.magnitude.rough_size.val().get_bits::<15>(0);
        self.limit.next =
            bit_cast::<18, 17>(self.mean.q.val().get_bits::<17>(self.times_four.val().index()))
                + bit_cast::<18, 14>(
                    self.mean.q.val().get_bits::<14>(self.times_half.val().index()),
                );
        self.is_over.next =
            bit_cast::<18, 15>(self.size.val()) > (self.limit.val() | self.least_limit.val());
        self.gives_up.next = self.run.q.val() == self.longest.val();
        self.blanks.next = self.struck.q.val() & !self.gives_up.val();

        self.run_step.next = 0.into();
        if self.is_over.val() | self.struck.q.val() {
            if !self.gives_up.val() {
                self.run_step.next = 1.into();
            }
        } else if self.run.q.val().any() {
            self.run_step.next = self.minus_one.val();
        }
        if self.word_valid.val() {
            // Zero is a squelch, or the unused channel of audio.
            if self.word.val().any() & (!self.is_over.val() | self.gives_up.val()) {
                self.mean.d.next = self.mean.q.val() + bit_cast::<21, 15>(self.size.val())
                    - (self.mean.q.val() >> self.mean_shift.val());
            }
            self.struck.d.next = self.is_over.val() | (self.struck.q.val() & self.right.val());
            if self.right.val() {
                self.run.d.next = self.run.q.val() + self.run_step.val();
            }
        }
    }
}
