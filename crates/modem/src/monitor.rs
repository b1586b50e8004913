//! Turns the outputs of a simulated receiver back into the model's events.

use crate::error::ModemError;
use meteorgram_model::{Delivery, Event};
use meteorgram_protocol::Body;
use meteorgram_simulator::{Machine, Output};

/// The one-cycle outputs, in the order of the events that they stand for.
const PULSES: [&str; 6] =
    ["locked", "symbol_valid", "flag_found", "end_found", "checksum_failed", "repeated"];

/// Reads one receiver, and drives nothing.
pub(crate) struct Monitor {
    pulses: Vec<Output>,
    symbol: Output,
    flag_address: Output,
    data: Output,
    user: Output,
    last: Output,
    valid: Output,
    idle: Output,
    /// The bytes so far of a message that has not ended.
    pub bytes: Vec<u8>,
    /// Each with its cycle.
    pub events: Vec<(u64, Event)>,
}

impl Monitor {
    /// `port` finds one of the receiver's outputs by its name.
    pub fn new(
        port: impl Fn(&str) -> meteorgram_simulator::Result<Output>,
    ) -> Result<Self, ModemError> {
        Ok(Self {
            pulses: PULSES.iter().map(|name| port(name)).collect::<Result<_, _>>()?,
            symbol: port("symbol")?,
            flag_address: port("flag_address")?,
            data: port("m_axis_tdata")?,
            user: port("m_axis_tuser")?,
            last: port("m_axis_tlast")?,
            valid: port("m_axis_tvalid")?,
            idle: port("idle")?,
            bytes: Vec::new(),
            events: Vec::new(),
        })
    }

    /// While none of these changes, there is nothing to note.
    pub fn watched(&self) -> Vec<Output> {
        [&self.pulses[..], &[self.valid, self.idle]].concat()
    }

    pub fn is_idle(&self, machine: &mut impl Machine) -> bool {
        machine.get(self.idle) == 1
    }

    /// Notes this cycle's outputs, and returns whether there were any.
    pub fn note(
        &mut self,
        machine: &mut impl Machine,
        taking_messages: bool,
    ) -> Result<bool, ModemError> {
        let (mut active, cycle) = (false, machine.cycle());
        for (index, &pulse) in self.pulses.iter().enumerate() {
            if machine.get(pulse) == 1 {
                active = true;
                let event = match index {
                    0 => Event::Locked,
                    1 => Event::Symbol(machine.get(self.symbol) as i8),
                    2 => Event::Flag(machine.get(self.flag_address) as usize),
                    3 => Event::EndFlag,
                    4 => Event::ChecksumFailed,
                    _ => Event::Repeat,
                };
                self.events.push((cycle, event));
            }
        }
        if !taking_messages || machine.get(self.valid) == 0 {
            return Ok(active);
        }
        self.bytes.push(machine.get(self.data) as u8);
        if machine.get(self.last) == 1 {
            let fault = ModemError::Gateware { fault: "gave a message without a payload", cycle };
            let body = Body::from_bytes(std::mem::take(&mut self.bytes)).map_err(|_| fault)?;
            let delivery = Delivery::from_details(body, machine.get(self.user) as u32);
            self.events.push((cycle, Event::Message(delivery)));
        }
        Ok(true)
    }
}
