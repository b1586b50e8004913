//! The host's end of the serial protocol.

use super::reports::{Reports, Resend};
use super::{HostError, Line};
use meteorgram_protocol::serial::{
    Command, Details, KeyTimes, Order, Report, SelfTest, Waiting, frame,
};
use meteorgram_protocol::{AirMode, BitRate, Profile, Settings};

/// Talks to one station.
pub struct Host<L> {
    reports: Reports<L>,
    report: Report,
    tag: u8,
    /// The mode that `configure` switches to.
    wanted: Option<AirMode>,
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
        let mut reports = Reports::new(line);
        let report = reports.first(&frame(&greeting.to_bytes(1)), Resend::Blindly, |_| true)?;
        let mut host = Self { reports, tag: report.tag, report, wanted: None };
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
        // This poll leaves the tag as it is, since a tag of 0 tells of a reset.
        let poll =
            self.report.build.commands.then(|| frame(&Command::Poll.to_bytes(self.report.tag)));
        self.report = self.reports.first(&poll.unwrap_or_default(), Resend::InALull, |_| true)?;
        Ok(&self.report)
    }

    /// Never 0, the tag after reset, nor 1, that of the first poll, nor the one that the station
    /// shows, which may be that of another host on a shared port.
    fn next_tag(&mut self) -> u8 {
        let after = |tag: u8| tag.wrapping_add(1).max(2);
        self.tag = after(self.tag);
        if self.tag == self.report.tag {
            self.tag = after(self.tag);
        }
        self.tag
    }

    /// Sends a command until the station answers it.
    pub(super) fn command(&mut self, command: &Command) -> Result<(), HostError> {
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

    /// Sends a command once, and waits for any report.
    pub(super) fn tell(&mut self, command: &Command) -> Result<(), HostError> {
        let bytes = frame(&command.to_bytes(self.next_tag()));
        self.report = self.reports.first(&bytes, Resend::IfMissed, |_| true)?;
        Ok(())
    }

    /// Lets a self-test end, such as the one that follows every reset.
    pub fn settle(&mut self) -> Result<(), HostError> {
        while self.report.self_test == SelfTest::Running {
            self.refresh()?;
        }
        Ok(())
    }

    /// Checks that the station is using this profile and rate.
    pub fn check_network(&self, profile: Profile, bit_rate: BitRate) -> Result<(), HostError> {
        self.check_mode(profile.into(), bit_rate)
    }

    fn check_mode(&self, mode: AirMode, bit_rate: BitRate) -> Result<(), HostError> {
        let build = self.report.build;
        if (build.mode, build.bit_rate) == (mode, bit_rate) {
            return Ok(());
        }
        Err(match Profile::try_from(mode) {
            Ok(profile) => HostError::OtherNetwork { build, profile, bit_rate },
            Err(_) => HostError::OtherMode { build, mode, bit_rate },
        })
    }

    /// Checks that the station holds `mode` at this rate, and makes [`configure`](Self::configure)
    /// and so [`listen`](super::listen()) switch to it.
    pub fn want(&mut self, mode: AirMode, bit_rate: BitRate) -> Result<(), HostError> {
        self.check_mode(self.report.build.mode, bit_rate)?;
        self.check_held(mode)?;
        self.wanted = Some(mode);
        Ok(())
    }

    /// That mode, or else the one in use.
    pub(crate) fn wanted(&self) -> AirMode {
        self.wanted.unwrap_or(self.report.build.mode)
    }

    fn check_held(&self, wanted: AirMode) -> Result<(), HostError> {
        let held = self.report.build.modes;
        if held.contains(wanted) { Ok(()) } else { Err(HostError::NotHeld { wanted, held }) }
    }

    /// Checks that, by its latest report, nothing keeps the station from using `mode`.
    pub fn check_choice(&self, mode: AirMode) -> Result<(), HostError> {
        self.check_held(mode)?;
        match &self.report {
            report if report.build.mode == mode => Ok(()),
            Report { transmitting: true, .. } => Err(HostError::Transmitting),
            Report { waiting: Some(_), .. } => Err(HostError::MessagesWait),
            _ => Ok(()),
        }
    }

    /// Switches the receiver and the transmitter to `mode` until the next reset.
    pub fn choose(&mut self, mode: AirMode) -> Result<(), HostError> {
        self.check_held(mode)?;
        if self.report.build.mode == mode {
            return Ok(());
        }
        self.settle()?;
        match self.change_receiver(&Command::Choose(mode)) {
            Err(HostError::Refused) if self.report.transmitting => Err(HostError::Transmitting),
            Err(HostError::Refused) => Err(HostError::MessagesWait),
            outcome => outcome,
        }
    }

    /// A standalone station also refuses while its flash is at work, so that is waited out.
    fn change_receiver(&mut self, command: &Command) -> Result<(), HostError> {
        const FLASH_WORK: std::time::Duration = std::time::Duration::from_secs(10);
        let deadline = self.line().elapsed() + FLASH_WORK;
        loop {
            let outcome = self.command(command);
            let is_unexplained = matches!(outcome, Err(HostError::Refused))
                && self.report.waiting.is_none()
                && !self.report.transmitting;
            if !is_unexplained
                || self.line().elapsed() > deadline
                || self.details()?.is_none_or(|details| details.standalone.is_none())
            {
                return outcome;
            }
        }
    }

    /// The second page of the station's status. None from a station that has no such page.
    pub fn details(&mut self) -> Result<Option<Details>, HostError> {
        if !self.report.build.details {
            return Ok(None);
        }
        let tag = self.next_tag();
        let command = frame(&Command::Details.to_bytes(tag));
        let read = |content: &[u8]| Ok(Details::from_bytes(content, tag));
        self.reports.answer(&command, Resend::Blindly, read).map(Some)
    }

    /// Changes the key line's lead and tail until the next reset.
    pub fn set_key_times(&mut self, times: KeyTimes) -> Result<(), HostError> {
        self.check_transmitter()?;
        if !self.report.build.details {
            return Err(HostError::NoKeyTimes);
        }
        self.settle()?;
        match self.command(&Command::SetKeyTimes(times)) {
            Err(HostError::Refused) if self.report.transmitting => Err(HostError::Transmitting),
            outcome => outcome,
        }
    }

    /// Whether the station listens as `settings` say, in all that its receivers use.
    pub(crate) fn is_set_to(&self, settings: &Settings) -> bool {
        let Report { build, settings: held, .. } = &self.report;
        build.mode == self.wanted()
            && if build.has_thresholds() {
                held == settings
            } else {
                held.addresses == settings.addresses
            }
    }

    /// Checks that the station has room for the addresses of `settings`.
    #[doc(hidden)]
    pub fn check_room(&self, settings: &Settings) -> Result<(), HostError> {
        let (wanted, held) = (settings.addresses.flags().len(), self.report.build.addresses);
        if wanted > held { Err(HostError::TooManyAddresses { wanted, held }) } else { Ok(()) }
    }

    /// Changes the settings until the next reset. If they differ, the receiver starts afresh.
    pub fn configure(&mut self, settings: &Settings) -> Result<(), HostError> {
        self.check_room(settings)?;
        self.choose(self.wanted())?;
        if self.is_set_to(settings) {
            return Ok(());
        }
        self.settle()?;
        let outcome = self.change_receiver(&Command::Configure(settings.clone()));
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
        self.check_mode(order.frame.mode(), order.frame.bit_rate())?;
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
        let order = Order::self_test_in(build.mode, build.bit_rate, settings.addresses.flags()[0]);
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
