//! Running the user's command for each alert.

use crate::{Alert, json_line};
use meteorgram_protocol::{Format, Message, hex};
use std::ffi::{OsStr, OsString};
use std::io::{self, Write};
use std::process::{Command, ExitStatus, Stdio};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};

/// Several run at once, so that a siren still sounding does not hold back the next alert.
const WORKERS: usize = 8;

/// Bounds the memory that a flood of alerts can take.
const QUEUE: usize = 1024;

/// Why the command did not do its work for an alert.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum HookError {
    /// The shell or a thread did not start.
    #[error("cannot run the alert command: {0}")]
    Start(#[from] io::Error),
    /// The command ended badly.
    #[error("the alert command failed ({0})")]
    Failed(ExitStatus),
    /// Earlier commands do not end.
    #[error("the alert command is skipped: {WORKERS} are running and {QUEUE} are waiting")]
    Busy,
}

/// A command that runs in the background for each alert. Dropping it waits for those still to finish.
///
/// The alert reaches it as `METEORGRAM_*` variables and as JSON on standard input, never as shell
/// text. What it prints goes to this process's standard error.
pub struct Hook {
    queue: Option<SyncSender<Alert>>,
    workers: Vec<JoinHandle<()>>,
    report: Arc<dyn Fn(HookError) + Send + Sync>,
}

impl Hook {
    /// `command` is the user's own line for `sh -c`. `report` hears of each failure, on any thread.
    pub fn new(
        command: impl Into<OsString>,
        report: impl Fn(HookError) + Send + Sync + 'static,
    ) -> Result<Self, HookError> {
        let (queue, waiting) = sync_channel(QUEUE);
        let (command, waiting) = (command.into(), Arc::new(Mutex::new(waiting)));
        let mut hook = Self { queue: Some(queue), workers: Vec::new(), report: Arc::new(report) };
        for _ in 0..WORKERS {
            let (command, waiting, report) =
                (command.clone(), waiting.clone(), hook.report.clone());
            hook.workers.push(thread::Builder::new().spawn(move || {
                while let Some(alert) = take(&waiting) {
                    execute(&command, &alert).unwrap_or_else(&*report);
                }
            })?);
        }
        Ok(hook)
    }

    /// Has the command run for `alert`, and returns at once.
    pub fn run(&self, alert: &Alert) {
        if self.queue.as_ref().is_none_or(|queue| queue.try_send(alert.clone()).is_err()) {
            (self.report)(HookError::Busy);
        }
    }
}

impl Drop for Hook {
    fn drop(&mut self) {
        self.queue = None;
        for worker in self.workers.drain(..) {
            // Only the caller's `report` can panic, and that has been printed already.
            let _ = worker.join();
        }
    }
}

fn take(waiting: &Mutex<Receiver<Alert>>) -> Option<Alert> {
    waiting.lock().ok()?.recv().ok()
}

fn execute(command: &OsStr, alert: &Alert) -> Result<(), HookError> {
    let json = json_line(alert).map_err(io::Error::other)?;
    let mut child = Command::new("sh")
        .arg("-c")
        .arg(command)
        .envs(variables(alert))
        .stdin(Stdio::piped())
        .stdout(io::stderr())
        .spawn()?;
    if let Some(mut input) = child.stdin.take() {
        // A command is free to ignore its input.
        let _ = input.write_all((json + "\n").as_bytes());
    }
    let status = child.wait()?;
    if status.success() { Ok(()) } else { Err(HookError::Failed(status)) }
}

/// All are always set, so that none is inherited. The text is the escaped one: a variable cannot hold NUL.
fn variables(alert: &Alert) -> [(&'static str, String); 8] {
    let status = alert.body.status();
    let number = match alert.message {
        Ok(Message::Voice(number) | Message::Template { number, .. }) => number.to_string(),
        _ => String::new(),
    };
    [
        ("METEORGRAM_TEXT", alert.display.clone()),
        ("METEORGRAM_FORMAT", Format::of(status).to_string()),
        ("METEORGRAM_NUMBER", number),
        ("METEORGRAM_SEQUENCE", status.sequence().to_string()),
        ("METEORGRAM_FLAG", alert.flag.to_string()),
        ("METEORGRAM_ADDRESS", alert.address.clone().unwrap_or_default()),
        ("METEORGRAM_PROTECTED", u8::from(alert.is_protected()).to_string()),
        ("METEORGRAM_PLAINTEXT_HEX", hex(alert.plain.payload())),
    ]
}
