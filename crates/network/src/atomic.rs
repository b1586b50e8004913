//! Writing a file so that a crash leaves the old contents or the new, never a part.

use crate::FileError;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use tempfile::NamedTempFile;

/// Replaces or creates `path`, which is on the disk when this returns. An existing file keeps its
/// permissions, a symbolic link is followed, and a device or pipe is simply written to.
pub fn write_atomic(path: &Path, contents: &[u8]) -> Result<(), FileError> {
    replace(path, contents).map_err(|error| FileError::unwritable(path, &error))
}

/// Creates a file that only its owner can read, and never replaces one.
pub(crate) fn create_private(path: &Path, contents: &[u8]) -> Result<(), FileError> {
    let create = || {
        stage(path, contents, 0o600)?.persist_noclobber(path)?;
        sync_folder(path)
    };
    create().map_err(|error| FileError::unwritable(path, &error))
}

fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    let Ok(existing) = fs::metadata(path) else {
        stage(path, contents, 0o666)?.persist(path)?;
        return sync_folder(path);
    };
    if !existing.is_file() {
        return fs::write(path, contents);
    }
    let target = fs::canonicalize(path)?;
    let staged = stage(&target, contents, 0o600)?;
    // FAT and some network file systems have no permissions to keep.
    let _ = staged.as_file().set_permissions(existing.permissions());
    staged.persist(&target)?;
    sync_folder(&target)
}

#[cfg_attr(not(unix), expect(unused_variables))]
fn stage(path: &Path, contents: &[u8], mode: u32) -> io::Result<NamedTempFile> {
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(mode));
    // The kind alone, because the full error names a temporary file that the user never chose.
    let mut staged =
        builder.prefix(".meteorgram-").tempfile_in(folder(path)).map_err(|error| error.kind())?;
    staged.as_file_mut().write_all(contents)?;
    staged.as_file().sync_all()?;
    Ok(staged)
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// A rename is durable only once its folder is. Windows cannot open a folder for this.
fn sync_folder(path: &Path) -> io::Result<()> {
    if cfg!(unix) { File::open(folder(path))?.sync_all() } else { Ok(()) }
}
