//! Finds a station's answers in the bytes from a line, and says what is wrong when none comes.

use super::{HostError, Line};
use meteorgram_protocol::serial::wire::DELIMITER;
use meteorgram_protocol::serial::{Report, ReportError, Unframer, frame};
use std::collections::VecDeque;
use std::time::Duration;

/// How long an answer may take before the command counts as lost.
const RESEND: Duration = Duration::from_millis(500);
/// Three of the station's heartbeats.
const LULL: Duration = Duration::from_secs(2);
/// How long a line may give no answer at all.
const PATIENCE: Duration = Duration::from_secs(8);
/// The same for one that sends bare delimiters, as a slow simulated board does between reports.
const LONGEST_PATIENCE: Duration = Duration::from_secs(300);

/// When a command is sent.
#[derive(Clone, Copy, PartialEq)]
pub enum Resend {
    /// At once, and again whenever its answer is late.
    Blindly,
    /// Again only when a later report shows that it was not carried out: a second send would key again.
    IfMissed,
    /// Only when heartbeats stay away, as those of a slow simulated board do.
    InALull,
}

/// The reports in the bytes from a line.
pub struct Reports<L> {
    pub line: L,
    unframer: Unframer,
    unread: VecDeque<u8>,
}

impl<L: Line> Reports<L> {
    pub fn new(line: L) -> Self {
        Self { line, unframer: Unframer::default(), unread: VecDeque::new() }
    }

    /// The first report that `wanted` accepts, after sending `command`, which may be empty.
    pub fn first(
        &mut self,
        command: &[u8],
        resend: Resend,
        wanted: impl Fn(&Report) -> bool,
    ) -> Result<Report, HostError> {
        self.answer(command, resend, |content| {
            Report::from_bytes(content).map(|report| Some(report).filter(&wanted))
        })
    }

    /// The first thing that `read` finds in the content of a frame.
    pub fn answer<T>(
        &mut self,
        command: &[u8],
        resend: Resend,
        read: impl Fn(&[u8]) -> Result<Option<T>, ReportError>,
    ) -> Result<T, HostError> {
        let (started, mut failure) = (self.line.elapsed(), HostError::Silent);
        let (mut sent, mut due) = (started, resend != Resend::InALull);
        let mut deadline = started + PATIENCE;
        while self.line.elapsed() < deadline {
            due |= match resend {
                Resend::Blindly => self.line.elapsed() >= sent + RESEND,
                Resend::IfMissed => false,
                Resend::InALull => self.line.elapsed() >= sent + LULL,
            };
            if std::mem::take(&mut due) {
                sent = self.line.elapsed();
                self.line.send(command).map_err(HostError::Line)?;
            }
            if self.unread.is_empty() {
                self.unread = self.line.receive().map_err(HostError::Line)?.into();
            }
            while let Some(byte) = self.unread.pop_front() {
                if matches!(failure, HostError::Silent) && byte == DELIMITER {
                    deadline = (self.line.elapsed() + PATIENCE).min(started + LONGEST_PATIENCE);
                } else if matches!(failure, HostError::Silent) {
                    failure = HostError::Garbled;
                }
                let Some(Ok(content)) = self.unframer.push(byte) else { continue };
                if frame(&content) == command {
                    failure = HostError::Echo;
                    continue;
                }
                match read(&content) {
                    Ok(Some(answer)) => return Ok(answer),
                    Ok(None) => {
                        (failure, due) = (HostError::Deaf, self.line.elapsed() >= sent + RESEND)
                    }
                    Err(error @ ReportError::Version(_)) => return Err(error.into()),
                    // The settings can change while a report is on its way out.
                    Err(error) => failure = error.into(),
                }
            }
        }
        Err(failure)
    }
}
