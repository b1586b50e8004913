//! Standard output and standard error. Use these and never `println!`, which panics on a closed pipe.

use anyhow::Context;
use indicatif::{MultiProgress, ProgressBar, ProgressFinish, ProgressStyle};
use meteorgram_protocol::terminal_safe;
use std::fs::File;
use std::io::{self, Write};
use std::sync::LazyLock;
use std::time::Duration;

/// Prints a line of results and flushes it. The error, which `?` should pass up, ends the program
/// quietly if the reader has gone. Text from outside must go through `terminal_safe` first.
macro_rules! say {
    () => { say!("") };
    ($($words:tt)+) => { $crate::console::write_stdout((format!($($words)+) + "\n").as_bytes()) };
}

/// Tells the user something on standard error, terminal-safe.
macro_rules! note {
    ($($words:tt)+) => { $crate::console::write_stderr(&format!($($words)+)) };
}

/// The same after `warning: `.
macro_rules! warning {
    ($($words:tt)+) => { note!("warning: {}", format_args!($($words)+)) };
}

/// Every bar, so that a line of text can clear them first.
static BARS: LazyLock<MultiProgress> = LazyLock::new(MultiProgress::new);

/// Whoever read standard output has stopped reading, which is no failure.
#[derive(Debug)]
pub struct ClosedPipe;

impl std::fmt::Display for ClosedPipe {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("standard output is closed")
    }
}

impl std::error::Error for ClosedPipe {}

pub fn write_stdout(bytes: &[u8]) -> anyhow::Result<()> {
    let written = BARS.suspend(|| {
        let mut stdout = io::stdout().lock();
        stdout.write_all(bytes).and_then(|()| stdout.flush())
    });
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Err(ClosedPipe.into()),
        written => written.context("cannot write to standard output"),
    }
}

#[cfg(unix)]
fn stdout_file() -> Option<File> {
    std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned().ok().map(File::from)
}

#[cfg(not(unix))]
fn stdout_file() -> Option<File> {
    None
}

/// If standard output is a file, waits until all that was written to it is on the disk.
pub fn sync_stdout() -> anyhow::Result<()> {
    let file = stdout_file().filter(|file| file.metadata().is_ok_and(|facts| facts.is_file()));
    file.map_or(Ok(()), |file| file.sync_data().context("cannot write to standard output"))
}

/// Whether the program was started with standard output closed. The runtime then opens the null
/// device in its place, and for reading too, as a shell's `>` never does.
pub fn stdout_was_closed() -> bool {
    #[cfg(unix)]
    if let (Some(mut file), Ok(null)) = (stdout_file(), std::fs::metadata("/dev/null")) {
        use std::os::unix::fs::MetadataExt;
        let is_null =
            file.metadata().is_ok_and(|it| (it.dev(), it.ino()) == (null.dev(), null.ino()));
        return is_null && io::Read::read(&mut file, &mut [0]).is_ok();
    }
    false
}

pub fn write_stderr(text: &str) {
    let safe: String = text.lines().map(|line| terminal_safe(line) + "\n").collect();
    // There is nowhere left to report a failure to.
    let _ = BARS.suspend(|| io::stderr().write_all(safe.as_bytes()));
}

/// A bar for `total` steps, or a spinner if that is unknown. It shows only on a terminal, and goes
/// when it is dropped. `set_message` adds words after it.
pub fn progress(label: &str, total: Option<u64>) -> ProgressBar {
    let (bar, template) = match total {
        Some(total) => {
            (ProgressBar::new(total), "{prefix} [{bar:30}] {percent}%, {eta} left {msg}")
        }
        None => (ProgressBar::no_length(), "{spinner} {prefix} {elapsed} {msg}"),
    };
    let style = ProgressStyle::with_template(template).expect("the templates are constant");
    let bar = BARS.add(bar).with_style(style.progress_chars("=> "));
    let bar = bar.with_prefix(terminal_safe(label)).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(250));
    }
    bar
}

/// `1 frame`, `2 frames`.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
