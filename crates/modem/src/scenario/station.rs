//! Runs a scenario on a whole station, through its pins, with a host on its serial port.

use super::description::Scenario;
use super::outcome::Outcome;
use super::samples::Samples;
use super::timeline::{Moment, Timeline};
use super::waveform::{Capture, Probed};
use crate::error::ModemError;
use crate::station::{Board, Host, HostError, Line};
use meteorgram_gateware::StationConfig;
use meteorgram_model::{Delivery, Event};
use meteorgram_simulator::{Design, Machine};
use std::cell::RefCell;
use std::io;
use std::time::Duration;

/// The time for a station's last report to cross the serial port.
const REPORTING: Duration = Duration::from_millis(50);

/// A line that fails once its time is up, so that the host stops waiting for a report.
struct Until<L> {
    line: L,
    end: Duration,
}

impl<L: Line> Line for Until<L> {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.line.send(bytes)
    }

    fn receive(&mut self) -> io::Result<Vec<u8>> {
        if self.elapsed() >= self.end {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
        self.line.receive()
    }

    fn elapsed(&self) -> Duration {
        self.line.elapsed()
    }
}

impl Scenario {
    /// Plays the signal to `design`, the station that `config` describes, as I/Q at 0 Hz or as bits.
    ///
    /// It begins when the station has tested itself. `show` takes the seconds of it that have been
    /// played, and the timeline's new lines. The station is not compared with a model.
    pub fn run_on_station(
        &self,
        design: &Design,
        config: &StationConfig,
        capture: Option<&Capture>,
        mut show: impl FnMut(f64, Vec<Moment>),
    ) -> Result<Outcome, ModemError> {
        let mut machine = Probed::new(design, config.clock_hz, self.duration_s, capture)?;
        let signal = Samples::new(self, config.sample_rate_hz()?, config.receiver.slicer())?;
        let on_air = RefCell::new(None::<Samples>);
        let radio = |_| {
            let mut heard = [[0, 0]];
            on_air.borrow_mut().iter_mut().for_each(|signal| signal.fill(&mut heard));
            heard[0]
        };
        let line = Until { line: Board::new(&mut machine, config, radio)?, end: Duration::MAX };
        let mut host = Host::connect(line)?;
        host.settle()?;

        let start = host.line().elapsed();
        let end = start + Duration::from_secs_f64(self.duration_s) + REPORTING;
        let cycle =
            |time: Duration| (time.as_secs_f64() * f64::from(config.clock_hz)).round() as u64;
        let listeners = [("station", config.receiver)];
        let mut timeline = Timeline::new(self, config.clock_hz, cycle(start), &listeners);
        on_air.replace(Some(signal));
        host.line().end = end;
        let fault = loop {
            let (now, message) = (host.line().elapsed(), host.waiting().cloned());
            let trails = on_air.borrow_mut().as_mut().map(Samples::new_trails);
            trails.iter().flatten().for_each(|trail| timeline.trail(trail));
            if let Some(message) = &message {
                let delivery = Delivery::from_details(message.body.clone(), message.details);
                timeline.event(0, cycle(now), &Event::Message(delivery));
            }
            show((now - start).as_secs_f64(), timeline.take(cycle(now), false));
            let next = if message.is_some() && config.commands {
                host.acknowledge()
            } else {
                host.refresh().map(drop)
            };
            match next {
                Ok(()) => {}
                Err(HostError::Line(_)) if host.line().elapsed() >= end => break None,
                Err(error) => break Some(error.into()),
            }
        };
        let overruns = host.report().counters.overruns.into();
        drop(host);
        on_air.take().iter_mut().flat_map(Samples::new_trails).for_each(|it| timeline.trail(&it));
        show(self.duration_s, timeline.take(machine.cycle(), true));
        Ok(Outcome {
            fault,
            cycles: machine.cycle(),
            outputs: 0,
            sent: self.frames.len(),
            delivered: timeline.delivered(),
            wrong: timeline.wrong,
            overruns,
            waveform: machine.finish()?,
        })
    }
}
