//! The time base, the reset and the LEDs.

use super::config::{Plan, Polarity};
use crate::kit::*;
use meteorgram_model::standalone::{speech_shift, tick_shift};

/// The station's time base, its reset and its LEDs.
#[derive(LogicBlock, Documented, Default)]
pub struct Panel {
    pub clock: Signal<In, Clock>,
    pub button: Signal<In, Bit>,
    /// One cycle resets the station too.
    pub wants_reset: Signal<In, Bit>,
    /// High for some 20 microseconds after power-up, while block RAM wakes, and while the button is down.
    pub reset: Signal<Out, Bit>,
    /// Half master clocks of I2S, and whether this cycle is the last of one.
    pub phase: Signal<Out, Bits<9>>,
    pub phase_ends: Signal<Out, Bit>,
    /// One cycle, about every 0.7 s.
    pub heartbeat: Signal<Out, Bit>,
    /// One cycle each: about every 0.09 s, and before each sample of speech, as a frame of I2S ends.
    pub ticked: Signal<Out, Bit>,
    pub speech_tick: Signal<Out, Bit>,
    pub recent_cycles: Signal<Out, Bits<10>>,
    /// A fault makes the message LED blink slowly. It is dark while the flash is in use, since on an iCEBreaker it selects another chip on that bus.
    pub fault: Signal<In, Bit>,
    pub flash_in_use: Signal<In, Bit>,
    pub flag_found: Signal<In, Bit>,
    pub delivering: Signal<In, Bit>,
    pub keyed: Signal<In, Bit>,
    /// Flag (0.1 to 0.2 s), message (2.7 s) and transmit, at the board's polarities.
    pub leds: Signal<Out, Bits<3>>,
    line: InputSynchronizer,
    cycles: DFF<Bits<32>>,
    /// One cycle, about every 0.09 s.
    tick: DFF<Bit>,
    awake: DFF<Bit>,
    running: DFF<Bit>,
    /// The ticks for which each LED stays lit.
    flag_left: DFF<Bits<2>>,
    message_left: DFF<Bits<5>>,
    flag_ticks: Value<2, 2>,
    message_ticks: Value<5, 31>,
    phase_shift: Value<5>,
    tick_shift: Value<5>,
    within_phase: Value<32>,
    within_tick: Value<32>,
    within_speech: Value<32>,
    button_low: Value<1>,
    leds_low: Value<3>,
    leds_absent: Value<3>,
    ticks: Signal<Local, Bits<3>>,
    flag_lit: Signal<Local, Bit>,
    message_lit: Signal<Local, Bit>,
    lit: Signal<Local, Bits<3>>,
}

impl Panel {
    pub fn new(plan: &Plan) -> Self {
        let pins = &plan.config.pins;
        let leds_with = |polarity: Option<Polarity>| {
            let leds = [pins.led_transmit, pins.led_message, pins.led_flag];
            Value::new(leds.iter().fold(0, |mask, &led| mask << 1 | usize::from(led == polarity)))
        };
        let tick_shift = tick_shift(plan.config.clock_hz);
        Self {
            phase_shift: Value::new(plan.phase_shift),
            within_phase: Value::new((1 << plan.phase_shift) - 1),
            tick_shift: Value::new(tick_shift),
            within_tick: Value::new((1 << tick_shift) - 1),
            within_speech: Value::new((1 << speech_shift(plan.config.clock_hz)) - 1),
            button_low: Value::new((pins.button == Some(Polarity::ActiveLow)).into()),
            leds_low: leds_with(Some(Polarity::ActiveLow)),
            leds_absent: leds_with(None),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Panel {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, cycles, tick, awake, running, flag_left, message_left);
        clock!(self, clock, line);
        self.cycles.d.next = self.cycles.q.val() + 1;
        self.phase.next = self.cycles.q.val().get_bits::<9>(self.phase_shift.val().index());
        self.phase_ends.next =
            (self.cycles.q.val() & self.within_phase.val()) == self.within_phase.val();
        self.tick.d.next = (self.cycles.q.val() & self.within_tick.val()) == self.within_tick.val();
        self.ticks.next = self.cycles.q.val().get_bits::<3>(self.tick_shift.val().index());
        self.heartbeat.next = self.tick.q.val() & !self.ticks.val().any();
        self.ticked.next = self.tick.q.val();
        self.speech_tick.next =
            (self.cycles.q.val() & self.within_speech.val()) == self.within_speech.val();
        self.recent_cycles.next = self.cycles.q.val().get_bits::<10>(0);

        self.line.pin.next = self.button.val();
        // Half a frame of I2S after power-up.
        self.awake.d.next = self.awake.q.val() | self.phase.val().get_bit(8);
        self.running.d.next = self.awake.q.val()
            & (self.line.value.val() == self.button_low.val().any())
            & !self.wants_reset.val();
        self.reset.next = !self.running.q.val();

        self.flag_lit.next = self.flag_left.q.val().any();
        self.message_lit.next = self.message_left.q.val().any();
        if self.reset.val() {
            self.flag_left.d.next = 0.into();
        } else if self.flag_found.val() {
            self.flag_left.d.next = self.flag_ticks.val();
        } else if self.tick.q.val() {
            // From two, a shift counts down too.
            self.flag_left.d.next = self.flag_left.q.val() >> 1;
        }
        if self.reset.val() {
            self.message_left.d.next = 0.into();
        } else if self.delivering.val() {
            self.message_left.d.next = self.message_ticks.val();
        } else if self.tick.q.val() & self.message_lit.val() {
            self.message_left.d.next = self.message_left.q.val() - 1;
        }

        // The message LED stands in for a missing one: it flashes for a flag and blinks on the air.
        self.message_lit.next = self.message_lit.val()
            | (self.leds_absent.val().get_bit(0) & self.flag_lit.val())
            | (self.leds_absent.val().get_bit(2) & self.keyed.val() & self.ticks.val().get_bit(1));
        self.message_lit.next = (self.message_lit.val()
            ^ (self.fault.val() & self.ticks.val().get_bit(2)))
            & !self.flash_in_use.val();
        self.lit.next = bits::<3>(0).replace_bit(0, self.flag_lit.val());
        self.lit.next = self.lit.val().replace_bit(1, self.message_lit.val());
        self.lit.next = self.lit.val().replace_bit(2, self.keyed.val());
        self.leds.next = self.lit.val() ^ self.leds_low.val();
    }
}
