use crate::exit::usage;
use anyhow::Context;
use meteorgram_channel::Channel;
use meteorgram_files::read_text;
use serde::{Deserialize, de::IgnoredAny};
use std::path::{Path, PathBuf};

const FILE_VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 20;

// A simulated channel.
#[derive(clap::Args)]
pub struct ChannelOptions {
    /// A built-in channel
    #[arg(long, value_enum, default_value_t, group = "link", help_heading = "Channel")]
    preset: Preset,
    /// A steady signal in white noise, at this Eb/N0
    #[arg(long, value_name = "DB", allow_negative_numbers = true, group = "link")]
    #[arg(help_heading = "Channel")]
    eb_n0: Option<f64>,
    /// A TOML file with a `[channel]` table
    #[arg(long, value_name = "FILE", group = "link", help_heading = "Channel")]
    settings: Option<PathBuf>,
    /// The noise over the whole sampled band [default: -45]
    #[arg(long, value_name = "DB", allow_negative_numbers = true, help_heading = "Channel")]
    noise_dbfs: Option<f64>,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Preset {
    /// Random under-dense trails, as on the paper's trial link
    #[default]
    ReferenceSky,
    /// No signal arrives
    NoiseOnly,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ChannelFile {
    #[serde(rename = "version")]
    _version: IgnoredAny,
    channel: Channel,
}

fn read(path: &Path) -> anyhow::Result<Channel> {
    let file: ChannelFile = read_text(path, MAX_FILE_BYTES)?.versioned_toml(FILE_VERSION)?;
    let mut channel = file.channel;
    let checked =
        channel.read_gains(path.parent().unwrap_or(path)).and_then(|()| channel.validate());
    checked.map(|()| channel).with_context(|| path.display().to_string())
}

impl ChannelOptions {
    pub fn load(&self) -> anyhow::Result<Channel> {
        let mut channel = match (&self.settings, self.eb_n0, self.preset) {
            (Some(path), ..) => read(path)?,
            (_, Some(eb_n0_db), _) => Channel::steady(eb_n0_db),
            (.., Preset::ReferenceSky) => Channel::reference_sky(),
            (.., Preset::NoiseOnly) => Channel::noise_only(),
        };
        channel.noise_dbfs = self.noise_dbfs.unwrap_or(channel.noise_dbfs);
        channel.validate().map_err(usage)?;
        Ok(channel)
    }
}
