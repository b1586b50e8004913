//! Finds a signal that is off the centre.
//!
//! A scout says where something looks like MSK, and a probe decodes the last moments there. Only a
//! message for one of the receiver's addresses counts, so no noise or foreign signal can mislead it.

use crate::chain::{Chain, Source, first_message};
use crate::lanes::Setup;
use crate::{Error, Reception};
use meteorgram_modem::Engine;
use meteorgram_recording::{Block, Kind, Scout, Signal};

/// A radio that is 3 kHz off, and a sender's own error.
const REACH_HZ: f64 = 3250.0;
/// A signal this near to a centre is within reach of both receivers.
const NEAR_HZ: f64 = 200.0;
/// A probe begins this long before the scout first saw its signal, and outlasts the last sight.
const LEAD_S: f64 = 0.5;
const LINGER_S: f64 = 1.5;
const MOST_PROBES: usize = 3;
/// The samples that are kept at least, for the receiver that takes over from a probe.
const HISTORY_S: f64 = 3.0;

struct Probe {
    chain: Chain,
    /// The numbers of its first sample, of its next, and of that at which it ends.
    start: u64,
    next: u64,
    end: u64,
}

/// A signal that a probe has decoded.
pub struct Fix {
    pub center_hz: f64,
    /// The number of the probe's first sample.
    start: u64,
}

pub struct Search {
    setup: Setup,
    source: Source,
    scout: Scout,
    history: [Vec<f32>; 2],
    /// The numbers of the history's first sample, and of the scout's next.
    first: u64,
    scouted: u64,
    probes: Vec<Probe>,
}

impl Search {
    /// One on the samples that `chain` has ahead of its last filter.
    pub fn beside(chain: &mut Chain, setup: &Setup, recording: Signal) -> Result<Self, Error> {
        let (signal, zero_hz) = chain.tuner.keep_wide()?;
        let (center_hz, bit_rate) = (setup.mode.center_hz, setup.mode.bit_rate.bits_per_second());
        let (margin_hz, half_hz) = (f64::from(bit_rate) / 4.0, recording.sample_rate() / 2.0);
        let (low_hz, high_hz) = match recording.kind() {
            Kind::Audio if center_hz < 0.0 => (margin_hz - half_hz, -1.5 * margin_hz),
            Kind::Audio => (1.5 * margin_hz, half_hz - margin_hz),
            Kind::Iq => (margin_hz - half_hz, half_hz - margin_hz),
        };
        let edge_hz = signal.sample_rate() / 2.0 - margin_hz;
        let lowest = (low_hz.max(center_hz - REACH_HZ) - zero_hz).max(-edge_hz);
        let highest = (high_hz.min(center_hz + REACH_HZ) - zero_hz).min(edge_hz);
        Ok(Self {
            // All engines agree, and most probes find nothing.
            setup: Setup { engine: Engine::Model, ..setup.clone() },
            source: Source { signal, start_s: 0.0, zero_hz, recorded: recording.kind() },
            scout: Scout::new(signal, bit_rate, lowest..=highest),
            history: Default::default(),
            first: 0,
            scouted: 0,
            probes: Vec::new(),
        })
    }

    pub fn keep(&mut self, wide: Block<'_>) {
        self.history[0].extend_from_slice(wide.i());
        self.history[1].extend_from_slice(wide.q());
    }

    /// Passes over what has been kept.
    pub fn rest(&mut self) {
        (self.first, self.scouted) = (self.end(), self.end());
        self.history.iter_mut().for_each(Vec::clear);
        self.probes.clear();
    }

    /// Looks through what has been kept, away from the centres in use.
    pub fn look(&mut self, in_use_hz: &[f64], is_last: bool) -> Result<Option<Fix>, Error> {
        let (end, kept) = (self.end(), self.samples(HISTORY_S));
        if end - self.first > 2 * kept {
            let stale = (end - kept).min(self.scouted) - self.first;
            self.history.iter_mut().for_each(|plane| drop(plane.drain(..stale as usize)));
            self.first += stale;
        }
        while self.scouted < end {
            let (taken, seen) = self.scout.push(since(&self.history, self.scouted - self.first));
            self.scouted += taken as u64;
            for center_hz in seen.into_iter().map(|hz| hz + self.source.zero_hz).collect::<Vec<_>>()
            {
                if !in_use_hz.iter().any(|&used_hz| is_near(used_hz, center_hz)) {
                    self.probe(center_hz);
                }
            }
        }
        for probe in &mut self.probes {
            let mut found = probe.chain.push(since(&self.history, probe.next - self.first))?;
            probe.next = end;
            if is_last || end >= probe.end {
                found.extend(probe.chain.flush_at_once()?);
            }
            if let Some(Reception { offset_hz, .. }) = first_message(found) {
                let measured_hz = offset_hz.map(|hz| self.setup.mode.center_hz + hz);
                let center_hz = measured_hz.unwrap_or(probe.chain.center_hz);
                let fix =
                    Fix { center_hz: (center_hz / 10.0).round() * 10.0 + 0.0, start: probe.start };
                self.probes.clear();
                return Ok(Some(fix));
            }
        }
        self.probes.retain(|probe| end < probe.end);
        Ok(None)
    }

    /// A chain of `setup` on these samples, and those of them that the probe had heard.
    pub fn replay(&self, fix: &Fix, setup: &Setup) -> Result<(Chain, Block<'_>), Error> {
        let start = fix.start.max(self.first);
        let chain = Chain::new(setup, self.source_from(start), fix.center_hz)?;
        Ok((chain, since(&self.history, start - self.first)))
    }

    fn probe(&mut self, center_hz: f64) {
        let end = self.scouted + self.samples(LINGER_S);
        if let Some(known) =
            self.probes.iter_mut().find(|it| is_near(it.chain.center_hz, center_hz))
        {
            known.end = end;
            return;
        }
        let start = self.scouted.saturating_sub(self.samples(LEAD_S)).max(self.first);
        // A recording may be too narrow to be tuned a second time.
        let Ok(chain) = Chain::new(&self.setup, self.source_from(start), center_hz) else { return };
        self.probes.sort_by_key(|probe| std::cmp::Reverse(probe.end));
        self.probes.truncate(MOST_PROBES - 1);
        self.probes.push(Probe { chain, start, next: start, end });
    }

    fn source_from(&self, start: u64) -> Source {
        Source { start_s: start as f64 / self.source.signal.sample_rate(), ..self.source }
    }

    fn samples(&self, seconds: f64) -> u64 {
        (seconds * self.source.signal.sample_rate()) as u64
    }

    fn end(&self) -> u64 {
        self.first + self.history[0].len() as u64
    }
}

fn since([i, q]: &[Vec<f32>; 2], index: u64) -> Block<'_> {
    Block::iq(&i[index as usize..], &q[index as usize..])
}

fn is_near(one_hz: f64, other_hz: f64) -> bool {
    (one_hz - other_hz).abs() < NEAR_HZ
}
