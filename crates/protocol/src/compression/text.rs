//! A text as choices of the arithmetic coder.

use super::context::Context;
use super::script::BLOCK;
use super::table::{END, ESCAPE, Letter, TextTable};
use super::{Decoder, Encoder};
use std::ops::Range;

/// The longest text. It bounds what a few bytes from the air can make a receiver do.
pub const MAX_CHARACTERS: usize = 1000;

/// Characters that the reader knows already, but for their capitals.
#[derive(Clone, Copy, Default)]
pub(crate) struct Quote<'a> {
    /// How many characters come before them.
    pub place: usize,
    pub characters: &'a [char],
}

impl Quote<'_> {
    fn at(&self, place: usize) -> Option<char> {
        self.characters.get(place.checked_sub(self.place)?).copied()
    }
}

/// Spells out the characters that the alphabet lacks, each in the first span that holds it.
struct Escapes {
    last: u32,
    weights: [u32; Self::SPANS],
}

impl Escapes {
    const SPANS: usize = 5;
    const WEIGHTS: [u32; Self::SPANS] = [2, 2, 2, 1, 1];

    /// The weight of the span that was used last.
    const AGAIN: u32 = 32;

    fn new() -> Self {
        Self { last: 0, weights: Self::WEIGHTS }
    }

    fn spans(&self) -> [Range<u32>; Self::SPANS] {
        let block = self.last - self.last % BLOCK;
        let (alphabets, ideographs, hangul) = (0..0x800, 0x4E00..0xA000, 0xAC00..0xD7A4);
        [block..block + BLOCK, alphabets, ideographs, hangul, 0..u32::from(char::MAX) + 1]
    }

    fn used(&mut self, span: usize, code: u32) {
        *self = Self { last: code, weights: Self::WEIGHTS };
        self.weights[span] = Self::AGAIN;
    }

    fn write(&mut self, encoder: &mut Encoder, character: char) {
        let (spans, code) = (self.spans(), u32::from(character));
        let span = spans.iter().position(|span| span.contains(&code)).unwrap_or(Self::SPANS - 1);
        encoder.choice(span, &self.weights);
        encoder.number(code - spans[span].start, spans[span].len() as u32);
        self.used(span, code);
    }

    fn read(&mut self, decoder: &mut Decoder) -> Option<char> {
        let (spans, span) = (self.spans(), decoder.choice(&self.weights)?);
        let code = spans[span].start + decoder.number(spans[span].len() as u32)?;
        self.used(span, code);
        char::from_u32(code)
    }
}

impl TextTable {
    /// Where `text` first holds `characters`, whatever their capitals.
    pub(crate) fn find<'a>(&self, text: &str, characters: &'a [char]) -> Option<Quote<'a>> {
        let small = |character| self.letter_of(character).small;
        let text: Vec<char> = text.chars().map(small).collect();
        let wanted: Vec<char> = characters.iter().copied().map(small).collect();
        let place = text.windows(wanted.len().max(1)).position(|window| window == wanted)?;
        Some(Quote { place, characters })
    }

    pub(crate) fn write_text(&self, encoder: &mut Encoder, text: &str, quote: Quote) {
        let (mut context, mut escapes) = (Context::new(self), Escapes::new());
        for (place, character) in text.chars().enumerate() {
            let symbol = self.symbol(character);
            if quote.at(place).is_none() {
                encoder.choice(symbol as usize, &self.symbol_weights(&context));
                if symbol == ESCAPE {
                    escapes.write(encoder, character);
                }
            }
            if let Some(capital) = self.letter_of(character).capital {
                let weights = self.capital_weights(&context, character);
                encoder.choice((character == capital).into(), &weights);
            }
            context.push(character);
        }
        encoder.choice(END as usize, &self.symbol_weights(&context));
    }

    pub(crate) fn read_text(&self, decoder: &mut Decoder, quote: Quote) -> Option<String> {
        let (mut context, mut escapes) = (Context::new(self), Escapes::new());
        let mut text = String::new();
        for place in 0..=MAX_CHARACTERS {
            let Letter { small, capital } = match quote.at(place) {
                Some(known) => self.letter_of(known),
                None => match decoder.choice(&self.symbol_weights(&context))? as u32 {
                    END => return Some(text),
                    ESCAPE => Letter { small: escapes.read(decoder)?, capital: None },
                    symbol => self.letter(symbol)?,
                },
            };
            let character = match capital {
                Some(capital) => {
                    [small, capital][decoder.choice(&self.capital_weights(&context, small))?]
                }
                None => small,
            };
            text.push(character);
            context.push(character);
        }
        None
    }

    fn symbol_weights(&self, context: &Context) -> Vec<u32> {
        self.spelling.weights(&context.spelling_keys(), self.symbol_count())
    }

    fn capital_weights(&self, context: &Context, character: char) -> Vec<u32> {
        self.capitals.weights(&context.capital_keys(self.symbol(character)), 2)
    }
}
