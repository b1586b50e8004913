//! How well the flags of a book, generated or written by hand, stay apart.

use super::context::{Context, LAST_SHIFT};
use crate::{Flag, Thresholds};
use std::fmt;

/// The least distance that a sound book keeps, to every other flag and to its complement.
const MIN_DISTANCE: u32 = 8;

/// The distance between two flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct FlagDistance {
    /// The earlier and the later flag of the book.
    pub flags: [Flag; 2],
    /// The bits in which they differ.
    pub bits: u32,
}

/// A matched filter's sum where it should report nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sidelobe {
    /// The address that the filter is set to.
    pub listener: Flag,
    /// The address whose F*, preamble and F are on the air.
    pub sent: Flag,
    /// How far into those 96 bits the filter's window begins: 0 to 64.
    pub shift: usize,
    /// The sum.
    pub sum: i8,
}

/// The worst cases of a book. A figure that needs two flags is `None` for a book of one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BookReport {
    /// How many flags the book has.
    pub flags: usize,
    /// What the sums are judged against.
    pub thresholds: Thresholds,
    /// The two nearest flags.
    pub nearest: Option<FlagDistance>,
    /// The flag nearest to another's complement.
    pub nearest_complement: Option<FlagDistance>,
    /// The sum of largest magnitude that a flag has in its own context.
    pub own_sidelobe: Option<Sidelobe>,
    /// The highest sum that a flag has in another's context.
    pub highest_cross: Option<Sidelobe>,
    /// The lowest sum that a flag has in another's context.
    pub lowest_cross: Option<Sidelobe>,
    /// The worst case of each kind that is out of bounds. A sound book has none.
    pub problems: Vec<BookProblem>,
}

/// A reason to change a flag.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum BookProblem {
    /// A few wrong bits turn one flag into another.
    #[error("two flags are too near: {0}; keep at least {MIN_DISTANCE}")]
    Near(FlagDistance),
    /// A few wrong bits turn one flag into another's F*.
    #[error("a flag is too near another's complement: {0}; keep at least {MIN_DISTANCE}")]
    NearComplement(FlagDistance),
    /// A sum reaches the start threshold without any noise.
    #[error("a false start flag between frames: {0}")]
    FalseStart(Sidelobe),
    /// A sum reaches the end threshold without any noise.
    #[error("a false end flag between frames: {0}")]
    FalseEnd(Sidelobe),
}

fn keep_worst<T: Copy, K: Ord>(worst: &mut Option<T>, new: T, badness: impl Fn(T) -> K) {
    if worst.is_none_or(|old| badness(new) > badness(old)) {
        *worst = Some(new);
    }
}

impl BookReport {
    /// Measures `book`. The work grows with the square of its length.
    pub fn new(book: &[Flag], thresholds: Thresholds) -> Self {
        let (mut nearest, mut nearest_complement) = (None, None);
        let (mut own_sidelobe, mut highest_cross, mut lowest_cross) = (None, None, None);
        let (mut highest, mut lowest) = (None, None);
        for (index, &sent) in book.iter().enumerate() {
            for &earlier in &book[..index] {
                let (flags, bits) = ([earlier, sent], (earlier.word() ^ sent.word()).count_ones());
                let nearness = |distance: FlagDistance| 32 - distance.bits;
                keep_worst(&mut nearest, FlagDistance { flags, bits }, nearness);
                let complement = FlagDistance { flags, bits: 32 - bits };
                keep_worst(&mut nearest_complement, complement, nearness);
            }
            let context = Context::new(sent);
            for &listener in book {
                for (shift, sum) in context.sidelobes(listener) {
                    let lobe = Sidelobe { listener, sent, shift, sum };
                    keep_worst(&mut highest, lobe, |lobe| lobe.sum);
                    keep_worst(&mut lowest, lobe, |lobe| -lobe.sum);
                    if listener == sent {
                        keep_worst(&mut own_sidelobe, lobe, |lobe| lobe.sum.abs());
                    } else {
                        keep_worst(&mut highest_cross, lobe, |lobe| lobe.sum);
                        keep_worst(&mut lowest_cross, lobe, |lobe| -lobe.sum);
                    }
                }
            }
        }
        let too_near = |distance: &FlagDistance| distance.bits < MIN_DISTANCE;
        let problems = [
            nearest.filter(too_near).map(BookProblem::Near),
            nearest_complement.filter(too_near).map(BookProblem::NearComplement),
            highest.filter(|lobe| lobe.sum >= thresholds.start()).map(BookProblem::FalseStart),
            lowest.filter(|lobe| lobe.sum <= thresholds.end()).map(BookProblem::FalseEnd),
        ];
        Self {
            flags: book.len(),
            thresholds,
            nearest,
            nearest_complement,
            own_sidelobe,
            highest_cross,
            lowest_cross,
            problems: problems.into_iter().flatten().collect(),
        }
    }
}

impl fmt::Display for FlagDistance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} bits ({} and {})", self.bits, self.flags[0], self.flags[1])
    }
}

impl fmt::Display for Sidelobe {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { listener, sent, shift, sum } = self;
        write!(f, "{sum:+} (filter {listener}, frames to {sent}, shift {shift} of {LAST_SHIFT})")
    }
}

/// A table of several lines.
impl fmt::Display for BookReport {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (start, end) = (self.thresholds.start(), self.thresholds.end());
        let rows = [
            ("flags", Some(self.flags.to_string())),
            ("thresholds", Some(format!("start {start:+}, end {end:+}"))),
            ("least distance", self.nearest.map(|d| d.to_string())),
            ("least distance to a complement", self.nearest_complement.map(|d| d.to_string())),
            ("worst own sidelobe", self.own_sidelobe.map(|lobe| lobe.to_string())),
            ("highest cross-correlation", self.highest_cross.map(|lobe| lobe.to_string())),
            ("lowest cross-correlation", self.lowest_cross.map(|lobe| lobe.to_string())),
        ];
        for (name, value) in rows {
            value.map_or(Ok(()), |value| writeln!(f, "{name:32}{value}"))?;
        }
        for problem in &self.problems {
            writeln!(f, "{:32}{problem}", "problem")?;
        }
        let verdict = if self.problems.is_empty() { "sound" } else { "not sound" };
        write!(f, "{:32}{verdict}", "verdict")
    }
}
