//! Delivery times of a chosen receiver over many skies.

use crate::ModelListener;
use meteorgram_channel::{Channel, ChannelError, Deliveries, Survey};
use meteorgram_model::{Architecture, Config, ConfigError};
use meteorgram_protocol::{AirMode, Profile, Settings};
use serde::Serialize;
use std::fmt;

/// A receiver whose delivery time is measured.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Contender {
    /// The fixed-point combining receiver.
    Standard,
    /// The paper's receiver, in fixed point.
    Paper,
    /// The paper's receiver, ideal and at bit level.
    Textbook,
    /// The fixed-point coded receiver.
    Coded,
}

/// Why delivery times cannot be measured.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum DeliveryError {
    /// The survey or its channel is out of range.
    #[error(transparent)]
    Channel(#[from] ChannelError),
    /// The receiver cannot be built.
    #[error(transparent)]
    Config(#[from] ConfigError),
    /// The receiver would never hear the survey's frames.
    #[error("the receiver and the survey must have the same profile, bit rate and flag")]
    Mismatch,
}

impl Contender {
    /// The fixed-point receiver of `mode`.
    pub const fn of(mode: AirMode) -> Self {
        match mode.parts() {
            (_, true) => Self::Coded,
            (Profile::Standard, _) => Self::Standard,
            (Profile::Paper, _) => Self::Paper,
        }
    }

    /// The mode that it is made for.
    pub const fn mode(self) -> AirMode {
        match self {
            Self::Standard => AirMode::Standard,
            Self::Paper | Self::Textbook => AirMode::Paper,
            Self::Coded => AirMode::Coded,
        }
    }

    /// The profile whose checksum that mode carries.
    pub const fn profile(self) -> Profile {
        self.mode().checksum()
    }

    /// A survey of this receiver's own frames, with `payload_bytes` of INF.
    pub fn survey(self, channel: Channel, payload_bytes: usize) -> Survey {
        let mut survey = Survey::new(channel, self.profile(), payload_bytes);
        survey.set_mode(self.mode());
        survey
    }

    /// Runs `survey` with default settings. `progress` is told how many skies are done.
    pub fn measure(
        self,
        survey: &Survey,
        progress: impl FnMut(usize) + Send,
    ) -> Result<Deliveries, DeliveryError> {
        let settings = Settings::from(survey.flag);
        let architecture = match self {
            Self::Standard => Architecture::Combining,
            Self::Paper => Architecture::Published,
            Self::Coded => Architecture::Coded,
            Self::Textbook if survey.mode() == AirMode::Coded => {
                return Err(DeliveryError::Mismatch);
            }
            Self::Textbook => return Ok(sendable(survey, &settings).run_textbook(progress)?),
        };
        let config = Config::for_mode(survey.mode(), survey.bit_rate);
        measure_model(survey, &config.with_architecture(architecture)?, &settings, progress)
    }
}

impl fmt::Display for Contender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Standard => "standard",
            Self::Paper => "paper",
            Self::Textbook => "textbook",
            Self::Coded => "coded",
        })
    }
}

/// Runs `survey` on any receiver of the golden model.
///
/// Payloads that a sender would refuse are drawn again; this replaces the survey's own veto.
pub fn measure_model(
    survey: &Survey,
    config: &Config,
    settings: &Settings,
    progress: impl FnMut(usize) + Send,
) -> Result<Deliveries, DeliveryError> {
    if (config.mode(), config.bit_rate()) != (survey.mode(), survey.bit_rate)
        || !settings.addresses.flags().contains(&survey.flag)
    {
        return Err(DeliveryError::Mismatch);
    }
    let listener = ModelListener::new(config, settings)?;
    Ok(sendable(survey, settings).run(|| listener.clone(), progress)?)
}

pub(crate) fn sendable(survey: &Survey, settings: &Settings) -> Survey {
    let settings = settings.clone();
    let veto = move |frame: &meteorgram_protocol::Frame| {
        frame.check(settings.addresses.flags(), settings.thresholds).is_err()
    };
    survey.clone().with_veto(veto)
}
