//! Laying out an image.

use crate::sound::{self, LONGEST_CLIP_S};
use meteorgram_model::standalone::alarm::Pattern;
use meteorgram_model::standalone::{speech_rate_hz, tick_shift};
use meteorgram_network::{Network, Standalone, StationPad};
use meteorgram_protocol::Settings;
use meteorgram_protocol::serial::wire::to_registers;
use meteorgram_protocol::standalone::*;
use std::collections::BTreeMap;
use std::path::PathBuf;

const CRC_BYTES: usize = 4;
const SAMPLES_A_BYTE: f64 = 2.0;

/// Why there is no image.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[expect(missing_docs, reason = "each has its words")]
pub enum ImageError {
    #[error("{}: {cause}; a clip is a WAV or FLAC file", path.display())]
    Unreadable { path: PathBuf, cause: meteorgram_recording::Error },
    #[error("{}: it is no clip, since {cause}", path.display())]
    NoSound { path: PathBuf, cause: &'static str },
    #[error("{}: the clip is {excess_s:.1} s too long: one may last {LONGEST_CLIP_S} s", path.display())]
    TooLong { path: PathBuf, excess_s: f64 },
    #[error(
        "the image is {excess} bytes too large, which is {excess_s:.1} s of speech: this board has room for {room}"
    )]
    TooLarge { excess: usize, excess_s: f64, room: usize },
    #[error("the pad has {excess} pages too many: a station holds {MAX_PAGES}")]
    TooManyPages { excess: usize },
    #[error("only protected alerts are accepted, and there is no pad to receive with")]
    NoPad,
}

/// What goes into an image.
pub struct Contents<'a> {
    /// Its profile, its bit rate, and its clips and alarm.
    pub network: &'a Network,
    /// What the receiver is set to.
    pub settings: &'a Settings,
    /// The pad.
    pub pad: Option<&'a StationPad>,
    /// The board's area of flash.
    pub area: Area,
    /// The board's clock.
    pub clock_hz: u32,
}

/// An image for the start of a board's area.
pub struct Image {
    /// Whole pages.
    pub bytes: Vec<u8>,
    /// How long its clips last, with their pauses.
    pub speech_s: f64,
    /// How much more would fit.
    pub free_s: f64,
}

impl Contents<'_> {
    /// Reads and codes the clips.
    pub fn image(&self) -> Result<Image, ImageError> {
        let (standalone, rate_hz) = (self.network.standalone(), speech_rate_hz(self.clock_hz));
        let mut bytes = vec![u8::MAX; PAD_AT as usize];
        bytes.extend(self.pad_bytes()?);
        let mut add = |sound: Vec<u8>| {
            let start = self.area.image().start as usize + bytes.len();
            bytes.extend(&sound);
            start..start + sound.len()
        };
        let (chime, mut by_file) = (add(sound::chime(rate_hz)), BTreeMap::new());
        for path in standalone.clips.values() {
            if !by_file.contains_key(path) {
                by_file.insert(path, add(sound::clip(path, rate_hz)?));
            }
        }
        for number in 0..ENTRIES {
            let voice = u8::try_from(number).ok();
            let clip =
                voice.and_then(|voice| standalone.clips.get(&voice)).map(|path| &by_file[path]);
            let alarms = voice.is_some_and(|it| standalone.alarm.contains(&it))
                || clip.is_none() && standalone.alarm_for_others;
            let fields = &mut bytes[DIRECTORY_AT as usize + number * entry::KIND.end..];
            fields[entry::START].copy_from_slice(&clip.unwrap_or(&chime).start.to_le_bytes()[..3]);
            fields[entry::END].copy_from_slice(&clip.unwrap_or(&chime).end.to_le_bytes()[..3]);
            fields[entry::REPEATS].fill(clip.map_or(1, |_| standalone.repeats));
            fields[entry::KIND]
                .fill(clip.map_or(0, |_| entry::IS_CLIP) | if alarms { entry::ALARMS } else { 0 });
        }

        // A station counts an image's pages in a number that must stay under its room.
        let (page, seconds) =
            (PAGE_BYTES as usize, |bytes: usize| bytes as f64 * SAMPLES_A_BYTE / rate_hz);
        let (needed, room) = (bytes.len() + CRC_BYTES, self.area.image().len() - page);
        if needed > room {
            return Err(ImageError::TooLarge {
                excess: needed - room,
                excess_s: seconds(needed - room),
                room,
            });
        }
        bytes.resize(needed.next_multiple_of(page) - CRC_BYTES, u8::MAX);
        self.write_header(&mut bytes, needed.div_ceil(page) as u16, standalone);
        bytes.extend(checksum(&bytes));
        let speech_s = seconds(by_file.values().map(|sound| sound.len()).sum());
        Ok(Image { bytes, speech_s, free_s: seconds(room - needed) })
    }

    fn pages(&self) -> usize {
        self.pad.map_or(0, |pad| pad.pages.len())
    }

    /// A spent page is left out, so that no station takes it, even one that has not seen it.
    fn pad_bytes(&self) -> Result<Vec<u8>, ImageError> {
        if self.pages() > MAX_PAGES as usize {
            return Err(ImageError::TooManyPages { excess: self.pages() - MAX_PAGES as usize });
        } else if self.network.accept_only_protected && self.pad.is_none() {
            return Err(ImageError::NoPad);
        }
        let mut bytes = Vec::new();
        for page in self.pad.iter().flat_map(|pad| &pad.pages) {
            let mut secret = page.unwrap_or([0; _]);
            clamp(&mut secret);
            bytes.extend(secret.into_iter().chain([page.map_or(0, |_| USABLE)]));
        }
        Ok(bytes)
    }

    fn write_header(&self, bytes: &mut [u8], pages: u16, standalone: &Standalone) {
        let tick_s = f64::from(1 << tick_shift(self.clock_hz)) / f64::from(self.clock_hz);
        let [on, off, limit] =
            standalone.alarm_times.map(|time| (time.as_secs_f64() / tick_s).round());
        let pattern =
            Pattern { on: on.max(1.0) as u8, off: off as u8, limit: limit.max(1.0) as u16 };
        let (mode, mut registers) = (self.network.mode().number(), to_registers(self.settings));
        registers.reverse();
        for (field, value) in [
            (header::STAMP, &self.area.stamp(self.network.bit_rate, self.clock_hz)[..]),
            (header::MODE, &[mode]),
            (header::MODE_BIT, &[1 << mode]),
            (header::ADDRESSES, &[self.settings.addresses.flags().len() as u8]),
            (header::LENGTH, &pages.to_le_bytes()),
            (header::ONLY_PROTECTED, &[self.network.accept_only_protected.into()]),
            (header::ALARM, &pattern.to_bytes()),
            (header::PAD_PAGES, &(self.pages() as u16).to_le_bytes()),
            (header::PAD_ID, &self.pad.map(|pad| pad.id).unwrap_or_default()),
            (header::REGISTERS, &registers),
        ] {
            bytes[field].copy_from_slice(value);
        }
        let crc = checksum(&bytes[..header::CRC.start]);
        bytes[header::CRC].copy_from_slice(&crc);
    }
}
