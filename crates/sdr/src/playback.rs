//! A recording as a simulated board's radio would give it.

use crate::{Error, Mode};
use meteorgram_model::Sample;
use meteorgram_recording::{Recording, TuneOptions, Tuner};
use num_complex::Complex64;
use std::collections::VecDeque;
use std::f64::consts::TAU;

/// Moves a recording's signal to another sample rate and centre, one sample at a time.
pub struct Playback {
    /// Gone once it has ended.
    recording: Option<Recording>,
    tuner: Tuner,
    tuned: VecDeque<Sample>,
    /// Between the first two tuned samples, and its step.
    place: f64,
    step: f64,
    carrier: Complex64,
    turn: Complex64,
}

impl Playback {
    /// Plays the signal that `recording` holds in `mode` at `rate_hz`, centred on `center_hz`.
    ///
    /// A `wide` one keeps what lies around the signal too, and so leaves impulses as short as they are.
    pub fn new(
        recording: Recording,
        mode: Mode,
        rate_hz: f64,
        center_hz: f64,
        wide: bool,
    ) -> Result<Self, Error> {
        let wide_hz = if wide { recording.signal().sample_rate().min(rate_hz) } else { 0.0 };
        let mut options = TuneOptions::new(mode.config().sample_rate_hz().max(wide_hz as u32));
        options.center_hz = Some(mode.center_hz);
        Ok(Self {
            tuner: Tuner::new(recording.signal(), &options)?,
            recording: Some(recording),
            tuned: VecDeque::new(),
            place: 0.0,
            step: f64::from(options.output_rate) / rate_hz,
            carrier: Complex64::ONE,
            turn: Complex64::cis(TAU * center_hz / rate_hz),
        })
    }

    /// The next sample, of which I alone is audio. None once the recording has ended.
    pub fn sample(&mut self) -> Result<Option<Sample>, Error> {
        while self.tuned.len() < self.place as usize + 2 {
            let Some(recording) = &mut self.recording else { return Ok(None) };
            let mut tuned = Vec::new();
            match recording.read()? {
                Some(block) => self.tuner.push(block, &mut tuned),
                None => {
                    self.tuner.flush(&mut tuned);
                    self.recording = None;
                }
            }
            self.tuned.extend(tuned);
        }
        self.tuned.drain(..self.place as usize);
        // At four samples a bit, a straight line leaves images 30 dB down or more.
        let [before, after] =
            [0, 1].map(|n| Complex64::new(self.tuned[n][0].into(), self.tuned[n][1].into()));
        let value = (before + (after - before) * self.place.fract()) * self.carrier;
        self.place = self.place.fract() + self.step;
        self.carrier *= self.turn;
        Ok(Some([value.re as i16, value.im as i16]))
    }
}
