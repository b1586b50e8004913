//! A trial's log: a header, then one line of JSON for each stretch of listening.
//!
//! A line holds both its time and all that was heard in it. So whatever a kill cuts off, the rest
//! gives true rates.

use super::time::LATEST_S;
use super::{Setup, UtcTime};
use crate::StudyError;
use crate::error::check;
use meteorgram_channel::ChannelError;
use meteorgram_files::{FileError, TextFile, decode_lossy};
use serde::{Deserialize, Serialize, de::DeserializeOwned};
use std::fs::File;
use std::io::Read;
use std::path::Path;

const FORMAT: &str = "meteorgram-trial";
const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 30;
/// A pipe or a device may never end.
const MAX_STREAM_BYTES: u64 = 128 << 20;
/// This much is judged before the rest is read.
const OPENING_BYTES: u64 = 1 << 16;
const NO_LOG: &str = "it is no trial log, which `trial receive` writes";
/// Stretches that meet within this are continuous.
pub(super) const SEAM_S: f64 = 0.01;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Header {
    format: String,
    version: u32,
    #[serde(flatten)]
    pub setup: Setup,
    pub simulated: bool,
}

impl Header {
    pub fn new(setup: Setup, simulated: bool) -> Self {
        Self { format: FORMAT.into(), version: VERSION, setup, simulated }
    }

    fn parse(line: &str) -> Result<Self, String> {
        let head: serde_json::Value = serde_json::from_str(line).unwrap_or_default();
        if head["format"] != FORMAT {
            return Err(NO_LOG.into());
        }
        if head["version"] != VERSION {
            return Err(format!("this program reads only version {VERSION} of a trial log"));
        }
        let header: Self = from_json(line)?;
        header.setup.validate().map_err(|error| error.to_string())?;
        Ok(header)
    }
}

/// Up to a minute of listening. The times of what it holds count from its start.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Stretch {
    pub(super) start_unix_s: f64,
    pub(super) length_s: f64,
    /// The time in which a new trail could not have been counted.
    pub(super) busy_s: f64,
    pub(super) noise_dbfs: Option<f64>,
    /// Strong bursts that were not the trial's signal.
    pub(super) foreign: u32,
    pub(super) trails: Vec<HeardTrail>,
    pub(super) copies: Vec<HeardCopy>,
    pub(super) messages: Vec<HeardMessage>,
}

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HeardTrail {
    /// When its measurement ended.
    pub at_s: f64,
    pub peak_db: f64,
    pub above_10_db_s: f64,
    pub tau_s: Option<f64>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HeardCopy {
    pub at_s: f64,
    /// The places in the fill of its wrong bits.
    pub wrong: Vec<u16>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct HeardMessage {
    pub at_s: f64,
    /// The time that it carries, if it is a trial message of the right length.
    pub sent_unix_s: Option<u32>,
    /// T and INF, if it is not.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub body_hex: Option<String>,
}

impl Stretch {
    pub(super) fn end_unix_s(&self) -> f64 {
        self.start_unix_s + self.length_s
    }

    pub(super) fn middle(&self) -> UtcTime {
        UtcTime(self.start_unix_s + self.length_s / 2.0)
    }

    /// The part from `from_s` to `to_s` of UTC.
    pub(super) fn part(&self, from_s: f64, to_s: f64) -> Self {
        let (skipped_s, length_s) = (from_s - self.start_unix_s, to_s - from_s);
        let keep = |at_s: &mut f64| {
            *at_s = to_digits(*at_s - skipped_s, 3);
            *at_s > 0.0 && *at_s <= length_s + SEAM_S
        };
        let (mut part, share) = (self.clone(), length_s / self.length_s);
        (part.start_unix_s, part.length_s) = (to_digits(from_s, 3), to_digits(length_s, 3));
        part.busy_s = to_digits(self.busy_s * share, 3).min(part.length_s);
        part.foreign = (f64::from(self.foreign) * share).round() as u32;
        part.trails.retain_mut(|it| keep(&mut it.at_s));
        part.copies.retain_mut(|it| keep(&mut it.at_s));
        part.messages.retain_mut(|it| keep(&mut it.at_s));
        part
    }

    fn validate(&self, setup: &Setup) -> Result<(), ChannelError> {
        check("start_unix_s", self.start_unix_s, 0.0..=LATEST_S)?;
        check("length_s", self.length_s, 0.0..=3600.0)?;
        check("busy_s", self.busy_s, 0.0..=self.length_s)?;
        for trail in &self.trails {
            check("peak_db", trail.peak_db, -30.0..=150.0)?;
            check("above_10_db_s", trail.above_10_db_s, 0.0..=3600.0)?;
            check("tau_s", trail.tau_s.unwrap_or(1.0), 1e-4..=1e4)?;
        }
        let last_place = setup.fill_bits() as f64 - 1.0;
        let mut places = self.copies.iter().flat_map(|copy| &copy.wrong);
        places.try_for_each(|&place| check("a wrong bit's place", place.into(), 0.0..=last_place))
    }
}

/// Keeps a log's numbers short.
pub(super) fn to_digits(value: f64, decimals: i32) -> f64 {
    (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals)
}

fn from_json<T: DeserializeOwned>(line: &str) -> Result<T, String> {
    // Its own count of lines is always 1.
    serde_json::from_str(line).map_err(|error| error.to_string().replace("line 1 column", "column"))
}

/// A log that has been read.
#[derive(Clone, Debug, PartialEq)]
pub struct Log {
    pub(super) header: Header,
    /// In order of time. None overlaps another.
    pub(super) stretches: Vec<Stretch>,
    /// The lines left out because their time was there already.
    pub(super) repeated: usize,
    /// Whether the last line was cut short.
    pub(super) torn: bool,
}

impl Log {
    /// Reads a log of up to 1 GiB, or several of one setup that were joined. It may still be growing.
    pub fn load(path: &Path) -> Result<Self, StudyError> {
        let mut file = File::open(path).map_err(|error| FileError::unreadable(path, &error))?;
        Ok(Self::parse(path, &read_all(path, &mut file)?)?)
    }

    pub(super) fn parse(path: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        let file = TextFile::from_bytes(path, without_padding(bytes))?;
        let (mut log, mut offset) = (None::<Self>, 0);
        for raw in file.text().split_inclusive('\n') {
            let line = raw.trim().trim_start_matches('\u{FEFF}');
            let read = match &mut log {
                _ if line.is_empty() => Ok(()),
                Some(log) => log.add(line, raw.ends_with('\n')),
                None => Header::parse(line).map(|header| {
                    log = Some(Self { header, stretches: Vec::new(), repeated: 0, torn: false });
                }),
            };
            read.map_err(|cause| file.error_at(offset, cause))?;
            offset += raw.len();
        }
        let mut log = log.ok_or_else(|| FileError::new(path, "it is empty"))?;
        log.stretches.sort_by(|a, b| a.start_unix_s.total_cmp(&b.start_unix_s));
        let lines = log.stretches.len();
        log.stretches.dedup_by(|next, last| next.start_unix_s < last.end_unix_s() - SEAM_S);
        log.repeated = lines - log.stretches.len();
        Ok(log)
    }

    fn add(&mut self, line: &str, ended: bool) -> Result<(), String> {
        match from_json::<Stretch>(line) {
            Ok(stretch) => {
                stretch.validate(&self.header.setup).map_err(|error| error.to_string())?;
                self.stretches.push(stretch);
            }
            Err(_) if !ended && line.starts_with('{') => self.torn = true,
            Err(_) if line.contains(FORMAT) => {
                if Header::parse(line)? != self.header {
                    return Err("a trial with other settings begins here".into());
                }
            }
            Err(cause) => return Err(format!("this line is damaged ({cause}); delete it")),
        }
        Ok(())
    }
}

/// A power cut can leave zeros where the last line should be.
pub(super) fn without_padding(bytes: &[u8]) -> &[u8] {
    let written = &bytes[..bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)];
    // UTF-16 has zeros all through, and needs its last one.
    if written.contains(&0) { bytes } else { written }
}

pub(super) fn read_all(path: &Path, file: &mut File) -> Result<Vec<u8>, FileError> {
    let unreadable = |error| FileError::unreadable(path, &error);
    let facts = file.metadata().map_err(unreadable)?;
    let (limit, too_long) = if facts.is_file() {
        (MAX_FILE_BYTES, "it is over the limit of 1 GiB for a trial log")
    } else {
        (MAX_STREAM_BYTES, "it is over the limit of 128 MiB for a log that is not a file")
    };
    if facts.len() > limit {
        return Err(FileError::new(path, too_long));
    }
    let mut bytes = Vec::new();
    if file.take(OPENING_BYTES).read_to_end(&mut bytes).map_err(unreadable)? as u64 == OPENING_BYTES
    {
        let opening = decode_lossy(bytes.clone());
        let (lines, _) = opening.rsplit_once('\n').ok_or_else(|| FileError::new(path, NO_LOG))?;
        Log::parse(path, lines.as_bytes())?;
    }
    file.take(limit + 1 - bytes.len() as u64).read_to_end(&mut bytes).map_err(unreadable)?;
    if bytes.len() as u64 > limit { Err(FileError::new(path, too_long)) } else { Ok(bytes) }
}
