//! The host's end of the serial protocol.

use super::{HostError, Line};
use meteorgram_protocol::serial::{
    Command, Order, Report, ReportError, SelfTest, Unframer, Waiting, frame,
};
use meteorgram_protocol::{BitRate, Profile, Settings};
use std::collections::VecDeque;
use std::time::Duration;

/// How long an answer may take before the command counts as lost.
const RESEND: Duration = Duration::from_millis(500);
/// Several of the station's heartbeats, even from a simulated board on a busy machine.
const PATIENCE: Duration = Duration::from_secs(8);

#[derive(Clone, Copy, PartialEq)]
enum Resend {
    Blindly,
    /// Only when a later report shows that it was not carried out: a second send would key again.
    IfMissed,
}

/// The reports in the bytes from a line.
struct Reports<L> {
    line: L,
    unframer: Unframer,
    unread: VecDeque<u8>,
}

impl<L: Line> Reports<L> {
    /// The first report that `wanted` accepts, after sending `command`, which may be empty.
    fn first(
        &mut self,
        command: &[u8],
        resend: Resend,
        wanted: impl Fn(&Report) -> bool,
    ) -> Result<Report, HostError> {
        let (started, mut failure) = (self.line.elapsed(), HostError::Silent);
        let (mut sent, mut missed) = (started, true);
        while self.line.elapsed() < started + PATIENCE {
            missed |= resend == Resend::Blindly && self.line.elapsed() >= sent + RESEND;
            if std::mem::take(&mut missed) {
                sent = self.line.elapsed();
                self.line.send(command).map_err(HostError::Line)?;
            }
            if self.unread.is_empty() {
                self.unread = self.line.receive().map_err(HostError::Line)?.into();
            }
            while let Some(byte) = self.unread.pop_front() {
                if matches!(failure, HostError::Silent) {
                    failure = HostError::Garbled;
                }
                let Some(Ok(content)) = self.unframer.push(byte) else { continue };
                match Report::from_bytes(&content) {
                    Ok(report) if wanted(&report) => return Ok(report),
                    Ok(_) => {
                        (failure, missed) = (HostError::Deaf, self.line.elapsed() >= sent + RESEND)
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

/// Talks to one station.
pub struct Host<L> {
    reports: Reports<L>,
    report: Report,
    tag: u8,
}

impl<L: Line> Host<L> {
    /// Waits for a fresh report from the station.
    pub fn connect(line: L) -> Result<Self, HostError> {
        Self::greet(line, &Command::Poll)
    }

    /// The same, after dropping the key line. That much is done even if no answer gets back.
    pub fn connect_and_stop(line: L) -> Result<Self, HostError> {
        let host = Self::greet(line, &Command::Stop)?;
        host.check_transmitter().map(|()| host)
    }

    fn greet(line: L, greeting: &Command) -> Result<Self, HostError> {
        let mut reports = Reports { line, unframer: Unframer::default(), unread: VecDeque::new() };
        let report = reports.first(&frame(&greeting.to_bytes(1)), Resend::Blindly, |_| true)?;
        let mut host = Self { reports, tag: report.tag, report };
        // A USB bridge may have held that report for a long time.
        if host.report.build.commands {
            host.command(greeting)?;
        }
        Ok(host)
    }

    /// The latest report.
    pub fn report(&self) -> &Report {
        &self.report
    }

    /// The line, as for working a simulated board between commands.
    pub fn line(&mut self) -> &mut L {
        &mut self.reports.line
    }

    /// Waits for the next report, which comes within about a second.
    pub fn refresh(&mut self) -> Result<&Report, HostError> {
        self.report = self.reports.first(&[], Resend::IfMissed, |_| true)?;
        Ok(&self.report)
    }

    /// Never 0, the tag after reset, nor 1, that of the first poll.
    fn next_tag(&mut self) -> u8 {
        self.tag = self.tag.wrapping_add(1).max(2);
        self.tag
    }

    /// Sends a command until the station answers it.
    fn command(&mut self, command: &Command) -> Result<(), HostError> {
        if !self.report.build.commands {
            return Err(HostError::NoCommands);
        }
        let tag = self.next_tag();
        let resend = if *command == Command::Poll { Resend::Blindly } else { Resend::IfMissed };
        self.report = self
            .reports
            .first(&frame(&command.to_bytes(tag)), resend, |report| report.tag == tag)?;
        if self.report.refused { Err(HostError::Refused) } else { Ok(()) }
    }

    /// Lets a self-test end, such as the one that follows every reset.
    pub fn settle(&mut self) -> Result<(), HostError> {
        while self.report.self_test == SelfTest::Running {
            self.refresh()?;
        }
        Ok(())
    }

    /// Checks that the station was built for this profile and rate.
    pub fn check_network(&self, profile: Profile, bit_rate: BitRate) -> Result<(), HostError> {
        let build = self.report.build;
        if (build.profile, build.bit_rate) != (profile, bit_rate) {
            return Err(HostError::OtherNetwork { build, profile, bit_rate });
        }
        Ok(())
    }

    /// Whether the station listens as `settings` say, in all that its receiver uses.
    pub(crate) fn is_set_to(&self, settings: &Settings) -> bool {
        let Report { build, settings: held, .. } = &self.report;
        if build.combining { held.addresses == settings.addresses } else { held == settings }
    }

    /// Changes the settings until the next reset. If they differ, the receiver starts afresh.
    pub fn configure(&mut self, settings: &Settings) -> Result<(), HostError> {
        let (wanted, held) = (settings.addresses.flags().len(), self.report.build.addresses);
        if wanted > held {
            return Err(HostError::TooManyAddresses { wanted, held });
        }
        if self.is_set_to(settings) {
            return Ok(());
        }
        self.settle()?;
        let outcome = self.command(&Command::Configure(settings.clone()));
        if matches!(outcome, Err(HostError::Refused)) {
            return Err(HostError::MessagesWait);
        }
        outcome
    }

    /// Checks that the station can send at all.
    pub fn check_transmitter(&self) -> Result<(), HostError> {
        if self.report.build.transmitter { Ok(()) } else { Err(HostError::NoTransmitter) }
    }

    /// Puts a message on the air, after the frame that may be on it now. The station goes on by itself.
    pub fn send(&mut self, order: Order) -> Result<(), HostError> {
        self.check_transmitter()?;
        self.check_network(order.frame.profile(), order.frame.bit_rate())?;
        self.settle()?;
        self.command(&Command::Send(order))
    }

    /// Waits for the next report, and returns whether the transmission has ended.
    pub fn has_sent(&mut self) -> Result<bool, HostError> {
        match self.refresh()? {
            Report { tag: 0, .. } => Err(HostError::Reset),
            report => Ok(!report.transmitting),
        }
    }

    /// Drops the key line.
    pub fn stop(&mut self) -> Result<(), HostError> {
        self.check_transmitter()?;
        self.command(&Command::Stop)
    }

    /// Loops the transmitter through noise into the receiver, and returns whether the message came.
    pub fn self_test(&mut self) -> Result<bool, HostError> {
        self.settle()?;
        let Report { build, settings, .. } = &self.report;
        let order = Order::self_test(build.profile, build.bit_rate, settings.addresses.flags()[0]);
        let order = order.filter(|_| build.transmitter).ok_or(HostError::NoTransmitter)?;
        match self.command(&Command::SelfTest(order)) {
            Err(HostError::Refused) if self.report.transmitting => Err(HostError::Transmitting),
            // A repeat of the command found the test already running.
            Err(HostError::Refused) if self.report.self_test == SelfTest::Running => Ok(()),
            outcome => outcome,
        }?;
        self.settle()?;
        Ok(self.report.self_test == SelfTest::Passed)
    }

    /// Zeroes the counters.
    pub fn clear_counters(&mut self) -> Result<(), HostError> {
        self.command(&Command::Clear)
    }

    /// The oldest message that the station holds. It stays there until it is acknowledged.
    pub fn waiting(&self) -> Option<&Waiting> {
        self.report.waiting.as_ref()
    }

    /// Lets the station drop that message.
    pub fn acknowledge(&mut self) -> Result<(), HostError> {
        let (number, waiting) = (self.report.number, self.report.waiting.take());
        if waiting.is_some() && self.report.build.commands {
            let nudge = frame(&Command::Acknowledge(number).to_bytes(self.next_tag()));
            let moved_on = |report: &Report| report.number != number || report.waiting != waiting;
            self.report = self.reports.first(&nudge, Resend::Blindly, moved_on)?;
        }
        Ok(())
    }
}
