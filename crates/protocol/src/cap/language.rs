//! Language tags.

use crate::compression::{Decoder, Encoder};
use std::fmt;

/// What CAP assumes where none is given.
const DEFAULT: &str = "en-US";
const MAX_LENGTH: usize = 35;

/// The first 26 spell the usual forms. The space ends a tag that is spelt out.
const SIGNS: &[u8] = b"abcdefghijklmnopqrstuvwxyz0123456789- ";
const LETTERS: u32 = 26;

/// A tag's form, where `?` is any letter, and its weight. The last is any tag, spelt out.
const FORMS: [(&str, u32); 6] =
    [("en-us", 12), ("en", 4), ("en-??", 4), ("??", 4), ("??-??", 7), ("", 1)];

/// A language tag such as `fr-CA`, in the form that the CAP schema allows.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Language(String);

impl Default for Language {
    fn default() -> Self {
        Self(DEFAULT.into())
    }
}

impl Language {
    /// Takes any letter case, and `_` for `-`.
    pub fn new(tag: &str) -> Option<Self> {
        let part = |(place, part): (usize, &str)| {
            let is_sign =
                |sign: char| sign.is_ascii_alphabetic() || place > 0 && sign.is_ascii_digit();
            let is_sound = (1..=8).contains(&part.len()) && part.chars().all(is_sign);
            is_sound.then(|| match (place, part.len()) {
                (1.., 2) => part.to_ascii_uppercase(),
                (1.., 4) => part[..1].to_ascii_uppercase() + &part[1..].to_ascii_lowercase(),
                _ => part.to_ascii_lowercase(),
            })
        };
        let parts: Vec<String> =
            tag.split(['-', '_']).enumerate().map(part).collect::<Option<_>>()?;
        (tag.len() <= MAX_LENGTH).then(|| Self(parts.join("-")))
    }

    /// The tag for a language that is not known.
    pub fn undetermined() -> Self {
        Self("und".into())
    }

    /// The language without its region.
    pub fn primary(&self) -> &str {
        self.0.split('-').next().unwrap_or_default()
    }

    pub(super) fn write(&self, encoder: &mut Encoder) {
        let tag = self.0.to_ascii_lowercase();
        let fits = |(form, _): &(&str, u32)| {
            let agrees =
                |(due, sign): (u8, u8)| due == sign || due == b'?' && sign.is_ascii_lowercase();
            form.len() == tag.len() && form.bytes().zip(tag.bytes()).all(agrees)
        };
        let form = FORMS.iter().position(fits).unwrap_or(FORMS.len() - 1);
        encoder.choice(form, &FORMS.map(|(_, weight)| weight));
        let code = |sign| SIGNS.iter().position(|&known| known == sign).unwrap_or(0) as u32;
        match FORMS[form].0 {
            "" => {
                (tag + " ").bytes().for_each(|sign| encoder.number(code(sign), SIGNS.len() as u32))
            }
            form => {
                let open = form.bytes().zip(tag.bytes()).filter(|&(due, _)| due == b'?');
                open.for_each(|(_, sign)| encoder.number(code(sign), LETTERS));
            }
        }
    }

    pub(super) fn read(decoder: &mut Decoder) -> Option<Self> {
        let form = FORMS[decoder.choice(&FORMS.map(|(_, weight)| weight))?].0;
        let mut sign = |count| decoder.number(count).map(|code| char::from(SIGNS[code as usize]));
        let tag: Option<String> = if form.is_empty() {
            let signs = (0..=MAX_LENGTH).map(|_| sign(SIGNS.len() as u32));
            signs.take_while(|sign| *sign != Some(' ')).collect()
        } else {
            form.chars().map(|due| if due == '?' { sign(LETTERS) } else { Some(due) }).collect()
        };
        Self::new(&tag?)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0)
    }
}
