//! Buffered bytes with look-ahead, from a file or a pipe.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;

use crate::{Error, Result};

/// The buffer's size, and so the longest look-ahead.
pub(super) const CAPACITY: usize = 1 << 16;

enum Origin {
    File { file: File, len: u64 },
    Stream(Box<dyn Read + Send>),
}

pub(super) struct Input {
    origin: Origin,
    buffer: Box<[u8]>,
    start: usize,
    end: usize,
    position: u64,
}

impl Input {
    pub fn open(path: &Path) -> Result<Self> {
        let file = File::open(path).map_err(Error::on("open", path))?;
        let metadata = file.metadata().map_err(Error::on("open", path))?;
        if metadata.is_dir() {
            return Err(Error::on("open", path)(io::ErrorKind::IsADirectory.into()));
        }
        Ok(if metadata.is_file() {
            Self::new(Origin::File { file, len: metadata.len() })
        } else {
            Self::stream(Box::new(file))
        })
    }

    pub fn stream(reader: Box<dyn Read + Send>) -> Self {
        Self::new(Origin::Stream(reader))
    }

    fn new(origin: Origin) -> Self {
        Self { origin, buffer: vec![0; CAPACITY].into(), start: 0, end: 0, position: 0 }
    }

    /// The size of a regular file.
    pub fn len(&self) -> Option<u64> {
        match self.origin {
            Origin::File { len, .. } => Some(len),
            Origin::Stream(_) => None,
        }
    }

    pub fn position(&self) -> u64 {
        self.position
    }

    /// All that is buffered, after waiting for `least` bytes or the end, and for no more.
    #[inline]
    pub fn peek(&mut self, least: usize) -> io::Result<&[u8]> {
        if self.end - self.start < least {
            self.fill(least.min(CAPACITY))?;
        }
        Ok(&self.buffer[self.start..self.end])
    }

    fn fill(&mut self, least: usize) -> io::Result<()> {
        self.buffer.copy_within(self.start..self.end, 0);
        (self.start, self.end) = (0, self.end - self.start);
        while self.end < least {
            let space = &mut self.buffer[self.end..];
            let outcome = match &mut self.origin {
                Origin::File { file, .. } => file.read(space),
                Origin::Stream(reader) => reader.read(space),
            };
            match outcome {
                Ok(0) => break,
                Ok(count) => self.end += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(())
    }

    /// Passes over bytes that `peek` has shown.
    #[inline]
    pub fn consume(&mut self, count: usize) {
        self.start += count;
        self.position += count as u64;
    }

    /// The next `N` bytes, unless the input ends first.
    #[inline]
    pub fn take<const N: usize>(&mut self) -> io::Result<Option<[u8; N]>> {
        let bytes = self.peek(N)?.first_chunk().copied();
        if bytes.is_some() {
            self.consume(N);
        }
        Ok(bytes)
    }

    /// Passes over up to `count` bytes, and returns how many there were.
    pub fn skip(&mut self, count: u64) -> io::Result<u64> {
        let from = self.position;
        if let Origin::File { file, len } = &mut self.origin
            && count > (self.end - self.start) as u64
        {
            self.position = from.saturating_add(count).min(*len).max(from);
            file.seek(SeekFrom::Start(self.position))?;
            self.start = self.end;
            return Ok(self.position - from);
        }
        while self.position - from < count {
            let step = (self.peek(1)?.len() as u64).min(count - (self.position - from));
            if step == 0 {
                break;
            }
            self.consume(step as usize);
        }
        Ok(self.position - from)
    }

    /// The next `count` bytes, or as many as there are. The caller bounds `count`.
    pub fn take_vec(&mut self, count: usize) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(count);
        while bytes.len() < count {
            let available = self.peek(1)?;
            let step = available.len().min(count - bytes.len());
            if step == 0 {
                break;
            }
            bytes.extend_from_slice(&available[..step]);
            self.consume(step);
        }
        Ok(bytes)
    }
}
