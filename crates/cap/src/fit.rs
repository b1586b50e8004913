//! Making an alert fit a frame, by giving up what matters least.

use crate::original::Original;
use crate::remarks::Remarks;
use meteorgram_protocol::CapAlert;
use meteorgram_protocol::cap::{CUT_MARK, Info};
use meteorgram_protocol::compression::{MAX_CHARACTERS, TextTable};

/// A list of places that cannot go whole gets this many characters before the headline gets any.
/// One that only adds to a shape gets no more.
const SHORT_NAME_CHARACTERS: usize = 40;

type Text = fn(&mut Info) -> &mut String;
const EVENT: Text = |info| &mut info.event;
const HEADLINE: Text = |info| &mut info.headline;
const AREA_NAME: Text = |info| &mut info.area_name;
const INSTRUCTION: Text = |info| &mut info.instruction;

/// An alert that fits, and grows.
struct Fitting<'a> {
    alert: CapAlert,
    capacity: usize,
    table: &'a TextTable,
}

impl Fitting<'_> {
    /// Makes the change if the alert then still fits.
    fn attempt(&mut self, change: impl FnOnce(&mut CapAlert)) -> bool {
        let mut changed = self.alert.clone();
        change(&mut changed);
        let fits = self.table.pack_alert(&changed).len() <= self.capacity;
        if fits {
            self.alert = changed;
        }
        fits
    }

    fn attempt_info(&mut self, change: impl FnOnce(&mut Info)) -> bool {
        self.attempt(|alert| alert.info.as_mut().map_or((), change))
    }

    fn put_whole(&mut self, field: Text, text: &str) -> bool {
        text.chars().count() <= MAX_CHARACTERS
            && self.attempt_info(|info| *field(info) = text.into())
    }

    /// Puts in as many words of `text` as fit, up to `most` characters.
    fn put(&mut self, field: Text, text: &str, most: usize) {
        if text.chars().count() <= most && self.put_whole(field, text) {
            return;
        }
        let ends = word_ends(text, most);
        let (mut fitting, mut too_long) = (0, ends.len());
        while fitting < too_long {
            let middle = fitting.midpoint(too_long);
            if self.put_whole(field, &format!("{}{CUT_MARK}", &text[..ends[middle]])) {
                fitting = middle + 1;
            } else {
                too_long = middle;
            }
        }
    }

    /// The order is that of importance.
    fn fill(&mut self, whole: &CapAlert, info: &Info) {
        self.put(EVENT, &info.event, MAX_CHARACTERS);
        let has_shape = !info.shapes.is_empty();
        if !has_shape && !self.put_whole(AREA_NAME, &info.area_name) {
            self.put(AREA_NAME, &info.area_name, SHORT_NAME_CHARACTERS);
        }
        self.attempt_info(|it| it.onset = info.onset);
        self.put(HEADLINE, &info.headline, MAX_CHARACTERS);
        self.add_references(whole);
        self.attempt_info(|it| it.shapes.clone_from(&info.shapes));
        let most = if has_shape { SHORT_NAME_CHARACTERS } else { MAX_CHARACTERS };
        self.put(AREA_NAME, &info.area_name, most);
        self.put(INSTRUCTION, &info.instruction, MAX_CHARACTERS);
    }

    fn add_references(&mut self, whole: &CapAlert) {
        let mut earlier = whole.references.iter().skip(1);
        while earlier.next().is_some_and(|&id| self.attempt(|it| it.references.push(id))) {}
    }
}

/// Where `text` may be cut, within its first `most` characters. East Asian writing has no spaces.
fn word_ends(text: &str, most: usize) -> Vec<usize> {
    let stands_alone = |character: char| matches!(character, '\u{3001}'..='\u{3002}' | '\u{3041}'..='\u{3096}' | '\u{4E00}'..='\u{9FFF}');
    let pairs = text.chars().zip(text.char_indices().skip(1)).take(most - 1);
    let ends =
        pairs.filter(|&(last, (_, next))| next == ' ' || stands_alone(last) && stands_alone(next));
    ends.map(|(_, (end, _))| end).collect()
}

/// The most of `original` that takes `capacity` bytes, or else the least bytes that it needs.
pub(crate) fn fit(
    original: &Original,
    capacity: usize,
    table: &TextTable,
    remarks: &mut Remarks,
) -> Result<CapAlert, usize> {
    let (whole, least) = (&original.alert, least(original));
    let least_bytes = table.pack_alert(&least).len();
    if least_bytes > capacity {
        return Err(least_bytes);
    }
    let mut fitting = Fitting { alert: least, capacity, table };
    match &whole.info {
        Some(info) => fitting.fill(whole, info),
        None => fitting.add_references(whole),
    }
    tell_losses(whole, &fitting.alert, remarks);
    Ok(fitting.alert)
}

/// What is worth sending at all: the first word of the event, and a shape or the first word of the area's name.
fn least(original: &Original) -> CapAlert {
    let first_word = |text: &str| match word_ends(text, MAX_CHARACTERS).first() {
        Some(&end) => format!("{}{CUT_MARK}", &text[..end]),
        None if text.chars().count() > MAX_CHARACTERS => CUT_MARK.into(),
        None => text.into(),
    };
    let mut alert = original.alert.clone();
    alert.references.truncate(1);
    if let Some(info) = &mut alert.info {
        info.event = first_word(&info.event);
        info.shapes.clone_from(&original.loose_cover);
        // The mark alone still says that the shape may not be all of the area.
        let only_adds = !info.shapes.is_empty() && !info.area_name.is_empty();
        info.area_name = if only_adds { CUT_MARK.into() } else { first_word(&info.area_name) };
        (info.onset, info.headline, info.instruction) = Default::default();
    }
    alert
}

fn tell_losses(whole: &CapAlert, sent: &CapAlert, remarks: &mut Remarks) {
    let (named, all) = (sent.references.len(), whole.references.len());
    if named < all {
        remarks.warn(format!(
            "of the {all} earlier alerts that it names, there is room for the latest {named}"
        ));
    }
    let (Some(whole), Some(sent)) = (&whole.info, &sent.info) else { return };
    for (name, whole, sent) in [
        ("event", &whole.event, &sent.event),
        ("area's name", &whole.area_name, &sent.area_name),
        ("headline", &whole.headline, &sent.headline),
        ("instruction", &whole.instruction, &sent.instruction),
    ] {
        if sent != whole {
            let fate =
                if sent.is_empty() { "left out".into() } else { format!("cut at {CUT_MARK}") };
            remarks.warn(format!("the {name} is too long, and is {fate}"));
        }
    }
    if sent.onset != whole.onset {
        remarks.warn("the onset does not fit, and is left out");
    }
}
