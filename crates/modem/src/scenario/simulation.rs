//! Runs a scenario: samples reach the gateware at their real pace, as on a board.

use super::slicer::Slicer;
use super::timeline::Timeline;
use super::waveform::{Capture, Captured, Probed};
use super::{Moment, Scenario};
use crate::{Comparison, ModemError, RECEIVER_MODULE};
use meteorgram_channel::Air;
use meteorgram_model::Sample;
use meteorgram_simulator::Design;

/// [`Simulation::advance`] covers this share of a second.
const BLOCKS_A_SECOND: u64 = 4;
/// The cycles between two offers of a sample for which the receiver had no room.
const RETRY_CYCLES: u64 = 8;

/// How a scenario ended.
#[derive(Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// Why it stopped early. A [`Mismatch`](crate::Mismatch) is one such fault.
    pub fault: Option<ModemError>,
    /// The cycles that were run.
    pub cycles: u64,
    /// The outputs on which gateware and model agreed.
    pub outputs: u64,
    /// The scenario's messages.
    pub sent: usize,
    /// How many of them arrived.
    pub delivered: usize,
    /// The deliveries that nobody sent.
    pub wrong: usize,
    /// The samples that were taken only after the next was due. A board would have lost samples.
    pub overruns: u64,
    /// The waveform, if one was asked for. It ends at the fault, if there is one.
    pub waveform: Option<Captured>,
}

/// A scenario that is running.
pub struct Simulation<'a> {
    scenario: &'a Scenario,
    air: Air,
    slicer: Option<Slicer>,
    comparison: Comparison<Probed>,
    timeline: Timeline<'a>,
    /// The cycle at which the receiver has left reset, and the first sample is due.
    origin: u64,
    samples: u64,
    trails: usize,
    outputs: u64,
    overruns: u64,
    fault: Option<ModemError>,
}

impl Scenario {
    /// The receiver's gateware.
    pub fn design(&self) -> Result<Design, ModemError> {
        Ok(meteorgram_gateware::receiver(RECEIVER_MODULE, &self.config)?)
    }

    /// Builds and resets the receiver. A `capture` that is not allowed is refused here.
    pub fn simulation(&self, capture: Option<&Capture>) -> Result<Simulation<'_>, ModemError> {
        let machine = Probed::new(self, capture)?;
        let mut comparison = Comparison::new(machine, &self.config, &self.settings)?;
        comparison.settle()?;
        let (origin, sample_rate_hz) = (comparison.cycle(), self.config.sample_rate_hz());
        Ok(Simulation {
            scenario: self,
            air: Air::new(&self.channel, &self.transmission, sample_rate_hz.into(), self.seed)?,
            slicer: self.config.slicer().map(Slicer::new),
            comparison,
            timeline: Timeline::new(self, origin),
            origin,
            samples: 0,
            trails: 0,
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
        self.air.fill(&mut block);
        for trail in self.air.trails().skip(self.trails) {
            self.trails += 1;
            self.timeline.trail(&trail);
        }
        let last = self.samples + count == total;
        let fed = block.into_iter().try_for_each(|sample| self.feed(sample));
        self.fault = fed.and_then(|()| if last { self.comparison.settle() } else { Ok(()) }).err();
        self.note_events();
        Some(self.timeline.take(self.comparison.cycle(), last || self.fault.is_some()))
    }

    /// How much of the scenario has been run.
    pub fn time_s(&self) -> f64 {
        self.air.time_s()
    }

    /// Ends the run, and writes the waveform and its layout.
    pub fn finish(self) -> Result<Outcome, ModemError> {
        Ok(Outcome {
            fault: self.fault,
            cycles: self.comparison.cycle(),
            outputs: self.outputs,
            sent: self.timeline.delivered.len(),
            delivered: self.timeline.delivered.iter().filter(|&&delivered| delivered).count(),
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
        let sample = self.slicer.as_mut().map_or(sample, |slicer| slicer.slice(sample));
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
        for (cycle, event) in self.comparison.events() {
            self.outputs += 1;
            self.timeline.event(cycle, &event);
        }
    }
}
