//! Prints what the service reports on a thread of its own, so that a stuck terminal delays no alert.

use meteorgram_service::Report;
use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

/// Lines past this many are dropped. The log has the alerts.
const WAITING_LINES: usize = 4096;
const LAST_WAIT: Duration = Duration::from_secs(1);

type Reporter = Arc<dyn Fn(Report) + Send + Sync>;

pub struct Printer {
    /// None ends the thread.
    reports: SyncSender<Option<Report>>,
    ended: Receiver<()>,
}

pub fn start(is_json: bool) -> io::Result<(Printer, Reporter)> {
    let ((reports, waiting), (ending, ended)) = (sync_channel(WAITING_LINES), sync_channel(1));
    std::thread::Builder::new().spawn(move || {
        waiting.iter().map_while(|report| report).for_each(|report| print(report, is_json));
        ending.send(())
    })?;
    let reporting = reports.clone();
    Ok((Printer { reports, ended }, Arc::new(move |report| _ = reporting.try_send(Some(report)))))
}

fn print(report: Report, is_json: bool) {
    match report {
        Report::Alert(alert, arrival) => {
            let line = if is_json {
                arrival.json_line(&alert).unwrap_or_default()
            } else {
                arrival.plain_line(&alert)
            };
            // The service goes on without a reader.
            let _ = say!("{line}");
        }
        Report::Note(words) => note!("{}", meteorgram_protocol::terminal_safe(&words)),
        Report::Warning(words) => warning!("{}", meteorgram_protocol::terminal_safe(&words)),
    }
}

impl Printer {
    /// Gives the last lines a moment to come out.
    pub fn finish(self) {
        let _ = self.reports.try_send(None);
        let _ = self.ended.recv_timeout(LAST_WAIT);
    }
}
