//! HTTP/1.1 requests and responses, within limits of size and time.

use serde_json::{Value, json};
use std::io::{self, Read, Write};
use std::net::{IpAddr, Shutdown, TcpStream};
use std::time::{Duration, Instant};
use tungstenite::http::StatusCode;

const MAX_HEAD_BYTES: usize = 8 << 10;
const MAX_HEADERS: usize = 64;
const MAX_BODY_BYTES: usize = 1 << 20;

/// For the whole of a request, and for each piece of a response.
pub(super) const PATIENCE: Duration = Duration::from_secs(10);

/// How long what a client still sends is read and dropped, so that it gets to see the response.
const LINGER: Duration = Duration::from_millis(250);

/// No other site may embed a response, guess at its kind, or keep it.
const GUARDS: &str = "Cache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\nX-Frame-Options: DENY\r\n\
    Cross-Origin-Resource-Policy: same-origin\r\nReferrer-Policy: same-origin\r\nConnection: close\r\n";

const NOTHING_RUNS: &str = "default-src 'none'; frame-ancestors 'none'; sandbox";

pub(super) struct Request<'a> {
    pub stream: &'a TcpStream,
    pub peer: IpAddr,
    pub method: String,
    pub path: String,
    pub query: String,
    /// With names in lower case.
    headers: Vec<(String, String)>,
    pub body: Vec<u8>,
    deadline: Instant,
}

/// Adds what comes next to `bytes`.
fn read_more(
    mut stream: &TcpStream,
    bytes: &mut Vec<u8>,
    deadline: Instant,
) -> Result<(), Response> {
    let mut piece = [0; 4096];
    let timed = stream.set_read_timeout(Some(deadline.saturating_duration_since(Instant::now())));
    match timed.and_then(|()| stream.read(&mut piece)) {
        Ok(count @ 1..) => bytes.extend(&piece[..count]),
        Ok(0) => return Err(Response::error(400, "the request is cut short")),
        Err(_) => {
            return Err(Response::error(
                408,
                format!("the request took over {} s", PATIENCE.as_secs()),
            ));
        }
    }
    Ok(())
}

impl<'a> Request<'a> {
    /// Reads the head, and no more of the body than comes with it.
    pub fn read(stream: &'a TcpStream) -> Result<Self, Response> {
        let bad = |cause: &dyn std::fmt::Display| {
            Response::error(400, format!("it is no HTTP request: {cause}"))
        };
        let too_large = || {
            Response::error(
                431,
                format!("the limit of a head is {MAX_HEAD_BYTES} bytes and {MAX_HEADERS} fields"),
            )
        };
        let (peer, deadline) =
            (stream.peer_addr().map_err(|error| bad(&error))?, Instant::now() + PATIENCE);
        let mut bytes = Vec::new();
        loop {
            read_more(stream, &mut bytes, deadline)?;
            let mut headers = [httparse::EMPTY_HEADER; MAX_HEADERS];
            let mut head = httparse::Request::new(&mut headers);
            let length = match head.parse(&bytes[..bytes.len().min(MAX_HEAD_BYTES)]) {
                Ok(httparse::Status::Complete(length)) => length,
                Ok(httparse::Status::Partial) if bytes.len() < MAX_HEAD_BYTES => continue,
                Ok(_) | Err(httparse::Error::TooManyHeaders) => return Err(too_large()),
                Err(error) => return Err(bad(&error)),
            };
            let target = head.path.unwrap_or_default();
            let (path, query) = target.split_once('?').unwrap_or((target, ""));
            let header = |it: &httparse::Header| {
                (it.name.to_ascii_lowercase(), String::from_utf8_lossy(it.value).trim().into())
            };
            return Ok(Self {
                stream,
                peer: peer.ip().to_canonical(),
                method: head.method.unwrap_or_default().into(),
                path: path.into(),
                query: query.into(),
                headers: head.headers.iter().map(header).collect(),
                body: bytes[length..].to_vec(),
                deadline,
            });
        }
    }

    pub fn header(&self, name: &str) -> Option<&str> {
        self.headers.iter().find(|(known, _)| known == name).map(|(_, value)| &**value)
    }

    pub fn read_body(&mut self) -> Result<(), Response> {
        if self.header("transfer-encoding").is_some() {
            return Err(Response::error(411, "give the body's length in Content-Length"));
        }
        let length = self.header("content-length").map_or(Ok(0), str::parse);
        let length = length.ok().filter(|&length| length <= MAX_BODY_BYTES);
        let length = length.ok_or_else(|| {
            Response::error(413, format!("the limit of a body is {MAX_BODY_BYTES} bytes"))
        })?;
        if self.header("expect").is_some() {
            // If this fails, so does the reading.
            let _ = self.stream.write_all(b"HTTP/1.1 100 Continue\r\n\r\n");
        }
        while self.body.len() < length {
            read_more(self.stream, &mut self.body, self.deadline)?;
        }
        self.body.truncate(length);
        Ok(())
    }
}

/// Writes a body whose length is not known beforehand.
type Pour = Box<dyn FnOnce(&TcpStream) -> io::Result<()>>;

pub(super) enum Content {
    Whole(String),
    Poured(Pour),
    /// The route has used the connection itself.
    Taken,
}

pub(super) struct Response {
    status: u16,
    kind: &'static str,
    content: Content,
    policy: String,
    headers: String,
}

impl Response {
    pub const JSON: &str = "application/json";

    pub fn new(status: u16, kind: &'static str, content: Content) -> Self {
        Self { status, kind, content, policy: NOTHING_RUNS.into(), headers: String::new() }
    }

    pub fn json(status: u16, value: &Value) -> Self {
        Self::new(status, Self::JSON, Content::Whole(format!("{value}\n")))
    }

    pub fn error(status: u16, cause: impl ToString) -> Self {
        Self::json(status, &json!({"error": cause.to_string()}))
    }

    pub fn with_header(self, name: &str, value: &'static str) -> Self {
        Self { headers: format!("{}{name}: {value}\r\n", self.headers), ..self }
    }

    /// Sets its Content-Security-Policy.
    pub fn with_policy(self, policy: String) -> Self {
        Self { policy, ..self }
    }

    pub fn write(self, mut stream: &TcpStream, is_head_only: bool) -> io::Result<()> {
        let Self { status, kind, content, policy, headers } = self;
        let reason = StatusCode::from_u16(status)
            .ok()
            .and_then(|it| it.canonical_reason())
            .unwrap_or_default();
        let head = format!(
            "HTTP/1.1 {status} {reason}\r\nContent-Type: {kind}\r\nContent-Security-Policy: {policy}\r\n{GUARDS}{headers}"
        );
        stream.set_write_timeout(Some(PATIENCE))?;
        match content {
            Content::Whole(body) => {
                let shown = if is_head_only { "" } else { &body };
                stream.write_all(
                    format!("{head}Content-Length: {}\r\n\r\n{shown}", body.len()).as_bytes(),
                )
            }
            Content::Poured(pour) => {
                stream.write_all(format!("{head}\r\n").as_bytes())?;
                if is_head_only { Ok(()) } else { pour(stream) }
            }
            Content::Taken => Ok(()),
        }
    }
}

/// Closing with unread bytes would reset the connection, and the client might lose the response.
pub(super) fn close(stream: &TcpStream) {
    let (deadline, mut dropped) = (Instant::now() + LINGER, Vec::new());
    if stream.shutdown(Shutdown::Write).is_ok() {
        while read_more(stream, &mut dropped, deadline).is_ok() {
            dropped.clear();
        }
    }
}
