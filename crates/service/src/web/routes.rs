//! What each path answers.

use super::http::{Content, Request, Response};
use super::{Site, feed, order::Order, secret::random_word};
use crate::service::{Inbox, Refusal, Service};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::io::{self, Write};

pub(super) const FEED: &str = "/feed.atom";

/// The alerts that a long list reads at a time.
const BATCH: i64 = 200;

/// Whether the request could change what goes on the air. Any that is not known to be harmless could.
pub(super) fn transmits(request: &Request) -> bool {
    !(["GET", "HEAD"].contains(&&*request.method)
        || ["/api/acknowledge", "/api/preview"].contains(&&*request.path))
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Acknowledge {
    Id(i64),
    Through(i64),
}

#[derive(Deserialize)]
struct Transmitter {
    stopped: bool,
}

pub(super) fn answer(site: &Site, request: &Request) -> Result<Response, Response> {
    let service = &*site.service;
    let (done, text) = (
        || Response::json(200, &json!({})),
        |kind, text| Response::new(200, kind, Content::Whole(text)),
    );
    let method = if request.method == "HEAD" { "GET" } else { &request.method };
    Ok(match (method, &*request.path) {
        ("GET", "/") => page(200),
        ("GET", "/api/alerts") => alerts(service, &request.query)?,
        ("GET", "/api/sent") => Response::json(200, &json!(read(service, Inbox::sent)?)),
        ("GET", "/api/status") => Response::json(200, &service.status()),
        ("GET", "/api/queue") => Response::json(200, &service.status()["queue"]),
        ("GET", "/api/network") => Response::json(200, &network(service)),
        ("GET", "/api/live") => site.pages.attend(service, request)?,
        ("GET", "/metrics") => text("text/plain; version=0.0.4; charset=utf-8", service.metrics()),
        ("GET", FEED) => text(
            "application/atom+xml; charset=utf-8",
            feed::atom(&read(service, Inbox::cap_alerts)?),
        ),
        ("POST", "/api/acknowledge") => match parse(request)? {
            Acknowledge::Id(id) if service.acknowledge(id) => done(),
            Acknowledge::Id(id) => Response::error(404, format!("there is no alert {id}")),
            Acknowledge::Through(id) => {
                service.acknowledge_through(id);
                done()
            }
        },
        ("POST", "/api/preview") => {
            Response::json(200, &order(request)?.preview(service).map_err(refused)?)
        }
        ("POST", "/api/queue") => {
            Response::json(201, &order(request)?.submit(service).map_err(refused)?)
        }
        ("POST", "/api/transmitter") if service.config.sending.is_none() => {
            refused(Refusal::NoTransmitter)
        }
        ("POST", "/api/transmitter") => {
            service.set_stopped(parse::<Transmitter>(request)?.stopped);
            done()
        }
        ("DELETE", path) => match path.strip_prefix("/api/queue/").and_then(|id| id.parse().ok()) {
            Some(id) if service.cancel(id) => done(),
            _ => Response::error(404, "there is no such alert in the queue"),
        },
        _ => Response::error(404, "there is nothing for this method and path"),
    })
}

/// Only the script and the style that are marked with this response's own word may run.
pub(super) fn page(status: u16) -> Response {
    let Ok(nonce) = random_word() else {
        return Response::error(500, "the system gives no random numbers");
    };
    let html = include_str!("../../page/page.html")
        .replace(
            "<style></style>",
            &format!("<style nonce=\"{nonce}\">\n{}</style>", include_str!("../../page/page.css")),
        )
        .replace("<script></script>", &format!("<script nonce=\"{nonce}\">\n{SCRIPT}</script>"));
    Response::new(status, "text/html; charset=utf-8", Content::Whole(html)).with_policy(format!(
        "default-src 'none'; script-src 'nonce-{nonce}'; style-src 'nonce-{nonce}'; connect-src 'self'; img-src data:; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ))
}

const SCRIPT: &str = concat!(
    include_str!("../../page/common.js"),
    include_str!("../../page/sound.js"),
    include_str!("../../page/alerts.js"),
    include_str!("../../page/health.js"),
    include_str!("../../page/sending.js"),
    include_str!("../../page/live.js"),
);

fn unreadable(error: rusqlite::Error) -> Response {
    Response::error(500, format!("the log cannot be read: {error}"))
}

fn read<T>(
    service: &Service,
    read: impl FnOnce(&Inbox) -> rusqlite::Result<T>,
) -> Result<T, Response> {
    service.inbox().and_then(|inbox| read(&inbox)).map_err(unreadable)
}

/// The list may be far larger than the service's memory, so it is written as it is read.
fn alerts(service: &Service, query: &str) -> Result<Response, Response> {
    let inbox = service.inbox().map_err(unreadable)?;
    let (mut after, last_id) = (0, inbox.last_id());
    for pair in query.split('&').filter(|pair| !pair.is_empty()) {
        match pair
            .split_once('=')
            .map(|(name, number)| (name, number.parse::<u32>().map(i64::from)))
        {
            Some(("after", Ok(id))) => after = id.max(after),
            Some(("last", Ok(count))) => after = (last_id - count).max(after),
            _ => return Err(Response::error(400, "the query may have after=ID and last=COUNT")),
        }
    }
    let pour = move |mut stream: &std::net::TcpStream| {
        stream.write_all(b"[")?;
        let mut separator = "";
        for first in (after + 1..=last_id).step_by(BATCH as usize) {
            let objects =
                inbox.alerts(first, last_id.min(first + BATCH - 1)).map_err(io::Error::other)?;
            if !objects.is_empty() {
                stream.write_all(
                    format!("{}{objects}", std::mem::replace(&mut separator, ",")).as_bytes(),
                )?;
            }
        }
        stream.write_all(b"]\n")
    };
    Ok(Response::new(200, Response::JSON, Content::Poured(Box::new(pour))))
}

fn network(service: &Service) -> Value {
    let network = &service.config.network;
    let addresses = Vec::from_iter(network.addresses().map(|(name, _)| name));
    json!({"addresses": addresses, "voice": network.voice_texts(), "capacity": service.capacity()})
}

/// A form of another site cannot give this kind of content.
fn parse<T: DeserializeOwned>(request: &Request) -> Result<T, Response> {
    if !request.header("content-type").is_some_and(|kind| kind.starts_with(Response::JSON)) {
        return Err(Response::error(415, "the body must be application/json"));
    }
    serde_json::from_slice(&request.body).map_err(|error| Response::error(400, error))
}

fn order(request: &Request) -> Result<Order, Response> {
    let kind = request.header("content-type").and_then(|kind| kind.split(';').next());
    if kind.is_some_and(|kind| kind.trim().ends_with("xml")) {
        Ok(Order::of_cap(&request.body))
    } else {
        parse(request)
    }
}

fn refused(refusal: Refusal) -> Response {
    Response::error(if matches!(refusal, Refusal::Invalid(_)) { 400 } else { 409 }, refusal)
}
