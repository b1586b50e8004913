//! What `station send` and `station stop` ask of the service that holds their port.

use crate::entry::Standing;
use crate::priority::Priority;
use crate::service::{Posting, Refusal, Service};
use meteorgram_protocol::{Body, Flag, Frame};
use serde::{Deserialize, Serialize};
use serde_json::json;
use std::time::Duration;

/// A request, which goes as JSON.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum DeskRequest {
    /// Puts a frame on the air at once, for one turn.
    Send {
        /// The address.
        flag: Flag,
        /// T and INF.
        body: Vec<u8>,
        /// The same without protection.
        plain: Vec<u8>,
        /// The pad's name.
        pad: Option<String>,
        /// The length of the turn.
        seconds: f64,
    },
    /// Asks how an entry stands.
    Look(i64),
    /// Takes it out of the queue.
    Cancel(i64),
    /// Takes the station off the air until it is resumed.
    Stop,
}

/// The answer, which comes as JSON.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum DeskAnswer {
    /// The entry with this number has not been on the air yet.
    Waiting(i64),
    /// It has, and is still in the queue.
    Begun(i64),
    /// It has had its turn, or the request is carried out.
    Done,
    /// Why not.
    Failed(String),
}

pub(crate) fn answer(service: &Service, request: &str) -> String {
    let answer = serde_json::from_str(request)
        .map_err(Refusal::invalid)
        .and_then(|it| carry_out(service, it));
    json!(answer.unwrap_or_else(|refusal| DeskAnswer::Failed(refusal.to_string()))).to_string()
}

fn carry_out(service: &Service, request: DeskRequest) -> Result<DeskAnswer, Refusal> {
    let (network, read) =
        (&service.config.network, |bytes| Body::from_bytes(bytes).map_err(Refusal::invalid));
    match request {
        DeskRequest::Send { flag, body, plain, pad, seconds } => {
            let frame = Frame::in_mode(network.mode(), network.bit_rate, flag, read(body)?)
                .map_err(Refusal::invalid)?;
            let length = Duration::try_from_secs_f64(seconds).map_err(Refusal::invalid)?;
            let posting = Posting {
                priority: Some(Priority::Urgent),
                lifetime: service
                    .config
                    .sending
                    .as_ref()
                    .map(|sending| sending.lifetime.saturating_add(length)),
                once_s: Some(seconds),
                origin: "station send".into(),
                to: None,
            };
            let entry = service.enqueue(frame, read(plain)?, pad, &posting)?;
            service.set_stopped(false);
            return Ok(DeskAnswer::Waiting(entry.id));
        }
        DeskRequest::Look(id) => {
            let entry = service.entry(id).ok_or(Refusal::invalid("there is no such alert"))?;
            return match entry.state {
                Standing::Queued if service.is_stopped() => {
                    Err(Refusal::invalid("the transmitter was stopped"))
                }
                Standing::Queued if entry.sent_utc.is_some() => Ok(DeskAnswer::Begun(id)),
                Standing::Queued => Ok(DeskAnswer::Waiting(id)),
                Standing::Sent => Ok(DeskAnswer::Done),
                state => Err(Refusal::Invalid(format!(
                    "the alert has left the queue as {}",
                    json!(state)
                ))),
            };
        }
        DeskRequest::Cancel(id) => _ = service.cancel(id),
        DeskRequest::Stop => service.set_stopped(true),
    }
    Ok(DeskAnswer::Done)
}
