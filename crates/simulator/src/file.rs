//! Output files that appear only once they are complete.

use crate::{Error, Result};
use std::io::{self, Write};
use std::path::Path;
use tempfile::NamedTempFile;

pub(crate) fn failure(path: &Path) -> impl Fn(io::Error) -> Error {
    |source| Error::File { path: path.to_owned(), source }
}

/// A temporary file that can be renamed to `path`.
pub(crate) fn draft(path: &Path) -> Result<NamedTempFile> {
    if path.is_dir() {
        return Err(failure(path)(io::ErrorKind::IsADirectory.into()));
    }
    let folder =
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    // Opened as any other file, so that it gets the usual permissions.
    tempfile::Builder::new()
        .make_in(folder, |name| std::fs::File::create_new(name))
        .map_err(failure(path))
}

pub(crate) fn publish(draft: NamedTempFile, path: &Path) -> Result<()> {
    draft.persist(path).map(drop).map_err(|error| failure(path)(error.error))
}

pub(crate) fn write(path: &Path, contents: &[u8]) -> Result<()> {
    let mut file = draft(path)?;
    file.write_all(contents).map_err(failure(path))?;
    publish(file, path)
}
