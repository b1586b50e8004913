//! Where bytes go: a file that appears only once it is whole, or a stream.

use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use meteorgram_files::{Access, Draft};

use crate::text::printable_path;
use crate::{Error, Result};

enum Target<'a> {
    File(BufWriter<Draft>),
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
        Self::file(path, Draft::replace(path, Access::Usual))
    }

    /// A file that must not exist yet.
    pub fn create_new(path: &Path) -> Result<Self> {
        if path.symlink_metadata().is_ok() {
            return Err(Error::BadOption(format!(
                "{} exists already and is not overwritten; name a new file",
                printable_path(path)
            )));
        }
        Self::file(path, Draft::create_new(path, Access::Usual))
    }

    fn file(path: &Path, draft: io::Result<Draft>) -> Result<Self> {
        let draft = draft.map_err(Error::on("write", path))?;
        if !draft.is_file() {
            return Ok(Self::stream(draft));
        }
        Ok(Self { target: Target::File(BufWriter::new(draft)), name: printable_path(path) })
    }

    pub fn is_file(&self) -> bool {
        matches!(self.target, Target::File(_))
    }

    pub fn write(&mut self, bytes: &[u8]) -> Result<()> {
        let outcome = match &mut self.target {
            Target::File(draft) => draft.write_all(bytes),
            Target::Stream(stream) => stream.write_all(bytes).and_then(|()| stream.flush()),
        };
        outcome.map_err(failure(&self.name))
    }

    /// Writes over the start of a file. A stream stays as it is.
    pub fn rewrite_start(&mut self, bytes: &[u8]) -> Result<()> {
        let Target::File(draft) = &mut self.target else { return Ok(()) };
        draft.rewind().and_then(|()| draft.write_all(bytes)).map_err(failure(&self.name))
    }

    /// Gets everything onto the disk, so that little can go wrong in `commit`.
    pub fn prepare(&mut self) -> Result<()> {
        let Target::File(draft) = &mut self.target else { return Ok(()) };
        draft.flush().and_then(|()| draft.get_ref().prepare()).map_err(failure(&self.name))
    }

    pub fn commit(mut self) -> Result<()> {
        self.prepare()?;
        let Target::File(draft) = self.target else { return Ok(()) };
        draft.into_parts().0.commit().map_err(failure(&self.name))
    }
}

fn failure(name: &str) -> impl FnOnce(io::Error) -> Error {
    move |cause| Error::Io { action: format!("write {name}"), cause }
}
