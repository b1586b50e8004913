//! The `coded` air interface: pilots among the symbols of a convolutional code.
//! docs/air-interface.md describes it bit for bit.

use crate::{Body, Flag, Profile, Status};

/// A group is one pilot and this many coded symbols, one from each generator.
pub const CODED_IN_GROUP: usize = GENERATORS.len();
/// The symbols of a group.
pub const GROUP_SYMBOLS: usize = 1 + CODED_IN_GROUP;
/// The groups of a period.
pub const GROUPS: usize = 1024;
/// The coded symbols of a period.
pub const CODED_SYMBOLS: usize = GROUPS * CODED_IN_GROUP;
/// The symbols after which the signal repeats.
pub const PERIOD_SYMBOLS: usize = GROUPS * GROUP_SYMBOLS;
/// The pilots tell the sequence number modulo this, so that a change of message shows at once.
pub const TAGS: usize = 4;
/// The earlier bits that the encoder remembers. As many zeros end the code.
pub const CODE_MEMORY: usize = 6;
/// Bit 6 taps the newest bit.
pub const GENERATORS: [u8; 4] = [0o171, 0o133, 0o165, 0o117];
/// The bytes of the CRC, which is that of `standard`.
pub const CHECKSUM_BYTES: usize = Profile::Standard.checksum_bytes();
/// The longest INF, at every bit rate.
pub const MAX_PAYLOAD_BYTES: usize = CLASSES[CLASSES.len() - 1].bytes - 1;
/// The register of the whitening sequence, x^11 + x^9 + 1, at the start of a period.
pub const WHITENING_SEED: u16 = 0x7FF;

const CRC_POLYNOMIAL: u32 = crc::CRC_32_BZIP2.poly;

/// A length to which T and INF are padded. It is not sent: a receiver tries each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Class {
    /// The most bytes of T and INF.
    pub bytes: usize,
    /// The trellis steps from one coded symbol to the next. The continued fractions of this and of
    /// four times this over the steps have small terms, so any stretch covers the trellis evenly.
    pub stride: usize,
}

/// The classes, shortest first.
pub const CLASSES: [Class; 16] = {
    const fn class(bytes: usize, stride: usize) -> Class {
        Class { bytes, stride }
    }
    [
        class(2, 21),
        class(4, 30),
        class(7, 39),
        class(11, 56),
        class(15, 62),
        class(20, 76),
        class(26, 68),
        class(32, 87),
        class(39, 98),
        class(46, 171),
        class(54, 169),
        class(63, 212),
        class(74, 185),
        class(87, 269),
        class(102, 353),
        class(119, 300),
    ]
};

impl Class {
    /// The shortest that holds `bytes` of T and INF.
    pub fn holding(bytes: usize) -> Option<Self> {
        CLASSES.into_iter().find(|class| bytes <= class.bytes)
    }

    /// The length of its trellis: a leading one, T and INF, the CRC and the tail.
    pub const fn steps(self) -> usize {
        1 + 8 * (self.bytes + CHECKSUM_BYTES) + CODE_MEMORY
    }

    /// The coded symbols from one trellis step to the next, modulo the steps.
    pub const fn inverse_stride(self) -> usize {
        let mut symbols = 1;
        while symbols * self.stride % self.steps() != 1 {
            symbols += 1;
        }
        symbols
    }
}

/// What the pilots tell of a message with this T.
pub fn tag(status: Status) -> usize {
    usize::from(status.sequence()) % TAGS
}

/// The pilot of each group. Even groups spell the flag; odd ones a key that depends on flag and
/// tag, and never repeats within the period.
pub fn pilots(flag: Flag, tag: usize) -> [bool; GROUPS] {
    let flag_bit = |place: usize| flag.word() << (place % 32) >> 31 == 1;
    let shift = |register: u32, bit: bool| {
        register << 1 ^ if (register >> 31 == 1) != bit { CRC_POLYNOMIAL } else { 0 }
    };
    let seed = [tag & 2 != 0, tag & 1 != 0].into_iter().chain((0..32).map(flag_bit));
    let mut register = seed.fold(u32::MAX, shift);
    std::array::from_fn(|group| {
        if group.is_multiple_of(2) {
            return flag_bit(group / 2);
        }
        let key = register >> 31 == 0;
        register = shift(register, false);
        key
    })
}

/// What each coded symbol is XORed with, so that no message makes a steady tone.
pub fn whitening() -> [bool; CODED_SYMBOLS] {
    let mut register = WHITENING_SEED;
    std::array::from_fn(|_| {
        let bit = (register >> 10 ^ register >> 8) & 1;
        register = register << 1 | bit;
        bit == 1
    })
}

/// The encoder's output for `generator` when it holds `register`, the newest bit in bit 6.
pub const fn parity(register: u8, generator: u8) -> bool {
    (register & generator).count_ones() % 2 == 1
}

/// The encoder's input: zeros, a one, T, INF, the CRC and the tail.
fn content(class: Class, flag: Flag, body: &[u8]) -> Vec<bool> {
    let mut bits = vec![false; 8 * (class.bytes - body.len())];
    bits.push(true);
    for byte in [body, &Profile::Standard.checksum(flag, body)].concat() {
        bits.extend((0..8).map(|place| byte << place >> 7 == 1));
    }
    bits.resize(class.steps(), false);
    bits
}

/// The symbols of one period; None if the body is too long.
pub fn symbols(flag: Flag, body: &Body) -> Option<Vec<bool>> {
    let class = Class::holding(body.as_bytes().len())?;
    let shift_in = |register: &mut u8, bit: bool| {
        *register = *register >> 1 | u8::from(bit) << CODE_MEMORY;
        Some(*register)
    };
    let registers: Vec<u8> =
        content(class, flag, body.as_bytes()).into_iter().scan(0, shift_in).collect();
    let whitening = whitening();
    let mut symbols = Vec::with_capacity(PERIOD_SYMBOLS);
    for (group, pilot) in pilots(flag, tag(body.status())).into_iter().enumerate() {
        symbols.push(pilot);
        for (number, generator) in (group * CODED_IN_GROUP..).zip(GENERATORS) {
            let register = registers[number * class.stride % class.steps()];
            symbols.push(parity(register, generator) != whitening[number]);
        }
    }
    Some(symbols)
}

/// The bits that go to the modulator: a one where a symbol equals the next. A coherent receiver
/// then sees the symbols themselves.
pub(crate) fn precode(symbols: &[bool]) -> impl Iterator<Item = bool> {
    symbols.iter().zip(symbols.iter().cycle().skip(1)).map(|(symbol, next)| symbol == next)
}
