//! Adding to a trial's log, so that a kill at any moment costs only the line being written.

use super::log::{Header, SEAM_S, read_all, without_padding};
use super::{Log, Setup, Stretch};
use crate::StudyError;
use meteorgram_files::FileError;
use serde::Serialize;
use std::fs::{File, TryLockError};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// An open log, which no other program can add to meanwhile.
#[derive(Debug)]
pub struct LogWriter {
    path: PathBuf,
    file: File,
    /// From when to when the log had listened before, in order.
    earlier: Vec<[f64; 2]>,
    added_s: f64,
    skipped_s: f64,
    trails: u64,
    messages: u64,
}

impl LogWriter {
    /// Starts a log, or continues one of the same setup. Any other file is left as it is.
    pub fn open(path: &Path, setup: Setup) -> Result<Self, StudyError> {
        Self::with_header(path, &Header::new(setup, false))
    }

    pub(super) fn with_header(path: &Path, header: &Header) -> Result<Self, StudyError> {
        header.setup.validate()?;
        let refuse = |cause: &str| Err(FileError::new(path, cause).into());
        if path.metadata().is_ok_and(|facts| !facts.is_file()) {
            return refuse("a trial log must be a plain file");
        }
        let opened = File::options().read(true).append(true).create(true).open(path);
        let mut file = opened.map_err(|error| FileError::unwritable(path, &error))?;
        // A file system without locks is no reason to lose a trial.
        if let Err(TryLockError::WouldBlock) = file.try_lock() {
            return refuse("another program is adding to this log");
        }
        let bytes = read_all(path, &mut file)?;
        let written = without_padding(&bytes);
        let mut writer = Self {
            path: path.into(),
            file,
            earlier: Vec::new(),
            added_s: 0.0,
            skipped_s: 0.0,
            trails: 0,
            messages: 0,
        };
        let first_line = line(header).map_err(|error| FileError::unwritable(path, &error))?;
        if first_line.starts_with(written) {
            writer.replace_from(0, &first_line)?;
            return Ok(writer);
        }

        let log = Log::parse(path, written)?;
        if log.header.simulated != header.simulated {
            return refuse("one log cannot hold both a simulated trial and a real one");
        } else if log.header != *header {
            let setup = log.header.setup;
            return refuse(&format!("it logs {setup}; use those settings or a new file"));
        } else if written.contains(&0) {
            return refuse("it is UTF-16; save it as UTF-8 to continue it");
        }
        let last_line =
            written.iter().rposition(|byte| b"\r\n".contains(byte)).map_or(0, |it| it + 1);
        match log.torn || last_line == written.len() {
            true => writer.replace_from(last_line, b"")?,
            false => writer.replace_from(written.len(), b"\n")?,
        }
        writer.earlier =
            log.stretches.iter().map(|it| [it.start_unix_s, it.end_unix_s()]).collect();
        Ok(writer)
    }

    fn replace_from(&mut self, offset: usize, bytes: &[u8]) -> Result<(), FileError> {
        // A handle that only appends cannot shorten a file on every system.
        let cut = || File::options().write(true).open(&self.path)?.set_len(offset as u64);
        cut()
            .and_then(|()| self.write(bytes))
            .map_err(|error| FileError::unwritable(&self.path, &error))
    }

    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.file.write_all(bytes)?;
        self.file.sync_data()
    }

    /// Puts on the disk as much of `stretch` as the log did not have when it was opened.
    pub fn append(&mut self, stretch: &Stretch) -> Result<(), StudyError> {
        let (mut from_s, end_s) = (stretch.start_unix_s, stretch.end_unix_s());
        let first = self.earlier.partition_point(|span| span[1] <= from_s + SEAM_S);
        let overlaps = self.earlier[first..].iter().take_while(|span| span[0] < end_s - SEAM_S);
        let mut parts = Vec::new();
        if overlaps.clone().next().is_none() {
            parts.push(stretch.clone());
        } else {
            for &[taken_s, free_s] in overlaps.chain(&[[end_s; 2]]) {
                parts.extend((taken_s > from_s + SEAM_S).then(|| stretch.part(from_s, taken_s)));
                from_s = free_s;
            }
        }
        self.skipped_s += stretch.length_s;
        for part in parts {
            let written = line(&part).and_then(|line| self.write(&line));
            written.map_err(|error| FileError::unwritable(&self.path, &error))?;
            self.added_s += part.length_s;
            self.skipped_s -= part.length_s;
            self.trails += part.counted_trails().count() as u64;
            self.messages += part.messages.len() as u64;
        }
        Ok(())
    }

    /// The listening time that has been added.
    pub fn added_s(&self) -> f64 {
        self.added_s
    }

    /// The trails above 10 dB in that time.
    pub fn trails(&self) -> u64 {
        self.trails
    }

    /// The messages delivered in it.
    pub fn messages(&self) -> u64 {
        self.messages
    }

    /// The listening time that was left out, because the log had it already.
    pub fn skipped_s(&self) -> f64 {
        self.skipped_s
    }
}

fn line(record: &impl Serialize) -> io::Result<Vec<u8>> {
    Ok([serde_json::to_vec(record)?, b"\n".into()].concat())
}
