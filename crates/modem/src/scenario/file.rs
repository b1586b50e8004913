//! The scenario file: its keys, and the checks that turn it into a [`Scenario`].

use super::description::{DEFAULT_CLOCK_HZ, Scenario, Signal, paper_beside};
use super::message::MessageKeys;
use meteorgram_channel::{Air, Channel, Transmission};
use meteorgram_files::{FileError, TextFile, read_text};
use meteorgram_model::{Architecture, Config, Subclocks};
use meteorgram_protocol::{
    Addresses, AirMode, BitRate, Flag, Frame, LockRule, Profile, Settings, SettingsError,
    Thresholds,
};
use serde::{Deserialize, de::IgnoredAny};
use std::fmt::Display;
use std::ops::RangeInclusive;
use std::path::Path;
use toml::Spanned;

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;
const MAX_DURATION_S: f64 = 3600.0;

/// What a command line puts over a scenario file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Overrides {
    /// Replaces `profile`.
    pub profile: Option<Profile>,
    /// The same for any mode. It comes before `profile`.
    pub mode: Option<AirMode>,
    /// Replaces `bit_rate`.
    pub bit_rate: Option<BitRate>,
    /// Replaces `receiver.flags`.
    pub addresses: Option<Addresses>,
    /// Replaces `seed`.
    pub seed: Option<u64>,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Keys {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    profile: AirMode,
    bit_rate: BitRate,
    seed: u64,
    duration_s: Option<Spanned<f64>>,
    lead_in_s: Option<Spanned<f64>>,
    messages: Vec<Spanned<MessageKeys>>,
    channel: Channel,
    receiver: ReceiverKeys,
}

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct ReceiverKeys {
    architecture: Option<Spanned<ArchitectureName>>,
    subclocks: Option<Spanned<usize>>,
    clock_mhz: Option<Spanned<f64>>,
    flags: Option<Spanned<Vec<Flag>>>,
    start_threshold: Option<Spanned<i64>>,
    end_threshold: Option<Spanned<i64>>,
    lock_rule: LockRule,
    lock_threshold: Option<u8>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
enum ArchitectureName {
    Combining,
    #[serde(alias = "paper")]
    Published,
    Sliced,
    /// The profile's own receiver, with the paper's beside it.
    Both,
}

impl Scenario {
    /// Reads a scenario file. The files that it names are relative to its folder.
    pub fn load(path: &Path, overrides: &Overrides) -> Result<Self, FileError> {
        let file = read_text(path, MAX_FILE_BYTES)?;
        Loader { file, overrides }.scenario(path.parent().unwrap_or(path))
    }

    /// Reads [`Scenario::BUILT_IN`].
    pub fn built_in(overrides: &Overrides) -> Result<Self, FileError> {
        let name = Path::new("the built-in scenario");
        let file = TextFile::from_bytes(name, Self::BUILT_IN.as_bytes())?;
        Loader { file, overrides }.scenario(Path::new(""))
    }
}

struct Loader<'a> {
    file: TextFile,
    overrides: &'a Overrides,
}

impl Loader<'_> {
    fn error<T>(&self, place: &Spanned<T>, cause: impl Display) -> FileError {
        self.file.error_at(place.span().start, cause)
    }

    fn within(
        &self,
        key: &Option<Spanned<f64>>,
        range: RangeInclusive<f64>,
    ) -> Result<Option<f64>, FileError> {
        match key {
            Some(key) if !range.contains(key.get_ref()) => {
                Err(self
                    .error(key, format!("it must be from {} to {}", range.start(), range.end())))
            }
            _ => Ok(key.as_ref().map(|key| *key.get_ref())),
        }
    }

    fn scenario(&self, folder: &Path) -> Result<Scenario, FileError> {
        let keys: Keys = self.file.versioned_toml(VERSION)?;
        let (config, settings) = (self.config(&keys)?, self.settings(&keys.receiver)?);
        let (frames, transmission) = self.sender(&keys, &config, settings.addresses.flags()[0])?;
        let duration_s = self.within(&keys.duration_s, 0.001..=MAX_DURATION_S)?;
        let clock_mhz = self.within(&keys.receiver.clock_mhz, 1.0..=200.0)?;

        // The last copy needs time to cross the channel, and the receiver time to read it.
        let run_out_s = 0.1 + config.flush_samples() as f64 / f64::from(config.sample_rate_hz());
        let until_sent = transmission.duration_s().map(|sent_s| sent_s + run_out_s);
        let duration_s = duration_s.or(until_sent).filter(|&it| it <= MAX_DURATION_S);
        let duration_s = duration_s.ok_or_else(|| {
            self.file.error(format!(
                "the sender does not stop within {MAX_DURATION_S} s; set duration_s at the top of the file, or the copies of each message"
            ))
        })?;

        let (mut channel, seed) = (keys.channel, self.overrides.seed.unwrap_or(keys.seed));
        let checked = channel.read_gains(folder).and_then(|()| {
            Air::new(&channel, &transmission, config.sample_rate_hz().into(), seed).map(drop)
        });
        checked.map_err(|error| self.file.error(format!("in [channel], {error}")))?;
        let clock_hz = clock_mhz.map_or(DEFAULT_CLOCK_HZ, |mhz| (mhz * 1e6).round() as u32);
        let signal = Signal::Sent { transmission, channel: Box::new(channel), seed };
        let name = keys.receiver.architecture.map(Spanned::into_inner);
        let beside = paper_beside(&config).filter(|_| name == Some(ArchitectureName::Both));
        Ok(Scenario { duration_s, frames, signal, config, beside, settings, clock_hz })
    }

    fn config(&self, keys: &Keys) -> Result<Config, FileError> {
        let config = Config::for_mode(
            self.overrides
                .mode
                .or(self.overrides.profile.map(AirMode::from))
                .unwrap_or(keys.profile),
            self.overrides.bit_rate.unwrap_or(keys.bit_rate),
        );
        let name = keys.receiver.architecture.as_ref();
        let subclocks = match &keys.receiver.subclocks {
            None => Subclocks::default(),
            Some(key) if name.is_some_and(|name| *name.get_ref() == ArchitectureName::Sliced) => {
                Subclocks::new(*key.get_ref()).map_err(|error| self.error(key, error))?
            }
            Some(key) => return Err(self.error(key, "only architecture = \"sliced\" takes it")),
        };
        let Some(name) = name else { return Ok(config) };
        if config.mode() == AirMode::Coded && *name.get_ref() != ArchitectureName::Both {
            return Err(
                self.error(name, "the coded profile has one receiver, and takes no architecture")
            );
        }
        let architecture = match name.get_ref() {
            ArchitectureName::Combining => Architecture::Combining,
            ArchitectureName::Published => Architecture::Published,
            ArchitectureName::Both => config.architecture(),
            ArchitectureName::Sliced => Architecture::Sliced(subclocks),
        };
        config.with_architecture(architecture).map_err(|error| self.error(name, error))
    }

    fn settings(&self, keys: &ReceiverKeys) -> Result<Settings, FileError> {
        let listed = keys
            .flags
            .as_ref()
            .map(|flags| Addresses::new(flags.get_ref()).map_err(|error| self.error(flags, error)));
        let addresses = self.overrides.addresses.clone().or(listed.transpose()?);
        let mut settings = Settings::from(addresses.unwrap_or_default());

        let value = |key: &Option<Spanned<i64>>, default: i8| {
            key.as_ref().map_or((default.into(), 0), |key| (*key.get_ref(), key.span().start))
        };
        let (start, start_at) = value(&keys.start_threshold, settings.thresholds.start());
        let (end, end_at) = value(&keys.end_threshold, settings.thresholds.end());
        settings.thresholds = Thresholds::new(start, end).map_err(|error| {
            let is_end = matches!(error, SettingsError::EndThreshold(_));
            self.file.error_at(if is_end { end_at } else { start_at }, error)
        })?;
        settings.lock_rule = keys.lock_rule;
        settings.lock_threshold = keys.lock_threshold.unwrap_or(settings.lock_threshold);
        Ok(settings)
    }

    /// A message goes to `first_flag` unless it names another.
    fn sender(
        &self,
        keys: &Keys,
        config: &Config,
        first_flag: Flag,
    ) -> Result<(Vec<(f64, Frame)>, Transmission), FileError> {
        let lead_in_s = self.within(&keys.lead_in_s, 0.0..=MAX_DURATION_S)?.unwrap_or(0.0);
        let (mut frames, mut sent) = (Vec::new(), None::<Transmission>);
        for (index, message) in keys.messages.iter().enumerate() {
            let error =
                |cause: &str| self.error(message, format!("message {}: {cause}", index + 1));
            let frame = message.get_ref().frame(config, first_flag).map_err(|it| error(&it))?;
            let start_s = sent.as_ref().map_or(Some(lead_in_s), Transmission::duration_s);
            let start_s = start_s.ok_or_else(|| {
                error("it follows one that repeats without end; give that one a number of copies")
            })?;
            frames.push((start_s, frame.clone()));
            sent = Some(match (sent, message.get_ref().copies) {
                (_, Some(0)) => return Err(error("copies must be 1 or more")),
                (None, Some(copies)) => Transmission::copies(frame, copies).with_lead_in(lead_in_s),
                (None, None) => Transmission::endless(frame).with_lead_in(lead_in_s),
                (Some(sent), Some(copies)) => sent.then_copies(frame, copies),
                (Some(sent), None) => sent.then_endless(frame),
            });
        }
        let none = || self.file.error("it has no message; add [[messages]] with text = \"...\"");
        Ok((frames, sent.ok_or_else(none)?))
    }
}
