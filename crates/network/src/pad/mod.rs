//! One-time pads: a page for each message, and a record of the pages used.
//!
//! A pad goes one way. It is made as a sending copy and a receiving copy, and only the first can
//! send, so two ends that hold the same pad never draw the same page.

mod create;
mod error;
mod export;
mod header;
mod limits;
mod page;
mod record;

pub use create::{PadFiles, create_pad};
pub use error::PadError;
pub use export::StationPad;
pub use header::PadRole;
pub use limits::MAX_PAD_PAGES;
pub use page::PAD_OVERHEAD_BYTES;

use header::{HEADER_BYTES, Header, PAD_MAGIC};
use meteorgram_protocol::{Body, Flag};
use page::{PAGE_BYTES, Page};
use record::{Marking, Record};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

/// The state of one copy of a pad.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PadStatus {
    /// What this copy is for.
    pub role: PadRole,
    /// The name that both copies share, in hexadecimal. It is no secret.
    pub id: String,
    /// How many messages the pad carries in all.
    pub pages: u32,
    /// How many have been sent or accepted.
    pub used: u32,
    /// Whether other users of the machine have access to the file.
    pub exposed: bool,
}

impl PadStatus {
    /// Checks the pad at `path` and its record, and changes neither.
    pub fn read(path: &Path) -> Result<Self, PadError> {
        let Pad { file, record } = Pad::lock(PadFile::open(path, false)?)?;
        #[cfg(unix)]
        let exposed = std::os::unix::fs::MetadataExt::mode(&file.metadata()?) & 0o077 != 0;
        #[cfg(not(unix))]
        let exposed = false;
        let Header { role, id, pages } = file.header;
        Ok(Self { role, id: meteorgram_protocol::hex(&id), pages, used: record.used(), exposed })
    }
}

struct PadFile {
    path: PathBuf,
    file: File,
    header: Header,
}

impl PadFile {
    fn open(path: &Path, writable: bool) -> Result<Self, PadError> {
        // Every symbolic link to a pad must lead to the one record.
        let path = fs::canonicalize(path).map_err(|error| PadError::io(path, &error))?;
        let io_error = |error| PadError::io(&path, &error);
        if !path.is_file() {
            return Err(PadError::Damaged(path));
        }
        let file = File::options().read(true).write(writable).open(&path).map_err(io_error)?;
        let mut start = Vec::new();
        (&file).take(HEADER_BYTES as u64).read_to_end(&mut start).map_err(io_error)?;
        let header = Header::parse(&start, PAD_MAGIC, &path)?;
        let pad = Self { path, file, header };
        if pad.metadata()?.len() != page_offset(header.pages) {
            return Err(PadError::Damaged(pad.path));
        }
        Ok(pad)
    }

    fn metadata(&self) -> Result<fs::Metadata, PadError> {
        self.file.metadata().map_err(|error| PadError::io(&self.path, &error))
    }

    fn at_page(
        &self,
        number: u16,
        action: impl FnOnce(&File) -> io::Result<()>,
    ) -> Result<(), PadError> {
        (&self.file)
            .seek(SeekFrom::Start(page_offset(number.into())))
            .and_then(|_| action(&self.file))
            .map_err(|error| PadError::io(&self.path, &error))
    }

    fn page(&self, number: u16) -> Result<Page, PadError> {
        let mut stored = [0; PAGE_BYTES];
        self.at_page(number, |mut file| file.read_exact(&mut stored))?;
        if stored == [0; PAGE_BYTES] && self.header.role == PadRole::Send {
            return Err(PadError::StaleRecord(self.path.clone()));
        }
        Page::from_stored(&self.header, number, &stored)
            .ok_or_else(|| PadError::Damaged(self.path.clone()))
    }
}

fn page_offset(number: u32) -> u64 {
    HEADER_BYTES as u64 + u64::from(number) * PAGE_BYTES as u64
}

/// What a pad makes of an encrypted body.
pub(crate) enum Unsealed {
    Fresh(Body, Box<Claim>),
    Replay(u16),
    NotAuthentic,
    SendingCopy,
}

/// A fresh page that no other process can accept. Dropped, it stays fresh.
pub(crate) struct Claim {
    marking: Result<Marking, PadError>,
    _locked: Pad,
}

impl Claim {
    pub(crate) fn spend(self) -> Result<(), PadError> {
        self.marking?.commit()
    }

    /// Why the page cannot be spent, as on a full disk.
    pub(crate) fn fault(&self) -> Option<&PadError> {
        self.marking.as_ref().err()
    }
}

/// A pad and its record, locked against every other process until dropped.
pub(crate) struct Pad {
    file: PadFile,
    record: Record,
}

impl Pad {
    /// Opens a sending copy.
    pub(crate) fn open(path: &Path) -> Result<Self, PadError> {
        let file = PadFile::open(path, true)?;
        match file.header.role {
            PadRole::Send => Self::lock(file),
            PadRole::Receive => Err(PadError::ReceivingCopy(file.path)),
        }
    }

    /// The lock is on the pad, because the record is replaced at every use.
    fn lock(file: PadFile) -> Result<Self, PadError> {
        file.file.lock().map_err(|error| PadError::io(&file.path, &error))?;
        Ok(Self { record: Record::read(&file.path, file.header)?, file })
    }

    pub(crate) fn pages_left(&self) -> u32 {
        self.file.header.pages - self.record.first_fresh()
    }

    /// Protects `plain` with the next page, which is spent on the disk before anything is returned.
    pub(crate) fn seal(&mut self, flag: Flag, plain: &Body) -> Result<Body, PadError> {
        let number =
            u16::try_from(self.record.first_fresh()).ok().filter(|_| self.pages_left() > 0);
        let number = number.ok_or_else(|| PadError::UsedUp(self.file.path.clone()))?;
        let sealed = self.file.page(number)?.seal(flag, plain).ok_or(PadError::TooLong)?;
        self.record.marking(number)?.commit()?;
        // Erased, the page is safe even from a record that is put back from a backup.
        self.file.at_page(number, |mut file| {
            file.write_all(&[0; PAGE_BYTES])?;
            file.sync_data()
        })?;
        Ok(sealed)
    }

    /// Authenticates `sealed` with the pad at `path`, and claims its page if it is fresh.
    pub(crate) fn unseal(path: &Path, flag: Flag, sealed: &Body) -> Result<Unsealed, PadError> {
        let file = PadFile::open(path, false)?;
        if file.header.role == PadRole::Send {
            return Ok(Unsealed::SendingCopy);
        }
        let number = page::number_in(sealed).filter(|&page| u32::from(page) < file.header.pages);
        let Some(number) = number else { return Ok(Unsealed::NotAuthentic) };
        let Some(plain) = file.page(number)?.unseal(flag, sealed) else {
            return Ok(Unsealed::NotAuthentic);
        };
        let mut pad = Self::lock(file)?;
        if pad.record.is_used(number) {
            return Ok(Unsealed::Replay(number));
        }
        let marking = pad.record.marking(number);
        Ok(Unsealed::Fresh(plain, Box::new(Claim { marking, _locked: pad })))
    }
}
