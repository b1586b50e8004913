//! Counts ticks since something last happened.

use crate::kit::*;

/// Counts ticks since `restart`, and pulses `expired` after a fixed number of them.
#[derive(LogicBlock, Documented, Default)]
pub struct Timeout<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub restart: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    /// With the tick that ends the wait. The next wait then begins.
    pub expired: Signal<Out, Bit>,
    elapsed: DFF<Bits<W>>,
    last: Value<W>,
}

impl<const W: usize> Timeout<W> {
    pub fn new(ticks: u32) -> Self {
        Self { last: Value::new(ticks as usize - 1), ..Self::default() }
    }
}

#[documented]
impl<const W: usize> Logic for Timeout<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, elapsed);
        // Counting up, the first value with all these bits set is `last` itself.
        self.expired.next =
            self.tick.val() & ((self.elapsed.q.val() & self.last.val()) == self.last.val());
        if self.restart.val() | self.expired.val() {
            self.elapsed.d.next = 0.into();
        } else if self.tick.val() {
            self.elapsed.d.next = self.elapsed.q.val() + 1;
        }
    }
}
