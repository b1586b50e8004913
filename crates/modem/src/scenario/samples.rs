//! A scenario's signal as samples, at the rate of a receiver or of a board's converter.

use super::description::{Scenario, Signal};
use super::slicer::Slicer;
use crate::error::ModemError;
use meteorgram_channel::{Air, Trail};
use meteorgram_model::{Sample, Subclocks};

enum Source<'a> {
    Air(Box<Air>),
    /// With the recorded samples that pass in one of ours.
    Recorded(&'a [Sample], f64),
}

pub(super) struct Samples<'a> {
    source: Source<'a>,
    slicer: Option<Slicer>,
    given: u64,
    trails_given: usize,
}

impl<'a> Samples<'a> {
    /// With `slicer`, they are the bits of an FSK demodulator.
    pub fn new(
        scenario: &'a Scenario,
        rate_hz: f64,
        slicer: Option<Subclocks>,
    ) -> Result<Self, ModemError> {
        let source = match &scenario.signal {
            Signal::Sent { transmission, channel, seed } => {
                Source::Air(Box::new(Air::new(channel, transmission, rate_hz, *seed)?))
            }
            Signal::Recorded(samples) => {
                Source::Recorded(samples, f64::from(scenario.config.sample_rate_hz()) / rate_hz)
            }
        };
        Ok(Self { source, slicer: slicer.map(Slicer::new), given: 0, trails_given: 0 })
    }

    pub fn fill(&mut self, block: &mut [Sample]) {
        match &mut self.source {
            Source::Air(air) => air.fill(block),
            Source::Recorded(samples, step) => {
                for (sample, number) in block.iter_mut().zip(self.given..) {
                    *sample = between(samples, number as f64 * *step);
                }
            }
        }
        self.given += block.len() as u64;
        if let Some(slicer) = &mut self.slicer {
            block.iter_mut().for_each(|sample| *sample = slicer.slice(*sample));
        }
    }

    /// The trails that have begun since the last call.
    pub fn new_trails(&mut self) -> Vec<Trail> {
        let Source::Air(air) = &self.source else { return Vec::new() };
        let trails: Vec<_> = air.trails().skip(self.trails_given).collect();
        self.trails_given += trails.len();
        trails
    }
}

/// On the straight line between two samples. At four samples a bit its images are 30 dB down.
fn between(samples: &[Sample], place: f64) -> Sample {
    let at = |number: usize| samples.get(number).copied().unwrap_or_default().map(f64::from);
    let (before, after) = (at(place as usize), at(place as usize + 1));
    [0, 1].map(|part| (before[part] + (after[part] - before[part]) * place.fract()) as i16)
}
