//! The text format: ASCII without NUL, seven bits a character.

use super::Defect;
use bitvec::{field::BitField, order::Msb0, vec::BitVec, view::BitView};

pub(super) fn holds(text: &str) -> bool {
    text.bytes().all(|byte| (1..=0x7F).contains(&byte))
}

pub(super) fn pack(text: &str) -> Vec<u8> {
    let mut bits = BitVec::<u8, Msb0>::new();
    for byte in text.bytes() {
        bits.extend_from_bitslice(&byte.view_bits::<Msb0>()[1..]);
    }
    bits.set_uninitialized(false);
    bits.into_vec()
}

pub(super) fn unpack(payload: &[u8]) -> Result<String, Defect> {
    let groups = payload.view_bits::<Msb0>().chunks_exact(7);
    let stray_bits = groups.remainder().any();
    let mut codes: Vec<u8> = groups.map(BitField::load_be).collect();
    codes.pop_if(|code| *code == 0);
    if stray_bits || codes.is_empty() || codes.contains(&0) {
        return Err(Defect::Padding);
    }
    Ok(codes.into_iter().map(char::from).collect())
}
