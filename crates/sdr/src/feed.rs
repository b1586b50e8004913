//! Reading that can be stopped, also while a stream has nothing to give.

use meteorgram_recording::{Block, Counts, Recording, Result, Warning};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::Duration;

/// How soon a stop is noticed while a stream is silent.
const PATIENCE: Duration = Duration::from_millis(50);
/// Blocks that may wait, so that a radio loses nothing while an alert is written to the disk.
const QUEUE: usize = 128;

#[derive(Default)]
struct Piece {
    i: Vec<f32>,
    q: Vec<f32>,
    ended: bool,
    counts: Counts,
    warnings: Vec<Warning>,
}

enum Origin {
    File(Box<Recording>),
    /// A thread reads ahead, and is left behind if it is waiting when the feed stops.
    Stream(Receiver<Result<Piece>>, Piece),
}

/// A recording that ends early once a flag is set.
pub struct Feed<'a> {
    origin: Origin,
    stop: &'a AtomicBool,
}

impl<'a> Feed<'a> {
    /// Begins to read `recording`.
    pub fn new(recording: Recording, stop: &'a AtomicBool) -> Result<Self> {
        if recording.info().samples().is_some() {
            return Ok(Self { origin: Origin::File(Box::new(recording)), stop });
        }
        let (sender, pieces) = sync_channel(QUEUE);
        std::thread::Builder::new().spawn(move || read_ahead(recording, &sender))?;
        Ok(Self { origin: Origin::Stream(pieces, Piece::default()), stop })
    }

    /// As [`Recording::read`].
    pub fn read(&mut self) -> Result<Option<Block<'_>>> {
        let stopped = || self.stop.load(Ordering::Relaxed);
        match &mut self.origin {
            _ if stopped() => Ok(None),
            Origin::File(recording) => recording.read(),
            Origin::Stream(pieces, piece) => {
                let mut next = loop {
                    match pieces.recv_timeout(PATIENCE) {
                        Ok(next) => break next?,
                        Err(RecvTimeoutError::Timeout) if !stopped() => {}
                        Err(_) => return Ok(None),
                    }
                };
                next.warnings.splice(..0, piece.warnings.drain(..));
                *piece = next;
                let Piece { i, q, ended, .. } = piece;
                Ok((!*ended).then(|| if q.is_empty() { Block::audio(i) } else { Block::iq(i, q) }))
            }
        }
    }

    /// As [`Recording::counts`].
    pub fn counts(&self) -> Counts {
        match &self.origin {
            Origin::File(recording) => recording.counts(),
            Origin::Stream(_, piece) => piece.counts,
        }
    }

    /// As [`Recording::take_warnings`].
    pub fn take_warnings(&mut self) -> Vec<Warning> {
        match &mut self.origin {
            Origin::File(recording) => recording.take_warnings(),
            Origin::Stream(_, piece) => std::mem::take(&mut piece.warnings),
        }
    }
}

fn read_ahead(mut recording: Recording, sender: &SyncSender<Result<Piece>>) {
    loop {
        let read =
            recording.read().map(|block| block.map(|block| (block.i().into(), block.q().into())));
        let piece = read.map(|planes| {
            let ended = planes.is_none();
            let (i, q) = planes.unwrap_or_default();
            Piece { i, q, ended, counts: recording.counts(), warnings: recording.take_warnings() }
        });
        let is_last = !piece.as_ref().is_ok_and(|piece| !piece.ended);
        if sender.send(piece).is_err() || is_last {
            return;
        }
    }
}
