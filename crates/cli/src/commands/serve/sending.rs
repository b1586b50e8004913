//! The options with which `serve` sends.

use crate::exit::usage;
use crate::options::{KeyOptions, language, units};
use anyhow::ensure;
use meteorgram_network::{Compression, Network, PadRole};
use meteorgram_protocol::{cap::Language, serial::KeyTimes};
use meteorgram_recording::{SampleFormat, WriteOptions};
use meteorgram_sdr::{Mode, Transmitter};
use meteorgram_service::{LONGEST_TURN, Player, Sending};
use meteorgram_study::plan::Request;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::time::Duration;

const SOUND_CARD: &str = "Sound card";
const SENDING: &str = "Sending";

#[derive(clap::Args)]
pub struct PlayerOptions {
    /// Send through this shell command, such as 'aplay -q'. It gets each turn as WAV on its input
    #[arg(long, value_name = "COMMAND", group = "radio", help_heading = "Radio")]
    play: Option<OsString>,
    /// Key the radio through Hamlib's rigctld at this address, such as 127.0.0.1:4532
    #[arg(long, value_name = "HOST:PORT", requires = "play", help_heading = SOUND_CARD)]
    rigctld: Option<String>,
    /// The samples a second that the player gets
    #[arg(long, value_name = "HZ", default_value = "48000", help_heading = SOUND_CARD)]
    #[arg(value_parser = units::whole_sample_rate)]
    play_rate: u32,
    /// Give it raw samples in place of WAV: s16, f32 or u8 for audio; cf32, cs16, cs8 or cu8 for I/Q
    #[arg(long, value_name = "FORMAT", requires = "play", help_heading = SOUND_CARD)]
    play_format: Option<SampleFormat>,
    /// Where to put the signal [default: 0 in I/Q, 1800 in audio]
    #[arg(long, value_name = "HZ", value_parser = units::hertz, allow_hyphen_values = true)]
    #[arg(requires = "play", help_heading = SOUND_CARD)]
    play_center: Option<f64>,
    #[command(flatten)]
    key: KeyOptions,
}

impl PlayerOptions {
    pub fn player(&self, network: &Network) -> anyhow::Result<Option<Player>> {
        let Some(command) = self.play.clone() else {
            let has_key_times = self.key.key_lead.or(self.key.key_tail).is_some();
            ensure!(!has_key_times, usage("key times need --play; a station has its own"));
            return Ok(None);
        };
        let mut options = WriteOptions::new(self.play_rate);
        options.format = self.play_format;
        let kind = options.kind_for(None::<&Path>);
        let mode = Mode::of(
            network.mode(),
            network.bit_rate,
            self.play_center.unwrap_or(kind.default_center_hz()),
        );
        options.comment = mode.comment(kind);
        Ok(Some(Player {
            command,
            options,
            transmitter: Transmitter::new(kind, self.play_rate, mode).map_err(usage)?,
            rigctld: self.rigctld.clone(),
            lead: self.key.key_lead.unwrap_or(KeyTimes::USUAL_LEAD),
            tail: self.key.key_tail.unwrap_or(KeyTimes::USUAL_TAIL),
        }))
    }
}

#[derive(clap::Args)]
pub struct QueueOptions {
    /// Send the CAP files that are put in this folder
    #[arg(long, value_name = "DIR", help_heading = SENDING)]
    drop_dir: Option<PathBuf>,
    /// Send a heartbeat every so many seconds
    #[arg(long, value_name = "S", value_parser = units::duration, help_heading = SENDING)]
    heartbeat: Option<Duration>,
    /// The address of heartbeats, dropped files and alerts that name none [default: the only one]
    #[arg(long, value_name = "FLAG", help_heading = SENDING)]
    to: Option<String>,
    /// Protect every alert with this pad: a name in the network file, or a .send.pad file
    #[arg(long, value_name = "PAD", help_heading = SENDING)]
    send_pad: Option<PathBuf>,
    /// The link file whose plan sets the length of a turn [default: the paper's trial link]
    #[arg(long, value_name = "FILE", help_heading = SENDING)]
    link: Option<PathBuf>,
    /// The seconds of a turn, up to 3600, in place of the plan's
    #[arg(long, value_name = "S", value_parser = units::duration, help_heading = SENDING)]
    turn: Option<Duration>,
    /// The seconds for which an alert without an expiry is sent
    #[arg(long, value_name = "S", default_value = "3600", value_parser = units::duration)]
    #[arg(help_heading = SENDING)]
    lifetime: Duration,
    /// The language to take from a CAP alert, where it has that [default: its first]
    #[arg(long, value_name = "TAG", value_parser = language, help_heading = SENDING)]
    language: Option<Language>,
    /// Add a CAP alert's instruction, as far as room is left
    #[arg(long, help_heading = SENDING)]
    instruction: bool,
    /// Compress texts, as the coded profile does by itself. Older receivers cannot read them
    #[arg(long, help_heading = SENDING)]
    compress: bool,
}

impl QueueOptions {
    pub fn needs_transmitter(&self) -> bool {
        self.drop_dir.is_some() || self.heartbeat.is_some() || self.send_pad.is_some()
    }

    /// Checks the address and the pad now, so that no fault is first found when an alert must go.
    pub fn sending(&self, network: &mut Network) -> anyhow::Result<Sending> {
        ensure!(
            self.turn <= Some(LONGEST_TURN),
            usage(format!("a turn lasts up to {} s", LONGEST_TURN.as_secs()))
        );
        let to = match (self.to.as_deref(), network.sole_address()) {
            (Some(name), _) => Some(network.address(name).map_err(usage)?),
            (None, Err(error)) if self.drop_dir.is_some() || self.heartbeat.is_some() => {
                return Err(usage(format!("--to is needed: {error}")));
            }
            (None, sole) => sole.ok(),
        };
        let pad = self
            .send_pad
            .as_deref()
            .map(|pad| network.adopt_pad(pad))
            .transpose()
            .map_err(usage)?;
        if let Some((name, status)) = network.pads().find(|(name, _)| Some(*name) == pad.as_deref())
        {
            ensure!(
                status?.role == PadRole::Send,
                "pad {name:?} is a receiving copy; give the .send.pad"
            );
        }
        let mut link = self.link.as_deref().map_or(Ok(Request::default()), Request::load)?;
        link.set_mode(network.mode());
        (link.bit_rate, link.flag, link.payload_bytes) =
            (network.bit_rate, to.unwrap_or(link.flag), None);
        Ok(Sending {
            to,
            pad,
            compression: if self.compress { Compression::Always } else { Compression::WhenCoded },
            language: self.language.clone(),
            with_instruction: self.instruction,
            link,
            turn: self.turn,
            lifetime: self.lifetime,
            heartbeat: self.heartbeat,
            drop_folder: self.drop_dir.clone(),
        })
    }
}
