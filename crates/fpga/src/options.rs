//! What a user may choose about a station or a core.

use crate::FpgaError;
use meteorgram_model::{Architecture, Code, Config, ReceiverChoice, Subclocks};
use meteorgram_protocol::{AirMode, BitRate, Profile, Settings};
use std::time::Duration;
use std::{fmt, str::FromStr};
use strum::VariantArray;

/// The choice that `text` names, in any letter case and with `_` for `-`.
fn choice<T: VariantArray + Copy + fmt::Display>(noun: &str, text: &str) -> Result<T, FpgaError> {
    let name = text.trim().to_ascii_lowercase().replace('_', "-");
    T::VARIANTS.iter().copied().find(|choice| choice.to_string() == name).ok_or_else(|| {
        let names: Vec<String> = T::VARIANTS.iter().map(T::to_string).collect();
        FpgaError::Options(format!("the {noun} must be one of {}", names.join(", ")))
    })
}

/// The receivers. Those of repeated frames come first, the best first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum ReceiverKind {
    /// Adds up soft fragments from every trail.
    Combining,
    /// The paper's, on samples.
    Published,
    /// The paper's, on bits from an external FSK demodulator.
    Sliced,
    /// That of the `coded` profile.
    Coded,
}

impl ReceiverKind {
    /// Every one of them.
    pub const ALL: &[Self] = Self::VARIANTS;
}

impl FromStr for ReceiverKind {
    type Err = FpgaError;

    fn from_str(text: &str) -> Result<Self, FpgaError> {
        if text.trim().eq_ignore_ascii_case("paper") {
            return Ok(Self::Published);
        }
        choice("receiver", text)
    }
}

/// What the converters are wired to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum RadioKind {
    /// A quadrature mixer: I on the left channel and Q on the right.
    Iq,
    /// An SSB radio's audio, on the left channel.
    Audio,
}

impl RadioKind {
    /// Every one of them.
    pub const ALL: &[Self] = Self::VARIANTS;
}

impl FromStr for RadioKind {
    type Err = FpgaError;

    fn from_str(text: &str) -> Result<Self, FpgaError> {
        choice("radio", text)
    }
}

/// A block that is emitted alone, for another design.
#[derive(Clone, Copy, Debug, PartialEq, Eq, strum::Display, VariantArray)]
#[strum(serialize_all = "kebab-case")]
#[non_exhaustive]
pub enum CoreKind {
    /// Samples in, messages out.
    Receiver,
    /// Messages in, samples out.
    Transmitter,
    /// The paper's 32-bit programmable matched filter.
    MatchedFilter,
    /// The paper's subclock synchronizer.
    Synchronizer,
    /// The paper's majority voter.
    Voter,
    /// A converter's samples in, a receiver's out.
    FrontEnd,
    /// The port to an ADC and a DAC.
    #[strum(serialize = "i2s")]
    I2s,
    /// The Viterbi decoder.
    Viterbi,
}

impl CoreKind {
    /// Every one of them.
    pub const ALL: &[Self] = Self::VARIANTS;
}

impl FromStr for CoreKind {
    type Err = FpgaError;

    fn from_str(text: &str) -> Result<Self, FpgaError> {
        choice("core", text)
    }
}

/// Choices for a station or a core. What is left open gets the most that fits, or the usual value.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Options {
    /// The checksum; for a station with several receivers, the one after reset.
    pub profile: Profile,
    is_coded: bool,
    /// The bit rate.
    pub bit_rate: BitRate,
    /// A station's settings at power-up, or those of a core's test bench.
    pub settings: Settings,
    /// Which receiver. Left open, a station gets every one that fits.
    pub receiver: Option<ReceiverKind>,
    /// The receivers that a station holds beside `receiver`. Each then serves its own profile.
    pub more_receivers: Vec<ReceiverKind>,
    /// N, for the sliced receiver and the synchronizer.
    pub subclocks: Option<usize>,
    /// How many addresses the receiver has room for.
    pub addresses: Option<usize>,
    /// What a station's converters are wired to.
    pub radio: Option<RadioKind>,
    /// The signal's centre in the samples.
    pub center_hz: Option<f64>,
    /// The clock of the I2S core.
    pub clock_hz: Option<u32>,
    /// The rate of the transmitter core's samples, or of the front end's input.
    pub sample_rate_hz: Option<f64>,
    /// Whether a station can send.
    pub transmitter: Option<bool>,
    /// Whether a station takes commands from its host. Without, it only reports messages.
    pub commands: Option<bool>,
    /// The speed of a station's serial port.
    pub baud: Option<u32>,
    /// How long a station's key line is up before the signal.
    pub key_lead: Option<Duration>,
    /// And after it.
    pub key_tail: Option<Duration>,
    /// The code of the Viterbi core.
    pub code: Option<Code>,
    /// Whether a station also works without a host, from an image in its flash.
    pub standalone: bool,
}

impl Options {
    /// The mode that a core is for, or a station after reset.
    pub const fn mode(&self) -> AirMode {
        AirMode::of(self.profile, self.is_coded)
    }

    /// Chooses any mode, and sets `profile` to its checksum.
    pub const fn set_mode(&mut self, mode: AirMode) {
        (self.profile, self.is_coded) = mode.parts();
    }

    /// The same mode and bit rate, with all else left open.
    pub(crate) fn left_open(&self) -> Self {
        Self {
            profile: self.profile,
            is_coded: self.is_coded,
            bit_rate: self.bit_rate,
            ..Self::default()
        }
    }

    /// The receivers that these options allow, the best first.
    pub(crate) fn receivers(&self) -> &[ReceiverKind] {
        match (&self.receiver, self.subclocks, self.mode().parts()) {
            (Some(receiver), ..) => std::slice::from_ref(receiver),
            (None, _, (_, true)) => &[ReceiverKind::Coded],
            (None, Some(_), _) => &[ReceiverKind::Sliced],
            (None, None, (Profile::Paper, _)) => &[ReceiverKind::Published, ReceiverKind::Sliced],
            (None, None, (Profile::Standard, _)) => {
                &[ReceiverKind::Combining, ReceiverKind::Published, ReceiverKind::Sliced]
            }
        }
    }

    /// The usual receiver of every mode, with room for `addresses`.
    pub(crate) fn usual_receivers(&self, addresses: usize) -> Result<Vec<Config>, FpgaError> {
        let usual = |&mode| Ok(Config::for_mode(mode, self.bit_rate).with_addresses(addresses)?);
        AirMode::ALL.iter().map(usual).collect()
    }

    pub(crate) fn checked_subclocks(&self) -> Result<Subclocks, FpgaError> {
        Ok(self.subclocks.map_or(Ok(Subclocks::default()), Subclocks::new)?)
    }

    pub(crate) fn config(&self, kind: ReceiverKind, addresses: usize) -> Result<Config, FpgaError> {
        let (subclocks, mode) = (self.checked_subclocks()?, self.mode());
        if (kind == ReceiverKind::Coded) != (mode == AirMode::Coded) {
            let advice =
                if mode == AirMode::Coded { "--receiver coded" } else { "--profile coded" };
            return Err(FpgaError::Options(format!(
                "the {kind} receiver cannot receive the {mode} profile; did you mean {advice}?"
            )));
        }
        let architecture = match kind {
            ReceiverKind::Sliced => Architecture::Sliced(subclocks),
            _ if subclocks != Subclocks::default() => {
                return Err(FpgaError::Options(format!(
                    "the {kind} receiver takes 4 samples a bit; other --subclocks need --receiver sliced"
                )));
            }
            ReceiverKind::Combining => Architecture::Combining,
            ReceiverKind::Published => Architecture::Published,
            ReceiverKind::Coded => Architecture::Coded,
        };
        let config = Config::new(self.profile, self.bit_rate).with_architecture(architecture)?;
        let config = config.with_addresses(addresses)?;
        config.check_addresses(self.settings.addresses.flags().len())?;
        Ok(config)
    }

    /// Refuses any option that is set and not among `allowed`, since `subject` would ignore it.
    pub(crate) fn allow_only(&self, subject: &str, allowed: &[&str]) -> Result<(), FpgaError> {
        let options = [
            ("--receiver", self.receiver.is_some()),
            ("a list of receivers", !self.more_receivers.is_empty()),
            ("--subclocks", self.subclocks.is_some()),
            ("--addresses", self.addresses.is_some()),
            ("--radio", self.radio.is_some()),
            ("--center", self.center_hz.is_some()),
            ("--sample-rate", self.sample_rate_hz.is_some()),
            ("--clock", self.clock_hz.is_some()),
            ("--transmitter", self.transmitter == Some(true)),
            ("--no-transmitter", self.transmitter == Some(false)),
            ("--commands", self.commands == Some(true)),
            ("--no-commands", self.commands == Some(false)),
            ("--baud", self.baud.is_some()),
            ("--key-lead", self.key_lead.is_some()),
            ("--key-tail", self.key_tail.is_some()),
            ("--standalone", self.standalone),
            ("--generators", self.code.is_some()),
        ];
        match options.iter().find(|(name, set)| *set && !allowed.contains(name)) {
            Some((name, _)) => {
                Err(FpgaError::Options(format!("{name} does not apply to {subject}")))
            }
            None => Ok(()),
        }
    }

    /// The options that give the profile, the bit rate and the settings, where they are unusual.
    pub(crate) fn network_arguments(&self) -> String {
        let (settings, usual) = (&self.settings, Settings::default());
        let mut words = format!(" --profile {} --bit-rate {}", self.mode(), self.bit_rate);
        if settings.addresses != usual.addresses {
            words.extend(settings.addresses.flags().iter().map(|flag| format!(" --flag {flag}")));
        }
        if settings.thresholds != usual.thresholds {
            let (start, end) = (settings.thresholds.start(), settings.thresholds.end());
            words += &format!(" --start-threshold {start} --end-threshold {end}");
        }
        if settings.lock_rule != usual.lock_rule {
            words += &format!(" --lock-rule {}", settings.lock_rule);
        }
        if settings.lock_threshold != usual.lock_threshold {
            words += &format!(" --lock-threshold {}", settings.lock_threshold);
        }
        words
    }
}

impl ReceiverKind {
    /// The kind that `config` describes.
    pub fn of(config: &Config) -> Self {
        match config.choice() {
            ReceiverChoice::Combining => Self::Combining,
            ReceiverChoice::Paper => Self::Published,
            ReceiverChoice::Sliced(_) => Self::Sliced,
            ReceiverChoice::Coded => Self::Coded,
        }
    }
}

/// The options that give this receiver.
pub(crate) fn receiver_arguments(config: &Config) -> String {
    let kind = ReceiverKind::of(config);
    let subclocks =
        config.slicer().map(|n| format!(" --subclocks {}", n.get())).unwrap_or_default();
    format!(" --receiver {kind}{subclocks} --addresses {}", config.addresses())
}
