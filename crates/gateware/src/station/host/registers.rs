//! The receiver's settings.

use crate::kit::*;
use crate::station::config::Plan;
use meteorgram_protocol::serial::wire::REGISTERS;

const _: () = assert!(REGISTERS == 18);

/// The receiver's settings.
///
/// Reset restores the settings that the station was built with. Without commands they are constants.
#[derive(LogicBlock, Documented, Default)]
pub struct Registers {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub write: Signal<In, Bit>,
    /// The byte's place in its command: two more than the register's number.
    pub index: Signal<In, Bits<5>>,
    pub data: Signal<In, Bits<8>>,
    pub values: [Signal<Out, Bits<8>>; REGISTERS],
    held: [DFF<Bits<8>>; REGISTERS],
    places: [Value<5>; REGISTERS],
    defaults: [Value<8>; REGISTERS],
    masks: [Value<8>; REGISTERS],
    fixed: Value<1>,
}

impl Registers {
    pub fn new(plan: &Plan) -> Self {
        Self {
            places: std::array::from_fn(|register| Value::new(register + 2)),
            defaults: plan.registers.map(|value| Value::new(value.into())),
            masks: plan.register_masks.map(|mask| Value::new(mask.into())),
            fixed: Value::new((!plan.config.commands).into()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Registers {
    #[hdl_gen]
    fn update(&mut self) {
        for i in 0..18 {
            self.held[i].clock.next = self.clock.val();
            if self.reset.val() {
                self.held[i].d.next = self.defaults[i].val();
            } else if self.write.val() & (self.index.val() == self.places[i].val()) {
                self.held[i].d.next = self.data.val();
            } else {
                self.held[i].d.next = self.held[i].q.val();
            }
            if self.fixed.val().any() {
                self.values[i].next = self.defaults[i].val() & self.masks[i].val();
            } else {
                self.values[i].next = self.held[i].q.val() & self.masks[i].val();
            }
        }
    }
}
