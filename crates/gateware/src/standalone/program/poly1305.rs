//! Poly1305 of RFC 8439, by doubling and adding.

use super::memory::{BITS, BITS_LEFT, BUFFER, PAGE, PLACE, PRODUCT, SUM};
use crate::standalone::assembler::*;

pub const BLOCK_BYTES: u8 = 16;

/// The input, as a stream. Seven blocks hold the longest.
pub const INPUT: Bytes = BUFFER.part(0, 7 * BLOCK_BYTES);

/// Where `absorb` takes a block, under the byte that the RFC sets above it.
pub const BLOCK: Bytes = PRODUCT;

/// It comes clamped.
pub const KEY: Bytes = PAGE.streamed(0..32);
const R: Bytes = KEY.streamed(0..16);
const S: Bytes = KEY.streamed(16..32);

/// Where `finish` leaves the tag, as a stream.
pub const TAG: Bytes = SUM.part(1, BLOCK_BYTES);

/// The prime is 2^130 - 5, and 2^130 is 4 in the top byte.
const WRAP: u8 = 4;
const SHORT_OF_WRAP: u8 = 5;

#[derive(Clone, Copy)]
pub struct Poly1305 {
    /// Adds `BLOCK` to `SUM`, which must start at zero, and multiplies.
    pub absorb: Routine,
    pub finish: Routine,
}

impl Poly1305 {
    pub fn define(a: &mut Assembler) -> Self {
        let add_shortfall = a.routine(|a, done| {
            a.load(SHORT_OF_WRAP).each(PRODUCT.len, |a| {
                a.add(PRODUCT.indexed()).store(PRODUCT.indexed()).jump_if(CARRY.not(), done).load(1)
            });
        });
        let absorb = a.routine(|a, _| {
            a.add_number(SUM, BLOCK).fill(PRODUCT, 0).store(PLACE);
            let next_byte = a.here();
            a.index(PLACE).set(BITS, R.indexed()).set(BITS_LEFT, 8);
            let next_bit = a.here();
            a.add_number(PRODUCT, PRODUCT);
            a.load(BITS).add(BITS).store(BITS).when(CARRY, |a| a.add_number(PRODUCT, SUM));
            let reduce = a.here();
            a.load(PRODUCT.byte(0)).subtract(WRAP);
            a.when(AT_LEAST, |a| a.store(PRODUCT.byte(0)).call(add_shortfall).jump(reduce));
            a.decrease(BITS_LEFT, 1).jump_if(NOT_ZERO, next_bit);
            a.increase(PLACE, 1).compare(R.len).jump_if(BELOW, next_byte);
            a.copy(SUM, PRODUCT);
        });
        let finish = a.routine(|a, _| {
            // The product still equals the sum. Five more wrap it only if it is not below the prime.
            a.call(add_shortfall)
                .load(PRODUCT.byte(0))
                .compare(WRAP)
                .when(AT_LEAST, |a| a.copy(SUM, PRODUCT));
            a.add_number(TAG, S);
        });
        Self { absorb, finish }
    }
}
