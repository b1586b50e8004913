//! A soft-decision Viterbi decoder for convolutional codes of constraint length 7.

use meteorgram_protocol::coded::{CODE_MEMORY, GENERATORS, parity};
use std::{fmt, str::FromStr};

/// The encoder's states.
pub const STATES: usize = 1 << CODE_MEMORY;
/// The width of a soft value.
pub const SOFT_BITS: usize = 6;
/// The greatest size of a soft value.
pub const SOFT_LIMIT: i8 = (1 << (SOFT_BITS - 1)) - 1;
/// The most generators of a code. With more, path metrics would need a thirteenth bit.
pub const MAX_GENERATORS: usize = 4;
/// The undecided bits that the decoder holds. When it is full it decides the older half.
pub const DEPTH: usize = 1024;

const UNUSED_BITS: usize = 8 - SOFT_BITS;
const HALF: usize = STATES / 2;
/// The taps of the newest and the oldest bit.
const END_TAPS: u8 = 1 << CODE_MEMORY | 1;

/// A convolutional code of constraint length 7 and of rate 1/2, 1/3 or 1/4.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code(Vec<u8>);

/// A code that the decoder cannot take.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// The rate is out of range.
    #[error("a code has from 2 to {MAX_GENERATORS} generators, not {0}")]
    Rate(usize),
    /// A generator of another length.
    #[error(
        "generator {0:o} (octal) does not tap both ends of seven bits: it must be odd, and from 101 to 177"
    )]
    Generator(u8),
    /// Text that is no list of generators.
    #[error("{0:?} is no list of octal generators, like 171,133")]
    Syntax(String),
}

impl Code {
    /// The code of rate 1/n with these n generators. Bit 6 of each taps the newest bit.
    pub fn new(generators: &[u8]) -> Result<Self, CodeError> {
        if !(2..=MAX_GENERATORS).contains(&generators.len()) {
            return Err(CodeError::Rate(generators.len()));
        }
        let is_short = |&&taps: &&u8| taps >> (CODE_MEMORY + 1) != 0 || taps & END_TAPS != END_TAPS;
        match generators.iter().find(is_short) {
            Some(&generator) => Err(CodeError::Generator(generator)),
            None => Ok(Self(generators.to_vec())),
        }
    }

    /// That of the `coded` profile, of rate 1/4.
    pub fn of_coded_profile() -> Self {
        Self(GENERATORS.to_vec())
    }

    /// Its generators, in the order of their symbols.
    pub fn generators(&self) -> &[u8] {
        &self.0
    }

    /// The symbols of `bits` and of the six zeros that end a block.
    pub fn encode(&self, bits: &[bool]) -> Vec<bool> {
        let (mut register, mut symbols) = (0, Vec::new());
        for &bit in bits.iter().chain(&[false; CODE_MEMORY]) {
            register = register >> 1 | u8::from(bit) << CODE_MEMORY;
            symbols.extend(self.0.iter().map(|&generator| parity(register, generator)));
        }
        symbols
    }
}

impl FromStr for Code {
    type Err = CodeError;

    fn from_str(text: &str) -> Result<Self, CodeError> {
        let generators = text.split(',').map(|digits| u8::from_str_radix(digits.trim(), 8));
        let generators: Result<Vec<u8>, _> = generators.collect();
        Self::new(&generators.map_err(|_| CodeError::Syntax(text.into()))?)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.iter().map(|taps| format!("{taps:o}")).collect::<Vec<_>>().join(","))
    }
}

impl Default for Code {
    /// The usual code of rate 1/2: 171 and 133.
    fn default() -> Self {
        Self(GENERATORS[..2].to_vec())
    }
}

/// The golden model of the Viterbi core, as after reset. A block starts and ends in state 0.
///
/// Its states are those of the gateware with their bits reversed, the newest lowest, which lets
/// the compiler work on many at once.
#[derive(Clone, Debug)]
pub struct Viterbi {
    /// For each generator and each state of the lower half, the sign of its symbol when a zero comes.
    signs: Vec<[i16; HALF]>,
    /// They wrap round. Only their differences matter, and those are small.
    metrics: [i16; STATES],
    /// The steps of this block, up to the encoder's memory.
    warmed: usize,
    /// For each step, the oldest bit of the survivor: `[newest bit][state it came from]`.
    decisions: Vec<[[bool; HALF]; 2]>,
}

impl Viterbi {
    /// A decoder for `code`.
    pub fn new(code: &Code) -> Self {
        let signs = |&generator: &u8| {
            let register = |state: usize| (state as u8).reverse_bits() >> 2;
            std::array::from_fn(|state| if parity(register(state), generator) { 1 } else { -1 })
        };
        let signs = code.0.iter().map(signs).collect();
        Self { signs, metrics: [0; STATES], warmed: 0, decisions: Vec::new() }
    }

    /// Takes one step: a value for each generator, from -31 for a sure zero to 31 for a sure one.
    /// As on the core's port, only the low six bits of each count.
    ///
    /// Adds to `bits` what it can decide. After the `last` step that is all but the six final zeros.
    pub fn push(&mut self, soft: &[i8], last: bool, bits: &mut Vec<bool>) {
        let mut branches = [0i16; HALF];
        for (signs, &value) in self.signs.iter().zip(soft) {
            let value = i16::from(value << UNUSED_BITS >> UNUSED_BITS);
            branches.iter_mut().zip(signs).for_each(|(branch, sign)| *branch += sign * value);
        }
        // At first the oldest bit can only be one of the zeros before the block.
        let is_warm = self.warmed == CODE_MEMORY;
        let (mut survivors, mut decisions) = ([[0; HALF]; 2], [[false; HALF]; 2]);
        for (bit, sign) in [(0, 1), (1, -1)] {
            for state in 0..HALF {
                let after_zero = self.metrics[state].wrapping_add(sign * branches[state]);
                let after_one = self.metrics[state + HALF].wrapping_sub(sign * branches[state]);
                let decision = is_warm & (after_zero.wrapping_sub(after_one) < 0);
                survivors[bit][state] = if decision { after_one } else { after_zero };
                decisions[bit][state] = decision;
            }
        }
        for (state, pair) in self.metrics.as_chunks_mut().0.iter_mut().enumerate() {
            *pair = [survivors[0][state], survivors[1][state]];
        }
        if is_warm {
            self.decisions.push(decisions);
        } else {
            self.warmed += 1;
        }
        if last {
            self.trace_back(self.decisions.len(), bits);
            self.warmed = 0;
        } else if self.decisions.len() == DEPTH {
            self.trace_back(DEPTH / 2, bits);
        }
    }

    /// Decides the oldest `count` bits, along the path that ends in state 0.
    fn trace_back(&mut self, count: usize, bits: &mut Vec<bool>) {
        let (start, mut state) = (bits.len(), 0);
        bits.resize(start + self.decisions.len(), false);
        for (bit, decisions) in bits[start..].iter_mut().zip(&self.decisions).rev() {
            *bit = decisions[state % 2][state / 2 % HALF];
            state = state / 2 + usize::from(*bit) * HALF;
        }
        bits.truncate(start + count);
        self.decisions.drain(..count);
    }
}
