//! The compact form of an alert in OASIS's Common Alerting Protocol.

mod language;
mod layout;
mod position;
mod shape;
mod summary;
mod time;
mod words;

pub use language::Language;
pub use position::{Position, PositionError};
pub use shape::{Circle, Octagon, Point, Shape};
pub use time::Minute;
pub use words::{
    Category, Certainty, MessageType, Response, Scope, Severity, Status, Urgency, Word,
};

use std::fmt;

/// Ends a text that was cut.
pub const CUT_MARK: char = '…';

/// The most items in any list of an alert.
pub const MAX_LISTED: usize = 12;

/// A public warning, as much of it as goes on the air. Its fields are no stable interface.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct CapAlert {
    #[doc(hidden)]
    pub id: AlertId,
    #[doc(hidden)]
    pub status: Status,
    #[doc(hidden)]
    pub message_type: MessageType,
    #[doc(hidden)]
    pub scope: Scope,
    /// The alerts that it replaces or answers, the latest first.
    #[doc(hidden)]
    pub references: Vec<AlertId>,
    #[doc(hidden)]
    pub info: Option<Info>,
}

/// What an alert is known by.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct AlertId {
    /// Stands for its identifier.
    pub tag: Tag,
    /// When it was issued.
    pub sent: Minute,
}

/// A 24-bit checksum of an identifier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Tag(u32);

impl Tag {
    const COUNT: u32 = 1 << 24;
    const PREFIX: &str = "meteorgram-";

    /// An identifier that a receiver wrote keeps its tag, so that an alert can be passed on.
    pub fn of(identifier: &str) -> Self {
        const CRC: crc::Crc<u32> = crc::Crc::<u32>::new(&crc::CRC_24_OPENPGP);
        let digits = identifier.strip_prefix(Self::PREFIX);
        let own = digits.and_then(|digits| u32::from_str_radix(digits, 16).ok());
        let own = own.map(|number| Self(number % Self::COUNT));
        own.filter(|tag| tag.to_string() == identifier)
            .unwrap_or_else(|| Self(CRC.checksum(identifier.as_bytes())))
    }
}

/// The identifier that a receiver gives the alert.
impl fmt::Display for Tag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{:06x}", Self::PREFIX, self.0)
    }
}

/// One info block. An empty text is an absent one.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the fields are CAP's elements")]
pub struct Info {
    pub language: Language,
    pub categories: Vec<Category>,
    pub responses: Vec<Response>,
    pub urgency: Urgency,
    pub severity: Severity,
    pub certainty: Certainty,
    pub onset: Option<Minute>,
    pub expires: Option<Minute>,
    pub event: String,
    pub headline: String,
    pub instruction: String,
    /// Together they cover every polygon and circle of the original.
    pub shapes: Vec<Shape>,
    /// The names of the original's areas that have no polygon or circle.
    pub area_name: String,
}

impl CapAlert {
    /// Whether its time has run out, at so many seconds since 1970.
    #[doc(hidden)]
    pub fn has_expired(&self, unix_s: i64) -> bool {
        self.info.as_ref().and_then(|info| info.expires).is_some_and(|end| end.unix_s() <= unix_s)
    }

    /// Whether `position` lies in the area. That is unknown where a name may hold it.
    #[doc(hidden)]
    pub fn covers(&self, position: Position) -> Option<bool> {
        let info = self.info.as_ref()?;
        let is_inside = info.shapes.iter().any(|shape| shape.contains(position.point()));
        (is_inside || !info.shapes.is_empty() && info.area_name.is_empty()).then_some(is_inside)
    }

    /// Whether it updates or cancels `earlier`. Only a real alert ends a real one.
    #[doc(hidden)]
    pub fn replaces(&self, earlier: &Self) -> bool {
        /// Some agencies give a reference the wrong time zone.
        const SLACK_S: u64 = 26 * 3600;
        let names = |id: &AlertId| {
            id.tag == earlier.id.tag
                && id.sent.unix_s().abs_diff(earlier.id.sent.unix_s()) < SLACK_S
        };
        matches!(self.message_type, MessageType::Update | MessageType::Cancel)
            && (self.status == Status::Actual || earlier.status != Status::Actual)
            && self.id != earlier.id
            && (self.id.tag != earlier.id.tag || self.id.sent > earlier.id.sent)
            && self.references.iter().any(names)
    }
}
