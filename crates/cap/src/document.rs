//! A file of alerts, and choosing what to send from it.

use crate::original::{self, Original};
use crate::remarks::{Remarks, brief};
use crate::{encoding, fit::fit, xml::Element};
use meteorgram_files::{FileError, read_bytes};
use meteorgram_protocol::cap::Language;
use meteorgram_protocol::compression::TextTable;
use meteorgram_protocol::{CapAlert, terminal_safe};
use std::path::{Path, PathBuf};

/// The largest file. Canada's alerts, which embed sound, may take 5 MB.
pub const MAX_FILE_BYTES: u64 = 8 << 20;

/// The most alerts or blocks that a message lists.
const MAX_SHOWN: usize = 30;

/// Info blocks that agree in these say the same, of different areas.
const MEANING: [&str; 9] = [
    "language",
    "category",
    "event",
    "responseType",
    "urgency",
    "severity",
    "certainty",
    "headline",
    "instruction",
];

/// Why no alert comes of a file.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CapError {
    /// It is unreadable, or no alert.
    #[error(transparent)]
    File(#[from] FileError),
    /// The user must choose, or has chosen what is not there.
    #[error("{0}")]
    Choice(String),
    /// The frame is too short for the least that is worth sending.
    #[error("the alert takes {least} bytes at the least, and the frame holds {capacity}")]
    TooLong {
        /// The bytes of its shortest form.
        least: usize,
        /// The bytes that fit.
        capacity: usize,
    },
}

/// What to take from a file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Choice {
    /// An alert's identifier, or its number from 1.
    pub alert: Option<String>,
    /// The language of the info block. Without it, that of the first.
    pub language: Option<Language>,
    /// The info block's number, from 1.
    pub info: Option<usize>,
    /// Whether the instruction goes, as far as room is left.
    pub with_instruction: bool,
}

/// An alert that fits its frame.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Compact {
    /// What goes on the air.
    pub alert: CapAlert,
    /// Its length there.
    pub bytes: usize,
    /// What does not go.
    pub remarks: Remarks,
    /// The numbers of the info blocks in its language that say something else.
    pub other_blocks: Vec<usize>,
}

/// The alerts of a file, at least one.
#[derive(Clone, Debug)]
pub struct Document {
    name: PathBuf,
    alerts: Vec<Element>,
}

impl Document {
    /// Reads a CAP file, or any XML that holds alerts, such as Atom or EDXL.
    pub fn load(path: &Path) -> Result<Self, FileError> {
        Self::from_bytes(path, &read_bytes(path, MAX_FILE_BYTES)?)
    }

    /// The same for bytes from elsewhere. Errors call them `name`.
    pub fn from_bytes(name: &Path, bytes: &[u8]) -> Result<Self, FileError> {
        if bytes.len() as u64 > MAX_FILE_BYTES {
            return Err(FileError::new(
                name,
                format!("it is over the limit of {MAX_FILE_BYTES} bytes"),
            ));
        }
        let file = encoding::decode(name, bytes)?;
        let top = Element::parse(&file)?;
        let cause = match top.children.first().map(|root| &*root.name) {
            None => "it is no CAP alert: it has no XML element".into(),
            Some("feed" | "rss") => {
                "the feed holds no CAP alert, and its links are never fetched".into()
            }
            Some("alert") => "it is no CAP alert: <alert> has no identifier, sent or status".into(),
            Some(root) => format!("it is no CAP alert: there is no <alert> in <{}>", brief(root)),
        };
        let mut alerts = Vec::new();
        collect_alerts(top, &mut alerts);
        if alerts.is_empty() {
            Err(file.error(cause))
        } else {
            Ok(Self { name: name.into(), alerts })
        }
    }

    /// How many alerts it holds.
    pub fn alert_count(&self) -> usize {
        self.alerts.len()
    }

    /// The chosen alert in at most `capacity` bytes.
    pub fn compact(&self, choice: &Choice, capacity: usize) -> Result<Compact, CapError> {
        self.compact_with(choice, capacity, TextTable::first())
    }

    /// The same, if `table` were the one on the air.
    pub fn compact_with(
        &self,
        choice: &Choice,
        capacity: usize,
        table: &TextTable,
    ) -> Result<Compact, CapError> {
        let root = self.alert(choice.alert.as_deref())?;
        let mut remarks = Remarks::default();
        let (blocks, other_blocks) = self.blocks(root, choice, &mut remarks)?;
        let mut original = Original::read(root, &blocks, &mut remarks)
            .map_err(|cause| FileError::new(&self.name, cause))?;
        let unwanted = original
            .alert
            .info
            .as_mut()
            .filter(|info| !choice.with_instruction && !info.instruction.is_empty());
        if let Some(info) = unwanted {
            info.instruction.clear();
            remarks.leave_out("instruction");
        }
        let alert = fit(&original, capacity, table, &mut remarks)
            .map_err(|least| CapError::TooLong { least, capacity })?;
        Ok(Compact { bytes: table.pack_alert(&alert).len(), alert, remarks, other_blocks })
    }

    fn ask(&self, question: &str, options: impl ExactSizeIterator<Item = String>) -> CapError {
        let more = options.len().checked_sub(MAX_SHOWN).filter(|&more| more > 0);
        let lines =
            options.zip(1..=MAX_SHOWN).map(|(option, number)| format!("{number:4}  {option}"));
        let first = format!("{}: {question}", self.name.display());
        let lines =
            [first].into_iter().chain(lines).chain(more.map(|more| format!("and {more} more")));
        CapError::Choice(Vec::from_iter(lines.map(|line| terminal_safe(&line))).join("\n"))
    }

    fn alert(&self, wanted: Option<&str>) -> Result<&Element, CapError> {
        let found = match (wanted, &self.alerts[..]) {
            (None, [only]) => Some(only),
            (None, _) => None,
            (Some(wanted), alerts) => {
                let numbered =
                    wanted.parse::<usize>().ok().and_then(|it| alerts.get(it.checked_sub(1)?));
                numbered.or_else(|| alerts.iter().find(|alert| alert.text("identifier") == wanted))
            }
        };
        found.ok_or_else(|| {
            let option = |alert: &Element| {
                let about = alert.all("info").next().map(describe).unwrap_or_default();
                format!(
                    "{} {about} ({})",
                    brief(&alert.text("msgType")),
                    brief(&alert.text("identifier"))
                )
            };
            let question = "say which alert to send with --alert, by its number or its identifier";
            self.ask(question, self.alerts.iter().map(option))
        })
    }

    /// The chosen block with those that say the same, and the numbers of the others in its language.
    fn blocks<'a>(
        &self,
        root: &'a Element,
        choice: &Choice,
        remarks: &mut Remarks,
    ) -> Result<(Vec<&'a Element>, Vec<usize>), CapError> {
        let all = Vec::from_iter(root.all("info"));
        let speaks = |is_meant: &dyn Fn(&Language) -> bool| {
            all.iter().find(|block| original::language(block).is_some_and(|it| is_meant(&it)))
        };
        let chosen = match (choice.info, &choice.language) {
            (None, _) if all.is_empty() => return Ok(Default::default()),
            (Some(number), _) => number.checked_sub(1).and_then(|place| all.get(place)),
            (None, Some(wanted)) => speaks(&|it| it == wanted)
                .or_else(|| speaks(&|it| it.primary() == wanted.primary())),
            (None, None) => all.first(),
        };
        let chosen = *chosen.ok_or_else(|| {
            let wanted = choice.info.map(|number| number.to_string());
            let wanted = wanted.or(choice.language.as_ref().map(|it| format!("in language {it}")));
            let question = format!(
                "the alert has no info block {}; choose with --language or --info",
                wanted.unwrap_or_default()
            );
            self.ask(&question, all.iter().copied().map(describe))
        })?;
        let meaning = |block: &Element| MEANING.map(|name| Vec::from_iter(block.texts(name)));
        let (meant, language) = (meaning(chosen), original::language(chosen));
        let (mut same, mut others) = (Vec::new(), Vec::new());
        for (&block, number) in all.iter().zip(1..) {
            match original::language(block) {
                _ if meaning(block) == meant => same.push(block),
                other if other == language => {
                    remarks.warn(format!(
                        "info block {number} is left out, and goes with --info {number}: {}",
                        describe(block)
                    ));
                    others.push(number);
                }
                other => remarks
                    .leave_out(format!("info in {}", other.unwrap_or_else(Language::undetermined))),
            }
        }
        Ok((same, others))
    }
}

fn describe(block: &Element) -> String {
    let words = block.texts("headline").chain(block.texts("event")).next().unwrap_or_default();
    format!(
        "[{}] {}",
        original::language(block).unwrap_or_else(Language::undetermined),
        brief(&words)
    )
}

fn collect_alerts(element: Element, alerts: &mut Vec<Element>) {
    let has = |name| element.all(name).next().is_some();
    if element.name == "alert" && ["identifier", "sent", "status"].into_iter().any(has) {
        alerts.push(element);
    } else {
        element.children.into_iter().for_each(|child| collect_alerts(child, alerts));
    }
}
