//! The codes that flags come from, and the seeded shuffling of them.

use std::array;

/// The words with 16 ones in the span of the given decimations of the m-sequence of x^5 + x^2 + 1,
/// each extended by a zero. That shared zero keeps any word from being another's complement.
///
/// Decimation 1 gives the sequence's own shifts; with 5, the extended BCH (32, 11) code; with 5
/// and 3, the (32, 16) code.
pub(super) fn balanced_words(decimations: &[usize]) -> Vec<u32> {
    let mut sequence = [1_u32; 31];
    for n in 5..31 {
        sequence[n] = sequence[n - 3] ^ sequence[n - 5];
    }
    let mut words = vec![0];
    for decimation in decimations {
        for shift in 0..5 {
            let basis =
                (0..31).fold(0, |word, n| word << 1 | sequence[(n + shift) * decimation % 31]);
            let sums: Vec<u32> = words.iter().map(|word| word ^ basis).collect();
            words.extend(sums);
        }
    }
    words.retain(|word| word.count_ones() == 16);
    words
}

/// A reordering of 32 bits. It keeps weights and distances, and changes the sidelobes.
pub(super) struct Permutation([u8; 32]);

impl Permutation {
    pub(super) fn apply(&self, word: u32) -> u32 {
        self.0.iter().fold(0, |permuted, &bit| permuted << 1 | word >> bit & 1)
    }
}

/// SplitMix64 and a Fisher-Yates shuffle. They are written out because a library's shuffle may
/// change between its versions, and a book must not.
pub(super) struct Shuffler(u64);

impl Shuffler {
    pub(super) fn new(seed: u64) -> Self {
        Self(seed)
    }

    fn draw(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    pub(super) fn shuffle<T>(&mut self, items: &mut [T]) {
        for last in (1..items.len()).rev() {
            items.swap(last, (self.draw() % (last as u64 + 1)) as usize);
        }
    }

    pub(super) fn permutation(&mut self) -> Permutation {
        let mut order = array::from_fn(|bit| bit as u8);
        self.shuffle(&mut order);
        Permutation(order)
    }
}
