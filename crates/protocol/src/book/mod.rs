//! Address books: flags that stay apart from each other, made from a seed.
//!
//! Networks keep only the seed, so nothing here may change what a seed gives.

mod codes;
mod context;
mod report;

pub use report::{BookProblem, BookReport, FlagDistance, Sidelobe};

use crate::Flag;
use codes::{Shuffler, balanced_words};
use context::{Context, Screen};
use std::{fmt, str::FromStr};

/// The limits on cross-correlation that a book tries in turn, so that small books get the best.
const CROSS_LIMITS: [u8; 4] = [16, 18, 20, 22];

/// The family that a book's flags come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum BookMethod {
    /// The paper's: the 31 shifts of an m-sequence under one permutation, all 16 bits apart.
    MSequence,
    /// Words of the extended BCH (32, 11) code, 12 bits apart; when they run out, of (32, 16), 8 apart.
    #[default]
    Bch,
}

/// Why there is no such book.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BookError {
    /// A name that is no method.
    #[error("method {0:?} is neither \"m-sequence\" nor \"bch\"")]
    Method(String),
    /// No flags, or more than the method has.
    #[error("the {method} method makes 1 to {} flags, not {count}", method.max_flags())]
    Count {
        /// The method.
        method: BookMethod,
        /// The number asked for.
        count: usize,
    },
    /// Too few flags passed the screening.
    #[error("this seed gives only {0} flags that pass the screening; try another seed")]
    Exhausted(usize),
}

impl BookMethod {
    /// The largest book.
    pub const fn max_flags(self) -> usize {
        match self {
            Self::MSequence => 31,
            Self::Bch => 512,
        }
    }

    /// The first `count` flags of the book `seed`: the same on every machine and in every version.
    /// A longer book begins with the shorter one, so a network can grow.
    pub fn generate(self, seed: u64, count: usize) -> Result<Vec<Flag>, BookError> {
        if !(1..=self.max_flags()).contains(&count) {
            return Err(BookError::Count { method: self, count });
        }
        let mut shuffler = Shuffler::new(seed);
        let book = match self {
            Self::MSequence => m_sequence_book(&mut shuffler),
            Self::Bch => bch_book(&mut shuffler, count),
        };
        let book = book.get(..count).ok_or(BookError::Exhausted(book.len()))?;
        Ok(book.iter().map(Context::flag).collect())
    }
}

/// Draws permutations until one lets all 31 words pass.
fn m_sequence_book(shuffler: &mut Shuffler) -> Vec<Context> {
    const ATTEMPTS: usize = 1_000_000;
    const CROSS_LIMIT: u8 = 20;
    let (words, screen) = (balanced_words(&[1]), Screen::new());
    let mut attempt = || {
        let permutation = shuffler.permutation();
        let book: Vec<Context> = words
            .iter()
            .map(|&word| screen.admit(permutation.apply(word)))
            .collect::<Option<_>>()?;
        (0..book.len()).all(|n| book[n].fits(&book[..n], CROSS_LIMIT)).then_some(book)
    };
    (0..ATTEMPTS).find_map(|_| attempt()).unwrap_or_default()
}

fn bch_book(shuffler: &mut Shuffler, count: usize) -> Vec<Context> {
    let (permutation, screen) = (shuffler.permutation(), Screen::new());
    let mut book = Vec::new();
    for (decimations, limits) in
        [(&[1, 5][..], &CROSS_LIMITS[..]), (&[1, 5, 3], &CROSS_LIMITS[3..])]
    {
        let mut words = balanced_words(decimations);
        shuffler.shuffle(&mut words);
        for &limit in limits {
            for candidate in words.iter().filter_map(|&word| screen.admit(permutation.apply(word)))
            {
                if candidate.fits(&book, limit) {
                    book.push(candidate);
                }
                if book.len() == count {
                    return book;
                }
            }
        }
    }
    book
}

impl FromStr for BookMethod {
    type Err = BookError;

    fn from_str(text: &str) -> Result<Self, BookError> {
        [Self::MSequence, Self::Bch]
            .into_iter()
            .find(|method| method.to_string().eq_ignore_ascii_case(text.trim()))
            .ok_or_else(|| BookError::Method(text.into()))
    }
}

impl fmt::Display for BookMethod {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::MSequence => "m-sequence",
            Self::Bch => "bch",
        })
    }
}
