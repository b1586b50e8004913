//! An alert as fields of JSON.

use crate::write::{circles, polygons};
use meteorgram_protocol::CapAlert;
use meteorgram_protocol::cap::{AlertId, Minute, Word};
use serde_json::{Map, Value, json};

fn names<W: Word>(words: &[W]) -> Value {
    words.iter().map(|word| word.name()).collect()
}

/// Its fields under CAP's names. Absent ones have no key.
pub fn fields(alert: &CapAlert) -> Map<String, Value> {
    let reference =
        |id: &AlertId| json!({"identifier": id.tag.to_string(), "sent": id.sent.cap_text()});
    let mut fields = vec![
        ("identifier", alert.id.tag.to_string().into()),
        ("sent", alert.id.sent.cap_text().into()),
        ("status", alert.status.name().into()),
        ("msg_type", alert.message_type.name().into()),
        ("scope", alert.scope.name().into()),
        ("references", alert.references.iter().map(reference).collect()),
    ];
    if let Some(info) = &alert.info {
        fields.extend([
            ("language", info.language.to_string().into()),
            ("category", names(&info.categories)),
            ("response_type", names(&info.responses)),
            ("urgency", info.urgency.name().into()),
            ("severity", info.severity.name().into()),
            ("certainty", info.certainty.name().into()),
            ("onset", info.onset.map(Minute::cap_text).into()),
            ("expires", info.expires.map(Minute::cap_text).into()),
            ("event", info.event.clone().into()),
            ("headline", info.headline.clone().into()),
            ("instruction", info.instruction.clone().into()),
            ("area_desc", info.area_name.clone().into()),
            ("polygons", polygons(info).into()),
            ("circles", circles(info).into()),
        ]);
    }
    let is_there = |value: &Value| ![Value::Null, json!(""), json!([])].contains(value);
    fields
        .into_iter()
        .filter(|(_, value)| is_there(value))
        .map(|(key, value)| (key.into(), value))
        .collect()
}
