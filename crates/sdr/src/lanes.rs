//! The receivers that one band needs: one, or for the `paper` profile one for each polarity.

use crate::polarity::PolarityGuard;
use crate::{Error, Mode};
use meteorgram_model::{Event, Sample};
use meteorgram_modem::{Engine, Receiver};
use meteorgram_protocol::Settings;

/// What all receivers of a decoder are built from.
#[derive(Clone)]
pub struct Setup {
    pub engine: Engine,
    pub mode: Mode,
    pub settings: Settings,
}

impl Setup {
    /// Whether each receiver takes the mirror image.
    pub fn polarities(&self) -> &'static [bool] {
        if self.mode.config().tracks_carrier() { &[false] } else { &[false, true] }
    }
}

/// A flag, a message or a repeat.
pub struct LaneEvent {
    pub event: Event,
    pub mirrored: bool,
    /// The number of the sample that caused it, and of that which caused the lane's latest flag.
    pub position: u64,
    pub last_flag: u64,
}

struct Lane {
    receiver: Receiver,
    mirrored: bool,
    guard: Option<PolarityGuard>,
    last_flag: u64,
}

pub struct Lanes {
    lanes: Vec<Lane>,
    flush_samples: usize,
    position: u64,
}

impl Lanes {
    pub fn new(setup: &Setup) -> Result<Self, Error> {
        let (config, polarities) = (setup.mode.config(), setup.polarities());
        let lane = |&mirrored: &bool| {
            let receiver = Receiver::new(&setup.engine, &config, &setup.settings)?;
            let guard = (polarities.len() > 1).then(PolarityGuard::default);
            Ok(Lane { receiver, mirrored, guard, last_flag: 0 })
        };
        let lanes = polarities.iter().map(lane).collect::<Result<_, Error>>()?;
        Ok(Self { lanes, flush_samples: config.flush_samples(), position: 0 })
    }

    /// Gives the events in order of time. It may leave `samples` mirrored.
    pub fn push(&mut self, samples: &mut [Sample]) -> Result<Vec<LaneEvent>, Error> {
        let mut events = Vec::new();
        for Lane { receiver, mirrored, guard, last_flag } in &mut self.lanes {
            if *mirrored {
                mirror(samples);
            }
            receiver.push(samples, |offset, event| {
                // Nearly all events are symbols, and moving one costs more than deciding it did.
                if let Event::Symbol(symbol) = event {
                    return guard.iter_mut().for_each(|guard| guard.take_symbol(symbol));
                }
                let event = match guard {
                    Some(guard) => guard.review(event),
                    None => Some(event),
                };
                let position = self.position + offset as u64;
                if let Some(event @ (Event::Flag(_) | Event::Message(_) | Event::Repeat)) = event {
                    if let Event::Flag(_) = event {
                        *last_flag = position;
                    }
                    let (mirrored, last_flag) = (*mirrored, *last_flag);
                    events.push(LaneEvent { event, mirrored, position, last_flag });
                }
            })?;
        }
        self.position += samples.len() as u64;
        events.sort_by_key(|event| event.position);
        Ok(events)
    }

    /// Brings out what the receivers still hold.
    pub fn flush(&mut self) -> Result<Vec<LaneEvent>, Error> {
        self.push(&mut vec![[0; 2]; self.flush_samples])
    }
}

/// Inverts the spectrum.
pub fn mirror(samples: &mut [Sample]) {
    samples.iter_mut().for_each(|[_, q]| *q = q.saturating_neg());
}
