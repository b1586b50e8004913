//! The golden model as a receiver under test.

use meteorgram_channel::Listener;
use meteorgram_model::parameters::SAMPLES_PER_BIT;
use meteorgram_model::{Config, ConfigError, Event, Receiver, Sample};
use meteorgram_protocol::{Body, Settings};

/// Any receiver of the golden model, fed with I/Q at 4 samples a bit.
///
/// A receiver built for sliced bits gets them from a plain limiter-discriminator.
#[derive(Clone, Debug)]
pub struct ModelListener {
    receiver: Receiver,
    slicer: Option<Slicer>,
}

impl ModelListener {
    /// The receiver that `config` describes, as after reset.
    pub fn new(config: &Config, settings: &Settings) -> Result<Self, ConfigError> {
        let slicer = config
            .slicer()
            .map(|subclocks| Slicer { subclocks: subclocks.get(), ..Slicer::default() });
        Ok(Self { receiver: Receiver::new(config, settings)?, slicer })
    }

    /// Takes any number of samples, and gives every event that they cause.
    pub fn push(&mut self, samples: &[Sample], mut emit: impl FnMut(Event)) {
        let sliced = self.slicer.as_mut().map(|slicer| slicer.slice(samples));
        self.receiver.push(sliced.as_deref().unwrap_or(samples), |_, event| emit(event));
    }
}

impl Listener for ModelListener {
    fn hear(&mut self, samples: &[Sample]) -> Vec<Body> {
        let mut bodies = Vec::new();
        self.push(samples, |event| {
            if let Event::Message(delivery) = event {
                bodies.push(delivery.body);
            }
        });
        bodies
    }
}

/// Stands for an outside FSK radio: a filter one bit long, a discriminator and a comparator.
#[derive(Clone, Debug, Default)]
struct Slicer {
    subclocks: usize,
    recent: [Sample; SAMPLES_PER_BIT],
    filtered: [f64; 2],
    frequency: f64,
    /// The next output's place after the previous sample, in 1/`subclocks` of a sample.
    due: usize,
}

impl Slicer {
    fn slice(&mut self, samples: &[Sample]) -> Vec<Sample> {
        let mut sliced = Vec::new();
        for &sample in samples {
            self.recent.rotate_left(1);
            self.recent[0] = sample;
            let now = [0, 1].map(|part| self.recent.iter().map(|it| f64::from(it[part])).sum());
            let then = std::mem::replace(&mut self.filtered, now);
            let before = self.frequency;
            self.frequency = now[1] * then[0] - now[0] * then[1];
            while self.due < self.subclocks {
                let share = self.due as f64 / self.subclocks as f64;
                let is_high = before + share * (self.frequency - before) >= 0.0;
                sliced.push([if is_high { 1 } else { -1 }, 0]);
                self.due += SAMPLES_PER_BIT;
            }
            self.due -= self.subclocks;
        }
        sliced
    }
}
