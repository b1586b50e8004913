//! Who may do what, and how often.

use super::http::{Request, Response};
use super::{routes, secret::Secret};
use crate::service::locked;
use data_encoding::BASE64;
use std::collections::HashMap;
use std::net::IpAddr;
use std::sync::Mutex;
use std::time::Instant;

/// What one address may ask in a second, and at once.
const REQUESTS_PER_S: f64 = 100.0;
const BURST: f64 = 300.0;

/// A wrong secret counts as this many requests.
const COST_OF_A_GUESS: f64 = 50.0;
const MAX_CLIENTS: usize = 4096;

/// A page cannot give a WebSocket a header, so it offers the secret as a protocol that begins so.
const SECRET_PROTOCOL: &str = "secret.";

/// A proxy on this machine adds one of these for a client that is elsewhere.
const PROXY_HEADERS: [&str; 5] =
    ["forwarded", "x-forwarded-for", "x-forwarded-host", "x-real-ip", "via"];

pub(super) struct Gate {
    secret: Secret,
    /// What each address may still ask, and when that was. Those with the secret count apart.
    allowances: Mutex<HashMap<(IpAddr, bool), (f64, Instant)>>,
}

impl Gate {
    pub fn new(secret: Secret) -> Self {
        Self { secret, allowances: Mutex::default() }
    }

    pub fn check(&self, request: &Request) -> Result<(), Response> {
        // Before the count, so that another site cannot use up this machine's allowance.
        if is_from_another_site(request) {
            return Err(Response::error(403, "requests from other web sites are refused"));
        }
        let offered = offered_secret(request);
        let has_secret = offered.as_ref().is_some_and(|offered| self.secret.is(offered));
        let cost = if offered.is_some() && !has_secret { COST_OF_A_GUESS } else { 1.0 };
        if !self.spend((request.peer, has_secret), cost) {
            let words = format!("the limit is {REQUESTS_PER_S} requests a second");
            return Err(Response::error(429, words).with_header("Retry-After", "1"));
        }
        match (has_secret || is_local(request) && !routes::transmits(request), &*request.path) {
            (true, _) => Ok(()),
            // The page holds no data, and asks for the secret.
            (false, "/") => Err(routes::page(401)),
            (false, path) => {
                // Only feed readers are asked for a password, since a browser would keep it.
                let scheme =
                    if path == routes::FEED { "Basic realm=\"meteorgram\"" } else { "Bearer" };
                Err(Response::error(401, "this needs the station's secret")
                    .with_header("WWW-Authenticate", scheme))
            }
        }
    }

    fn spend(&self, client: (IpAddr, bool), cost: f64) -> bool {
        let mut allowances = locked(&self.allowances);
        if allowances.len() >= MAX_CLIENTS {
            allowances.clear();
        }
        let (left, at) = allowances.entry(client).or_insert((BURST, Instant::now()));
        *left = (*left
            + std::mem::replace(at, Instant::now()).elapsed().as_secs_f64() * REQUESTS_PER_S)
            .min(BURST);
        let is_allowed = *left >= cost;
        *left -= if is_allowed { cost } else { 0.0 };
        is_allowed
    }
}

fn offered_secret(request: &Request) -> Option<Vec<u8>> {
    match request.header("authorization").and_then(|value| value.split_once(' ')) {
        Some((scheme, secret)) if scheme.eq_ignore_ascii_case("bearer") => {
            Some(secret.trim().into())
        }
        Some((scheme, pair)) if scheme.eq_ignore_ascii_case("basic") && request.method == "GET" => {
            BASE64
                .decode(pair.trim().as_bytes())
                .ok()?
                .splitn(2, |&byte| byte == b':')
                .nth(1)
                .map(Vec::from)
        }
        _ => {
            let mut protocols = request.header("sec-websocket-protocol")?.split(',');
            protocols.find_map(|it| it.trim().strip_prefix(SECRET_PROTOCOL)).map(Vec::from)
        }
    }
}

/// By what browsers add, which no script can change. Another site may link to the page, and no more.
fn is_from_another_site(request: &Request) -> bool {
    let own = |origin: &str| {
        origin
            .split_once("://")
            .zip(request.header("host"))
            .is_some_and(|((_, it), host)| it.eq_ignore_ascii_case(host))
    };
    let is_link = request.path == "/" && request.header("sec-fetch-dest") == Some("document");
    request.header("origin").is_some_and(|origin| !own(origin))
        || request
            .header("sec-fetch-site")
            .is_some_and(|site| !["same-origin", "none"].contains(&site) && !is_link)
}

/// The name counts too, since another site can have its own name resolve to this machine.
fn is_local(request: &Request) -> bool {
    let is_loopback = |host: &str| {
        let name = match host.strip_prefix('[') {
            Some(bracketed) => bracketed.split(']').next(),
            None => host.split(':').next(),
        };
        name.is_some_and(|name| {
            name.eq_ignore_ascii_case("localhost")
                || name.parse().is_ok_and(|it: IpAddr| it.is_loopback())
        })
    };
    request.peer.is_loopback()
        && request.header("host").is_none_or(is_loopback)
        && PROXY_HEADERS.iter().all(|name| request.header(name).is_none())
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::io::Write;
    use std::net::{TcpListener, TcpStream};

    #[test]
    fn another_machine_is_not_local_whatever_name_it_gives() {
        let listener = TcpListener::bind("127.0.0.1:0").unwrap();
        let mut client = TcpStream::connect(listener.local_addr().unwrap()).unwrap();
        client.write_all(b"GET /api/alerts HTTP/1.1\r\nHost: localhost\r\n\r\n").unwrap();
        let stream = listener.accept().unwrap().0;
        let mut request = Request::read(&stream).ok().unwrap();
        assert!(is_local(&request));
        request.peer = [192, 0, 2, 1].into();
        assert!(!is_local(&request));
    }
}
