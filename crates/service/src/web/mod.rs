//! The web server. Each connection has a thread and carries one request, so a slow one holds up no other.

mod access;
mod feed;
mod http;
mod live;
mod order;
mod routes;
mod secret;

use crate::ServiceError;
use crate::service::{Service, locked};
use access::Gate;
use http::{Request, Response};
use std::collections::BTreeMap;
use std::net::{Shutdown, TcpListener, TcpStream};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

/// With the log's files for each, within the 1024 that a process usually gets.
const MAX_CONNECTIONS: usize = 192;

/// After a failure to accept, which is for want of files or memory.
const PAUSE: Duration = Duration::from_millis(100);

pub(crate) struct Site {
    service: Arc<Service>,
    gate: Gate,
    pages: live::Pages,
    /// By the order of their arrival, each with whether its request has yet to come.
    connections: Mutex<BTreeMap<u64, (Arc<TcpStream>, bool)>>,
}

/// A connection's place among them, which is given up when this is dropped.
struct Place(Arc<Site>, u64);

impl Drop for Place {
    fn drop(&mut self) {
        locked(&self.0.connections).remove(&self.1);
    }
}

impl Site {
    pub fn new(service: &Arc<Service>) -> Result<Arc<Self>, ServiceError> {
        let gate = Gate::new(secret::Secret::load_or_make(&service.config.secret_file)?);
        Ok(Arc::new(Self {
            service: service.clone(),
            gate,
            pages: live::Pages::default(),
            connections: Mutex::default(),
        }))
    }

    pub fn serve(self: Arc<Self>, listener: &TcpListener) -> Result<(), ServiceError> {
        for (stream, number) in listener.incoming().zip(0..) {
            let Ok(stream) = stream.map(Arc::new) else {
                thread::sleep(PAUSE);
                continue;
            };
            let Some(place) = self.admit(&stream, number) else {
                let _ = stream.set_nonblocking(true).and_then(|()| {
                    Response::error(503, "there are too many connections").write(&stream, false)
                });
                continue;
            };
            // Without a thread the connection is dropped, which is all that can be done.
            let _ = thread::Builder::new().spawn(move || place.0.attend(&stream, place.1));
        }
        Ok(())
    }

    /// When all places are taken, the connection that has been silent longest gives up its own.
    fn admit(self: &Arc<Self>, stream: &Arc<TcpStream>, number: u64) -> Option<Place> {
        let mut connections = locked(&self.connections);
        if connections.len() >= MAX_CONNECTIONS {
            let (&slowest, _) = connections.iter().find(|(_, (_, is_awaited))| *is_awaited)?;
            connections.remove(&slowest)?.0.shutdown(Shutdown::Both).ok();
        }
        connections.insert(number, (stream.clone(), true));
        Some(Place(self.clone(), number))
    }

    fn attend(&self, stream: &TcpStream, number: u64) {
        let (response, is_head) = match Request::read(stream) {
            Ok(mut request) => {
                let response = self.gate.check(&request).and_then(|()| request.read_body());
                locked(&self.connections)
                    .entry(number)
                    .and_modify(|(_, is_awaited)| *is_awaited = response.is_err());
                (response.and_then(|()| routes::answer(self, &request)), request.method == "HEAD")
            }
            Err(refusal) => (Err(refusal), false),
        };
        // A client that has gone needs no answer.
        let _ = response.unwrap_or_else(|refusal| refusal).write(stream, is_head);
        http::close(stream);
    }
}
