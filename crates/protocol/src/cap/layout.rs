//! The order and the weights of an alert's fields on the air.

use super::{AlertId, CUT_MARK, CapAlert, Info, Language, MAX_LISTED, Minute, Shape, Tag, Word};
use crate::compression::{Decoder, Encoder, MAX_CHARACTERS, Quote, TextTable};

// The weights of no and of yes.
const USUALLY: [u32; 2] = [1, 7];
const MAYBE: [u32; 2] = [1, 1];
const SELDOM: [u32; 2] = [7, 1];

fn write_word<W: Word>(encoder: &mut Encoder, word: &W) {
    encoder.choice(W::ALL.iter().position(|known| known == word).unwrap_or(0), W::WEIGHTS);
}

fn read_word<W: Word>(decoder: &mut Decoder) -> Option<W> {
    decoder.choice(W::WEIGHTS).map(|case| W::ALL[case])
}

/// Before each item, and after the last, a flag says whether one follows. The first has the weights `any`.
fn write_list<T>(
    encoder: &mut Encoder,
    items: &[T],
    any: [u32; 2],
    write: impl Fn(&mut Encoder, &T),
) {
    encoder.flag(!items.is_empty(), any);
    for (place, item) in items.iter().enumerate() {
        write(encoder, item);
        encoder.flag(place + 1 < items.len(), SELDOM);
    }
}

fn read_list<T>(
    decoder: &mut Decoder,
    any: [u32; 2],
    read: impl Fn(&mut Decoder) -> Option<T>,
) -> Option<Vec<T>> {
    let mut items = Vec::new();
    while decoder.flag(if items.is_empty() { any } else { SELDOM })? {
        items.push(read(decoder).filter(|_| items.len() < MAX_LISTED)?);
    }
    Some(items)
}

/// The texts of an info block.
struct Texts<'a> {
    table: &'a TextTable,
    /// The event, which the others often hold.
    event: Vec<char>,
}

impl Texts<'_> {
    /// Most quotes begin a text, or nearly so.
    fn place_weights() -> Vec<u32> {
        let weight = |place| match place {
            0 => 2048,
            1..32 => 48,
            _ => 1,
        };
        (0..MAX_CHARACTERS).map(weight).collect()
    }

    fn write(&self, encoder: &mut Encoder, text: &str, any: [u32; 2], may_quote: bool) {
        encoder.flag(!text.is_empty(), any);
        if text.is_empty() {
            return;
        }
        let uncut = text.strip_suffix(CUT_MARK);
        encoder.flag(uncut.is_some(), SELDOM);
        let text = uncut.unwrap_or(text);
        let quote = self.table.find(text, &self.event);
        let quote = quote.filter(|quote| may_quote && quote.place < MAX_CHARACTERS);
        if may_quote {
            encoder.flag(quote.is_some(), MAYBE);
            quote.inspect(|quote| encoder.choice(quote.place, &Self::place_weights()));
        }
        self.table.write_text(encoder, text, quote.unwrap_or_default());
    }

    fn read(&self, decoder: &mut Decoder, any: [u32; 2], may_quote: bool) -> Option<String> {
        if !decoder.flag(any)? {
            return Some(String::new());
        }
        let is_cut = decoder.flag(SELDOM)?;
        let mut quote = Quote::default();
        if may_quote && decoder.flag(MAYBE)? {
            quote =
                Quote { place: decoder.choice(&Self::place_weights())?, characters: &self.event };
        }
        let mut text = self.table.read_text(decoder, quote)?;
        text.extend(is_cut.then_some(CUT_MARK));
        Some(text)
    }
}

impl CapAlert {
    pub(crate) fn write(&self, encoder: &mut Encoder, table: &TextTable) {
        let sent = self.id.sent;
        encoder.number(self.id.tag.0, Tag::COUNT);
        sent.write(encoder);
        write_word(encoder, &self.status);
        write_word(encoder, &self.message_type);
        write_word(encoder, &self.scope);
        write_list(encoder, &self.references, MAYBE, |encoder, id| {
            encoder.number(id.tag.0, Tag::COUNT);
            sent.write_span(encoder, id.sent, true);
        });
        encoder.flag(self.info.is_some(), USUALLY);
        if let Some(info) = &self.info {
            info.write(encoder, sent, table);
        }
    }

    pub(crate) fn read(decoder: &mut Decoder, table: &TextTable) -> Option<Self> {
        let (tag, sent) = (Tag(decoder.number(Tag::COUNT)?), Minute::read(decoder)?);
        Some(Self {
            id: AlertId { tag, sent },
            status: read_word(decoder)?,
            message_type: read_word(decoder)?,
            scope: read_word(decoder)?,
            references: read_list(decoder, MAYBE, |decoder| {
                let tag = Tag(decoder.number(Tag::COUNT)?);
                Some(AlertId { tag, sent: sent.read_span(decoder, true)? })
            })?,
            info: if decoder.flag(USUALLY)? {
                Some(Info::read(decoder, sent, table)?)
            } else {
                None
            },
        })
    }
}

impl Info {
    fn write(&self, encoder: &mut Encoder, sent: Minute, table: &TextTable) {
        self.language.write(encoder);
        write_list(encoder, &self.categories, USUALLY, write_word);
        write_list(encoder, &self.responses, MAYBE, write_word);
        write_word(encoder, &self.urgency);
        write_word(encoder, &self.severity);
        write_word(encoder, &self.certainty);
        for (time, any) in [(self.onset, MAYBE), (self.expires, USUALLY)] {
            encoder.flag(time.is_some(), any);
            time.inspect(|&time| sent.write_span(encoder, time, false));
        }
        write_list(encoder, &self.shapes, MAYBE, |encoder, shape| shape.write(encoder));
        let texts = Texts { table, event: self.event.chars().collect() };
        texts.write(encoder, &self.event, USUALLY, false);
        texts.write(encoder, &self.headline, USUALLY, true);
        texts.write(encoder, &self.area_name, MAYBE, false);
        texts.write(encoder, &self.instruction, SELDOM, false);
    }

    fn read(decoder: &mut Decoder, sent: Minute, table: &TextTable) -> Option<Self> {
        let time = |decoder: &mut Decoder, any| match decoder.flag(any)? {
            true => sent.read_span(decoder, false).map(Some),
            false => Some(None),
        };
        let mut info = Self {
            language: Language::read(decoder)?,
            categories: read_list(decoder, USUALLY, read_word)?,
            responses: read_list(decoder, MAYBE, read_word)?,
            urgency: read_word(decoder)?,
            severity: read_word(decoder)?,
            certainty: read_word(decoder)?,
            onset: time(decoder, MAYBE)?,
            expires: time(decoder, USUALLY)?,
            shapes: read_list(decoder, MAYBE, Shape::read)?,
            ..Self::default()
        };
        let mut texts = Texts { table, event: Vec::new() };
        info.event = texts.read(decoder, USUALLY, false)?;
        texts.event = info.event.chars().collect();
        info.headline = texts.read(decoder, USUALLY, true)?;
        info.area_name = texts.read(decoder, MAYBE, false)?;
        info.instruction = texts.read(decoder, SELDOM, false)?;
        Some(info)
    }
}
