//! The correlator's sum over a long run, 32 samples at a time with AVX2. Most of the model's
//! time in a search goes here. A test holds it equal to the plain sum.

use super::sum::{Carrier, Sum};
use crate::meteor::parameters::{PHASE_BITS, cartesian_entry};
use std::arch::x86_64::*;
use std::sync::LazyLock;

/// I in the first quadrant, where it is positive: eight phases for each of two magnitudes, in both
/// halves of a vector.
static QUADRANT: LazyLock<[[u8; 32]; 4]> = LazyLock::new(|| {
    let entry = |n: usize| cartesian_entry((n >> 3 << 5 | n & 7) as u8).0 as u8;
    std::array::from_fn(|table| std::array::from_fn(|place| entry(16 * table + place % 16)))
});

/// None if the processor lacks AVX2.
#[inline]
#[allow(unsafe_code)]
pub fn correlate<const N: usize>(samples: &[u8; N], carrier: Carrier) -> Option<Sum> {
    const { assert!(N.is_multiple_of(32)) };
    // SAFETY: the processor has AVX2, which is all that `with_avx2` asks for.
    is_x86_feature_detected!("avx2").then(|| unsafe { with_avx2(samples, carrier) })
}

#[inline]
#[target_feature(enable = "avx2")]
fn vector(bytes: &[u8; 32]) -> __m256i {
    let word = |n: usize| i64::from_le_bytes(bytes.as_chunks().0[n]);
    _mm256_setr_epi64x(word(0), word(1), word(2), word(3))
}

#[target_feature(enable = "avx2")]
fn with_avx2<const N: usize>(samples: &[u8; N], Carrier { phase, frequency }: Carrier) -> Sum {
    let (bytes, and, xor) = (_mm256_set1_epi8, _mm256_and_si256, _mm256_xor_si256);
    let tables = QUADRANT.each_ref().map(|table| vector(table));
    // A turn fills 16 bits. The order of the numbers is the one that packing puts right.
    let turns = |angle: i32| _mm256_set1_epi16((angle << (16 - PHASE_BITS)) as i16);
    let numbers = _mm256_setr_epi16(0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23);
    let mut early = _mm256_add_epi16(turns(phase), _mm256_mullo_epi16(numbers, turns(frequency)));
    let mut sums = [_mm256_setzero_si256(); 2];
    for chunk in samples.as_chunks().0 {
        let (stored, late) = (vector(chunk), _mm256_add_epi16(early, turns(8 * frequency)));
        let rotation =
            _mm256_packus_epi16(_mm256_srli_epi16(early, 11), _mm256_srli_epi16(late, 11));
        early = _mm256_add_epi16(early, turns(32 * frequency));
        let angle = _mm256_sub_epi8(stored, rotation);
        let has = |bit: i8| _mm256_cmpeq_epi8(and(angle, bytes(bit)), bytes(bit));
        let (odd_quadrant, below) = (has(8), has(16));
        let magnitude = and(_mm256_srli_epi16(stored, 2), bytes(0x38));
        let entry = _mm256_or_si256(magnitude, and(xor(angle, odd_quadrant), bytes(7)));
        let mut sizes = [_mm256_setzero_si256(); 2];
        for (number, &table) in (0..).zip(&tables) {
            // An entry of another table gets its top bit set, which makes the shuffle give zero.
            let place = _mm256_add_epi8(xor(entry, bytes(16 * number)), bytes(0x70));
            sizes[0] = _mm256_or_si256(sizes[0], _mm256_shuffle_epi8(table, place));
            sizes[1] = _mm256_or_si256(sizes[1], _mm256_shuffle_epi8(table, xor(place, bytes(7))));
        }
        for ((sum, size), negative) in
            sums.iter_mut().zip(sizes).zip([xor(odd_quadrant, below), below])
        {
            let signs = _mm256_or_si256(negative, bytes(1));
            *sum = _mm256_add_epi16(*sum, _mm256_maddubs_epi16(size, signs));
        }
    }
    // Each step halves the lanes, until x and y stand side by side in each half.
    let mut both = _mm256_hadd_epi16(sums[0], sums[1]);
    both = _mm256_hadd_epi16(both, both);
    both = _mm256_hadd_epi16(both, both);
    let total = _mm_add_epi16(_mm256_castsi256_si128(both), _mm256_extracti128_si256(both, 1));
    let packed = _mm_cvtsi128_si32(total);
    Sum { x: (packed as i16).into(), y: packed >> 16 }
}
