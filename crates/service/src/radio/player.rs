//! Sending through a sound card: the user's player takes each turn's samples, while rigctld keys the radio.

use super::rig;
use crate::{ServiceError, health::Cause, queue::Turn, service::Service};
use meteorgram_network::shell;
use meteorgram_recording::{WriteOptions, Writer};
use meteorgram_sdr::Transmitter;
use std::ffi::OsString;
use std::process::{Child, ChildStdin};
use std::thread::{self, sleep};
use std::time::{Duration, Instant};

/// How soon a change of turn is noticed.
const LOOK_EVERY: Duration = Duration::from_millis(20);

/// The pause after a failure.
const RETRY: Duration = Duration::from_secs(2);

/// How far the samples run ahead of the air.
const AHEAD: Duration = Duration::from_secs(1);

/// A player that runs this much longer than its samples hangs.
const OVERRUN: Duration = Duration::from_secs(5);

/// What a player gets to end by itself once it is told to.
const GRACE: Duration = Duration::from_millis(50);

/// How often the last order to unkey is given before the service gives up.
const LAST_ATTEMPTS: usize = 3;

/// A sound card and its radio.
pub struct Player {
    /// The user's line for `sh -c`, which plays its input and ends.
    pub command: OsString,
    /// The form of that input.
    pub options: WriteOptions,
    /// A modulator at its start.
    pub transmitter: Transmitter,
    /// The host and port of rigctld. Without it the radio keys itself, as by VOX.
    pub rigctld: Option<String>,
    /// From keying to the signal.
    pub lead: Duration,
    /// From the signal's end to unkeying.
    pub tail: Duration,
}

/// The key, which is released when this is dropped, even in a panic.
struct Key<'a> {
    rigctld: Option<&'a str>,
    may_be_down: bool,
}

impl Key<'_> {
    fn press(&mut self) -> Result<(), String> {
        // An order whose answer is lost may have been carried out.
        self.may_be_down = true;
        self.rigctld.map_or(Ok(()), |address| rig::set_key(address, true))
    }

    fn release(&mut self) -> Result<(), String> {
        self.rigctld
            .filter(|_| self.may_be_down)
            .map_or(Ok(()), |address| rig::set_key(address, false))?;
        self.may_be_down = false;
        Ok(())
    }
}

impl Drop for Key<'_> {
    fn drop(&mut self) {
        let _ = self.release();
    }
}

/// A player, which is stopped when this is dropped.
struct Playing(Child);

impl Drop for Playing {
    fn drop(&mut self) {
        if matches!(self.0.try_wait(), Ok(None)) {
            let _ = shell::stop(&mut self.0, GRACE);
        }
    }
}

impl Player {
    /// Sends the queue's turns until the service stops.
    pub(crate) fn run(&self, service: &Service) -> Result<(), ServiceError> {
        // A run that was killed may have left the key down.
        let mut key = Key { rigctld: self.rigctld.as_deref(), may_be_down: true };
        // It stands until a turn is whole, since nothing else shows that it is mended.
        let mut turn_fault = None;
        while !service.is_stopping() {
            let key_fault = key.release().err();
            let outcome = key_fault
                .is_none()
                .then(|| service.turn())
                .flatten()
                .map(|turn| self.take(&turn, &mut key, service));
            let has_failed = key_fault.is_some() || matches!(outcome, Some(Err(_)));
            if let Some(outcome) = outcome.filter(|outcome| *outcome != Ok(false)) {
                turn_fault = outcome.err();
            }
            service.alarm(Cause::Transmitter, key_fault.or(turn_fault.clone()));
            let until = Instant::now() + if has_failed { RETRY } else { LOOK_EVERY };
            while Instant::now() < until && !service.is_stopping() {
                sleep(LOOK_EVERY);
            }
        }
        let released =
            (1..LAST_ATTEMPTS).fold(key.release(), |outcome, _| outcome.or_else(|_| key.release()));
        released.map_err(|fault| {
            ServiceError::Failed(format!("the transmitter may still be keyed: {fault}"))
        })
    }

    /// Returns whether the turn was whole.
    fn take(&self, turn: &Turn, key: &mut Key, service: &Service) -> Result<bool, String> {
        let outcome = key.press().and_then(|()| {
            sleep(self.lead);
            self.play(turn, service)
        });
        if outcome == Ok(true) {
            sleep(self.tail);
        }
        let released = key.release();
        service.turn_ended(turn, outcome == Ok(true));
        released.and(outcome)
    }

    fn play(&self, turn: &Turn, service: &Service) -> Result<bool, String> {
        let fault = |error: std::io::Error| format!("the player cannot be run: {error}");
        let mut playing = Playing(shell::command(&self.command).spawn().map_err(fault)?);
        let (input, started) = (playing.0.stdin.take(), Instant::now());
        let (options, transmitter, fed) =
            (self.options.clone(), self.transmitter.clone(), turn.clone());
        // On a thread of its own, since a player that hangs blocks it. It ends when the player does.
        let feed = move || input.map(|input| feed(input, &options, transmitter, &fed));
        let feeding = thread::Builder::new().spawn(feed).map_err(fault)?;
        service.turn_began(turn);
        let length = turn.frame.air_time().mul_f64(turn.copies as f64);
        loop {
            if service.turn().is_none_or(|due| due.serial != turn.serial) {
                return Ok(false);
            }
            match playing.0.try_wait().map_err(fault)? {
                Some(status) if !status.success() => {
                    return Err(format!("the player has failed ({status})"));
                }
                Some(_) if started.elapsed() + turn.frame.air_time() + 2 * AHEAD < length => break,
                // Some players end while the sound card still holds samples.
                Some(_) if feeding.is_finished() && started.elapsed() >= length => break,
                _ if started.elapsed() > length + OVERRUN => return Err("the player hangs".into()),
                _ => sleep(LOOK_EVERY),
            }
        }
        let is_fed = feeding.is_finished() && matches!(feeding.join(), Ok(Some(Ok(()))));
        is_fed.then_some(true).ok_or("the player has ended before its samples".into())
    }
}

fn feed(
    input: ChildStdin,
    options: &WriteOptions,
    mut transmitter: Transmitter,
    turn: &Turn,
) -> meteorgram_recording::Result<()> {
    let (mut writer, started) = (Writer::to_stream(input, options)?, Instant::now());
    writer.announce(transmitter.samples_for(turn.copies * turn.frame.bits().len() as u64))?;
    for copy in 0..turn.copies {
        sleep(turn.frame.air_time().mul_f64(copy as f64).saturating_sub(started.elapsed() + AHEAD));
        transmitter.send(&turn.frame, &mut writer)?;
    }
    writer.finish()
}
