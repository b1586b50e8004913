//! Making a text table from sample text.

use super::context::Context;
use super::script::Script;
use super::table::{END, Letter, TextTable};
use super::tree::Tree;
use std::collections::{BTreeMap, BTreeSet};

/// A script with fewer characters in the samples stays out of the alphabet. Its lines then teach
/// the table how text in an unknown script goes.
const LEAST_OF_SCRIPT: u32 = 200;

/// A context that was seen less often is left out.
const LEAST_OF_CONTEXT: u32 = 3;

/// What a context counts, where it has longer ones.
#[derive(Clone, Copy)]
enum Counting {
    /// How often each symbol came.
    Occurrences,
    /// After how many of the longer contexts it came (Kneser and Ney).
    Continuations,
}

#[derive(Default)]
struct Tally {
    counts: BTreeMap<u32, u32>,
    longer: BTreeMap<u32, Tally>,
}

impl Tally {
    fn add(&mut self, keys: &[u32], symbol: u32) {
        *self.counts.entry(symbol).or_default() += 1;
        if let Some((&key, earlier)) = keys.split_first() {
            self.longer.entry(key).or_default().add(earlier, symbol);
        }
    }

    fn tree(&self, counting: Counting) -> Tree {
        let count = |(&symbol, &occurrences): (&u32, &u32)| match counting {
            Counting::Continuations if !self.longer.is_empty() => {
                let after = self.longer.values().filter(|it| it.counts.contains_key(&symbol));
                (symbol, after.count() as u32)
            }
            _ => (symbol, occurrences),
        };
        let is_telling = |longer: &Tally| match counting {
            Counting::Occurrences if self.counts.len() == 1 => false,
            _ => longer.counts.values().sum::<u32>() >= LEAST_OF_CONTEXT,
        };
        let kept = self.longer.iter().filter(|(_, longer)| is_telling(longer));
        Tree {
            counts: self.counts.iter().map(count).collect(),
            longer: kept.map(|(&key, longer)| (key, longer.tree(counting))).collect(),
        }
    }
}

fn letter_of(character: char) -> Letter {
    fn sole(mut forms: impl ExactSizeIterator<Item = char>) -> Option<char> {
        if forms.len() == 1 { forms.next() } else { None }
    }
    let small = sole(character.to_lowercase()).unwrap_or(character);
    let is_pair = |capital: &char| *capital != small && sole(capital.to_lowercase()) == Some(small);
    Letter { small, capital: sole(small.to_uppercase()).filter(is_pair) }
}

/// Printable ASCII and what the samples repeat, the commonest first.
fn alphabet(lines: &BTreeSet<&str>) -> Vec<Letter> {
    let (mut counts, mut scripts) = (BTreeMap::<char, u32>::new(), BTreeMap::<_, u32>::new());
    let always = (' '..='~').chain(['\n']).flat_map(|character| [character; 2]);
    for character in lines.iter().flat_map(|line| line.chars()).chain(always) {
        *counts.entry(letter_of(character).small).or_default() += 1;
        *scripts.entry(Script::of(character)).or_default() += 1;
    }
    let is_known = |small: char| scripts.get(&Script::of(small)) >= Some(&LEAST_OF_SCRIPT);
    let mut kept = Vec::from_iter(counts);
    kept.retain(|&(small, count)| small.is_ascii() || count > 1 && is_known(small));
    kept.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    kept.into_iter().map(|(small, _)| letter_of(small)).collect()
}

impl TextTable {
    /// The table for text like `lines`. Their order does not matter, and each counts once.
    pub fn train<'a>(lines: impl IntoIterator<Item = &'a str>) -> Self {
        let lines: BTreeSet<&str> =
            lines.into_iter().map(str::trim).filter(|line| !line.is_empty()).collect();
        let mut table = Self::of_alphabet(alphabet(&lines));
        let (mut spelling, mut capitals) = (Tally::default(), Tally::default());
        for line in lines {
            let mut context = Context::new(&table);
            for character in line.chars() {
                let symbol = table.symbol(character);
                spelling.add(&context.spelling_keys(), symbol);
                if let Some(capital) = table.letter_of(character).capital {
                    capitals.add(&context.capital_keys(symbol), (character == capital).into());
                }
                context.push(character);
            }
            spelling.add(&context.spelling_keys(), END);
        }
        table.spelling = spelling.tree(Counting::Continuations);
        table.capitals = capitals.tree(Counting::Occurrences);
        table
    }
}
