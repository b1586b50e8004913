//! The multiplier of the signal's ramps.

use crate::kit::*;

/// Scales `value` by (`gain` + 1) / 64 with one adder, a bit of the gain a cycle.
///
/// It starts as `run` rises. The inputs must hold until `done`, in the eighth cycle, and with
/// `run` still high it then starts again.
#[derive(LogicBlock, Documented, Default)]
pub struct Scaler {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub value: Signal<In, Bits<14>>,
    pub gain: Signal<In, Bits<6>>,
    pub scaled: Signal<Out, Bits<14>>,
    pub done: Signal<Out, Bit>,
    step: DFF<Bits<3>>,
    total: DFF<Bits<14>>,
    /// Bit n is the gain's bit for step n.
    adding: Signal<Local, Bits<8>>,
    addend: Signal<Local, Bits<15>>,
    sum: Signal<Local, Bits<15>>,
}

#[documented]
impl Logic for Scaler {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, total);
        self.scaled.next = self.total.q.val();
        self.done.next = self.step.q.val().all();
        self.adding.next = bit_cast::<8, 6>(self.gain.val()) << 1;
        self.addend.next = 0.into();
        if self.adding.val().get_bit(self.step.q.val().index()) {
            self.addend.next = bit_cast::<15, 14>(self.value.val());
        }
        self.sum.next = bit_cast::<15, 14>(self.total.q.val()) + self.addend.val();
        if self.step.q.val().any() {
            self.total.d.next = self.sum.val().get_bits::<14>(1);
        } else {
            // This is the one that is added to the gain, so that the full gain changes nothing.
            self.total.d.next = self.value.val();
        }
        self.step.d.next = 0.into();
        if self.run.val() {
            self.step.d.next = self.step.q.val() + 1;
        }
    }
}
