//! Receiving and sending with a station on a serial port.

use crate::{ServiceError, desk, health::Cause, queue::Turn, service::Service};
use meteorgram_modem::station::{
    Desk, Host, HostError, Notice, SharedLine, arrival, listen_and_work,
};
use meteorgram_protocol::Settings;
use meteorgram_protocol::serial::{Airtime, Build, Counters, Order};
use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::time::{Duration, Instant};

/// How often an unplugged port is tried again.
const RETRY: Duration = Duration::from_millis(500);

/// The clipping alarm stands for this long after the last report with more clipped samples.
const CLIPPING_LIFE: Duration = Duration::from_secs(60);

/// Fewer between two reports are the odd impulse.
const CLIPPED_SAMPLES: u8 = 20;

/// A station that answers, and holds the network's profile.
pub struct Board {
    /// Its port.
    pub port: String,
    /// The port's speed.
    pub baud: u32,
    /// The connection to it.
    pub host: Host<SharedLine>,
    /// What it listens for.
    pub settings: Settings,
}

impl Board {
    /// Works the station until the service stops, through every fault.
    pub(crate) fn run(self, service: &Arc<Service>) -> Result<(), ServiceError> {
        let Self { port, baud, mut host, settings } = self;
        let answering = service.clone();
        let desk: Desk = Arc::new(move |request| desk::answer(&answering, request));
        host.line().open_desk(&port, desk.clone());
        let reconnect = || {
            std::thread::sleep(RETRY);
            SharedLine::holding(&port, baud).map(|mut line| {
                line.open_desk(&port, desk.clone());
                line
            })
        };
        let tender =
            RefCell::new(Tender::new(service, host.report().build, host.report().counters));
        let mut connected = Ok(host);
        while !service.is_stopping() {
            let listened = connected.and_then(|mut host| {
                host.want(service.config.network.mode(), service.config.network.bit_rate)?;
                service.receiver_began();
                let notify = |notice: Notice| tender.borrow_mut().notice(notice);
                listen_and_work(host, reconnect, Some(&settings), notify, |host| {
                    tender.borrow_mut().work(host)
                })
            });
            let Err(error) = listened else { break };
            tender.borrow_mut().lose(&error);
            connected = reconnect().and_then(Host::connect);
        }
        if tender.borrow().may_be_keyed {
            service.warn("the station is out of reach, and ends its turn by itself");
        }
        Ok(())
    }
}

struct Tender<'a> {
    service: &'a Arc<Service>,
    build: Build,
    counters: Counters,
    started: Instant,
    was_in_trail: bool,
    clipped_at: Option<Instant>,
    ordered: Option<Turn>,
    /// An order of ours may be on the air, even if the line has failed since.
    may_be_keyed: bool,
    is_listening: bool,
}

impl<'a> Tender<'a> {
    fn new(service: &'a Arc<Service>, build: Build, counters: Counters) -> Self {
        let (was_in_trail, clipped_at, ordered, may_be_keyed, is_listening) = Default::default();
        Self {
            service,
            build,
            counters,
            started: Instant::now(),
            was_in_trail,
            clipped_at,
            ordered,
            may_be_keyed,
            is_listening,
        }
    }

    fn notice(&mut self, notice: Notice) -> ControlFlow<()> {
        let service = self.service;
        match notice {
            Notice::Message(it) => {
                let arrival =
                    arrival(self.build, &it.body, it.details, self.started.elapsed().as_secs_f64());
                service.take(it.flag, &it.body, arrival);
            }
            Notice::Listening(report) => {
                (self.build, self.is_listening) = (report.build, true);
                service.alarm(Cause::Input, None);
                service.note(format!("the station listens in the {} profile", report.build.mode));
            }
            Notice::Lost(count) => service
                .alarm(Cause::Lost, Some(format!("the station has lost {count} of its messages"))),
            Notice::Inverted => service.alarm(
                Cause::Lost,
                Some("the spectrum is inverted; swap I and Q, or the sideband".into()),
            ),
            Notice::Disconnected(error) => self.lose(error),
            Notice::Tick if service.is_stopping() && !(self.may_be_keyed && self.is_listening) => {
                return ControlFlow::Break(());
            }
            _ => {}
        }
        ControlFlow::Continue(())
    }

    fn lose(&mut self, error: &HostError) {
        self.is_listening = false;
        self.ordered.take().inspect(|turn| self.service.turn_ended(turn, false));
        self.service.alarm(Cause::Input, Some(format!("the station is out of reach: {error}")));
    }

    fn work(&mut self, host: &mut Host<SharedLine>) -> Result<(), HostError> {
        self.count(host)?;
        let (service, report) = (self.service, host.report());
        if !report.transmitting {
            self.may_be_keyed = false;
            // The tag is 0 after a reset, which cut the turn short.
            self.ordered.take().inspect(|turn| service.turn_ended(turn, report.tag != 0));
        }
        match service.turn() {
            Some(turn) if self.ordered.as_ref() != Some(&turn) => self.order(host, turn)?,
            None if self.may_be_keyed => {
                host.stop()?;
                self.may_be_keyed = false;
                self.ordered.take().inspect(|turn| service.turn_ended(turn, false));
            }
            _ => {}
        }
        Ok(())
    }

    /// The station is told of one turn only, so it leaves the air by itself if the service is gone.
    fn order(&mut self, host: &mut Host<SharedLine>, turn: Turn) -> Result<(), HostError> {
        self.may_be_keyed = true;
        let fault = match Airtime::copies(&turn.frame, turn.copies)
            .map(|it| host.send(Order::new(turn.frame.clone(), it)))
        {
            Ok(Ok(())) => None,
            Ok(Err(refusal @ (HostError::Refused | HostError::NoTransmitter))) => {
                Some(refusal.to_string())
            }
            Ok(Err(error)) => return Err(error),
            Err(error) => Some(error.to_string()),
        };
        if fault.is_none() {
            self.service.turn_began(self.ordered.insert(turn));
        }
        self.service.alarm(Cause::Transmitter, fault);
        Ok(())
    }

    /// The station's counters are all that it says of trails and of its input.
    fn count(&mut self, host: &mut Host<SharedLine>) -> Result<(), HostError> {
        let now = host.report().counters;
        let before = std::mem::replace(&mut self.counters, now);
        let is_in_trail = now.flags > before.flags;
        self.service.listened(
            (is_in_trail & !std::mem::replace(&mut self.was_in_trail, is_in_trail)).into(),
        );
        if now.clipped.saturating_sub(before.clipped) >= CLIPPED_SAMPLES {
            self.clipped_at = Some(Instant::now());
        }
        let clips = self.clipped_at.is_some_and(|at| at.elapsed() < CLIPPING_LIFE);
        self.service.alarm(
            Cause::Clipping,
            clips.then(|| "the station's input clips; lower the level".into()),
        );
        if now.overruns > before.overruns {
            self.service
                .alarm(Cause::Lost, Some("the station's receiver has dropped samples".into()));
        }
        // A count that sticks shows no more.
        if self.build.commands && [now.clipped, now.overruns, now.lost].contains(&u8::MAX) {
            host.clear_counters()?;
            self.counters = Counters::default();
        }
        Ok(())
    }
}
