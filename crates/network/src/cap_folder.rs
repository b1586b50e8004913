//! A folder that gets a file for each CAP alert.

use crate::Alert;
use meteorgram_files::{Access, Draft, FileError, write_atomic};
use std::fs;
use std::path::{Path, PathBuf};

/// Where received alerts are written as CAP 1.2.
#[derive(Clone, Debug)]
pub struct CapFolder(PathBuf);

impl CapFolder {
    /// Creates the folder if need be, and checks that it can be written to.
    pub fn open(path: &Path) -> Result<Self, FileError> {
        let probe = || Draft::create_new(&path.join("probe"), Access::Usual).map(drop);
        let usable = fs::create_dir_all(path).and_then(|()| probe());
        usable.map(|()| Self(path.into())).map_err(|error| FileError::unwritable(path, &error))
    }

    /// Writes `alert`, if it is a CAP alert. The same alert always gets the same file.
    pub fn write(&self, alert: &Alert) -> Result<(), FileError> {
        const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_32_BZIP2);
        let Some(cap) = alert.cap() else { return Ok(()) };
        let name = meteorgram_cap::file_name(cap, CRC.checksum(alert.plain.payload()));
        write_atomic(&self.0.join(name), meteorgram_cap::to_xml(cap).as_bytes())
    }
}
