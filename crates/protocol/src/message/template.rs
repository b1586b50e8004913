//! The template format: a number, then for each field a header byte and a value.

use super::{Defect, numeric, utf8};

/// Set in a header whose value is packed as the numeric format; clear for UTF-8.
const NUMERIC: u8 = 0x80;

/// The header's bits that give the value's length in bytes. No frame holds a longer value.
const LENGTH: u8 = 0x7F;

pub(super) fn pack(number: u8, fields: &[String]) -> Vec<u8> {
    let mut payload = vec![number];
    for field in fields {
        let (kind, value) = match numeric::pack(field) {
            Ok(packed) if packed.len() < field.len() => (NUMERIC, packed),
            _ => (0, field.as_bytes().to_vec()),
        };
        payload.push(kind | value.len() as u8 & LENGTH);
        payload.extend(value);
    }
    payload
}

pub(super) fn unpack(payload: &[u8]) -> Result<(u8, Vec<String>), Defect> {
    let (&number, mut rest) = payload.split_first().ok_or(Defect::Length)?;
    let mut fields = Vec::new();
    while let Some(&header) = rest.split_off_first() {
        let value = rest.split_off(..usize::from(header & LENGTH)).ok_or(Defect::Length)?;
        fields.push(if header & NUMERIC == 0 {
            utf8::unpack(value)
        } else {
            numeric::unpack(value)
        }?);
    }
    Ok((number, fields))
}
