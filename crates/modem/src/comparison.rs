//! Runs the gateware beside the model, and stops at the first output that differs.

use crate::{Driver, Mismatch, ModemError};
use meteorgram_model::{Config, Delivery, Event, Receiver, Sample};
use meteorgram_protocol::{AirMode, Settings};
use meteorgram_simulator::Machine;
use std::collections::VecDeque;

/// Several times the longest that a receiver works without taking a sample or giving an output.
const PATIENCE: u64 = 4_000_000;
/// The coded receiver may work through five hops of noise, and report nothing.
const CODED_PATIENCE: u64 = 10_000_000;

/// A [`Driver`] whose every output is checked against the model, in the cycle in which it appears.
///
/// The model has no clock. Its events must come in the same order, none before its sample was
/// taken, and all before the gateware says that it is idle.
pub struct Comparison<M> {
    driver: Driver<M>,
    /// One for each of the driver's monitors.
    models: Vec<Model>,
    taking_messages: bool,
    last_progress: u64,
    patience: u64,
}

/// A receiver's model, and its events.
struct Model {
    config: Config,
    receiver: Receiver,
    awaited: VecDeque<Event>,
    agreed: Vec<(u64, Event)>,
}

impl Model {
    fn new(config: &Config, settings: &Settings) -> Result<Self, ModemError> {
        let receiver = Receiver::new(config, settings)?;
        Ok(Self { config: *config, receiver, awaited: VecDeque::new(), agreed: Vec::new() })
    }
}

impl<M: Machine> Comparison<M> {
    /// Resets `machine`, which runs the receiver that `config` describes.
    pub fn new(machine: M, config: &Config, settings: &Settings) -> Result<Self, ModemError> {
        let (model, driver) = (Model::new(config, settings)?, Driver::new(machine, settings)?);
        Ok(Self {
            patience: if config.mode() == AirMode::Coded { CODED_PATIENCE } else { PATIENCE },
            last_progress: driver.cycle(),
            driver,
            models: vec![model],
            taking_messages: true,
        })
    }

    /// Resets both, whatever they are doing, with new settings.
    pub fn reset(&mut self, settings: &Settings) -> Result<(), ModemError> {
        for model in &mut self.models {
            model.receiver = Receiver::new(&model.config, settings)?;
            model.awaited.clear();
        }
        self.last_progress = self.cycle();
        self.driver.reset(settings)
    }

    /// Sets `m_axis_tready`.
    pub fn take_messages(&mut self, ready: bool) {
        self.taking_messages = ready;
        self.driver.take_messages(ready);
    }

    /// Offers `sample` for one cycle, and returns whether the receiver took it.
    pub fn offer(&mut self, sample: Sample) -> Result<bool, ModemError> {
        let cycle = self.cycle();
        let taken = self.driver.offer(sample)?;
        self.check(cycle)?;
        if taken {
            self.last_progress = cycle;
            for Model { receiver, awaited, .. } in &mut self.models {
                receiver.push(&[sample], |_, event| awaited.push_back(event));
            }
        }
        Ok(taken)
    }

    /// Lets `cycles` cycles pass.
    pub fn wait(&mut self, mut cycles: u64) -> Result<(), ModemError> {
        while cycles > 0 {
            cycles -= self.advance(cycles.min(PATIENCE))?;
        }
        Ok(())
    }

    /// Takes messages, and runs until the receiver has dealt with every sample.
    pub fn settle(&mut self) -> Result<(), ModemError> {
        self.take_messages(true);
        while !self.driver.is_idle() {
            self.advance(PATIENCE)?;
        }
        self.check(self.cycle())?;
        self.driver.settle()
    }

    /// The events that both gave since the last call, each with the gateware's cycle.
    pub fn events(&mut self) -> impl Iterator<Item = (u64, Event)> {
        self.events_of(0)
    }

    /// The same for the receiver that was the `number`th to be added.
    pub(crate) fn events_of(&mut self, number: usize) -> impl Iterator<Item = (u64, Event)> {
        self.models[number].agreed.drain(..)
    }

    /// Checks the receiver at the dotted path `block` too, which takes the same samples.
    pub(crate) fn add(
        &mut self,
        block: &str,
        config: &Config,
        settings: &Settings,
    ) -> Result<(), ModemError> {
        self.models.push(Model::new(config, settings)?);
        self.driver.watch(block)
    }

    /// The cycles run so far.
    pub fn cycle(&self) -> u64 {
        self.driver.cycle()
    }

    /// Gives back the machine.
    pub(crate) fn into_machine(self) -> M {
        self.driver.into_machine()
    }

    fn advance(&mut self, most: u64) -> Result<u64, ModemError> {
        let cycle = self.cycle();
        let cycles = self.driver.advance(most)?;
        self.check(cycle)?;
        Ok(cycles)
    }

    /// Checks what the driver noted in `cycle`, and the state in which it left the receiver.
    fn check(&mut self, cycle: u64) -> Result<(), ModemError> {
        let (idle, now) = (self.driver.is_idle(), self.cycle());
        let mut stuck = false;
        for (model, (is_idle, monitor)) in self.models.iter_mut().zip(self.driver.monitors()) {
            for (cycle, event) in monitor.events.drain(..) {
                let awaited = model.awaited.pop_front();
                if awaited.as_ref() != Some(&event) {
                    return Err(difference(cycle, &event, awaited.as_ref()).into());
                }
                self.last_progress = cycle;
                model.agreed.push((cycle, event));
            }
            if let Some(mismatch) = wrong_byte(cycle, &monitor.bytes, false, model.awaited.front())
            {
                return Err(mismatch.into());
            }
            stuck = self.taking_messages && now - self.last_progress > self.patience;
            if let Some(missed) = model.awaited.front().filter(|_| is_idle || stuck) {
                let (signal, model) = describe(missed);
                return Err(
                    Mismatch { cycle: now, signal, gateware: "nothing".into(), model }.into()
                );
            }
        }
        if idle || !self.taking_messages {
            self.last_progress = now;
        } else if stuck {
            return Err(self.driver.fault("never became idle"));
        }
        Ok(())
    }
}

/// The port that announces `event`, and the event in words.
fn describe(event: &Event) -> (&'static str, String) {
    match event {
        Event::Locked => ("locked", "a lock".into()),
        Event::Symbol(symbol) => ("symbol_valid", format!("the symbol {symbol}")),
        Event::Flag(address) => ("flag_found", format!("the flag of address {address}")),
        Event::EndFlag => ("end_found", "an end flag".into()),
        Event::ChecksumFailed => ("checksum_failed", "a failed checksum".into()),
        Event::Repeat => ("repeated", "a repeat".into()),
        Event::Message(_) => ("m_axis_tvalid", "a message".into()),
        other => ("its outputs", format!("{other:?}")),
    }
}

fn describe_awaited(awaited: Option<&Event>) -> String {
    awaited.map_or("nothing".into(), |event| describe(event).1)
}

fn difference(cycle: u64, given: &Event, awaited: Option<&Event>) -> Mismatch {
    let (port, gateware) = describe(given);
    let signal = match (given, awaited) {
        (Event::Symbol(_), Some(Event::Symbol(_))) => "symbol",
        (Event::Flag(_), Some(Event::Flag(_))) => "flag_address",
        (Event::Message(given), Some(Event::Message(wanted))) => {
            return wrong_byte(cycle, given.body.as_bytes(), true, awaited).unwrap_or(Mismatch {
                cycle,
                signal: "m_axis_tuser",
                gateware: describe_user(given),
                model: describe_user(wanted),
            });
        }
        _ => port,
    };
    Mismatch { cycle, signal, gateware, model: describe_awaited(awaited) }
}

fn describe_user(delivery: &Delivery) -> String {
    let Delivery { address, level, offset, inverted, fragments, .. } = delivery;
    format!(
        "(level {}, inverted {inverted}, offset {offset}, fragments {fragments}, address {address})",
        level.0
    )
}

/// Checks the newest of a message's `bytes`, which came with `m_axis_tlast` if `ended`.
fn wrong_byte(cycle: u64, bytes: &[u8], ended: bool, awaited: Option<&Event>) -> Option<Mismatch> {
    let (&newest, earlier) = bytes.split_last()?;
    let mismatch = |signal, gateware, model| Some(Mismatch { cycle, signal, gateware, model });
    let Some(Event::Message(wanted)) = awaited else {
        return mismatch("m_axis_tvalid", "a message".into(), describe_awaited(awaited));
    };
    let wanted = wanted.body.as_bytes();
    let (byte, last) = (*wanted.get(earlier.len())?, wanted.len() == bytes.len());
    if newest != byte {
        mismatch("m_axis_tdata", format!("{newest:#04x}"), format!("{byte:#04x}"))
    } else if ended != last {
        mismatch("m_axis_tlast", u8::from(ended).to_string(), u8::from(last).to_string())
    } else {
        None
    }
}
