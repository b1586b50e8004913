//! Generated files, and writing them all or none.

use crate::FpgaError;
use meteorgram_files::{Access, Draft};
use std::fs::{self, File};
use std::io::Read;
use std::path::Path;

/// Opens the header of every generated file. A file without it is someone else's.
const MARK: &str = "Made by meteorgram";

/// The generated files of a station or a core. They are the same on every run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Files {
    command: String,
    files: Vec<(String, String)>,
}

impl Files {
    /// `command` must hold only checked names and numbers.
    pub(crate) fn new(command: String) -> Self {
        Self { command, files: Vec::new() }
    }

    /// Adds a file, under a header that names the command.
    pub(crate) fn add(&mut self, name: String, body: &str) {
        let (first_line, comment) = match name.rsplit('.').next() {
            Some("v") => ("", "//"),
            Some("sh") => ("#!/bin/sh\n", "#"),
            Some("core") => ("CAPI=2:\n", "#"),
            _ => ("", "#"),
        };
        let (version, command) = (env!("CARGO_PKG_VERSION"), &self.command);
        let header =
            format!("{first_line}{comment} {MARK} {version} with:\n{comment}   {command}\n");
        self.files.push((name, format!("{header}\n{body}")));
    }

    /// Each file's name and contents.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.files.iter().map(|(name, contents)| (&**name, &**contents))
    }

    /// Writes them into `folder`, which is made if need be. No file is replaced until all are on
    /// the disk, and none that meteorgram did not make.
    pub fn write(&self, folder: &Path) -> Result<(), FpgaError> {
        fs::create_dir_all(folder).map_err(FpgaError::io(folder))?;
        let mut staged = Vec::new();
        for (name, contents) in self.iter() {
            let path = folder.join(name);
            if path.exists() && !is_generated(&path) {
                return Err(FpgaError::NotOurs(path));
            }
            let access = if name.ends_with(".sh") { Access::Executable } else { Access::Usual };
            let draft =
                Draft::replace(&path, access).and_then(|it| it.holding(contents.as_bytes()));
            staged.push((draft.map_err(FpgaError::io(&path))?, path));
        }
        for (draft, path) in staged {
            draft.commit().map_err(FpgaError::io(&path))?;
        }
        Ok(())
    }
}

pub(crate) fn is_generated(path: &Path) -> bool {
    let mut head = Vec::new();
    path.is_file()
        && File::open(path).and_then(|file| file.take(64).read_to_end(&mut head)).is_ok()
        && (head.is_empty() || String::from_utf8_lossy(&head).contains(MARK))
}
