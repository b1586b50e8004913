use super::{AirOptions, units};
use crate::stall::StallWatch;
use anyhow::{anyhow, ensure};
use meteorgram_network::Network;
use meteorgram_recording::{Error, Kind, ReadOptions, Recording, SampleFormat};
use meteorgram_sdr::Mode;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

// A recording, and what the user knows about it. Clap would leave the group of a struct with
// flattened members empty, and then never find an optional one.
#[derive(Clone, clap::Args)]
#[group(args = ["input"])]
pub struct InputOptions {
    /// WAV, FLAC, SigMF or raw samples; - is standard input
    #[arg(value_name = "RECORDING")]
    pub input: PathBuf,
    #[command(flatten)]
    pub layout: LayoutOptions,
}

// What the user knows about a recording.
#[derive(Clone, clap::Args)]
#[group(requires = "input")]
pub struct LayoutOptions {
    /// Raw samples: cf32, cs16, cs8 or cu8 for I/Q; f32, s16 or u8 for audio; or a SigMF datatype
    #[arg(long, help_heading = "Recording")]
    format: Option<SampleFormat>,
    /// Samples a second, such as 48000 or 2.4M
    #[arg(long, value_name = "HZ", value_parser = units::sample_rate, help_heading = "Recording")]
    sample_rate: Option<f64>,
    /// Where the signal is in the recording [default: 0 in I/Q, 1800 in audio]
    #[arg(long, value_name = "HZ", value_parser = units::hertz, allow_hyphen_values = true)]
    #[arg(help_heading = "Recording")]
    center: Option<f64>,
    /// The channel to read, counted from 1; with --iq, that of I
    #[arg(long, value_name = "N", help_heading = "Recording")]
    channel: Option<usize>,
    /// Take two channels, or the values of a raw file in turn, for I and Q
    #[arg(long, help_heading = "Recording")]
    iq: bool,
    /// Take the samples for audio
    #[arg(long, conflicts_with = "iq", help_heading = "Recording")]
    audio: bool,
}

impl InputOptions {
    pub fn is_stdin(&self) -> bool {
        self.input == Path::new("-")
    }

    /// Whether it is samples, where a text file would do as well.
    pub fn is_recording(&self) -> bool {
        let is_toml = self.input.extension().is_some_and(|it| it.eq_ignore_ascii_case("toml"));
        let is_known = || {
            let opened = Recording::open(&self.input, &ReadOptions::default());
            !matches!(opened, Err(Error::UnknownFormat(_) | Error::Io { .. }))
        };
        self.is_stdin()
            || self.layout.format.is_some()
            || (!is_toml && self.input.is_file() && is_known())
    }

    pub fn name(&self) -> String {
        if self.is_stdin() { "standard input".into() } else { self.input.display().to_string() }
    }

    /// Warns while the input gives nothing.
    pub fn watch(&self) -> StallWatch {
        StallWatch::new(self.name())
    }

    /// As [`Self::open`], with a warning if a stream is slow to begin.
    pub fn open_live(&self) -> anyhow::Result<Recording> {
        if self.input.is_file() {
            self.open()
        } else {
            self.watch().during(|| self.open(), Result::is_ok)
        }
    }

    pub fn open(&self) -> anyhow::Result<Recording> {
        let mut options = ReadOptions::default();
        (options.format, options.sample_rate) = (self.layout.format, self.layout.sample_rate);
        options.channel = self.layout.channel;
        options.kind =
            self.layout.iq.then_some(Kind::Iq).or(self.layout.audio.then_some(Kind::Audio));
        let opened = if self.is_stdin() {
            ensure!(
                !io::stdin().is_terminal(),
                "standard input is a terminal; pipe samples into it"
            );
            Recording::from_reader(io::stdin(), &options)
        } else {
            Recording::open(&self.input, &options)
        };
        opened.map_err(|error| self.explain(error))
    }

    /// Names the recording, and the option that would settle the matter.
    pub fn explain(&self, error: Error) -> anyhow::Error {
        let option = match error {
            Error::Io { .. } | Error::BadOption(_) => return error.into(),
            Error::UnknownFormat(_) => " with --format and --sample-rate",
            Error::UnknownRate => " with --sample-rate",
            Error::SeveralChannels(_) => " with --channel",
            _ => "",
        };
        anyhow!("{}: {error}{option}", self.name())
    }

    /// What the recording says of itself, at the centre that the user gave.
    pub fn stated_mode(&self, recording: &Recording) -> Mode {
        let mut mode = Mode::stated_in(recording).unwrap_or(Mode::usual(recording.signal().kind()));
        mode.center_hz = self.layout.center.unwrap_or(mode.center_hz);
        mode
    }

    /// An option comes first, then the network file, then what the recording says of itself.
    pub fn mode(&self, recording: &Recording, air: &AirOptions, network: &Network) -> Mode {
        let mut mode = self.stated_mode(recording);
        if air.network.is_some() || air.profile.is_some() {
            mode = mode.in_air_mode(network.mode());
        }
        if air.network.is_some() || air.bit_rate.is_some() {
            mode.bit_rate = network.bit_rate;
        }
        mode
    }
}
