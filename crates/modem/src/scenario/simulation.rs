//! Runs a scenario: samples reach the gateware at their real pace, as on a board.

use super::description::Scenario;
use super::outcome::Outcome;
use super::samples::Samples;
use super::timeline::{Moment, Timeline};
use super::waveform::{Capture, Probed};
use crate::comparison::Comparison;
use crate::error::ModemError;
use meteorgram_model::Sample;

/// [`Simulation::advance`] covers this share of a second.
const BLOCKS_A_SECOND: u64 = 4;
/// The cycles between two offers of a sample for which the receiver had no room.
const RETRY_CYCLES: u64 = 8;

/// A scenario that is running.
pub struct Simulation<'a> {
    scenario: &'a Scenario,
    signal: Samples<'a>,
    comparison: Comparison<Probed>,
    timeline: Timeline<'a>,
    /// The cycle at which the receiver has left reset, and the first sample is due.
    origin: u64,
    samples: u64,
    outputs: u64,
    overruns: u64,
    fault: Option<ModemError>,
}

impl Scenario {
    /// Builds and resets the receiver. A `capture` that is not allowed is refused here.
    pub fn simulation(&self, capture: Option<&Capture>) -> Result<Simulation<'_>, ModemError> {
        let machine = Probed::new(&self.design()?, self.clock_hz, self.duration_s, capture)?;
        let mut comparison = Comparison::new(machine, &self.config, &self.settings)?;
        let mut listeners = vec![("receiver", self.config)];
        if let Some(paper) = self.beside {
            comparison.add("paper", &paper, &self.settings)?;
            listeners = vec![("combining", self.config), ("paper", paper)];
        }
        comparison.settle()?;
        let origin = comparison.cycle();
        Ok(Simulation {
            scenario: self,
            signal: Samples::new(self, self.config.sample_rate_hz().into(), self.config.slicer())?,
            comparison,
            timeline: Timeline::new(self, self.clock_hz, origin, &listeners),
            origin,
            samples: 0,
            outputs: 0,
            overruns: 0,
            fault: None,
        })
    }
}

impl Simulation<'_> {
    /// Runs a fraction of a second, and gives the timeline's new lines. `None` at the end.
    pub fn advance(&mut self) -> Option<Vec<Moment>> {
        let sample_rate_hz = self.scenario.config.sample_rate_hz();
        let total = (self.scenario.duration_s * f64::from(sample_rate_hz)).ceil() as u64;
        let count = (total - self.samples).min(u64::from(sample_rate_hz) / BLOCKS_A_SECOND);
        if count == 0 || self.fault.is_some() {
            return None;
        }
        let mut block = vec![[0; 2]; count as usize];
        self.signal.fill(&mut block);
        self.signal.new_trails().iter().for_each(|trail| self.timeline.trail(trail));
        let last = self.samples + count == total;
        let fed = block.into_iter().try_for_each(|sample| self.feed(sample));
        self.fault = fed.and_then(|()| if last { self.comparison.settle() } else { Ok(()) }).err();
        self.note_events();
        Some(self.timeline.take(self.comparison.cycle(), last || self.fault.is_some()))
    }

    /// How much of the scenario has been run.
    pub fn time_s(&self) -> f64 {
        self.samples as f64 / f64::from(self.scenario.config.sample_rate_hz())
    }

    /// Ends the run, and writes the waveform and its layout.
    pub fn finish(self) -> Result<Outcome, ModemError> {
        Ok(Outcome {
            fault: self.fault,
            cycles: self.comparison.cycle(),
            outputs: self.outputs,
            sent: self.scenario.frames.len(),
            delivered: self.timeline.delivered(),
            wrong: self.timeline.wrong,
            overruns: self.overruns,
            waveform: self.comparison.into_machine().finish()?,
        })
    }

    fn due(&self, sample: u64) -> u64 {
        let (clock_hz, rate_hz) = (self.scenario.clock_hz, self.scenario.config.sample_rate_hz());
        self.origin + sample * u64::from(clock_hz) / u64::from(rate_hz)
    }

    fn feed(&mut self, sample: Sample) -> Result<(), ModemError> {
        self.comparison.wait(self.due(self.samples).saturating_sub(self.comparison.cycle()))?;
        let offered = self.comparison.cycle();
        while !self.comparison.offer(sample)? {
            self.comparison.wait(RETRY_CYCLES)?;
        }
        self.note_events();
        self.samples += 1;
        if self.comparison.cycle() - offered > self.due(1) - self.origin {
            self.overruns += 1;
            self.timeline.overrun(self.comparison.cycle());
        }
        Ok(())
    }

    fn note_events(&mut self) {
        for listener in 0..=usize::from(self.scenario.beside.is_some()) {
            for (cycle, event) in self.comparison.events_of(listener) {
                self.outputs += 1;
                self.timeline.event(listener, cycle, &event);
            }
        }
    }
}
