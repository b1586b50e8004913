//! Works the ports of a simulated receiver, and turns its outputs back into the model's events.

use crate::ModemError;
use meteorgram_model::{Delivery, Event, Sample};
use meteorgram_protocol::{Body, Settings};
use meteorgram_simulator::{Input, Machine, Output};

/// Far more cycles than any queue of samples needs.
const PATIENCE: u64 = 200_000_000;

/// The one-cycle outputs, in the order of the events that they stand for.
const PULSES: [&str; 6] =
    ["locked", "symbol_valid", "flag_found", "end_found", "checksum_failed", "repeated"];

/// A receiver's test bench, on any machine that runs it.
pub struct Driver<M> {
    machine: M,
    sample: Input,
    sample_valid: Input,
    sample_ready: Output,
    idle: Output,
    pulses: Vec<Output>,
    symbol: Output,
    flag_address: Output,
    message: MessagePorts,
    taking_messages: bool,
    bytes: Vec<u8>,
    watched: Vec<Output>,
    events: Vec<(u64, Event)>,
}

struct MessagePorts {
    data: Output,
    user: Output,
    last: Output,
    valid: Output,
    ready: Input,
}

impl<M: Machine> Driver<M> {
    /// Sets the receiver's setting ports and resets it.
    pub fn new(machine: M, settings: &Settings) -> Result<Self, ModemError> {
        let pulses: Vec<Output> =
            PULSES.iter().map(|name| machine.output(name)).collect::<Result<_, _>>()?;
        let message = MessagePorts {
            data: machine.output("m_axis_tdata")?,
            user: machine.output("m_axis_tuser")?,
            last: machine.output("m_axis_tlast")?,
            valid: machine.output("m_axis_tvalid")?,
            ready: machine.input("m_axis_tready")?,
        };
        let idle = machine.output("idle")?;
        let mut driver = Self {
            sample: machine.input("s_axis_tdata")?,
            sample_valid: machine.input("s_axis_tvalid")?,
            sample_ready: machine.output("s_axis_tready")?,
            idle,
            watched: [&pulses[..], &[message.valid, idle]].concat(),
            pulses,
            symbol: machine.output("symbol")?,
            flag_address: machine.output("flag_address")?,
            message,
            taking_messages: true,
            bytes: Vec::new(),
            events: Vec::new(),
            machine,
        };
        driver.take_messages(true);
        driver.reset(settings)?;
        Ok(driver)
    }

    /// Pulses `reset` for one cycle, whatever the receiver is doing, with new settings.
    pub fn reset(&mut self, settings: &Settings) -> Result<(), ModemError> {
        let flags = settings.addresses.flags();
        let flag = |address: usize| flags.get(address).map_or(0, |flag| flag.word().into());
        let seven_bits = |threshold: i8| threshold as u64 & 0x7F;
        let rule = settings.lock_rule.criteria();
        for (port, value) in [
            ("flag0", flag(0)),
            ("flag1", flag(1)),
            ("flag2", flag(2)),
            ("listen", (1 << flags.len()) - 1),
            ("start_threshold", seven_bits(settings.thresholds.start())),
            ("end_threshold", seven_bits(settings.thresholds.end())),
            ("lock_wins", rule.wins.into()),
            ("lock_window", rule.window.into()),
            ("lock_strength", rule.strength as u64),
            ("lock_threshold", settings.lock_threshold.into()),
        ] {
            self.machine.set(self.machine.input(port)?, value);
        }
        let reset = self.machine.input("reset")?;
        self.machine.set(reset, 1);
        self.machine.step();
        self.machine.set(reset, 0);
        self.bytes.clear();
        Ok(())
    }

    /// Sets `m_axis_tready`.
    pub fn take_messages(&mut self, ready: bool) {
        self.taking_messages = ready;
        self.machine.set(self.message.ready, ready.into());
    }

    /// Offers `sample` for one cycle, and returns whether the receiver took it.
    pub fn offer(&mut self, [i, q]: Sample) -> Result<bool, ModemError> {
        self.machine.set(self.sample, u64::from(i as u16) | u64::from(q as u16) << 16);
        self.machine.set(self.sample_valid, 1);
        let taken = self.machine.get(self.sample_ready) == 1;
        self.advance(1)?;
        self.machine.set(self.sample_valid, 0);
        Ok(taken)
    }

    /// Lets `cycles` cycles pass.
    pub fn wait(&mut self, mut cycles: u64) -> Result<(), ModemError> {
        while cycles > 0 {
            cycles -= self.advance(cycles)?;
        }
        Ok(())
    }

    /// Runs until the receiver has dealt with every sample.
    pub fn settle(&mut self) -> Result<(), ModemError> {
        let deadline = self.machine.cycle() + PATIENCE;
        while self.machine.get(self.idle) == 0 {
            if self.machine.cycle() >= deadline {
                return Err(self.fault("never became idle"));
            }
            self.advance(PATIENCE)?;
        }
        Ok(self.machine.check()?)
    }

    /// Gives the receiver one sample, with no idle cycle before or after its work.
    pub fn feed(&mut self, sample: Sample) -> Result<(), ModemError> {
        self.settle()?;
        if !self.offer(sample)? {
            return Err(self.fault("was idle and took no sample"));
        }
        self.settle()
    }

    /// The events since the last call, each with its cycle.
    pub fn events(&mut self) -> impl Iterator<Item = (u64, Event)> {
        self.events.drain(..)
    }

    /// The cycles run so far.
    pub fn cycle(&self) -> u64 {
        self.machine.cycle()
    }

    /// Whether the receiver has dealt with every sample.
    pub(crate) fn is_idle(&mut self) -> bool {
        self.machine.get(self.idle) == 1
    }

    /// The bytes so far of a message that has not ended.
    pub(crate) fn unfinished_message(&self) -> &[u8] {
        &self.bytes
    }

    /// Gives back the machine.
    pub(crate) fn into_machine(self) -> M {
        self.machine
    }

    /// Notes this cycle's outputs, then runs to the next cycle that may have any.
    pub(crate) fn advance(&mut self, most: u64) -> Result<u64, ModemError> {
        let mut active = false;
        for index in 0..self.pulses.len() {
            if self.machine.get(self.pulses[index]) == 1 {
                active = true;
                let event = match index {
                    0 => Event::Locked,
                    1 => Event::Symbol(self.machine.get(self.symbol) as i8),
                    2 => Event::Flag(self.machine.get(self.flag_address) as usize),
                    3 => Event::EndFlag,
                    4 => Event::ChecksumFailed,
                    _ => Event::Repeat,
                };
                self.events.push((self.machine.cycle(), event));
            }
        }
        if self.taking_messages && self.machine.get(self.message.valid) == 1 {
            active = true;
            self.take_byte()?;
        }
        if active || most == 1 {
            self.machine.step();
            return Ok(1);
        }
        Ok(self.machine.run(most, &self.watched))
    }

    fn take_byte(&mut self) -> Result<(), ModemError> {
        self.bytes.push(self.machine.get(self.message.data) as u8);
        if self.machine.get(self.message.last) == 1 {
            let body = Body::from_bytes(std::mem::take(&mut self.bytes))
                .map_err(|_| self.fault("gave a message without a payload"))?;
            let delivery = Delivery::from_details(body, self.machine.get(self.message.user) as u32);
            self.events.push((self.machine.cycle(), Event::Message(delivery)));
        }
        Ok(())
    }

    pub(crate) fn fault(&self, fault: &'static str) -> ModemError {
        ModemError::Gateware { fault, cycle: self.machine.cycle() }
    }
}
