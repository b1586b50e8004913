//! The window's symbols as real numbers, each weighted by the level around it.

use super::parameters::*;
use super::ring::{Carrier, Ring};

pub struct Projection {
    pub symbols: [i8; PROJECTED],
    /// The sum of their squares, less [`ENERGY_SHIFT`] bits.
    pub energy: i32,
}

/// Without the weights, the noise around a short trail would hide its few pilots.
pub fn project(ring: &Ring, carrier: Carrier) -> Projection {
    let real =
        |index: isize| ring.symbol(index, carrier).x.clamp(-PROJECTION_LIMIT, PROJECTION_LIMIT);
    let (mut level, mut energy) = (0, 0);
    let mut symbols = [0; PROJECTED];
    for index in -(LOOKAHEAD as isize)..PROJECTED as isize {
        level += real(index + LOOKAHEAD as isize).abs() - (level >> LEVEL_SHIFT);
        if let Ok(place) = usize::try_from(index) {
            let weighted = (real(index) * (level - WEIGHT_OFFSET).max(0)) >> WEIGHT_SHIFT;
            energy += weighted * weighted;
            symbols[place] = weighted as i8;
        }
    }
    Projection { symbols, energy: energy >> ENERGY_SHIFT }
}
