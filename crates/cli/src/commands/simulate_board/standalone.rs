//! The flash, the loudspeaker and the siren of a simulated standalone station.

use crate::exit::usage;
use anyhow::ensure;
use meteorgram_files::{Access, Draft, FileError, read_bytes};
use meteorgram_fpga::Station;
use meteorgram_model::standalone::speech_rate_hz;
use meteorgram_modem::station::{Flash, Surroundings};
use meteorgram_protocol::standalone::Area;
use meteorgram_provision::resample;
use meteorgram_recording::{Kind, WriteOptions, Writer};
use meteorgram_simulator::Machine;
use std::path::PathBuf;
use std::time::Duration;

const HEADING: &str = "Standalone";
const SPEAKER_HZ: u32 = 16_000;

/// What is heard is kept in memory until the end, and no more than this.
const LONGEST_HEARD_S: f64 = 3600.0;

#[derive(clap::Args)]
pub struct StandaloneOptions {
    /// Start with this image of `provision`, or a saved flash, in the flash; implies --standalone
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    pub flash: Option<PathBuf>,
    /// At the end, which is a power cut, save the station's area of the flash
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    save_flash: Option<PathBuf>,
    /// Start with the flash's protection bits set
    #[arg(long, help_heading = HEADING)]
    locked_flash: bool,
    /// Record what a loudspeaker on the speaker pin plays, as WAV
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    speaker: Option<PathBuf>,
}

/// What is gathered while the board runs.
pub struct Witness<'a> {
    options: &'a StandaloneOptions,
    area: Area,
    rate_hz: f64,
    heard: Vec<f32>,
    writer: Option<Writer<'static>>,
}

impl StandaloneOptions {
    /// The parts round `station`, if it is standalone.
    pub fn surround(
        &self,
        station: &Station,
        machine: &impl Machine,
    ) -> anyhow::Result<Option<(Surroundings, Witness<'_>)>> {
        let Some(area) = station.config().standalone else {
            let is_asked = self.save_flash.is_some() || self.speaker.is_some() || self.locked_flash;
            ensure!(
                !is_asked,
                usage(
                    "only a standalone station has a flash and a speaker; give --flash or --standalone"
                )
            );
            return Ok(None);
        };
        let mut flash = Flash::new(area.whole().end as usize, 1);
        flash.is_locked = self.locked_flash;
        if let Some(path) = &self.flash {
            flash.load(area.whole().start, &read_bytes(path, area.whole().len() as u64)?);
        }
        ensure!(
            self.speaker.is_none() || machine.output("speaker").is_ok(),
            usage("this board has no speaker pin")
        );
        let mut layout = WriteOptions::new(SPEAKER_HZ);
        layout.kind = Some(Kind::Audio);
        let writer = self.speaker.as_ref().map(|path| Writer::create(path, &layout)).transpose()?;
        let (clock_hz, pins) =
            (station.config().clock_hz, Vec::from_iter(writer.is_some().then_some("speaker")));
        let witness = Witness {
            options: self,
            area,
            rate_hz: speech_rate_hz(clock_hz),
            heard: Vec::new(),
            writer,
        };
        Ok(Some((Surroundings::new(machine, clock_hz, flash, &pins)?, witness)))
    }
}

impl Witness<'_> {
    pub fn look(&mut self, surroundings: &mut Surroundings) {
        let room = ((LONGEST_HEARD_S * self.rate_hz) as usize).saturating_sub(self.heard.len());
        self.heard.extend(surroundings.take_heard().into_iter().take(room));
        for (time, is_high) in surroundings.alarm_changes.drain(..) {
            note!("{:.3} s  alarm {}", time.as_secs_f64(), if is_high { "on" } else { "off" });
        }
    }

    pub fn finish(self, surroundings: &mut Surroundings, now: Duration) -> anyhow::Result<()> {
        if let Some(path) = &self.options.save_flash {
            surroundings.flash.cut_power(now);
            let bytes = &surroundings.flash.bytes
                [self.area.whole().start as usize..self.area.whole().end as usize];
            let write = || Draft::replace(path, Access::Private)?.holding(bytes)?.commit();
            write().map_err(|error| FileError::unwritable(path, &error))?;
        }
        let Some(mut writer) = self.writer else { return Ok(()) };
        let played = resample(&self.heard, self.rate_hz, SPEAKER_HZ.into());
        writer.write(&Vec::from_iter(
            played.iter().map(|value| [(value * f32::from(i16::MAX)) as i16, 0]),
        ))?;
        Ok(writer.finish()?)
    }
}
