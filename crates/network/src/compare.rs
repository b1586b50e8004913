//! Whether two stations' network files let them understand each other.

use crate::Network;
use crate::template::Template;
use std::collections::{BTreeMap, BTreeSet};

/// One way in which two networks differ.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// Whether it loses or garbles alerts. Other differences may be meant, as a translation is.
    pub is_problem: bool,
    /// What differs, with the first network's side first.
    pub words: String,
}

#[derive(Default)]
struct Differences(Vec<Difference>);

impl Differences {
    fn add(&mut self, is_problem: bool, words: String) {
        self.0.push(Difference { is_problem, words });
    }

    /// The entries that both tables have, after noting those that one lacks.
    fn shared<'a, T>(
        &mut self,
        kind: &str,
        tables: [&'a BTreeMap<u8, T>; 2],
    ) -> Vec<(u8, &'a T, &'a T)> {
        let mut shared = Vec::new();
        for &number in BTreeSet::from_iter(tables.into_iter().flat_map(BTreeMap::keys)) {
            match tables.map(|table| table.get(&number)) {
                [Some(first), Some(second)] => shared.push((number, first, second)),
                [first, _] => {
                    let which = if first.is_some() { "first" } else { "second" };
                    self.add(false, format!("{kind} {number} is only in the {which} file"));
                }
            }
        }
        shared
    }

    fn templates(&mut self, number: u8, first: &Template, second: &Template) {
        let (ours, theirs) = (first.fields(), second.fields());
        let has_moved =
            |(name, other)| name != other && (theirs.contains(name) || ours.contains(other));
        if ours != theirs {
            let is_problem = ours.len() != theirs.len() || ours.iter().zip(theirs).any(has_moved);
            let (ours, theirs) = (ours.join(", "), theirs.join(", "));
            self.add(
                is_problem,
                format!(
                    "template {number} has its fields in the order ({ours}) against ({theirs})"
                ),
            );
        } else if first != second {
            self.add(false, format!("template {number} has other words round the same fields"));
        }
    }

    fn addresses(&mut self, first: &Network, second: &Network) {
        for (name, flag) in first.addresses() {
            match (second.addresses().find(|other| other.0 == name), second.name_of(flag)) {
                (Some((_, other)), _) if other != flag => {
                    self.add(true, format!("address {name:?} is {flag} against {other}"));
                }
                (None, Some(other)) => {
                    self.add(false, format!("{flag} is named {name:?} against {other:?}"));
                }
                _ => {}
            }
        }
        if !first.flags().iter().any(|flag| second.flags().contains(flag)) {
            self.add(true, "they have no address in common".into());
        }
    }

    fn pads(&mut self, first: &Network, second: &Network) {
        for (name, ours) in first.pads() {
            if let (Ok(ours), Some((_, Ok(theirs)))) = (ours, second.pads().find(|it| it.0 == name))
                && ours.id != theirs.id
            {
                self.add(true, format!("pad {name:?} is {} against {}", ours.id, theirs.id));
            }
        }
    }
}

impl Network {
    /// How `other` differs in what stations must agree on.
    #[doc(hidden)]
    pub fn differences(&self, other: &Self) -> Vec<Difference> {
        let mut found = Differences::default();
        if self.mode() != other.mode() {
            found.add(true, format!("the profile is {} against {}", self.mode(), other.mode()));
        }
        if self.bit_rate != other.bit_rate {
            found
                .add(true, format!("the bit rate is {} against {}", self.bit_rate, other.bit_rate));
        }
        found.addresses(self, other);
        for (number, ours, theirs) in found.shared("voice text", [&self.voice, &other.voice]) {
            if ours != theirs {
                found.add(false, format!("voice text {number} is {ours:?} against {theirs:?}"));
            }
        }
        for (number, ours, theirs) in found.shared("template", [&self.templates, &other.templates])
        {
            found.templates(number, ours, theirs);
        }
        found.pads(self, other);
        found.0
    }
}
