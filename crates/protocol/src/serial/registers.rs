//! A receiver's settings as the bytes that a station holds.

use crate::{Addresses, Flag, LockRule, MAX_ADDRESSES, Settings, Thresholds};

/// Three flags, the flags in use, two thresholds, and three bytes of lock rule.
pub const REGISTERS: usize = 18;
const IN_USE: usize = 4 * MAX_ADDRESSES;

/// The registers that hold `settings`.
pub fn to_registers(settings: &Settings) -> [u8; REGISTERS] {
    let mut registers = [0; REGISTERS];
    let flags = settings.addresses.flags();
    for (bytes, flag) in registers.chunks_mut(4).zip(flags) {
        bytes.copy_from_slice(&flag.word().to_be_bytes());
    }
    let rule = settings.lock_rule.criteria();
    registers[IN_USE..].copy_from_slice(&[
        (1 << flags.len()) - 1,
        settings.thresholds.start() as u8 & 0x7F,
        settings.thresholds.end() as u8 & 0x7F,
        (rule.strength as u8) << 6 | rule.wins,
        rule.window,
        settings.lock_threshold,
    ]);
    registers
}

/// The bits that a station has. The rest read as zero.
pub fn register_masks(addresses: usize, thresholds: bool) -> [u8; REGISTERS] {
    let mut masks = [0; REGISTERS];
    masks[..4 * addresses].fill(0xFF);
    masks[IN_USE] = (1 << addresses) - 1;
    if thresholds {
        masks[IN_USE + 1..].copy_from_slice(&[0x7F, 0x7F, 0xFF, 0x3F, 0xFF]);
    }
    masks
}

/// None if no [`Settings`] gives these registers. Without `thresholds` they hold only addresses.
pub(super) fn from_registers(registers: &[u8; REGISTERS], thresholds: bool) -> Option<Settings> {
    let [.., in_use, start, end, wins, window, lock_threshold] = *registers;
    let count = [1, 3, 7].iter().position(|&mask| mask == in_use)? + 1;
    let words = registers.as_chunks().0.iter().take(count);
    let flags: Option<Vec<Flag>> =
        words.map(|&word| Flag::new(u32::from_be_bytes(word)).ok()).collect();
    let addresses = Addresses::new(&flags?).ok()?;
    if !thresholds {
        return Some(addresses.into());
    }
    let signed = |seven_bits: u8| i64::from((seven_bits << 1) as i8 >> 1);
    let lock_rule = match (wins >> 6, wins & 0x3F, window) {
        (0, wins, window) => LockRule::k_of_n(wins, window).ok()?,
        (1, 2, 2) => LockRule::HYBRID_IN_A_ROW,
        (2, 2, 3) => LockRule::HYBRID_TWO_OF_THREE,
        _ => return None,
    };
    let thresholds = Thresholds::new(signed(start), signed(end)).ok()?;
    Some(Settings { addresses, thresholds, lock_rule, lock_threshold })
}
