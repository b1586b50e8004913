//! Pushing changes to open pages. It is a WebSocket, since a browser opens only six streams of events to one site.

use super::http::{Content, PATIENCE, Request, Response};
use crate::service::{Service, Versions, locked};
use serde_json::json;
use std::io::{ErrorKind, Write};
use std::net::TcpStream;
use std::sync::{Arc, Mutex};
use std::time::Duration;
use tungstenite::protocol::{Role, WebSocketConfig};
use tungstenite::{Error, Utf8Bytes, WebSocket, handshake::derive_accept_key};

const MAX_PAGES: usize = 64;

/// The status goes this often without a change, so that a page can tell when the service has gone.
const PULSE: Duration = Duration::from_secs(3);

/// Changes that come faster than this go together.
const GATHER: Duration = Duration::from_millis(40);

/// A page sends nothing but its farewell.
const MAX_INCOMING_BYTES: usize = 256;
const PROTOCOL: &str = "meteorgram";

#[derive(Default)]
pub(super) struct Pages {
    /// Each open page holds a clone.
    seats: Arc<()>,
    /// The last message of alerts and its version, so that all pages share one reading of the log.
    alerts: Mutex<(u64, Utf8Bytes)>,
}

impl Pages {
    pub fn attend(&self, service: &Service, request: &Request) -> Result<Response, Response> {
        let key = request
            .header("sec-websocket-key")
            .ok_or(Response::error(426, "this is a WebSocket"))?;
        let seat = self.seats.clone();
        if Arc::strong_count(&seat) > MAX_PAGES + 1 {
            return Err(Response::error(503, format!("the limit is {MAX_PAGES} open pages")));
        }
        let offered = request.header("sec-websocket-protocol").unwrap_or_default();
        let protocol = offered
            .split(',')
            .find(|it| it.trim() == PROTOCOL)
            .map(|_| format!("Sec-WebSocket-Protocol: {PROTOCOL}\r\n"));
        let head = format!(
            "HTTP/1.1 101 Switching Protocols\r\nUpgrade: websocket\r\nConnection: Upgrade\r\nSec-WebSocket-Accept: {}\r\n{}\r\n",
            derive_accept_key(key.as_bytes()),
            protocol.unwrap_or_default()
        );
        // However it ends, the page has gone, and connects again if it can.
        let _ = self.push(service, request.stream, &head);
        Ok(Response::new(101, "", Content::Taken))
    }

    fn push(&self, service: &Service, mut stream: &TcpStream, head: &str) -> Result<(), Error> {
        stream.set_write_timeout(Some(PATIENCE))?;
        stream.set_read_timeout(Some(GATHER))?;
        stream.set_nodelay(true)?;
        stream.write_all(head.as_bytes())?;
        let limit = Some(MAX_INCOMING_BYTES);
        let config = WebSocketConfig::default()
            .read_buffer_size(MAX_INCOMING_BYTES)
            .max_message_size(limit)
            .max_frame_size(limit);
        let (mut socket, mut seen) =
            (WebSocket::from_raw_socket(stream, Role::Server, Some(config)), Versions::default());
        while !service.is_stopping() {
            let versions = service.wait(seen, PULSE);
            if versions.alerts != seen.alerts {
                let Ok(alerts) = self.alerts(service, versions.alerts) else { break };
                socket.send(alerts)?;
            }
            socket.send(json!({"status": service.status()}).to_string().into())?;
            seen = versions;
            match socket.read() {
                Err(Error::Io(error))
                    if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
                Ok(message) if message.is_ping() || message.is_pong() => {}
                _ => break,
            }
        }
        Ok(())
    }

    fn alerts(&self, service: &Service, version: u64) -> rusqlite::Result<tungstenite::Message> {
        let mut latest = locked(&self.alerts);
        if latest.0 < version {
            *latest = (version, format!(r#"{{"alerts":{}}}"#, service.inbox()?.page()?).into());
        }
        Ok(tungstenite::Message::Text(latest.1.clone()))
    }
}
