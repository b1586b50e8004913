//! The text table: an alphabet, and what follows what.

use super::script::Script;
use super::tree::Tree;
use std::collections::{BTreeMap, BTreeSet};
use std::iter;
use std::sync::LazyLock;

/// The symbol that ends a text.
pub(super) const END: u32 = 0;

/// The symbol of every character that the alphabet lacks.
pub(super) const ESCAPE: u32 = 1;
const FIRST_LETTER: u32 = 2;

/// Begins a table's file, with the version of its layout.
const MAGIC: &[u8] = b"meteorgram text table 1\n";

/// Set in every byte of a number but its last (LEB128).
const GOES_ON: u8 = 0x80;

/// A character of the alphabet. The table holds its capital, since Unicode's own lists grow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Letter {
    pub small: char,
    pub capital: Option<char>,
}

/// The static model of alert text.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct TextTable {
    letters: Vec<Letter>,
    symbols: BTreeMap<char, u32>,
    scripts: BTreeSet<Script>,
    /// Predicts the next symbol.
    pub(super) spelling: Tree,
    /// Predicts whether a letter is a capital.
    pub(super) capitals: Tree,
}

impl TextTable {
    /// Table 1, which is part of the air interface and never changes.
    pub fn first() -> &'static Self {
        static TABLE: LazyLock<TextTable> = LazyLock::new(|| {
            TextTable::read(include_bytes!("../../text/table-1.bin")).unwrap_or_default()
        });
        &TABLE
    }

    /// A table that has counted nothing yet.
    pub(super) fn of_alphabet(letters: Vec<Letter>) -> Self {
        let forms = |(letter, symbol): (&Letter, u32)| {
            iter::once(letter.small).chain(letter.capital).map(move |form| (form, symbol))
        };
        let symbols = letters.iter().zip(FIRST_LETTER..).flat_map(forms).collect();
        let scripts = letters.iter().filter_map(|letter| Script::of(letter.small)).collect();
        Self { letters, symbols, scripts, ..Self::default() }
    }

    pub(super) fn symbol_count(&self) -> usize {
        FIRST_LETTER as usize + self.letters.len()
    }

    pub(super) fn symbol(&self, character: char) -> u32 {
        self.symbols.get(&character).copied().unwrap_or(ESCAPE)
    }

    pub(super) fn letter(&self, symbol: u32) -> Option<Letter> {
        self.letters.get(symbol.checked_sub(FIRST_LETTER)? as usize).copied()
    }

    /// The letter that `character` is a form of. Outside the alphabet it has no other form.
    pub(super) fn letter_of(&self, character: char) -> Letter {
        self.letter(self.symbol(character)).unwrap_or(Letter { small: character, capital: None })
    }

    pub(super) fn knows(&self, script: Script) -> bool {
        self.scripts.contains(&script)
    }

    /// The table as a file.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut numbers = vec![self.letters.len() as u32];
        for letter in &self.letters {
            numbers.extend([letter.small.into(), letter.capital.map_or(0, u32::from)]);
        }
        self.spelling.write(&mut numbers);
        self.capitals.write(&mut numbers);
        let mut bytes = MAGIC.to_vec();
        for mut number in numbers {
            while number >= GOES_ON.into() {
                bytes.push(number as u8 | GOES_ON);
                number >>= 7;
            }
            bytes.push(number as u8);
        }
        bytes
    }

    /// Only the built-in file is read, and a test holds it to its checksum.
    fn read(bytes: &[u8]) -> Option<Self> {
        let groups = bytes.strip_prefix(MAGIC)?.split_inclusive(|byte| byte & GOES_ON == 0);
        let mut numbers = groups.map(|group| {
            group.iter().rfold(0, |number, byte| number << 7 | u32::from(byte & !GOES_ON))
        });
        let letters = (0..numbers.next()?).map(|_| {
            let mut character = || char::from_u32(numbers.next()?);
            let (small, capital) = (character()?, character()?);
            Some(Letter { small, capital: (capital != '\0').then_some(capital) })
        });
        let mut table = Self::of_alphabet(letters.collect::<Option<_>>()?);
        table.spelling = Tree::read(&mut numbers)?;
        table.capitals = Tree::read(&mut numbers)?;
        Some(table)
    }
}
