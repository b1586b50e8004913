//! A serial port: eight data bits, no parity, one stop bit.

use crate::kit::*;
use crate::meteor::common::timeout::Timeout;

/// Receives bytes. It samples each bit in its middle. A byte without its stop bit is dropped.
#[derive(LogicBlock, Documented, Default)]
pub struct UartReceiver {
    pub clock: Signal<In, Clock>,
    pub pin: Signal<In, Bit>,
    /// One cycle. `data` then holds for a bit period or more.
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bits<8>>,
    line: InputSynchronizer,
    timer: Timeout<16>,
    second_half: DFF<Bit>,
    /// Counts the bits sampled, from 1 at the start bit's edge; 0 while the line rests.
    step: DFF<Bits<4>>,
    octet: DFF<Bits<8>>,
    was_high: DFF<Bit>,
    stop_step: Value<4, 10>,
    middle: Signal<Local, Bit>,
}

impl UartReceiver {
    /// `cycles_per_bit` must be even.
    pub fn new(cycles_per_bit: u32) -> Self {
        Self { timer: Timeout::new(cycles_per_bit / 2), ..Self::default() }
    }
}

#[documented]
impl Logic for UartReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, second_half, step, octet, was_high);
        clock!(self, clock, line, timer);
        self.line.pin.next = self.pin.val();
        self.was_high.d.next = self.line.value.val();
        self.timer.tick.next = self.step.q.val().any();
        self.timer.restart.next = !self.step.q.val().any();
        self.second_half.d.next =
            self.step.q.val().any() & (self.second_half.q.val() ^ self.timer.expired.val());
        self.middle.next = self.timer.expired.val() & !self.second_half.q.val();
        self.valid.next =
            self.middle.val() & (self.step.q.val() == self.stop_step.val()) & self.line.value.val();
        self.data.next = self.octet.q.val();

        if !self.step.q.val().any() {
            if self.was_high.q.val() & !self.line.value.val() {
                self.step.d.next = 1.into();
            }
        } else if self.middle.val() {
            // A start bit that is over by its middle was a glitch.
            if (self.step.q.val() == self.stop_step.val())
                | ((self.step.q.val() == 1) & self.line.value.val())
            {
                self.step.d.next = 0.into();
            } else {
                self.step.d.next = self.step.q.val() + 1;
                self.octet.d.next = (self.octet.q.val() >> 1).replace_bit(7, self.line.value.val());
            }
        }
    }
}

/// Sends `data` while `valid`; both must hold until `done`. The line is high from power-up.
#[derive(LogicBlock, Documented, Default)]
pub struct UartTransmitter {
    pub clock: Signal<In, Clock>,
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    /// One cycle, at the end of the stop bit.
    pub done: Signal<Out, Bit>,
    pub pin: Signal<Out, Bit>,
    timer: Timeout<16>,
    /// 15 in the start bit, then the data bit's number, and 8 in the stop bit.
    step: DFF<Bits<4>>,
    /// The line, inverted, so that the zero at power-up is its resting level.
    low: DFF<Bit>,
    start_step: Value<4, 15>,
    stop_step: Value<4, 8>,
}

impl UartTransmitter {
    pub fn new(cycles_per_bit: u32) -> Self {
        Self { timer: Timeout::new(cycles_per_bit), ..Self::default() }
    }
}

#[documented]
impl Logic for UartTransmitter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, step, low);
        clock!(self, clock, timer);
        self.timer.tick.next = self.valid.val();
        self.timer.restart.next = !self.valid.val();
        self.done.next = self.timer.expired.val() & (self.step.q.val() == self.stop_step.val());
        self.pin.next = !self.low.q.val();
        // Bit 3 is set in the start and the stop bit, and bit 0 tells them apart.
        if self.step.q.val().get_bit(3) {
            self.low.d.next = self.valid.val() & self.step.q.val().get_bit(0);
        } else {
            self.low.d.next = self.valid.val()
                & !self.data.val().get_bit(self.step.q.val().get_bits::<3>(0).index());
        }
        if !self.valid.val() | self.done.val() {
            self.step.d.next = self.start_step.val();
        } else if self.timer.expired.val() {
            self.step.d.next = self.step.q.val() + 1;
        }
    }
}
