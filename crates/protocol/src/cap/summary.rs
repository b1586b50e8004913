//! An alert as one line for a person.

use super::{CapAlert, Info, Scope, Status, Word};
use crate::terminal_safe;
use std::fmt;

fn names<W: Word>(words: &[W]) -> String {
    Vec::from_iter(words.iter().map(|word| word.name())).join(", ")
}

impl Info {
    /// The event, then the headline and the instruction. A headline that begins with the event stands for both.
    pub fn words(&self) -> String {
        let is_repeated = self.headline.to_lowercase().starts_with(&self.event.to_lowercase());
        let texts = [if is_repeated { "" } else { &self.event }, &self.headline, &self.instruction];
        Vec::from_iter(texts.into_iter().filter(|text| !text.is_empty())).join(" - ")
    }

    /// The shapes and the name.
    pub fn area(&self) -> String {
        let name = Some(self.area_name.clone()).filter(|name| !name.is_empty());
        Vec::from_iter(self.shapes.iter().map(ToString::to_string).chain(name)).join(" and ")
    }

    fn details(&self) -> [(&'static str, String); 9] {
        let time = |time: Option<super::Minute>| time.map(|it| it.to_string()).unwrap_or_default();
        [
            ("response", names(&self.responses)),
            ("severity", self.severity.name().into()),
            ("urgency", self.urgency.name().into()),
            ("certainty", self.certainty.name().into()),
            ("area", self.area()),
            ("from", time(self.onset)),
            ("until", time(self.expires)),
            ("category", names(&self.categories)),
            ("language", self.language.to_string()),
        ]
    }
}

impl CapAlert {
    /// Every field but the status, the type and the texts, by name. Absent ones are left out.
    #[doc(hidden)]
    pub fn details(&self) -> Vec<(&'static str, String)> {
        let references = Vec::from_iter(self.references.iter().map(|id| id.tag.to_string()));
        let mut details = Vec::from_iter(self.info.iter().flat_map(Info::details));
        details.extend((self.scope != Scope::Public).then(|| ("scope", self.scope.name().into())));
        details.push(("sent", self.id.sent.to_string()));
        details.push(("identifier", self.id.tag.to_string()));
        details.push(("refers to", references.join(", ")));
        details.retain(|(_, value)| !value.is_empty());
        details
    }
}

/// One line, safe for a terminal. What marks it as no real alert comes before any text from the air.
impl fmt::Display for CapAlert {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.status != Status::Actual {
            write!(f, "[{}] ", self.status.name().to_uppercase())?;
        }
        let words =
            self.info.as_ref().map(|info| format!(": {}", info.words())).unwrap_or_default();
        let details =
            Vec::from_iter(self.details().iter().map(|(name, it)| format!("{name} {it}")));
        let line = format!("{}{words} ({})", self.message_type.name(), details.join("; "));
        f.write_str(&terminal_safe(&line))
    }
}
