//! A trial's receiving station: a radio's samples in, the log out.

use super::{LogWriter, Recorder, UtcTime};
use crate::StudyError;
use meteorgram_model::Sample;
use meteorgram_recording::{Block, Tuner};

/// The tuner knows its gain to 10 ms.
const GAIN_STEPS_PER_S: u32 = 100;

/// Tunes a recording or a live stream, and logs what a [`Recorder`] makes of it.
pub struct Station {
    tuner: Tuner,
    recorder: Recorder,
    log: LogWriter,
    baseband: Vec<Sample>,
    /// The samples that the tuner has given.
    tuned: u64,
}

impl Station {
    /// `tuner` must give the recorder's sample rate.
    pub fn new(tuner: Tuner, recorder: Recorder, log: LogWriter) -> Self {
        Self { tuner, recorder, log, baseband: Vec::new(), tuned: 0 }
    }

    /// Takes a block. For a live stream, `clock` is the time at which it arrived.
    pub fn push(&mut self, block: Block<'_>, clock: Option<UtcTime>) -> Result<(), StudyError> {
        self.tuner.push(block, &mut self.baseband);
        self.record()?;
        let ended = clock.map(|now| self.recorder.follow_clock(now)).transpose()?;
        ended.flatten().map_or(Ok(()), |stretch| self.log.append(&stretch))
    }

    fn record(&mut self) -> Result<(), StudyError> {
        let step = u64::from(self.recorder.sample_rate_hz() / GAIN_STEPS_PER_S);
        let mut rest = &self.baseband[..];
        while !rest.is_empty() {
            let (part, later) = rest.split_at(rest.len().min((step - self.tuned % step) as usize));
            for stretch in self.recorder.push(part, self.tuner.gain_at(self.tuned))? {
                self.log.append(&stretch)?;
            }
            (self.tuned, rest) = (self.tuned + part.len() as u64, later);
        }
        self.baseband.clear();
        Ok(())
    }

    /// The log so far.
    pub fn log(&self) -> &LogWriter {
        &self.log
    }

    /// How much of a live stream was left out, because it came faster than the clock.
    pub fn dropped_s(&self) -> f64 {
        self.recorder.dropped as f64 / f64::from(self.recorder.sample_rate_hz())
    }

    /// Logs the last stretch.
    pub fn finish(mut self) -> Result<LogWriter, StudyError> {
        self.tuner.flush(&mut self.baseband);
        self.record()?;
        self.recorder.finish().map_or(Ok(()), |stretch| self.log.append(&stretch))?;
        Ok(self.log)
    }
}
