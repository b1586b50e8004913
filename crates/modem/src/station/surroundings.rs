//! What a standalone station's board has besides: the flash, a loudspeaker and a siren.

use super::flash::{Flash, Pins};
use crate::ModemError;
use meteorgram_model::standalone::speech_shift;
use meteorgram_simulator::{Input, Machine, Output};
use std::time::Duration;

/// The mean of some pins' value over each sample of speech, as a filter and an amplifier make it.
struct Loudspeaker {
    /// The lowest bit first.
    pins: Vec<Output>,
    sample_cycles: u64,
    since: u64,
    level: u64,
    sum: u64,
    heard: Vec<f32>,
}

impl Loudspeaker {
    fn update(&mut self, now: u64, level: u64) {
        // One pin's top level is all of the range, and a ladder's is one step short of it.
        let range = if self.pins.len() == 1 { 1 } else { 1 << self.pins.len() };
        while self.since < now {
            let until = (self.since + 1).next_multiple_of(self.sample_cycles).min(now);
            self.sum += self.level * (until - std::mem::replace(&mut self.since, until));
            if until.is_multiple_of(self.sample_cycles) {
                let mean =
                    std::mem::take(&mut self.sum) as f32 / (range * self.sample_cycles) as f32;
                self.heard.push(2.0 * mean - 1.0);
            }
        }
        self.level = level;
    }
}

/// The parts round a standalone station.
pub struct Surroundings {
    /// The flash.
    pub flash: Flash,
    /// When the alarm pin has changed, and to what.
    pub alarm_changes: Vec<(Duration, bool)>,
    bus: [Output; 3],
    miso: Input,
    alarm: Option<Output>,
    is_alarming: bool,
    loudspeaker: Option<Loudspeaker>,
    clock_hz: u32,
}

impl Surroundings {
    /// `speaker` names the ports to listen to, the lowest bit first, or none.
    pub fn new(
        machine: &impl Machine,
        clock_hz: u32,
        flash: Flash,
        speaker: &[&str],
    ) -> Result<Self, ModemError> {
        let pins: Vec<Output> =
            speaker.iter().map(|name| machine.output(name)).collect::<Result<_, _>>()?;
        let sample_cycles = 1 << speech_shift(clock_hz);
        Ok(Self {
            flash,
            alarm_changes: Vec::new(),
            bus: [
                machine.output("flash_cs")?,
                machine.output("flash_sck")?,
                machine.output("flash_mosi")?,
            ],
            miso: machine.input("flash_miso")?,
            alarm: machine.output("alarm").ok(),
            is_alarming: false,
            loudspeaker: (!pins.is_empty()).then_some(Loudspeaker {
                pins,
                sample_cycles,
                since: 0,
                level: 0,
                sum: 0,
                heard: Vec::new(),
            }),
            clock_hz,
        })
    }

    /// The pins whose every change `update` must see.
    pub fn watched(&self) -> Vec<Output> {
        let speaker = self.loudspeaker.iter().flat_map(|it| &it.pins);
        self.bus.iter().chain(&self.alarm).chain(speaker).copied().collect()
    }

    /// Follows the pins.
    pub fn update(&mut self, machine: &mut (impl Machine + ?Sized)) -> Result<(), ModemError> {
        let (cycle, hz) = (machine.cycle(), u64::from(self.clock_hz));
        let now = Duration::new(cycle / hz, (cycle % hz * 1_000_000_000 / hz) as u32);
        let [cs, clock, data] = self.bus.map(|pin| machine.get(pin) == 1);
        self.flash
            .update(now, Pins { selected: !cs, clock, data })
            .map_err(|fault| ModemError::Gateware { fault, cycle })?;
        machine.set(self.miso, self.flash.data_out.into());
        let is_alarming = self.alarm.is_some_and(|pin| machine.get(pin) == 1);
        if std::mem::replace(&mut self.is_alarming, is_alarming) != is_alarming {
            self.alarm_changes.push((now, is_alarming));
        }
        if let Some(loudspeaker) = &mut self.loudspeaker {
            let level =
                loudspeaker.pins.iter().rfold(0, |level, &pin| level << 1 | machine.get(pin));
            loudspeaker.update(cycle, level);
        }
        Ok(())
    }

    /// What the loudspeaker has played since the last call, at the rate of speech, from -1 to 1.
    pub fn take_heard(&mut self) -> Vec<f32> {
        self.loudspeaker.as_mut().map(|it| std::mem::take(&mut it.heard)).unwrap_or_default()
    }
}
