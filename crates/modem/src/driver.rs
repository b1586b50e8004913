//! Works the ports of a simulated receiver.

use crate::ModemError;
use crate::monitor::Monitor;
use meteorgram_model::{Event, Sample};
use meteorgram_protocol::Settings;
use meteorgram_simulator::{Input, Machine, Output};

/// Far more cycles than any queue of samples needs.
const PATIENCE: u64 = 200_000_000;

/// A receiver's test bench, on any machine that runs it.
pub struct Driver<M> {
    machine: M,
    sample: Input,
    sample_valid: Input,
    sample_ready: Output,
    idle: Output,
    message_ready: Input,
    taking_messages: bool,
    /// That of the ports, and then those of receivers inside the design.
    monitors: Vec<Monitor>,
    watched: Vec<Output>,
}

impl<M: Machine> Driver<M> {
    /// Sets the receiver's setting ports and resets it.
    pub fn new(machine: M, settings: &Settings) -> Result<Self, ModemError> {
        let monitor = Monitor::new(|name| machine.output(name))?;
        let mut driver = Self {
            sample: machine.input("s_axis_tdata")?,
            sample_valid: machine.input("s_axis_tvalid")?,
            sample_ready: machine.output("s_axis_tready")?,
            idle: machine.output("idle")?,
            message_ready: machine.input("m_axis_tready")?,
            taking_messages: true,
            watched: monitor.watched(),
            monitors: vec![monitor],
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
        self.monitors.iter_mut().for_each(|monitor| monitor.bytes.clear());
        Ok(())
    }

    /// Sets `m_axis_tready`.
    pub fn take_messages(&mut self, ready: bool) {
        self.taking_messages = ready;
        self.machine.set(self.message_ready, ready.into());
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
        self.monitors[0].events.drain(..)
    }

    /// The cycles run so far.
    pub fn cycle(&self) -> u64 {
        self.machine.cycle()
    }

    /// Notes the outputs of the receiver at the dotted path `block` too.
    pub(crate) fn watch(&mut self, block: &str) -> Result<(), ModemError> {
        let monitor = Monitor::new(|name| self.machine.signal(&format!("{block}.{name}")))?;
        self.watched.extend(monitor.watched());
        self.monitors.push(monitor);
        Ok(())
    }

    /// Each monitor, with whether its receiver has dealt with every sample.
    pub(crate) fn monitors(&mut self) -> impl Iterator<Item = (bool, &mut Monitor)> {
        self.monitors.iter_mut().map(|monitor| (monitor.is_idle(&mut self.machine), monitor))
    }

    /// Whether the receiver has dealt with every sample.
    pub(crate) fn is_idle(&mut self) -> bool {
        self.machine.get(self.idle) == 1
    }

    /// Gives back the machine.
    pub(crate) fn into_machine(self) -> M {
        self.machine
    }

    /// Notes this cycle's outputs, then runs to the next cycle that may have any.
    pub(crate) fn advance(&mut self, most: u64) -> Result<u64, ModemError> {
        let mut active = false;
        for monitor in &mut self.monitors {
            active |= monitor.note(&mut self.machine, self.taking_messages)?;
        }
        if active || most == 1 {
            self.machine.step();
            return Ok(1);
        }
        Ok(self.machine.run(most, &self.watched))
    }

    pub(crate) fn fault(&self, fault: &'static str) -> ModemError {
        ModemError::Gateware { fault, cycle: self.machine.cycle() }
    }
}
