//! Running the user's command for each alert.

use crate::{Alert, json_line, shell};
use meteorgram_protocol::{Message, cap::Word, hex};
use std::ffi::OsString;
use std::io::{self, Write};
use std::process::ExitStatus;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::mpsc::{Receiver, SyncSender, TrySendError, sync_channel};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

/// Several run at once, so that a siren still sounding does not hold back the next alert.
const WORKERS: usize = 8;

/// Bounds the memory that a flood of alerts can take.
const QUEUE: usize = 1024;

/// How often a running command is looked at.
const LOOK_EVERY: Duration = Duration::from_millis(10);

/// What a command gets to end by itself once it is told to.
const GRACE: Duration = Duration::from_secs(1);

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
    /// The command ran past its time limit.
    #[error("the alert command is stopped, since it still ran after {} s", .0.as_secs_f64())]
    TimedOut(Duration),
}

/// A command that runs in the background for each alert. Dropping it waits for those still to finish.
///
/// The alert reaches it as `METEORGRAM_*` variables and as JSON on standard input, never as shell
/// text. What it prints goes to this process's standard error.
pub struct Hook {
    queue: Option<SyncSender<Task>>,
    workers: Vec<JoinHandle<()>>,
    job: Arc<Job>,
}

type Report = Arc<dyn Fn(&Alert, HookError) + Send + Sync>;

/// One run of the command.
pub struct Task {
    /// What is added to its environment.
    pub variables: Vec<(&'static str, String)>,
    /// Its standard input.
    pub input: String,
    /// Whether it is dropped, with no word to `done`, once the hook is interrupted.
    pub can_wait: bool,
    /// Hears how it ended, on any thread.
    pub done: Box<dyn FnOnce(Result<(), HookError>) + Send>,
}

impl Task {
    /// The run for `alert`.
    pub fn of(alert: &Alert, done: impl FnOnce(Result<(), HookError>) + Send + 'static) -> Self {
        // An alert has only text for keys, so it always serializes.
        let input = json_line(alert).unwrap_or_default() + "\n";
        Self { variables: variables(alert).into(), input, can_wait: false, done: Box::new(done) }
    }
}

struct Job {
    command: OsString,
    time_limit: Duration,
    interrupted: &'static AtomicBool,
    report: Report,
    /// The commands that run or wait.
    unfinished: AtomicUsize,
}

impl Hook {
    /// How long a command may run, unless another limit is set.
    pub const TIME_LIMIT: Duration = Duration::from_secs(60);

    /// `command` is the user's own line for `sh -c`. `report` hears of each failure, on any thread.
    pub fn new(
        command: impl Into<OsString>,
        report: impl Fn(HookError) + Send + Sync + 'static,
    ) -> Result<Self, HookError> {
        static NEVER: AtomicBool = AtomicBool::new(false);
        Self::limited(command, Self::TIME_LIMIT, &NEVER, move |_, error| report(error))
    }

    /// The same with another time limit, and a `report` that is told the alert. The commands that
    /// run when `interrupted` is set are stopped, since the terminal's Ctrl-C does not reach them.
    #[doc(hidden)]
    pub fn limited(
        command: impl Into<OsString>,
        time_limit: Duration,
        interrupted: &'static AtomicBool,
        report: impl Fn(&Alert, HookError) + Send + Sync + 'static,
    ) -> Result<Self, HookError> {
        let (queue, waiting) = sync_channel(QUEUE);
        let (command, report, unfinished) = (command.into(), Arc::new(report), 0.into());
        let job = Arc::new(Job { command, time_limit, interrupted, report, unfinished });
        let waiting = Arc::new(Mutex::new(waiting));
        let mut hook = Self { queue: Some(queue), workers: Vec::new(), job };
        for _ in 0..WORKERS {
            let (job, waiting) = (hook.job.clone(), waiting.clone());
            hook.workers.push(thread::Builder::new().spawn(move || {
                while let Some(Task { variables, input, can_wait, done }) = take(&waiting) {
                    if !(can_wait && job.interrupted.load(Relaxed)) {
                        done(job.execute(variables, input));
                    }
                    job.unfinished.fetch_sub(1, Relaxed);
                }
            })?);
        }
        Ok(hook)
    }

    /// Whether the next command would have to wait for an earlier one to end.
    #[doc(hidden)]
    pub fn is_full(&self) -> bool {
        self.job.unfinished.load(Relaxed) >= WORKERS
    }

    /// Has the command run for `alert`, and returns at once.
    pub fn run(&self, alert: &Alert) {
        let (report, reported) = (self.job.report.clone(), alert.clone());
        self.start(Task::of(alert, move |outcome| {
            outcome.unwrap_or_else(|error| report(&reported, error))
        }));
    }

    /// The same for any task.
    #[doc(hidden)]
    pub fn start(&self, task: Task) {
        self.job.unfinished.fetch_add(1, Relaxed);
        let sent = self.queue.as_ref().map(|queue| queue.try_send(task));
        if let Some(Err(TrySendError::Full(task) | TrySendError::Disconnected(task))) = sent {
            self.job.unfinished.fetch_sub(1, Relaxed);
            (task.done)(Err(HookError::Busy));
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

fn take(waiting: &Mutex<Receiver<Task>>) -> Option<Task> {
    waiting.lock().ok()?.recv().ok()
}

impl Job {
    fn execute(&self, variables: Vec<(&str, String)>, text: String) -> Result<(), HookError> {
        let was_interrupted = self.interrupted.load(Relaxed);
        let mut child = shell::command(&self.command).envs(variables).spawn()?;
        if let Some(mut input) = child.stdin.take() {
            // A command is free to ignore its input, so nothing waits for this.
            let _ = thread::Builder::new().spawn(move || input.write_all(text.as_bytes()));
        }
        let started = Instant::now();
        let status = loop {
            if let Some(status) = child.try_wait()? {
                break status;
            } else if started.elapsed() > self.time_limit {
                shell::stop(&mut child, GRACE)?;
                return Err(HookError::TimedOut(self.time_limit));
            } else if self.interrupted.load(Relaxed) && !was_interrupted {
                break shell::stop(&mut child, GRACE)?;
            }
            thread::sleep(LOOK_EVERY);
        };
        if status.success() { Ok(()) } else { Err(HookError::Failed(status)) }
    }
}

/// All are always set, so that none is inherited. The text is the escaped one: a variable cannot hold NUL.
fn variables(alert: &Alert) -> [(&'static str, String); 13] {
    let status = alert.body.status();
    let number = match alert.message {
        Ok(Message::Voice(number) | Message::Template { number, .. }) => number.to_string(),
        _ => String::new(),
    };
    let (cap, digit) = (alert.cap(), |is_so: bool| u8::from(is_so).to_string());
    let severity = cap.and_then(|cap| cap.info.as_ref()).map_or("", |info| info.severity.name());
    [
        ("METEORGRAM_TEXT", alert.display.clone()),
        ("METEORGRAM_FORMAT", alert.format_name()),
        ("METEORGRAM_NUMBER", number),
        ("METEORGRAM_SEQUENCE", status.sequence().to_string()),
        ("METEORGRAM_FLAG", alert.flag.to_string()),
        ("METEORGRAM_ADDRESS", alert.address.clone().unwrap_or_default()),
        ("METEORGRAM_PROTECTED", digit(alert.is_protected())),
        ("METEORGRAM_PLAINTEXT_HEX", hex(alert.plain.payload())),
        ("METEORGRAM_CAP", cap.map(meteorgram_cap::to_xml).unwrap_or_default()),
        ("METEORGRAM_CAP_STATUS", cap.map_or("", |cap| cap.status.name()).into()),
        ("METEORGRAM_CAP_SEVERITY", severity.into()),
        ("METEORGRAM_CAP_EXPIRED", cap.map(|_| digit(alert.has_expired)).unwrap_or_default()),
        ("METEORGRAM_CAP_IN_AREA", alert.is_in_area.map(digit).unwrap_or_default()),
    ]
}
