//! The UTF-8 format.

use super::Defect;

pub(super) fn unpack(bytes: &[u8]) -> Result<String, Defect> {
    str::from_utf8(bytes).map(String::from).map_err(|_| Defect::NotUtf8)
}
