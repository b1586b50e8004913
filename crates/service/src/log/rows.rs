//! The rows of the log's tables.

use crate::entry::Entry;
use crate::{moment::Moment, priority::Priority};
use meteorgram_protocol::{Body, Flag};
use rusqlite::{Connection, Error, Result, params, types::Type};
use serde_json::{Value, json};

/// What a table holds.
pub(crate) trait Row: Clone {
    const TABLE: &str;
    const COLUMNS: &str;

    fn id(&self) -> i64;
    fn read(row: &rusqlite::Row) -> Result<Self>;
    fn write(&self, connection: &Connection) -> Result<()>;
}

fn replace<R: Row>(connection: &Connection, values: &[&dyn rusqlite::ToSql]) -> Result<()> {
    let blanks = vec!["?"; values.len()].join(", ");
    let statement = format!("REPLACE INTO {} ({}) VALUES ({blanks})", R::TABLE, R::COLUMNS);
    connection.execute(&statement, values).map(drop)
}

fn sound<T>(value: Option<T>) -> Result<T> {
    value.ok_or_else(|| Error::FromSqlConversionFailure(0, Type::Blob, "a row is damaged".into()))
}

fn flag(row: &rusqlite::Row) -> Result<Flag> {
    sound(Flag::new(row.get("flag")?).ok())
}

fn body(row: &rusqlite::Row, column: &str) -> Result<Body> {
    sound(Body::from_bytes(row.get(column)?).ok())
}

fn priority(row: &rusqlite::Row) -> Result<Priority> {
    sound(Priority::ALL.get(usize::from(row.get::<_, u8>("priority")?)).copied())
}

/// What became of the user's command for an alert.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Outcome {
    NoHook,
    Pending,
    Done,
    Failed(String),
}

impl Outcome {
    fn text(&self) -> &str {
        match self {
            Self::NoHook => "none",
            Self::Pending => "pending",
            Self::Done => "done",
            Self::Failed(why) => why,
        }
    }

    fn of(text: String) -> Self {
        let known =
            [Self::NoHook, Self::Pending, Self::Done].into_iter().find(|it| it.text() == text);
        known.unwrap_or(Self::Failed(text))
    }
}

/// An alert that was received. schema.sql explains the fields.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Received {
    pub id: i64,
    pub received_utc: Moment,
    pub heard_utc: Moment,
    pub flag: Flag,
    pub body: Body,
    pub plain: Body,
    pub pad: Option<String>,
    pub priority: Priority,
    pub fields: String,
    pub cap_xml: Option<String>,
    pub hook: Outcome,
    pub is_settled: bool,
    pub acknowledged_utc: Option<Moment>,
    pub replaced_by: Option<i64>,
}

impl Received {
    /// Its object in the API. `fields` is joined in as text, which keeps a long list quick.
    pub fn json(&self, is_acknowledged: bool, is_saved: bool) -> String {
        let own = json!({
            "id": self.id, "received_utc": self.received_utc, "priority": self.priority,
            "hook": self.hook.text(), "acknowledged": is_acknowledged,
            "replaced_by": self.replaced_by, "saved": is_saved,
        });
        format!(
            "{},{}",
            self.fields.strip_suffix('}').unwrap_or(&self.fields),
            &own.to_string()[1..]
        )
    }
}

impl Row for Received {
    const TABLE: &str = "received";
    const COLUMNS: &str = "id, received_utc, heard_utc, flag, body, plain, pad, priority, fields, \
        cap_xml, hook, is_settled, acknowledged_utc, replaced_by";

    fn id(&self) -> i64 {
        self.id
    }

    fn read(row: &rusqlite::Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            received_utc: row.get("received_utc")?,
            heard_utc: row.get("heard_utc")?,
            flag: flag(row)?,
            body: body(row, "body")?,
            plain: body(row, "plain")?,
            pad: row.get("pad")?,
            priority: priority(row)?,
            fields: row.get("fields")?,
            cap_xml: row.get("cap_xml")?,
            hook: Outcome::of(row.get("hook")?),
            is_settled: row.get("is_settled")?,
            acknowledged_utc: row.get("acknowledged_utc")?,
            replaced_by: row.get("replaced_by")?,
        })
    }

    fn write(&self, connection: &Connection) -> Result<()> {
        replace::<Self>(
            connection,
            params![
                self.id,
                self.received_utc,
                self.heard_utc,
                self.flag.word(),
                self.body.as_bytes(),
                self.plain.as_bytes(),
                self.pad,
                self.priority as u8,
                self.fields,
                self.cap_xml,
                self.hook.text(),
                self.is_settled,
                self.acknowledged_utc,
                self.replaced_by,
            ],
        )
    }
}

impl Row for Entry {
    const TABLE: &str = "sent";
    const COLUMNS: &str = "id, queued_utc, expires_utc, sent_utc, flag, body, plain, pad, display, \
        origin, priority, turn_s, most_turns, turns, state";

    fn id(&self) -> i64 {
        self.id
    }

    fn read(row: &rusqlite::Row) -> Result<Self> {
        Ok(Self {
            id: row.get("id")?,
            queued_utc: row.get("queued_utc")?,
            expires_utc: row.get("expires_utc")?,
            sent_utc: row.get("sent_utc")?,
            flag: flag(row)?,
            body: body(row, "body")?,
            plain: body(row, "plain")?,
            pad: row.get("pad")?,
            display: row.get("display")?,
            origin: row.get("origin")?,
            priority: priority(row)?,
            turn_s: row.get("turn_s")?,
            most_turns: row.get("most_turns")?,
            turns: row.get("turns")?,
            state: sound(serde_json::from_value(Value::String(row.get("state")?)).ok())?,
        })
    }

    fn write(&self, connection: &Connection) -> Result<()> {
        replace::<Self>(
            connection,
            params![
                self.id,
                self.queued_utc,
                self.expires_utc,
                self.sent_utc,
                self.flag.word(),
                self.body.as_bytes(),
                self.plain.as_bytes(),
                self.pad,
                self.display,
                self.origin,
                self.priority as u8,
                self.turn_s,
                self.most_turns,
                self.turns,
                json!(self.state).as_str(),
            ],
        )
    }
}
