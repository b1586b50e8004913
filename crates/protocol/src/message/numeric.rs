//! The numeric format: four bits a character.

use super::{Defect, MessageError};

const PADDING: u8 = 10;

/// The character of each code. The entry at [`PADDING`] only holds its place.
const ALPHABET: &[u8; 16] = b"0123456789_U -)(";

pub(super) fn pack(digits: &str) -> Result<Vec<u8>, MessageError> {
    let code = |(index, character): (usize, char)| {
        (0..16)
            .find(|&code| code != PADDING && char::from(ALPHABET[usize::from(code)]) == character)
            .ok_or(MessageError::NotNumeric { character, position: index + 1 })
    };
    let codes: Vec<u8> = digits.chars().enumerate().map(code).collect::<Result<_, _>>()?;
    Ok(codes.chunks(2).map(|pair| pair[0] << 4 | pair.get(1).unwrap_or(&PADDING)).collect())
}

pub(super) fn unpack(payload: &[u8]) -> Result<String, Defect> {
    let mut codes: Vec<u8> = payload.iter().flat_map(|byte| [byte >> 4, byte & 0x0F]).collect();
    while codes.pop_if(|code| *code == PADDING).is_some() {}
    if codes.is_empty() || codes.contains(&PADDING) {
        return Err(Defect::Padding);
    }
    Ok(codes.iter().map(|&code| char::from(ALPHABET[usize::from(code)])).collect())
}
