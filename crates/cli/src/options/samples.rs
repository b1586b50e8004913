use super::{OutputOptions, units};
use crate::exit::usage;
use meteorgram_model::Config;
use meteorgram_network::Network;
use meteorgram_recording::{Kind, SampleFormat, WriteOptions, Writer};
use meteorgram_sdr::{Mode, Transmitter};

// The samples that a transmitter writes.
#[derive(Clone, clap::Args)]
pub struct SampleOptions {
    #[command(flatten)]
    pub output: OutputOptions,
    /// Samples a second, such as 48000 or 2.4M
    #[arg(long, value_name = "HZ", value_parser = units::whole_sample_rate)]
    #[arg(default_value = "48000", help_heading = "Output")]
    pub sample_rate: u32,
    /// Raw or SigMF samples: cf32, cs16, cs8 or cu8 for I/Q; f32, s16 or u8 for audio
    #[arg(long, help_heading = "Output")]
    format: Option<SampleFormat>,
    /// Where to put the signal [default: 0 in I/Q, 1800 in audio]
    #[arg(long, value_name = "HZ", value_parser = units::hertz, allow_hyphen_values = true)]
    #[arg(help_heading = "Output")]
    center: Option<f64>,
    /// Write I/Q, which makes a WAV file stereo
    #[arg(long, help_heading = "Output")]
    iq: bool,
    /// Write audio, also as SigMF
    #[arg(long, conflicts_with = "iq", help_heading = "Output")]
    audio: bool,
}

impl SampleOptions {
    /// Nothing shows in the output until samples are written, and no file until it is finished.
    pub fn create(
        &self,
        network: &Network,
    ) -> anyhow::Result<(Transmitter, Writer<'static>, Mode)> {
        let mut options = WriteOptions::new(self.sample_rate);
        options.format = self.format;
        options.kind = self.iq.then_some(Kind::Iq).or(self.audio.then_some(Kind::Audio));
        let (writer, mode) = self.output.create(options, |kind| {
            let center_hz = self.center.unwrap_or(kind.default_center_hz());
            Mode::of(network.mode(), network.bit_rate, center_hz)
        })?;
        let transmitter = Transmitter::new(writer.kind(), self.sample_rate, mode).map_err(usage)?;
        let clear_hz = f64::from(mode.bit_rate.bits_per_second() * 2 / 3);
        let is_folded = writer.kind() == Kind::Audio && mode.center_hz.abs() < clear_hz;
        if is_folded && !Config::for_mode(mode.air_mode(), mode.bit_rate).tracks_carrier() {
            warning!(
                "this audio folds over at 0 Hz, and the paper receiver may lose it; --center {clear_hz} avoids that"
            );
        }
        Ok((transmitter, writer, mode))
    }
}
