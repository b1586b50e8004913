//! An XML file as a tree of elements and their text, within limits.

use meteorgram_files::{FileError, TextFile};
use quick_xml::escape::resolve_xml_entity;
use quick_xml::{Reader, events::Event};
use std::mem;

const MAX_DEPTH: usize = 32;
const MAX_ELEMENTS: usize = 200_000;

/// An element, without its prefix and attributes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Element {
    pub name: String,
    pub raw_text: String,
    pub children: Vec<Element>,
}

impl Element {
    /// The nameless element that holds the file's root.
    pub fn parse(file: &TextFile) -> Result<Self, FileError> {
        let mut reader = Reader::from_str(file.text());
        reader.config_mut().expand_empty_elements = true;
        reader.config_mut().allow_dangling_amp = true;
        let mut tree = Builder::default();
        loop {
            let offset = reader.buffer_position();
            let fault = |offset: u64, cause| file.error_at(offset as usize, cause);
            match reader.read_event() {
                Ok(Event::Eof) if tree.open.is_empty() => return Ok(tree.current),
                Ok(event) => tree.take(event).map_err(|cause| fault(offset, cause))?,
                Err(error) => {
                    return Err(fault(reader.error_position(), format!("it is not XML: {error}")));
                }
            }
        }
    }

    pub fn all<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a Self> {
        self.children.iter().filter(move |child| child.name == name)
    }

    /// The texts of the children of this name that have any, each on one line.
    pub fn texts<'a>(&'a self, name: &'a str) -> impl Iterator<Item = String> {
        let one_line = |child: &Self| Vec::from_iter(child.raw_text.split_whitespace()).join(" ");
        self.all(name).map(one_line).filter(|text| !text.is_empty())
    }

    /// The first of those, or an empty text.
    pub fn text(&self, name: &str) -> String {
        self.texts(name).next().unwrap_or_default()
    }

    pub fn is_empty(&self) -> bool {
        self.children.is_empty() && self.raw_text.trim().is_empty()
    }
}

#[derive(Default)]
struct Builder {
    /// The elements round the current one, the outermost first.
    open: Vec<Element>,
    current: Element,
    elements: usize,
}

impl Builder {
    /// The elements whose text goes on the air. Markup in them must not take words with it.
    const PROSE: [&str; 4] = ["event", "headline", "instruction", "areaDesc"];

    fn take(&mut self, event: Event) -> Result<(), String> {
        match event {
            Event::Start(tag) => return self.begin(tag.local_name().as_ref()),
            Event::End(_) => self.end(),
            Event::Text(text) => self.current.raw_text += &text,
            Event::CData(text) => self.current.raw_text += &text,
            Event::GeneralRef(name) => match (name.resolve_char_ref(), resolve_xml_entity(&name)) {
                (Ok(Some(character)), _) => self.current.raw_text.push(character),
                (_, Some(text)) => self.current.raw_text += text,
                (Err(error), _) => return Err(format!("it is not XML: {error}")),
                _ => return Err("it uses an entity that XML does not define".into()),
            },
            Event::DocType(_) => {
                return Err("it has a DTD, which may declare entities; CAP has neither".into());
            }
            Event::Eof => return Err("it ends inside an element, so it is cut short".into()),
            Event::Empty(_) | Event::Comment(_) | Event::Decl(_) | Event::PI(_) => {}
        }
        Ok(())
    }

    fn begin(&mut self, name: &str) -> Result<(), String> {
        self.elements += 1;
        if self.elements > MAX_ELEMENTS {
            return Err(format!("it is over the limit of {MAX_ELEMENTS} elements"));
        } else if self.open.len() == MAX_DEPTH {
            return Err(format!("its elements are nested past the depth limit of {MAX_DEPTH}"));
        }
        let inner = Element { name: name.into(), ..Element::default() };
        self.open.push(mem::replace(&mut self.current, inner));
        Ok(())
    }

    fn end(&mut self) {
        let is_markup = self.open.iter().any(|outer| Self::PROSE.contains(&&*outer.name));
        let Some(outer) = self.open.pop() else { return };
        let inner = mem::replace(&mut self.current, outer);
        if is_markup {
            self.current.raw_text += &format!(" {} ", inner.raw_text);
        } else {
            self.current.children.push(inner);
        }
    }
}
