//! Writing a file so that a crash leaves the old contents or the new, never a part.

use crate::FileError;
use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use tempfile::TempPath;

/// Opens the name of every draft. Its writer keeps it locked, so an unlocked one is abandoned.
const PREFIX: &str = ".meteorgram-draft-";

/// As many as Linux follows.
const MAX_LINKS: usize = 40;

/// Who may use a new file, within the user's umask.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Access {
    /// As any file. One that replaces another keeps that one's permissions.
    Usual = 0o666,
    /// As a script.
    Executable = 0o777,
    /// Its owner alone.
    Private = 0o600,
}

/// A file that appears under its name only when it is committed. Dropped before, it leaves nothing.
#[derive(Debug)]
pub struct Draft {
    /// Nothing for a device or a pipe, which is simply written to.
    staged: Option<Staged>,
    file: File,
}

#[derive(Debug)]
struct Staged {
    name: TempPath,
    target: PathBuf,
    replaces: bool,
}

impl Draft {
    /// A file that takes the place of any at `path`. A symbolic link is followed, and stays.
    pub fn replace(path: &Path, access: Access) -> io::Result<Self> {
        match fs::metadata(path) {
            Ok(existing) if !existing.is_file() => {
                Ok(Self { staged: None, file: File::options().write(true).open(path)? })
            }
            Ok(existing) if access == Access::Usual => {
                let draft = Self::stage(follow_links(path)?, Access::Private, true)?;
                // FAT and some network file systems have no permissions to keep.
                let _ = draft.file.set_permissions(existing.permissions());
                Ok(draft)
            }
            _ => Self::stage(follow_links(path)?, access, true),
        }
    }

    /// A file whose commit fails if the name is taken by then.
    pub fn create_new(path: &Path, access: Access) -> io::Result<Self> {
        Self::stage(path.into(), access, false)
    }

    #[cfg_attr(not(unix), expect(unused_variables))]
    fn stage(target: PathBuf, access: Access, replaces: bool) -> io::Result<Self> {
        let folder = folder_of(&target);
        remove_abandoned(folder);
        let mut options = File::options();
        options.write(true).create_new(true);
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(&mut options, access as u32);
        loop {
            let made =
                tempfile::Builder::new().prefix(PREFIX).make_in(folder, |name| options.open(name));
            let (file, name) = made?.into_parts();
            // Where files cannot be locked, none is ever taken for abandoned.
            let _ = file.lock();
            // Another writer may have removed it just before the lock.
            if name.try_exists()? {
                return Ok(Self { staged: Some(Staged { name, target, replaces }), file });
            }
        }
    }

    /// Whether it is a regular file, and not a device or a pipe.
    pub fn is_file(&self) -> bool {
        self.staged.is_some()
    }

    /// Gets everything onto the disk, so that little can go wrong in the commit.
    pub fn prepare(&self) -> io::Result<()> {
        if self.is_file() { self.file.sync_all() } else { Ok(()) }
    }

    /// Writes all of `contents`, and prepares.
    pub fn holding(mut self, contents: &[u8]) -> io::Result<Self> {
        self.write_all(contents)?;
        self.prepare().map(|()| self)
    }

    /// Gives it its name.
    pub fn commit(self) -> io::Result<()> {
        self.prepare()?;
        let Some(Staged { name, target, replaces }) = self.staged else { return Ok(()) };
        let named = if replaces { name.persist(target) } else { name.persist_noclobber(target) };
        named.map_err(|refusal| refusal.error)
    }

    /// Commits, and waits until the name too would outlast a power cut.
    pub fn commit_durably(self) -> io::Result<()> {
        let folder = self.staged.as_ref().map(|staged| folder_of(&staged.target).to_owned());
        self.commit()?;
        // Windows cannot open a folder for this.
        folder.filter(|_| cfg!(unix)).map_or(Ok(()), |folder| File::open(folder)?.sync_all())
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.file.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

impl Seek for Draft {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        self.file.seek(position)
    }
}

/// Replaces or creates `path` as [`Draft::replace`] does. It is on the disk when this returns.
pub fn write_atomic(path: &Path, contents: &[u8]) -> Result<(), FileError> {
    let write = || Draft::replace(path, Access::Usual)?.holding(contents)?.commit_durably();
    write().map_err(|error| FileError::unwritable(path, &error))
}

/// The folder that holds `path`, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where `path` leads, even if no file is there yet.
fn follow_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_owned();
    for _ in 0..=MAX_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = folder_of(&path).join(target);
    }
    Err(io::Error::new(ErrorKind::InvalidInput, "its symbolic links lead in a circle"))
}

/// Clears away the drafts of writers that were killed. What cannot be removed does no harm.
fn remove_abandoned(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        if entry.file_name().as_encoded_bytes().starts_with(PREFIX.as_bytes())
            && entry.file_type().is_ok_and(|kind| kind.is_file())
            && let Ok(draft) = File::options().write(true).open(entry.path())
            && draft.try_lock().is_ok()
        {
            let _ = fs::remove_file(entry.path());
        }
    }
}
