//! The DACs that need no converter.

use crate::kit::*;

/// Turns a sample's top ten bits into pulses on one pin, and into four bits for a resistor ladder.
///
/// The pin pulses every 256 cycles, and four pulses together give the last two bits.
#[derive(LogicBlock, Documented, Default)]
pub struct Speaker {
    pub clock: Signal<In, Clock>,
    /// The low bits of a count of cycles.
    pub cycles: Signal<In, Bits<10>>,
    pub sample: Signal<In, Bits<16>>,
    pub pin: Signal<Out, Bit>,
    pub ladder: Signal<Out, Bits<4>>,
    pulse: DFF<Bit>,
    rung: DFF<Bits<4>>,
    half_scale: Value<10, 512>,
    level: Signal<Local, Bits<10>>,
    ramp: Signal<Local, Bits<10>>,
    coarse: Signal<Local, Bits<4>>,
    rounds_up: Signal<Local, Bit>,
}

#[documented]
impl Logic for Speaker {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, pulse, rung);
        self.pin.next = self.pulse.q.val();
        self.ladder.next = self.rung.q.val();
        self.level.next = self.sample.val().get_bits::<10>(6) ^ self.half_scale.val();
        self.ramp.next = (self.cycles.val() << 2) | (self.cycles.val() >> 8);
        self.pulse.d.next = self.level.val() > self.ramp.val();
        self.coarse.next = self.level.val().get_bits::<4>(6);
        self.rounds_up.next = (self.level.val().get_bits::<6>(0)
            > self.cycles.val().get_bits::<6>(0))
            & !self.coarse.val().all();
        self.rung.d.next = self.coarse.val() + self.rounds_up.val();
    }
}
