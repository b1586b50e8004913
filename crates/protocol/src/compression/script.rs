//! Which way of writing a character belongs to.

/// The characters of most small alphabets share one such block of Unicode.
pub(super) const BLOCK: u32 = 128;

/// A way of writing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Script(pub u32);

impl Script {
    pub const LATIN: Self = Self(0);
    const EAST_ASIAN: Self = Self(1);
    /// Any of which the alphabet has no letter.
    pub const UNKNOWN: Self = Self(2);

    /// Digits, spaces and punctuation belong to none.
    pub fn of(character: char) -> Option<Self> {
        match character {
            'A'..='Z' | 'a'..='z' | '\u{C0}'..='\u{36F}' | '\u{1E00}'..='\u{1EFF}' => {
                Some(Self::LATIN)
            }
            '\0'..='\u{BF}' | '\u{2000}'..='\u{2E7F}' => None,
            '\u{2E80}'..='\u{9FFF}' | '\u{FF00}'..='\u{FFEF}' => Some(Self::EAST_ASIAN),
            _ => Some(Self(u32::from(character) / BLOCK)),
        }
    }
}
