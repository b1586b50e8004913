//! What the model remembers of the text so far.

use super::script::Script;
use super::table::{END, TextTable};
use std::iter;

/// How many symbols before it predict the next.
const ORDER: usize = 5;

/// What comes before a letter.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Place {
    TextStart,
    SentenceStart,
    WordStart,
    AfterDigit,
    SecondLetter,
    LaterLetter,
}

pub(super) struct Context<'a> {
    table: &'a TextTable,
    script: Script,
    /// The latest first. `END` stands before the text.
    recent: Vec<u32>,
    place: Place,
    last_is_capital: bool,
    /// Whether the last two words began with capitals, the latest first.
    initials: [bool; 2],
}

impl<'a> Context<'a> {
    pub fn new(table: &'a TextTable) -> Self {
        let (script, recent, place) = (Script::LATIN, vec![END], Place::TextStart);
        Self { table, script, recent, place, last_is_capital: false, initials: [false; 2] }
    }

    /// The context of the next symbol, the most telling key first.
    pub fn spelling_keys(&self) -> Vec<u32> {
        iter::once(self.script.0).chain(self.recent.iter().copied()).collect()
    }

    /// The context of whether `symbol`, which comes next, is a capital.
    pub fn capital_keys(&self, symbol: u32) -> Vec<u32> {
        let [latest, earlier] = self.initials.map(u32::from);
        let habit = [2 * self.place as u32 + u32::from(self.last_is_capital), 2 * latest + earlier];
        habit.into_iter().chain([symbol]).chain(self.recent.iter().copied().take(3)).collect()
    }

    pub fn push(&mut self, character: char) {
        self.recent.insert(0, self.table.symbol(character));
        self.recent.truncate(ORDER);
        let letter = self.table.letter_of(character);
        if let Some(script) = Script::of(letter.small) {
            self.script = if self.table.knows(script) { script } else { Script::UNKNOWN };
        }
        let is_in_word = matches!(self.place, Place::SecondLetter | Place::LaterLetter);
        if let Some(capital) = letter.capital {
            self.last_is_capital = character == capital;
            if !is_in_word {
                self.initials = [self.last_is_capital, self.initials[0]];
            }
        }
        self.place = match character {
            _ if letter.capital.is_some() && is_in_word => Place::LaterLetter,
            _ if letter.capital.is_some() => Place::SecondLetter,
            '.' | '!' | '?' | ':' => Place::SentenceStart,
            '0'..='9' => Place::AfterDigit,
            _ if is_in_word || self.place == Place::AfterDigit => Place::WordStart,
            _ => self.place,
        };
    }
}
