//! The alarm pin.

use crate::kit::*;

/// Drives the alarm pin on and off until its time is up, whatever else the station does.
#[derive(LogicBlock, Documented, Default)]
pub struct Alarm {
    pub clock: Signal<In, Clock>,
    pub tick: Signal<In, Bit>,
    /// Four bytes in turn, in ticks: the time on, the time off, and the limit's low and high byte.
    /// `start` comes with the last.
    pub load: Signal<In, Bit>,
    pub start: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub silence: Signal<In, Bit>,
    pub running: Signal<Out, Bit>,
    pub pin: Signal<Out, Bit>,
    on_ticks: DFF<Bits<8>>,
    off_ticks: DFF<Bits<8>>,
    ticks_left: DFF<Bits<16>>,
    /// The ticks of this time on or off, from 1.
    elapsed: DFF<Bits<8>>,
    is_running: DFF<Bit>,
    is_on: DFF<Bit>,
    level: DFF<Bit>,
    due: Signal<Local, Bits<8>>,
}

#[documented]
impl Logic for Alarm {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, on_ticks, off_ticks, ticks_left, elapsed, is_running, is_on, level);
        self.running.next = self.is_running.q.val();
        self.pin.next = self.level.q.val();
        self.level.d.next = self.is_running.q.val() & self.is_on.q.val();
        self.due.next = self.off_ticks.q.val();
        if self.is_on.q.val() {
            self.due.next = self.on_ticks.q.val();
        }

        if self.load.val() {
            self.on_ticks.d.next = self.off_ticks.q.val();
            self.off_ticks.d.next = self.ticks_left.q.val().get_bits::<8>(0);
            self.ticks_left.d.next =
                (self.ticks_left.q.val() >> 8) | (bit_cast::<16, 8>(self.data.val()) << 8);
            self.elapsed.d.next = 1.into();
            self.is_on.d.next = true;
            self.is_running.d.next = self.start.val();
        } else if self.is_running.q.val() & !self.ticks_left.q.val().any() {
            self.is_running.d.next = false;
        } else if self.is_running.q.val() & self.tick.val() {
            self.ticks_left.d.next = self.ticks_left.q.val() - 1;
            self.elapsed.d.next = self.elapsed.q.val() + 1;
            if self.elapsed.q.val() == self.due.val() {
                self.elapsed.d.next = 1.into();
                self.is_on.d.next = !self.is_on.q.val() | !self.off_ticks.q.val().any();
            }
        }
        if self.silence.val() {
            self.is_running.d.next = false;
        }
    }
}
