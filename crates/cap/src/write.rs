//! An alert as CAP 1.2.

use meteorgram_protocol::cap::{AlertId, Category, Info, Shape, Word};
use meteorgram_protocol::{CapAlert, terminal_safe};

/// The original's sender does not go on the air.
const SENDER: &str = "meteorgram";
const NAMESPACE: &str = "urn:oasis:names:tc:emergency:cap:1.2";

/// What the schema demands of an area that has only a shape.
const UNNAMED_AREA: &str = "An area that covers the original";

/// `text` as the content of an XML element or attribute. What XML cannot hold becomes an escape
/// such as `\u{1b}`, and what would act on a terminal a character reference.
pub fn xml_text(text: &str) -> String {
    let escaped = |character: char| {
        let raw = character.to_string();
        match character {
            '\t' | '\n' | '\r' => format!("&#{};", u32::from(character)),
            '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => terminal_safe(&raw),
            _ if terminal_safe(&raw) != raw => format!("&#{};", u32::from(character)),
            _ => quick_xml::escape::escape(raw).into(),
        }
    };
    text.chars().map(escaped).collect()
}

#[derive(Default)]
struct Lines {
    text: String,
    depth: usize,
}

impl Lines {
    fn line(&mut self, line: &str) {
        self.text += &format!("{}{line}\n", "  ".repeat(self.depth));
    }

    fn element(&mut self, name: &str, text: &str) {
        self.line(&format!("<{name}>{}</{name}>", xml_text(text)));
    }

    fn optional(&mut self, name: &str, text: &str) {
        if !text.is_empty() {
            self.element(name, text);
        }
    }

    fn group(&mut self, name: &str, attributes: &str, write: impl FnOnce(&mut Self)) {
        self.line(&format!("<{name}{attributes}>"));
        self.depth += 1;
        write(self);
        self.depth -= 1;
        self.line(&format!("</{name}>"));
    }
}

/// A whole file.
pub fn to_xml(alert: &CapAlert) -> String {
    format!("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n{}", xml_element(alert))
}

/// The `alert` element alone, for a feed.
pub fn xml_element(alert: &CapAlert) -> String {
    let mut lines = Lines::default();
    lines.group("alert", &format!(" xmlns=\"{NAMESPACE}\""), |lines| {
        lines.element("identifier", &alert.id.tag.to_string());
        lines.element("sender", SENDER);
        lines.element("sent", &alert.id.sent.cap_text());
        lines.element("status", alert.status.name());
        lines.element("msgType", alert.message_type.name());
        lines.element("scope", alert.scope.name());
        let reference = |id: &AlertId| format!("{SENDER},{},{}", id.tag, id.sent.cap_text());
        lines.optional(
            "references",
            &Vec::from_iter(alert.references.iter().map(reference)).join(" "),
        );
        if let Some(info) = &alert.info {
            lines.group("info", "", |lines| write_info(lines, info));
        }
    });
    lines.text
}

fn write_info(lines: &mut Lines, info: &Info) {
    lines.element("language", &info.language.to_string());
    let categories =
        if info.categories.is_empty() { &[Category::Other] } else { &info.categories[..] };
    categories.iter().for_each(|category| lines.element("category", category.name()));
    lines.element("event", &info.event);
    info.responses.iter().for_each(|response| lines.element("responseType", response.name()));
    lines.element("urgency", info.urgency.name());
    lines.element("severity", info.severity.name());
    lines.element("certainty", info.certainty.name());
    info.onset.inspect(|time| lines.element("onset", &time.cap_text()));
    info.expires.inspect(|time| lines.element("expires", &time.cap_text()));
    lines.optional("headline", &info.headline);
    lines.optional("instruction", &info.instruction);
    if !info.shapes.is_empty() {
        lines.group("area", "", |lines| {
            lines.element("areaDesc", UNNAMED_AREA);
            polygons(info).iter().for_each(|polygon| lines.element("polygon", polygon));
            circles(info).iter().for_each(|circle| lines.element("circle", circle));
        });
    }
    if !info.area_name.is_empty() {
        lines.group("area", "", |lines| lines.element("areaDesc", &info.area_name));
    }
}

pub(crate) fn polygons(info: &Info) -> Vec<String> {
    let rings = info.shapes.iter().flat_map(|shape| match shape {
        Shape::Octagon(octagon) => octagon.rings(),
        Shape::Circle(_) => Vec::new(),
    });
    rings.map(|ring| Vec::from_iter(ring.iter().map(ToString::to_string)).join(" ")).collect()
}

pub(crate) fn circles(info: &Info) -> Vec<String> {
    let circle = |shape: &Shape| match shape {
        Shape::Octagon(_) => None,
        Shape::Circle(circle) => Some(format!("{} {}", circle.centre(), circle.radius_km())),
    };
    info.shapes.iter().filter_map(circle).collect()
}

/// A name that sorts by the time sent, and holds no text from the air. `checksum` keeps apart the
/// forms of one alert, such as its languages.
pub fn file_name(alert: &CapAlert, checksum: u32) -> String {
    let digits: String = alert.id.sent.to_string().chars().filter(char::is_ascii_digit).collect();
    format!("{digits}-{}-{checksum:08x}.xml", alert.id.tag)
}
