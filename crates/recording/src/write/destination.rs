//! Where bytes go: a file that appears only once it is whole, or a stream.

use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use crate::text::printable_path;
use crate::{Error, Result, names};

enum Target<'a> {
    File { draft: BufWriter<NamedTempFile>, path: PathBuf, overwrite: bool },
    Stream(Box<dyn Write + 'a>),
}

/// Dropped before [`commit`](Self::commit), it leaves no file behind.
pub(crate) struct Destination<'a> {
    target: Target<'a>,
    name: String,
}

impl<'a> Destination<'a> {
    pub fn stream(stream: impl Write + 'a) -> Self {
        Self { target: Target::Stream(Box::new(stream)), name: "the output".into() }
    }

    /// A file that takes the place of any at `path`. A device or a named pipe is written as a stream.
    pub fn replace(path: &Path) -> Result<Self> {
        if path.metadata().is_ok_and(|metadata| !metadata.is_file()) {
            return File::options()
                .write(true)
                .open(path)
                .map(Self::stream)
                .map_err(Error::on("write", path));
        }
        // Writing through a link must not replace the link.
        Self::file(&path.canonicalize().unwrap_or_else(|_| path.to_owned()), true)
    }

    /// A file that must not exist yet.
    pub fn create_new(path: &Path) -> Result<Self> {
        if path.symlink_metadata().is_ok() {
            return Err(Error::BadOption(format!(
                "{} exists already and is not overwritten; name a new file",
                printable_path(path)
            )));
        }
        Self::file(path, false)
    }

    fn file(path: &Path, overwrite: bool) -> Result<Self> {
        // Made by hand, so that it gets the permissions of any new file and not those of a secret.
        let create = |draft: &Path| File::create_new(draft);
        let draft = tempfile::Builder::new()
            .prefix(".meteorgram-")
            .make_in(names::folder(path), create)
            .map_err(Error::on("write", path))?;
        let target =
            Target::File { draft: BufWriter::new(draft), path: path.to_owned(), overwrite };
        Ok(Self { target, name: printable_path(path) })
    }

    pub fn is_file(&self) -> bool {
        matches!(self.target, Target::File { .. })
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let outcome = match &mut self.target {
            Target::File { draft, .. } => draft.write_all(bytes),
            Target::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
        };
        outcome.map_err(failure(&self.name))
    }

    /// Writes over the start of a file. A stream stays as it is.
    pub fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        let Target::File { draft, .. } = &mut self.target else { return Ok(()) };
        draft.rewind().and_then(|()| draft.write_all(bytes)).map_err(failure(&self.name))
    }

    /// Gets everything onto the disk, so that little can go wrong in `commit`.
    pub fn prepare(&mut self) -> Result<()> {
        let Target::File { draft, .. } = &mut self.target else { return Ok(()) };
        draft
            .flush()
            .and_then(|()| draft.get_ref().as_file().sync_all())
            .map_err(failure(&self.name))
    }

    pub fn commit(mut self) -> Result<()> {
        self.prepare()?;
        let Target::File { draft, path, overwrite } = self.target else { return Ok(()) };
        let (draft, _) = draft.into_parts();
        let outcome = if overwrite { draft.persist(path) } else { draft.persist_noclobber(path) };
        outcome.map(drop).map_err(|refusal| failure(&self.name)(refusal.error))
    }
}

fn failure(name: &str) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Io { action: format!("write {name}"), cause }
}
