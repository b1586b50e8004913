//! What the host chooses beside the receiver's settings.

use crate::kit::*;
use crate::station::config::{Plan, mode_number};

/// The mode in use and the key line's times. Reset restores those that the station was built with.
#[derive(LogicBlock, Documented, Default)]
pub struct Choices {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    /// The low bits of `data` are the number of a mode that it can switch to.
    pub mode_is_held: Signal<Out, Bit>,
    /// One cycle, to switch to that mode.
    pub write_mode: Signal<In, Bit>,
    /// One cycle with the lead, then one with the tail.
    pub write_time: Signal<In, Bit>,
    pub mode: Signal<Out, Bits<2>>,
    /// In steps of 16 bit periods.
    pub lead: Signal<Out, Bits<8>>,
    pub tail: Signal<Out, Bits<8>>,
    chosen_mode: DFF<Bits<2>>,
    lead_steps: DFF<Bits<8>>,
    tail_steps: DFF<Bits<8>>,
    /// A bit for each mode, by its number. Zero in a station with one receiver, whose mode is a constant.
    choosable: Value<4>,
    first_mode: Value<2>,
    first_lead: Value<8>,
    first_tail: Value<8>,
    has_transmitter: Value<1>,
    asked_mode: Signal<Local, Bits<2>>,
}

impl Choices {
    pub fn new(plan: &Plan) -> Self {
        let [lead, tail] = plan.config.key_times.steps();
        let several = !plan.config.other_receivers.is_empty();
        Self {
            choosable: Value::new(if several { plan.held_modes.into() } else { 0 }),
            first_mode: mode_number(&plan.config.receiver),
            first_lead: Value::new(lead.into()),
            first_tail: Value::new(tail.into()),
            has_transmitter: Value::new(plan.config.transmitter.into()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Choices {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, chosen_mode, lead_steps, tail_steps);
        self.asked_mode.next = self.data.val().get_bits::<2>(0);
        self.mode_is_held.next = self.choosable.val().get_bit(self.asked_mode.val().index());
        self.mode.next = self.first_mode.val();
        if self.choosable.val().any() {
            self.mode.next = self.chosen_mode.q.val();
        }
        self.lead.next = 0.into();
        self.tail.next = 0.into();
        if self.has_transmitter.val().any() {
            self.lead.next = self.lead_steps.q.val();
            self.tail.next = self.tail_steps.q.val();
        }

        if self.write_mode.val() {
            self.chosen_mode.d.next = self.asked_mode.val();
        }
        if self.write_time.val() {
            self.lead_steps.d.next = self.tail_steps.q.val();
            self.tail_steps.d.next = self.data.val();
        }
        if self.reset.val() {
            self.chosen_mode.d.next = self.first_mode.val();
            self.lead_steps.d.next = self.first_lead.val();
            self.tail_steps.d.next = self.first_tail.val();
        }
    }
}
