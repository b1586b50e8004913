//! The part of a receiving pad that a standalone station holds.

use super::page::StationPage;
use super::{Pad, PadError, PadFile, PadRole};
use crate::Network;

/// A receiving pad, for a station's flash.
pub struct StationPad {
    /// The name that both copies share.
    pub id: [u8; 16],
    /// None for a page that the copy's record has as spent.
    pub pages: Vec<Option<StationPage>>,
}

impl Network {
    /// The pad of this name, or None if it is a sending copy.
    #[doc(hidden)]
    pub fn station_pad(&self, name: &str) -> Result<Option<StationPad>, PadError> {
        let Ok(path) = self.pad_path(name) else { return Ok(None) };
        let Pad { file, record } = Pad::lock(PadFile::open(path, false)?)?;
        if file.header.role == PadRole::Send {
            return Ok(None);
        }
        let page = |number: u32| {
            (!record.is_used(number as u16))
                .then(|| file.page(number as u16).map(|page| page.for_station()))
                .transpose()
        };
        Ok(Some(StationPad {
            id: file.header.id,
            pages: (0..file.header.pages).map(page).collect::<Result<_, _>>()?,
        }))
    }
}
