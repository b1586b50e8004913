use crate::console::counted;
use crate::exit::usage;
use meteorgram_cap::{CapError, Choice, Compact, Document, MAX_FILE_BYTES};
use meteorgram_network::unix_s;
use meteorgram_protocol::cap::{Language, Status, Word};
use meteorgram_protocol::{CapAlert, terminal_safe};
use std::io::{self, Read};
use std::path::Path;

const OTHER_MESSAGES: [&str; 5] = ["voice", "numeric", "text", "data", "template"];

// What to take from the file of `--cap`.
#[derive(Clone, clap::Args)]
#[group(requires = "cap", conflicts_with_all = OTHER_MESSAGES)]
pub struct CapOptions {
    /// Which alert of a feed: its number from 1, or its identifier
    #[arg(long, value_name = "N", help_heading = "CAP")]
    alert: Option<String>,
    /// Which info block, by its language, such as fr or fr-CA [default: the first]
    #[arg(long, value_name = "TAG", value_parser = language, help_heading = "CAP")]
    language: Option<Language>,
    /// Which info block, by its number from 1
    #[arg(long, value_name = "N", conflicts_with = "language", help_heading = "CAP")]
    info: Option<usize>,
    /// Add the instruction, as far as room is left
    #[arg(long, help_heading = "CAP")]
    instruction: bool,
}

pub fn language(tag: &str) -> Result<Language, &'static str> {
    Language::new(tag.trim()).ok_or("give a language tag, such as fr or fr-CA")
}

impl CapOptions {
    /// The alert in `path` in at most `capacity` bytes. The user is shown what goes and what does not.
    pub fn alert(&self, path: &Path, capacity: usize) -> anyhow::Result<CapAlert> {
        let mut choice = Choice::default();
        (choice.alert, choice.language) = (self.alert.clone(), self.language.clone());
        (choice.info, choice.with_instruction) = (self.info, self.instruction);
        let compact = read(path)?.compact(&choice, capacity).map_err(|error| match error {
            CapError::Choice(question) => usage(question),
            CapError::TooLong { .. } => {
                anyhow::anyhow!("{error}; the coded profile holds the most")
            }
            error => error.into(),
        })?;
        show(&compact, capacity);
        Ok(compact.alert)
    }
}

fn read(path: &Path) -> anyhow::Result<Document> {
    if path != Path::new("-") {
        return Ok(Document::load(path)?);
    }
    let mut bytes = Vec::new();
    io::stdin().take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes)?;
    Ok(Document::from_bytes("standard input".as_ref(), &bytes)?)
}

fn show(Compact { alert, bytes, remarks, .. }: &Compact, capacity: usize) {
    note!("this goes, in {} of {capacity}:", counted(*bytes as u64, "byte"));
    let texts = alert.info.iter().flat_map(|info| {
        [("event", &info.event), ("headline", &info.headline), ("instruction", &info.instruction)]
    });
    let kind = [("status", alert.status.name()), ("type", alert.message_type.name())];
    let texts =
        texts.map(|(name, text)| (name, text.as_str())).filter(|(_, text)| !text.is_empty());
    for (name, value) in
        kind.into_iter().chain(texts).map(|(name, it)| (name, it.into())).chain(alert.details())
    {
        note!("  {name:12} {}", terminal_safe(&value));
    }
    if !remarks.left_out.is_empty() {
        note!("left out: {}", remarks.left_out.join(", "));
    }
    remarks.warnings.iter().for_each(|warning| warning!("{warning}"));
    if alert.status != Status::Actual {
        warning!("its status is {}, and receivers will mark it so", alert.status.name());
    }
    if alert.has_expired(unix_s() as i64) {
        warning!("it has expired, and receivers will mark it so");
    }
}
