//! Stored texts with blanks, like `River {river} at {level} cm`.

use crate::name::{is_letter, normalized};

/// A parsed template.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Template {
    parts: Vec<Part>,
    fields: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
enum Part {
    Literal(char),
    Field(usize),
}

#[derive(Debug, thiserror::Error)]
#[error("a blank is a name of letters, digits, - or _ in braces; write {{{{ or }}}} for a brace")]
pub(crate) struct BlankError;

impl Template {
    pub(crate) fn parse(text: &str) -> Result<Self, BlankError> {
        let (mut template, mut characters) = (Self::default(), text.chars().peekable());
        while let Some(character) = characters.next() {
            let part = match character {
                '{' | '}' if characters.next_if_eq(&character).is_some() => {
                    Part::Literal(character)
                }
                '}' => return Err(BlankError),
                '{' => {
                    let in_name = |next: &char| is_letter(*next) || "-_".contains(*next);
                    let name: String = std::iter::from_fn(|| characters.next_if(in_name)).collect();
                    if name.is_empty() || characters.next() != Some('}') {
                        return Err(BlankError);
                    }
                    Part::Field(template.index_of(normalized(&name)))
                }
                _ => Part::Literal(character),
            };
            template.parts.push(part);
        }
        Ok(template)
    }

    fn index_of(&mut self, name: String) -> usize {
        self.fields.iter().position(|known| *known == name).unwrap_or_else(|| {
            self.fields.push(name);
            self.fields.len() - 1
        })
    }

    /// The blanks' names, in the order in which their values go on the air.
    pub(crate) fn fields(&self) -> &[String] {
        &self.fields
    }

    /// The text with its blanks filled, if there is one value for each.
    pub(crate) fn fill(&self, values: &[String]) -> Option<String> {
        (values.len() == self.fields.len()).then(|| {
            let text = |part: &Part| match *part {
                Part::Literal(character) => character.to_string(),
                Part::Field(index) => values[index].clone(),
            };
            self.parts.iter().map(text).collect()
        })
    }
}
