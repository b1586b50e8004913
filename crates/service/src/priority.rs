//! How much an alert matters.

use meteorgram_network::Alert;
use meteorgram_protocol::Message;
use meteorgram_protocol::cap::{MessageType, Response, Severity, Status, Urgency};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Priority {
    Routine,
    Normal,
    Urgent,
}

impl Priority {
    /// In the order of their numbers in the log.
    pub const ALL: [Self; 3] = [Self::Routine, Self::Normal, Self::Urgent];

    /// What the alert itself says of it.
    pub fn of(alert: &Alert) -> Self {
        match &alert.message {
            Ok(Message::Trial(_)) => Self::Routine,
            Ok(Message::Cap(cap)) if cap.status != Status::Actual || alert.has_expired => {
                Self::Routine
            }
            Ok(Message::Cap(cap)) => {
                match cap.info.as_ref().map(|info| (info.severity, info.urgency)) {
                    Some((
                        Severity::Extreme | Severity::Severe,
                        Urgency::Immediate | Urgency::Expected,
                    )) => Self::Urgent,
                    _ => Self::Normal,
                }
            }
            _ => Self::Normal,
        }
    }

    /// The same at a receiver, where neither the end of a danger nor one elsewhere is urgent.
    pub fn on_arrival(alert: &Alert) -> Self {
        let is_over = alert.cap().is_some_and(|cap| {
            cap.message_type == MessageType::Cancel
                || cap
                    .info
                    .as_ref()
                    .is_some_and(|info| info.responses.contains(&Response::AllClear))
        });
        Self::of(alert).min(if is_over || alert.is_in_area == Some(false) {
            Self::Normal
        } else {
            Self::Urgent
        })
    }

    /// Its share of the turns on the air.
    pub fn weight(self) -> u32 {
        match self {
            Self::Routine => 1,
            Self::Normal => 2,
            Self::Urgent => 4,
        }
    }
}
