//! Receiving from a recording or a stream of samples.

use super::level::LevelWatch;
use crate::ServiceError;
use crate::{health::Cause, service::Service};
use meteorgram_modem::Engine;
use meteorgram_protocol::Settings;
use meteorgram_recording::Recording;
use meteorgram_sdr::{Decoder, Feed, Heard, Mode};
use std::error::Error;
use std::sync::Arc;

/// Flags further apart than this came by different trails.
const TRAIL_GAP_S: f64 = 2.0;

/// Opens an input, which may wait for a stream's first bytes.
type Open = Box<dyn FnOnce() -> Result<(Recording, Mode), String> + Send>;

/// An input of samples.
pub struct Stream {
    /// What it is called.
    pub name: String,
    /// A file that cannot be opened ends the service. Any later fault, and any of a stream, is an alarm.
    pub is_file: bool,
    /// Gives it, with its mode.
    pub open: Open,
    /// What runs the receiver.
    pub engine: Engine,
    /// What it listens for.
    pub settings: Settings,
}

impl Stream {
    /// Receives until the input ends or the service stops.
    pub(crate) fn run(self, service: &Arc<Service>) -> Result<(), ServiceError> {
        service.expect_samples(!self.is_file);
        let opened = (self.open)().and_then(|(recording, mode)| {
            service.note(format!("{}: {} ({mode})", self.name, recording.info()));
            let decoder = Decoder::new(&self.engine, recording.signal(), mode, &self.settings);
            Ok((decoder.map_err(|error| error.to_string())?, recording))
        });
        let ending = match opened {
            Err(fault) if self.is_file => return Err(ServiceError::Failed(fault)),
            Err(fault) => Err(fault.into()),
            Ok((decoder, recording)) => {
                Receiver { service, decoder, last_flag_s: None }.run(recording)
            }
        };
        service.expect_samples(false);
        if !service.is_stopping() {
            let fate = ending
                .map_or_else(|fault| format!("has failed ({fault})"), |()| "has ended".into());
            service.alarm(
                Cause::Input,
                Some(format!("{} {fate}, so no more alerts can arrive", self.name)),
            );
        }
        Ok(())
    }
}

struct Receiver<'a> {
    service: &'a Arc<Service>,
    decoder: Decoder,
    last_flag_s: Option<f64>,
}

impl Receiver<'_> {
    fn run(&mut self, recording: Recording) -> Result<(), Box<dyn Error>> {
        let (service, mut level) =
            (self.service, LevelWatch::new(recording.signal().sample_rate()));
        let mut feed = Feed::new(recording, service.stop_flag())?;
        let ending = loop {
            let block = match feed.read() {
                Ok(Some(block)) => block,
                ending => break ending.map(drop),
            };
            level.push(block);
            let heard = self.decoder.push(block)?.collect();
            self.deliver(heard);
            service.expect_samples(true);
            service.alarm(
                Cause::Clipping,
                level.clips().then(|| "the input clips; lower the radio's gain".into()),
            );
            service.alarm(
                Cause::Silence,
                level.is_silent().then(|| "the input is silent; is the radio on?".into()),
            );
            feed.take_warnings().iter().for_each(|warning| service.warn(warning.to_string()));
        };
        let heard = self.decoder.flush()?.collect();
        self.deliver(heard);
        Ok(ending?)
    }

    fn deliver(&mut self, heard: Vec<Heard>) {
        let mut trails = 0;
        for heard in heard {
            match heard {
                Heard::Message(it) => self.service.take(it.flag, &it.body, it.arrival()),
                Heard::Flag(time_s) => {
                    let last_s = self.last_flag_s.replace(time_s);
                    trails += u32::from(last_s.is_none_or(|last_s| time_s - last_s > TRAIL_GAP_S));
                }
                _ => {}
            }
        }
        self.service.listened(trails);
        for notice in self.decoder.take_notices() {
            if let meteorgram_sdr::Notice::Found(center_hz) = notice {
                self.service.note(format!(
                    "found the signal off its centre; --center {center_hz} starts there"
                ));
            }
        }
    }
}
