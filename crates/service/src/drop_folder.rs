//! The folder whose CAP files are sent.

use crate::health::Cause;
use crate::service::{Posting, Refusal, Service};
use meteorgram_cap::Document;
use meteorgram_files::{FileError, write_atomic};
use meteorgram_protocol::Message;
use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

const QUEUED: &str = "queued";
const REFUSED: &str = "refused";

/// The endings of files that are still being copied.
const UNFINISHED: [&str; 5] = [".tmp", ".part", ".filepart", ".crdownload", "~"];

/// A file that is no whole alert may still be growing, until it has been still for this long.
const SETTLED: Duration = Duration::from_secs(5);

/// A file's time and length.
type Stamp = (SystemTime, u64);

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    /// It is tried when this time has come, unless it changes.
    Waits(Instant),
    /// It was unreadable, and is refused at this time, unless it changes.
    Doubtful(Instant),
    /// It is dealt with, and has yet to be moved to this folder.
    Bound(&'static str),
}

pub(crate) struct DropFolder {
    path: PathBuf,
    seen: BTreeMap<PathBuf, (Stamp, Progress)>,
}

impl DropFolder {
    pub fn open(path: &Path) -> Result<Self, FileError> {
        for folder in [QUEUED, REFUSED].map(|name| path.join(name)) {
            fs::create_dir_all(&folder).map_err(|error| FileError::unwritable(&folder, &error))?;
        }
        Ok(Self { path: path.into(), seen: BTreeMap::new() })
    }

    /// Queues the files that are ready, the oldest first.
    pub fn scan(&mut self, service: &Service) {
        let mut fault = None;
        let mut files =
            files_in(&self.path).map_err(|error| fault = Some(error)).unwrap_or_default();
        files.sort();
        let mut before = std::mem::take(&mut self.seen);
        for (stamp, path) in files.into_iter().take_while(|_| !service.is_stopping()) {
            let known = before.remove(&path).filter(|(old, _)| *old == stamp);
            let progress = known.map_or(Progress::Waits(Instant::now()), |(_, it)| {
                self.advance(&path, it, service)
            });
            // Until the queue is on the disk, the file is all that a restart would have.
            if let (Progress::Bound(folder), true) = (progress, service.is_log_sound()) {
                fault = self.put_away(&path, folder).err().or(fault);
            }
            self.seen.insert(path, (stamp, progress));
        }
        let refused = self.path.join(REFUSED);
        let has_refused = files_in(&refused).is_ok_and(|files| !files.is_empty());
        let text = has_refused
            .then(|| format!("files were not sent; see and empty {}", refused.display()));
        service.alarm(Cause::Refused, fault.map(|fault| fault.to_string()).or(text));
    }

    fn advance(&self, path: &Path, progress: Progress, service: &Service) -> Progress {
        let (Progress::Waits(due) | Progress::Doubtful(due)) = progress else { return progress };
        if Instant::now() < due {
            return progress;
        }
        let outcome = match Document::load(path) {
            Ok(document) => queue(&document, path, service),
            Err(_) if matches!(progress, Progress::Waits(_)) => {
                return Progress::Doubtful(Instant::now() + SETTLED);
            }
            Err(error) => Err(Refusal::invalid(error)),
        };
        match outcome {
            Ok(()) => Progress::Bound(QUEUED),
            Err(Refusal::Full) => {
                service.alarm(
                    Cause::Unsent,
                    Some("a dropped file waits, since the queue is full".into()),
                );
                Progress::Waits(Instant::now() + SETTLED)
            }
            Err(refusal) => {
                service.warn(format!("a dropped file is refused: {refusal}"));
                let why = self.place_for(path, REFUSED).with_added_extension("why");
                write_atomic(&why, format!("{refusal}\n").as_bytes())
                    .unwrap_or_else(|it| service.warn(it.to_string()));
                Progress::Bound(REFUSED)
            }
        }
    }

    /// Its own name in `folder` or, if that is taken, the same after a number.
    fn place_for(&self, path: &Path, folder: &str) -> PathBuf {
        let (folder, name) = (self.path.join(folder), path.file_name().unwrap_or_default());
        let numbered = (2_u64..).map(|number| folder.join(format!("{number}-{}", name.display())));
        let mut places = [folder.join(name)].into_iter().chain(numbered);
        places.find(|place| place.symlink_metadata().is_err()).unwrap_or_default()
    }

    fn put_away(&self, path: &Path, folder: &str) -> Result<(), FileError> {
        let moved = fs::create_dir_all(self.path.join(folder))
            .and_then(|()| fs::rename(path, self.place_for(path, folder)));
        moved.map_err(|error| FileError::new(path, format!("cannot move it to {folder}: {error}")))
    }
}

fn files_in(folder: &Path) -> Result<Vec<(Stamp, PathBuf)>, FileError> {
    let entries = fs::read_dir(folder).map_err(|error| FileError::unreadable(folder, &error))?;
    let file = |entry: fs::DirEntry| {
        let name = entry.file_name().to_string_lossy().to_lowercase();
        let is_ready = !name.starts_with('.') && !UNFINISHED.iter().any(|end| name.ends_with(end));
        let facts = fs::metadata(entry.path()).ok().filter(|facts| is_ready && facts.is_file())?;
        Some(((facts.modified().ok()?, facts.len()), entry.path()))
    };
    Ok(entries.flatten().filter_map(file).collect())
}

/// Queues every alert of a file. One that is faulty keeps no other back.
fn queue(document: &Document, path: &Path, service: &Service) -> Result<(), Refusal> {
    let origin = format!("file {}", path.file_name().unwrap_or_default().display());
    let (posting, mut outcome) = (Posting { origin, ..Posting::default() }, Ok(()));
    for number in 1..=document.alert_count() {
        let compacts = service.compacts(document, number).map_err(|refusal| outcome = Err(refusal));
        for compact in compacts.unwrap_or_default() {
            match service.submit(&Message::Cap(compact.alert.into()), &posting) {
                Ok(entry) => compact
                    .remarks
                    .warnings
                    .iter()
                    .for_each(|it| service.warn(format!("alert {}: {it}", entry.id))),
                Err(duplicate @ Refusal::Duplicate(_)) => {
                    service.note(format!("{}: {duplicate}", posting.origin))
                }
                Err(Refusal::Full) => return Err(Refusal::Full),
                Err(refusal) => outcome = Err(refusal),
            }
        }
    }
    outcome
}
