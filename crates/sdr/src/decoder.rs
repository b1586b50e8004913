//! From a recording's samples to messages.

use crate::carriers::CarrierList;
use crate::chain::{Chain, Finding, Source};
use crate::lanes::Setup;
use crate::search::Search;
use crate::{Error, Heard, Mode, Notice};
use meteorgram_model::parameters::REMEMBERED_MESSAGES;
use meteorgram_modem::Engine;
use meteorgram_network::RepeatFilter;
use meteorgram_protocol::Settings;
use meteorgram_recording::{Block, Kind, Signal};
use std::time::Duration;

/// The search and the list of carriers move on at these fixed times, however the blocks are cut.
const STEPS_PER_S: u64 = 10;
/// After a good frame the tuning is known to be right for this long.
const TRUST_S: f64 = 120.0;
/// For this long a new centre is heard twice, so that no trail falls between two chains.
const HANDOVER_S: f64 = 2.0;
/// Notices beyond these are dropped, if no one takes them.
const MOST_NOTICES: usize = 64;

/// The chain that repeats what a probe has heard, and carries on until a new chain has settled.
struct Handover {
    chain: Chain,
    since_s: f64,
}

/// Tunes samples, takes out impulses and carriers, and runs a receiver, in constant memory.
///
/// It also finds a signal up to 3 kHz from the mode's centre, and then listens at both.
pub struct Decoder {
    setup: Setup,
    signal: Signal,
    /// At the mode's centre, and at the one that was found last.
    chains: Vec<Chain>,
    handover: Option<Handover>,
    search: Search,
    trusted_until_s: f64,
    carriers: CarrierList,
    taken: u64,
    /// Upright, and mirrored.
    flags_found: [u64; 2],
    repeats: RepeatFilter,
    last_was_inverted: bool,
    heard: Vec<Heard>,
    notices: Vec<Notice>,
}

impl Decoder {
    /// Fails if `signal` does not hold the mode's band, or the engine cannot be started.
    pub fn new(
        engine: &Engine,
        signal: Signal,
        mode: Mode,
        settings: &Settings,
    ) -> Result<Self, Error> {
        let setup = Setup { engine: engine.clone(), mode, settings: settings.clone() };
        let mut chain = Chain::new(&setup, Source::recording(signal, 0.0), mode.center_hz)?;
        Ok(Self {
            search: Search::beside(&mut chain, &setup, signal)?,
            repeats: RepeatFilter::new(REMEMBERED_MESSAGES * setup.polarities().len()),
            setup,
            signal,
            chains: vec![chain],
            handover: None,
            trusted_until_s: 0.0,
            carriers: CarrierList::default(),
            taken: 0,
            flags_found: [0; 2],
            last_was_inverted: false,
            heard: Vec::new(),
            notices: Vec::new(),
        })
    }

    /// Takes the next samples, and gives what they brought out.
    pub fn push(&mut self, block: Block<'_>) -> Result<impl Iterator<Item = Heard>, Error> {
        let (step_len, mut done) = (self.signal.sample_rate() as u64 / STEPS_PER_S, 0);
        while done < block.len() {
            let part = done..block.len().min(done + (step_len - self.taken % step_len) as usize);
            (done, self.taken) = (part.end, self.taken + part.len() as u64);
            let part = match block.q().get(part.clone()) {
                Some(q) => Block::iq(&block.i()[part], q),
                None => Block::audio(&block.i()[part]),
            };
            self.receive(|chain| chain.push(part))?;
            if self.taken.is_multiple_of(step_len) {
                self.look_around(false)?;
                self.list_carriers(self.taken.is_multiple_of(step_len * STEPS_PER_S));
            }
        }
        Ok(std::mem::take(&mut self.heard).into_iter())
    }

    /// Brings out what is still held when the recording ends.
    pub fn flush(&mut self) -> Result<impl Iterator<Item = Heard>, Error> {
        self.receive(Chain::flush)?;
        self.end_handover()?;
        self.look_around(true)?;
        self.list_carriers(true);
        self.end_handover()?;
        Ok(std::mem::take(&mut self.heard).into_iter())
    }

    /// What it has learnt about the signal since the last call.
    pub fn take_notices(&mut self) -> Vec<Notice> {
        std::mem::take(&mut self.notices)
    }

    /// The seconds of the recording taken so far.
    pub fn time_s(&self) -> f64 {
        self.taken as f64 / self.signal.sample_rate()
    }

    /// How many flags the receiver has found, in the polarity that had more.
    pub fn flags_found(&self) -> u64 {
        self.flags_found[0].max(self.flags_found[1])
    }

    fn receive(
        &mut self,
        mut run: impl FnMut(&mut Chain) -> Result<Vec<Finding>, Error>,
    ) -> Result<(), Error> {
        let mut found = Vec::new();
        for chain in &mut self.chains {
            found.extend(run(chain)?);
        }
        if found.iter().any(|finding| !matches!(finding, Finding::Flag { .. })) {
            self.trusted_until_s = self.time_s() + TRUST_S;
        }
        let wide = self.chains[0].tuner.wide();
        self.search.keep(wide);
        if let Some(handover) = &mut self.handover {
            found.extend(messages(handover.chain.push(wide)?));
        }
        found.into_iter().for_each(|finding| self.take(finding));
        Ok(())
    }

    fn look_around(&mut self, is_last: bool) -> Result<(), Error> {
        let now_s = self.time_s();
        if self.handover.as_ref().is_some_and(|handover| now_s >= handover.since_s + HANDOVER_S) {
            self.end_handover()?;
        }
        if now_s < self.trusted_until_s {
            self.search.rest();
            return Ok(());
        }
        let in_use_hz: Vec<f64> = self.chains.iter().map(|chain| chain.center_hz).collect();
        let Some(fix) = self.search.look(&in_use_hz, is_last)? else { return Ok(()) };
        self.tell(Notice::Found(fix.center_hz));
        self.end_handover()?;
        let (mut chain, history) = self.search.replay(&fix, &self.setup)?;
        let mut found = chain.push(history)?;
        self.handover = Some(Handover { chain, since_s: now_s });
        for mut earlier in self.chains.split_off(1) {
            found.extend(earlier.flush()?);
        }
        if !is_last {
            let source = Source::recording(self.signal, now_s);
            self.chains.push(Chain::new(&self.setup, source, fix.center_hz)?);
        }
        found.into_iter().for_each(|finding| self.take(finding));
        Ok(())
    }

    fn end_handover(&mut self) -> Result<(), Error> {
        if let Some(mut handover) = self.handover.take() {
            messages(handover.chain.flush()?).for_each(|finding| self.take(finding));
        }
        Ok(())
    }

    fn list_carriers(&mut self, tells: bool) {
        let (now_s, is_audio) = (self.time_s(), self.signal.kind() == Kind::Audio);
        for hz in self.chains.iter().flat_map(Chain::carriers_hz) {
            self.carriers.see(if is_audio { hz.abs() } else { hz }, now_s);
        }
        let news = if tells { self.carriers.news(now_s) } else { Vec::new() };
        if !news.is_empty() {
            self.tell(Notice::Carriers(news));
        }
    }

    fn tell(&mut self, notice: Notice) {
        if self.notices.len() < MOST_NOTICES {
            self.notices.push(notice);
        }
    }

    fn take(&mut self, finding: Finding) {
        let now_s = self.time_s();
        match finding {
            Finding::Message(mut new) => {
                new.time_s = new.time_s.min(now_s);
                if self.repeats.is_new(new.flag, &new.body, Duration::from_secs_f64(new.time_s)) {
                    self.last_was_inverted = new.inverted;
                    self.heard.push(Heard::Message(new));
                }
            }
            Finding::Repeat { time_s } => {
                self.repeats.repeat_heard(Duration::from_secs_f64(time_s))
            }
            // The step to the silence after the end can look like a flag.
            Finding::Flag { time_s, .. } if time_s > now_s => {}
            Finding::Flag { time_s, mirrored } => {
                self.flags_found[usize::from(mirrored)] += 1;
                // The other polarity finds a flag in every F*, which is not worth a mark.
                if mirrored == (self.setup.polarities().len() > 1 && self.last_was_inverted) {
                    self.heard.push(Heard::Flag(time_s));
                }
            }
        }
    }
}

fn messages(found: Vec<Finding>) -> impl Iterator<Item = Finding> {
    found.into_iter().filter(|finding| matches!(finding, Finding::Message(_)))
}
