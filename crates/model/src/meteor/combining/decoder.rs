//! Turns the sums into candidates: finds the length, then tries flipping the weakest symbols.

use super::agreement::Agreement;
use super::overlay::Overlay;
use crate::meteor::parameters::{MAX_BAR, MAX_FLIPS};
use std::ops::RangeInclusive;

/// Offers candidates, shortest first, until `passes` accepts one. Returns whether it did.
///
/// Symbols are flipped at the first `searches_left` lengths that match.
pub fn decode(
    overlay: &Overlay,
    lengths: RangeInclusive<usize>,
    mut searches_left: usize,
    mut passes: impl FnMut(&[bool]) -> bool,
) -> bool {
    for bytes in lengths {
        let (head, tail) = overlay.with_flags(bytes);
        let Some(opposite) = Agreement::between(head, tail).matched() else { continue };
        let sums = overlay.content(bytes, opposite);
        // A payload that agrees at many lengths gets plain tries, which bounds time and attempts.
        let weak = if searches_left > 0 {
            let Some(weak) = weakest(&sums) else { continue };
            searches_left -= 1;
            weak
        } else {
            Vec::new()
        };
        if (0..1 << weak.len()).any(|pattern| passes(&bits(&sums, &weak, pattern))) {
            return true;
        }
    }
    false
}

/// The places under the highest bar that leaves few enough; None if too many are not known at all.
fn weakest(sums: &[i16]) -> Option<Vec<usize>> {
    let mut weak: Vec<usize> = (0..sums.len()).collect();
    for bar in (1..=MAX_BAR as i16).rev() {
        weak.retain(|&place| sums[place].abs() < bar);
        if weak.len() <= MAX_FLIPS {
            return Some(weak);
        }
    }
    None
}

/// Bit n of `pattern` flips the nth weak symbol.
fn bits(sums: &[i16], weak: &[usize], pattern: u32) -> Vec<bool> {
    let mut symbols: Vec<bool> = sums.iter().map(|&sum| sum >= 0).collect();
    for (n, &place) in weak.iter().enumerate() {
        symbols[place] ^= pattern >> n & 1 == 1;
    }
    symbols.iter().zip(&symbols[1..]).map(|(before, after)| before == after).collect()
}
