//! The whole receiver: samples in, events out.

use super::coded::CodedReceiver;
use super::combining::Combining;
use super::demodulator::Demodulator;
use super::paper::PaperReceiver;
use super::parameters::{CHANNEL_TAPS, SLICED_VALUE, TRIGGER_STRIDE};
use crate::{Architecture, Config, ConfigError, Event, Level, Sample};
use meteorgram_protocol::Settings;

#[derive(Clone, Debug)]
enum Chain {
    Combining(Box<(Demodulator<TRIGGER_STRIDE>, Combining)>),
    Paper(Box<(Demodulator<1>, PaperReceiver)>),
    Sliced(Box<PaperReceiver>),
    Coded(Box<CodedReceiver>),
}

/// The golden model of a receiver, as after reset.
#[derive(Clone, Debug)]
pub struct Receiver(Chain);

impl Receiver {
    /// Builds the receiver that `config` describes.
    pub fn new(config: &Config, settings: &Settings) -> Result<Self, ConfigError> {
        config.check_addresses(settings.addresses.flags().len())?;
        Ok(Self(match config.architecture() {
            Architecture::Combining => Chain::Combining(Box::new((
                Demodulator::default(),
                Combining::new(config, settings),
            ))),
            Architecture::Published => Chain::Paper(Box::new((
                Demodulator::default(),
                PaperReceiver::new(config, settings),
            ))),
            Architecture::Sliced(_) => {
                Chain::Sliced(Box::new(PaperReceiver::new(config, settings)))
            }
            Architecture::Coded => Chain::Coded(Box::new(CodedReceiver::new(config, settings))),
        }))
    }

    /// Takes samples at [`Config::sample_rate_hz`], and gives each event with the position in
    /// `samples` of the one that caused it.
    pub fn push(&mut self, samples: &[Sample], mut emit: impl FnMut(usize, Event)) {
        self.run(samples, &mut emit);
    }

    /// Not generic, so that it is compiled once and optimized, whatever its caller's profile.
    fn run(&mut self, samples: &[Sample], emit: &mut dyn FnMut(usize, Event)) {
        for (position, &sample) in samples.iter().enumerate() {
            let emit = &mut |event| emit(position, event);
            match &mut self.0 {
                Chain::Combining(chain) => {
                    let (demodulator, combining) = &mut **chain;
                    if let Some(product) = demodulator.push(sample) {
                        combining.push(product, demodulator.history(), emit);
                    }
                }
                Chain::Paper(chain) => {
                    let (demodulator, paper) = &mut **chain;
                    if let Some(product) = demodulator.push(sample) {
                        let history = demodulator.history();
                        let level =
                            history.level_at(history.cursor().wrapping_sub(CHANNEL_TAPS.len()));
                        paper.push(product.im, level, emit);
                    }
                }
                Chain::Sliced(paper) => {
                    let value = if sample[0] >= 0 { SLICED_VALUE } else { -SLICED_VALUE };
                    paper.push(value, Level::default(), emit);
                }
                Chain::Coded(coded) => coded.push(sample, emit),
            }
        }
    }
}
