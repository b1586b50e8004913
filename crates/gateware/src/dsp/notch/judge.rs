//! The trial of a tone: whether it is a carrier, and whether it is still worth following.

use super::per_tone::PerTone;
use crate::kit::*;
use meteorgram_model::notch::Plan;
use meteorgram_model::notch::parameters::*;

/// The verdicts follow `miss` and `strength` by two cycles.
#[derive(LogicBlock, Documented, Default)]
pub struct Judge {
    pub clock: Signal<In, Clock>,
    pub tone: Signal<In, Bits<5>>,
    pub is_carrier: Signal<In, Bit>,
    /// The tone's amplitude, the length of its error, and the size of what no tone accounts for.
    pub strength: Signal<In, Bits<21>>,
    pub miss: Signal<In, Bits<21>>,
    pub size: Signal<In, Bits<21>>,
    /// Some sample of the block was not zero.
    pub heard: Signal<In, Bit>,
    /// The output's envelope dips as that of noise does.
    pub is_noisy: Signal<In, Bit>,
    /// The tone was in this block. It follows by one cycle only.
    pub is_there: Signal<Out, Bit>,
    /// It was still being pulled in during this block.
    pub is_new: Signal<Out, Bit>,
    /// What it is from now on.
    pub becomes_carrier: Signal<Out, Bit>,
    pub is_settling: Signal<Out, Bit>,
    pub is_let_go: Signal<Out, Bit>,
    /// Keeps the verdicts, or with `adopt` begins a trial.
    pub store: Signal<In, Bit>,
    pub adopt: Signal<In, Bit>,
    /// The blocks on trial or, for a carrier, those for which it has been faint.
    ages: PerTone<8>,
    /// The credit of the blocks in a row that speak for a change of `is_carrier`.
    runs: PerTone<8>,
    plain: DFF<Bit>,
    within_noise: DFF<Bit>,
    matters: DFF<Bit>,
    faint: DFF<Bit>,
    age: DFF<Bits<8>>,
    run: DFF<Bits<8>>,
    needed_credit: Value<8>,
    plain_credit: Value<8, { PLAIN_CREDIT as usize }>,
    matters_shift: Value<3, MATTERS_SHIFT>,
    faint_shift: Value<3, FAINT_SHIFT>,
    pull_in: Value<8, { PULL_IN_BLOCKS as usize }>,
    settling: Value<8, { SETTLING_BLOCKS as usize }>,
    trial_patience: Value<8, { TRIAL_PATIENCE as usize }>,
    faded_patience: Value<8, { FADED_PATIENCE as usize }>,
    changes: Signal<Local, Bit>,
    new_age: Signal<Local, Bits<8>>,
}

impl Judge {
    pub fn new(plan: Plan) -> Self {
        let needed_credit = Value::new((PLAIN_CREDIT * plan.trial_blocks).into());
        Self { needed_credit, ..Self::default() }
    }
}

#[documented]
impl Logic for Judge {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, plain, within_noise, matters, faint, age, run);
        clock!(self, clock, ages, runs);
        self.ages.tone.next = self.tone.val();
        self.runs.tone.next = self.tone.val();
        self.is_new.next = !self.is_carrier.val() & (self.ages.value.val() < self.pull_in.val());

        // A signal's tone is missing from some block, and by more than noise would explain.
        self.plain.d.next = self.miss.val() <= (self.strength.val() >> 1);
        // Five sixteenths of the size are four times the noise that is left in a block's mean.
        self.within_noise.d.next =
            self.miss.val() <= ((self.size.val() >> 2) + (self.size.val() >> 4));
        self.matters.d.next = self.strength.val() > (self.size.val() >> self.matters_shift.val());
        self.faint.d.next = self.strength.val() <= (self.size.val() >> self.faint_shift.val());
        self.is_there.next = self.heard.val() & (self.plain.q.val() | self.within_noise.q.val());

        self.run.d.next = 0.into();
        self.age.d.next = self.ages.value.val() + 1;
        if self.is_carrier.val() {
            if !self.is_there.val() {
                self.run.d.next = self.runs.value.val() + self.plain_credit.val();
            }
            if !self.faint.q.val() {
                self.age.d.next = 0.into();
            }
        } else if self.is_there.val() & self.matters.q.val() {
            // A signal that repeats has weak lines too. So only noise excuses a wide miss, and
            // makes the trial longer.
            if self.plain.q.val() {
                self.run.d.next = self.runs.value.val() + self.plain_credit.val();
            } else if self.is_noisy.val() {
                self.run.d.next = self.runs.value.val() + 1;
            }
        }

        self.changes.next = self.run.q.val() >= self.needed_credit.val();
        self.becomes_carrier.next = self.is_carrier.val() ^ self.changes.val();
        self.new_age.next = self.age.q.val();
        self.runs.new_value.next = self.run.q.val();
        if self.changes.val() | self.adopt.val() {
            self.new_age.next = 0.into();
            self.runs.new_value.next = 0.into();
        }
        self.ages.new_value.next = self.new_age.val();
        self.ages.store.next = self.store.val();
        self.runs.store.next = self.store.val();
        self.is_settling.next =
            !self.becomes_carrier.val() & (self.new_age.val() < self.settling.val());
        if self.is_carrier.val() {
            self.is_let_go.next = self.new_age.val() == self.faded_patience.val();
        } else {
            self.is_let_go.next = self.new_age.val() == self.trial_patience.val();
        }
    }
}
