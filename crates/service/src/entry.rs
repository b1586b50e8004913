//! An alert that is, or was, in the send queue.

use crate::{moment::Moment, priority::Priority};
use meteorgram_protocol::{Body, CapAlert, Flag, Message};
use serde::{Deserialize, Serialize};

/// Where an entry stands. All but the first are final.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Standing {
    Queued,
    /// It has had all the turns that it was to have.
    Sent,
    Expired,
    Cancelled,
    /// A CAP Update or Cancel names it.
    Replaced,
    /// The network has changed, and its frame no longer holds it.
    Unfit,
}

/// It serializes as the API shows it.
#[derive(Clone, Debug, PartialEq, Serialize)]
pub(crate) struct Entry {
    pub id: i64,
    pub queued_utc: Moment,
    pub expires_utc: Moment,
    /// When the transmitter was first keyed for it.
    pub sent_utc: Option<Moment>,
    pub flag: Flag,
    #[serde(skip)]
    pub body: Body,
    /// Without its pad's protection.
    #[serde(skip)]
    pub plain: Body,
    pub pad: Option<String>,
    pub display: String,
    /// Who queued it.
    pub origin: String,
    pub priority: Priority,
    /// The length of its turns, if the sender chose that.
    pub turn_s: Option<f64>,
    pub most_turns: Option<u32>,
    /// The turns that it has had in full.
    pub turns: u32,
    pub state: Standing,
}

/// The CAP alert in a plain body.
pub(crate) fn cap_in(plain: &Body) -> Option<Box<CapAlert>> {
    match Message::from_body(plain) {
        Ok(Message::Cap(alert)) => Some(alert),
        _ => None,
    }
}
