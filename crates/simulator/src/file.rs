//! Output files that appear only once they are complete.

use crate::{Error, Result};
use meteorgram_files::{Access, Draft};
use std::io;
use std::path::Path;

pub(crate) fn failure(path: &Path) -> impl Fn(io::Error) -> Error {
    |source| Error::File { path: path.to_owned(), source }
}

pub(crate) fn draft(path: &Path) -> Result<Draft> {
    Draft::replace(path, Access::Usual).map_err(failure(path))
}

pub(crate) fn write(path: &Path, contents: &[u8]) -> Result<()> {
    draft(path)?.holding(contents).and_then(Draft::commit).map_err(failure(path))
}
