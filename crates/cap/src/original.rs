//! From an alert's elements to all that its compact form could hold.

use crate::area::Part;
use crate::remarks::{Remarks, brief};
use crate::{cover, time::Time, xml::Element};
use meteorgram_protocol::cap::{
    AlertId, Certainty, Info, Language, MAX_LISTED, MessageType, Minute, Scope, Shape, Tag, Word,
};
use meteorgram_protocol::{CapAlert, listed};
use std::cmp::Reverse;
use std::collections::BTreeSet;

/// The elements that the compact form has a place for.
const KEPT: [&str; 22] = [
    "identifier",
    "sent",
    "status",
    "msgType",
    "scope",
    "references",
    "info",
    "language",
    "category",
    "event",
    "responseType",
    "urgency",
    "severity",
    "certainty",
    "onset",
    "expires",
    "headline",
    "instruction",
    "area",
    "areaDesc",
    "polygon",
    "circle",
];

/// An alert before it is made to fit.
pub(crate) struct Original {
    /// With the tightest cover of its area.
    pub alert: CapAlert,
    /// One shape that covers it too.
    pub loose_cover: Vec<Shape>,
}

impl Original {
    /// `blocks` are info blocks that say the same of different areas.
    pub fn read(
        root: &Element,
        blocks: &[&Element],
        remarks: &mut Remarks,
    ) -> Result<Self, String> {
        let mut alert = CapAlert::default();
        alert.id = identity(root, remarks)?;
        alert.status = required_word(root, "status")?;
        alert.message_type = required_word(root, "msgType")?;
        alert.scope = word(root, "scope", remarks);
        if alert.scope != Scope::Public {
            remarks
                .warn("its scope is not Public, and without a pad anyone who listens can read it");
        }
        alert.references = references(root, &alert, remarks);
        let areas = Vec::from_iter(blocks.iter().flat_map(|block| block.all("area")));
        let parents = [root].into_iter().chain(blocks.iter().chain(&areas).copied());
        for child in parents.flat_map(|parent| &parent.children) {
            if !child.is_empty() && !KEPT.contains(&&*child.name) {
                remarks.leave_out(brief(&child.name));
            }
        }
        let mut loose_cover = Vec::new();
        if let Some(first) = blocks.first() {
            let mut info = info(first, remarks);
            info.onset = times(blocks, "onset", Time::rounded_down, remarks)
                .and_then(|all| all.into_iter().min());
            if info.onset.take_if(|onset| *onset <= alert.id.sent).is_some() {
                remarks.leave_out("onset (it is no later than the time sent)");
            }
            info.expires = times(blocks, "expires", Time::rounded_up, remarks)
                .and_then(|all| all.into_iter().max());
            let (parts, names) = parts_and_names(&areas, remarks);
            let covers = cover::covers(parts);
            loose_cover = covers.first().cloned().unwrap_or_default();
            (info.shapes, info.area_name) = (covers.last().cloned().unwrap_or_default(), names);
            alert.info = Some(info);
        }
        Ok(Self { alert, loose_cover })
    }
}

fn identity(root: &Element, remarks: &mut Remarks) -> Result<AlertId, String> {
    let (identifier, sent) = (root.text("identifier"), root.text("sent"));
    if identifier.is_empty() {
        return Err("the alert has no identifier".into());
    }
    let time = Time::parse(&sent);
    if time.is_some_and(|time| !time.has_zone) {
        remarks.warn("the time sent has no zone, and is taken as UTC");
    }
    let sent = time.and_then(Time::rounded_down).ok_or_else(|| {
        format!("the alert's time sent, {:?}, is not a time from 2000 to 2127", brief(&sent))
    })?;
    Ok(AlertId { tag: Tag::of(&identifier), sent })
}

/// To guess at these could make a test real.
fn required_word<W: Word>(parent: &Element, name: &str) -> Result<W, String> {
    let text = parent.text(name);
    let known = || listed(W::ALL.iter().map(|word| word.name()), " or ");
    W::named(&text)
        .ok_or_else(|| format!("the alert's {name}, {:?}, is not {}", brief(&text), known()))
}

fn words<W: Word>(parent: &Element, name: &str, remarks: &mut Remarks) -> Vec<W> {
    let mut words = Vec::new();
    for text in parent.texts(name) {
        match W::named(&text) {
            Some(word) if words.contains(&word) => {}
            Some(word) => words.push(word),
            None => {
                remarks.warn(format!("{name} {:?} is not in CAP, and is left out", brief(&text)))
            }
        }
    }
    words
}

fn word<W: Word + Default>(parent: &Element, name: &str, remarks: &mut Remarks) -> W {
    words(parent, name, remarks).first().copied().unwrap_or_default()
}

pub(crate) fn language(block: &Element) -> Option<Language> {
    block.texts("language").next().map_or(Some(Language::default()), |tag| Language::new(&tag))
}

fn info(block: &Element, remarks: &mut Remarks) -> Info {
    let mut info = Info::default();
    info.language = language(block).unwrap_or_else(|| {
        remarks.warn(format!("language {:?} is no language tag", brief(&block.text("language"))));
        Language::undetermined()
    });
    info.categories = words(block, "category", remarks);
    info.responses = words(block, "responseType", remarks);
    info.urgency = word(block, "urgency", remarks);
    info.severity = word(block, "severity", remarks);
    // CAP 1.1 asks that this older word be read so.
    let is_very_likely = block.text("certainty") == "Very Likely";
    info.certainty =
        if is_very_likely { Certainty::Likely } else { word(block, "certainty", remarks) };
    [info.event, info.headline, info.instruction] =
        ["event", "headline", "instruction"].map(|name| block.text(name));
    info
}

/// The time of this name in each block, if all have one.
fn times(
    blocks: &[&Element],
    name: &str,
    round: fn(Time) -> Option<Minute>,
    remarks: &mut Remarks,
) -> Option<Vec<Minute>> {
    let time = |block: &&Element| {
        let text = block.texts(name).next()?;
        let minute = Time::parse(&text).and_then(round);
        if minute.is_none() {
            remarks.warn(format!(
                "{name} {:?} is not a time from 2000 to 2127, and is left out",
                brief(&text)
            ));
        }
        minute
    };
    blocks.iter().map(time).collect()
}

/// Each is `sender,identifier,sent`, though not every agency keeps to that.
fn references(root: &Element, alert: &CapAlert, remarks: &mut Remarks) -> Vec<AlertId> {
    let text = Vec::from_iter(root.texts("references")).join(" ");
    let pieces = Vec::from_iter(text.split([',', ' ']).filter(|piece| !piece.is_empty()));
    let timed = |pair: &[&str]| {
        let sent = Time::parse(pair[1]).filter(|_| pair[1].contains(':'))?.rounded_down()?;
        Some(AlertId { tag: Tag::of(pair[0]), sent })
    };
    let mut references = Vec::from_iter(pieces.windows(2).filter_map(timed));
    if references.is_empty() {
        let identifiers = text.split(' ').filter_map(|it| it.split(',').take(2).last());
        let untimed = |identifier| AlertId { tag: Tag::of(identifier), sent: alert.id.sent };
        references.extend(identifiers.filter(|it| !it.is_empty()).map(untimed));
    }
    // Of those from one minute, the last in the file is the latest.
    references.reverse();
    references.sort_by_key(|id| Reverse(id.sent));
    references.dedup();
    match alert.message_type {
        MessageType::Alert if !references.is_empty() => {
            remarks.leave_out("references");
            references.clear();
        }
        MessageType::Update | MessageType::Cancel if references.is_empty() => {
            remarks.warn("it does not name the alert that it replaces");
        }
        _ if references.len() > MAX_LISTED => {
            remarks.warn(format!(
                "it names {} earlier alerts, and at most the latest {MAX_LISTED} go",
                references.len()
            ));
            references.truncate(MAX_LISTED);
        }
        _ => {}
    }
    references
}

/// The polygons and circles, and the names of the areas that those do not give whole.
fn parts_and_names(areas: &[&Element], remarks: &mut Remarks) -> (Vec<Part>, String) {
    let (mut parts, mut names, mut seen) = (Vec::new(), Vec::new(), BTreeSet::new());
    for area in areas {
        let polygons = area.texts("polygon").map(|text| Part::polygon(&text));
        let read =
            Vec::from_iter(polygons.chain(area.texts("circle").map(|text| Part::circle(&text))));
        let name = area.texts("areaDesc").next().unwrap_or_else(|| "unnamed area".into());
        let is_damaged = read.iter().any(Option::is_none);
        if is_damaged {
            remarks.warn(format!(
                "a polygon or circle of {:?} is unreadable, so the name goes",
                brief(&name)
            ));
        }
        if !read.is_empty() && !is_damaged {
            remarks.leave_out("areaDesc (a shape goes in its place)");
        } else if seen.insert(name.clone()) {
            names.push(name);
        }
        parts.extend(read.into_iter().flatten());
    }
    (parts, names.join("; "))
}
