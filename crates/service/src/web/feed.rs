//! The received CAP alerts as an Atom feed.

use crate::log::Received;
use meteorgram_cap::xml_text;
use serde_json::Value;

/// The newest comes first.
pub(super) fn atom(rows: &[Received]) -> String {
    let updated = rows.last().map(|row| row.received_utc).unwrap_or_default();
    let entries: String = rows.iter().rev().map(entry).collect();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom">
<id>urn:meteorgram:alerts</id>
<title>Alerts received by meteorgram</title>
<author><name>meteorgram</name></author>
<updated>{updated}</updated>
{entries}</feed>
"#
    )
}

fn entry(row: &Received) -> String {
    let fields: Value = serde_json::from_str(&row.fields).unwrap_or_default();
    let title = xml_text(fields["display"].as_str().unwrap_or_default());
    let Received { id, received_utc, .. } = row;
    format!(
        r#"<entry>
<id>urn:meteorgram:alert:{received_utc}:{id}</id>
<title type="text">{title}</title>
<updated>{received_utc}</updated>
<content type="application/cap+xml">
{}</content>
</entry>
"#,
        row.cap_xml.as_deref().unwrap_or_default()
    )
}
