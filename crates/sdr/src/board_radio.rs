//! What stands at a simulated board's converters or slicer pin.

use crate::playback::Playback;
use crate::{Error, Mode};
use meteorgram_gateware::{RadioSignal, StationConfig};
use meteorgram_model::Sample;
use meteorgram_modem::ModemError;
use meteorgram_modem::station::Outgoing;
use meteorgram_recording::{Kind, Recording, WriteOptions};
use std::time::Duration;

enum Source {
    Silence,
    OwnTransmitter,
    Recording { playback: Box<Playback>, silent_samples: u64 },
}

/// A radio for a [`Board`](meteorgram_modem::station::Board). At first it hears nothing.
pub struct BoardRadio {
    kind: Kind,
    mode: Mode,
    rate_hz: f64,
    sliced: bool,
    source: Source,
    last_played: Sample,
    sent: Vec<Sample>,
    failure: Option<Error>,
}

impl BoardRadio {
    /// For the station that `config` describes.
    pub fn new(config: &StationConfig) -> Result<Self, Error> {
        let (receiver, signal) = (config.receiver, config.signal);
        Ok(Self {
            kind: if matches!(signal, RadioSignal::Audio { .. }) { Kind::Audio } else { Kind::Iq },
            mode: Mode::of(receiver.mode(), receiver.bit_rate(), signal.center_hz()),
            rate_hz: config.sample_rate_hz().map_err(ModemError::from)?,
            sliced: receiver.slicer().is_some(),
            source: Source::Silence,
            last_played: [0, 0],
            sent: Vec::new(),
            failure: None,
        })
    }

    /// Lets the board hear its own transmitter.
    pub fn loop_back(&mut self) {
        self.source = Source::OwnTransmitter;
    }

    /// Plays `recording` once, after `delay` on the board's clock.
    pub fn play(&mut self, recording: Recording, delay: Duration) -> Result<(), Error> {
        let stated = Mode::stated_in(&recording).unwrap_or(Mode::usual(recording.signal().kind()));
        let recorded = self.mode.at(stated.center_hz);
        // An FSK demodulator has a filter of its own, and in audio the noise of wide I/Q would fold.
        let wide =
            !self.sliced && (self.kind == Kind::Iq || recording.signal().kind() == Kind::Audio);
        let playback = Playback::new(recording, recorded, self.rate_hz, self.mode.center_hz, wide)?;
        let silent_samples = (delay.as_secs_f64() * self.rate_hz) as u64;
        self.source = Source::Recording { playback: Box::new(playback), silent_samples };
        Ok(())
    }

    /// How to record what the DAC sends. None if the station has a slicer in place of converters.
    pub fn write_options(&self) -> Option<WriteOptions> {
        let mut options = WriteOptions::new(self.rate_hz.round() as u32);
        (options.kind, options.comment) = (Some(self.kind), self.mode.comment(self.kind));
        (!self.sliced).then_some(options)
    }

    /// Takes what the board sends in one sample period, and gives what it hears.
    pub fn exchange(&mut self, outgoing: Outgoing) -> Sample {
        self.sent.extend((outgoing.sample != [0, 0]).then_some(outgoing.sample));
        let played = match &mut self.source {
            Source::Silence => [0, 0],
            Source::OwnTransmitter if self.sliced => return [-i16::from(!outgoing.data), 0],
            Source::OwnTransmitter => outgoing.sample,
            Source::Recording { silent_samples: left @ 1.., .. } => {
                *left -= 1;
                [0, 0]
            }
            Source::Recording { playback, .. } => {
                let played = playback.sample().map_err(|error| self.failure = Some(error));
                played.ok().flatten().unwrap_or_default()
            }
        };
        let last = std::mem::replace(&mut self.last_played, played);
        let [[i, q], [last_i, last_q]] = [played, last].map(|sample| sample.map(i64::from));
        // An FSK slicer says which way the phase turns.
        if self.sliced { [(q * last_i - i * last_q).signum() as i16, 0] } else { played }
    }

    /// What the DAC has sent on the air since the last call, or why the recording stopped.
    pub fn take_sent(&mut self) -> Result<Vec<Sample>, Error> {
        self.failure.take().map_or_else(|| Ok(std::mem::take(&mut self.sent)), Err)
    }
}
