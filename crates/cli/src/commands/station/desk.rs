//! Sending and stopping through the queue of a `serve` that holds the port.

use super::port::Port;
use crate::interrupt;
use anyhow::{Context, bail};
use meteorgram_modem::station::ask_desk;
use meteorgram_service::{DeskAnswer, DeskRequest};
use std::time::{Duration, Instant};

const LOOK_EVERY: Duration = Duration::from_millis(100);

/// How long a send waits to see its alert on the air.
const PATIENCE: Duration = Duration::from_secs(10);

/// The answer, or None if no `serve` holds the port.
pub fn ask(port: &Port, request: &DeskRequest) -> anyhow::Result<Option<DeskAnswer>> {
    let Some(answer) = ask_desk(&port.name, &serde_json::to_string(request)?) else {
        return Ok(None);
    };
    let answer = answer.ok().and_then(|text| serde_json::from_str(&text).ok());
    match answer.with_context(|| {
        format!("{}: the service does not answer; is it another user's?", port.name)
    })? {
        DeskAnswer::Failed(cause) => bail!("{}: {cause}", port.name),
        answer => Ok(Some(answer)),
    }
}

/// Follows entry `id` until it is on the air or, with `to_the_end`, until its turn is over.
pub fn follow(port: &Port, id: i64, to_the_end: bool) -> anyhow::Result<()> {
    let started = Instant::now();
    loop {
        if interrupt::requested() {
            ask(port, &DeskRequest::Cancel(id))?;
            bail!("interrupted; the alert is cancelled");
        }
        match ask(port, &DeskRequest::Look(id))?.context("the service has let go of the port")? {
            DeskAnswer::Waiting(_) if to_the_end || started.elapsed() < PATIENCE => {}
            DeskAnswer::Begun(_) if to_the_end => {}
            DeskAnswer::Waiting(_) => {
                break warning!("alert {id} is queued, but not yet on the air");
            }
            _ => break,
        }
        std::thread::sleep(LOOK_EVERY);
    }
    Ok(())
}
