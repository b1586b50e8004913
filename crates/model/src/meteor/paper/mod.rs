//! The paper's receiver: synchronizer, matched filters, deframer and majority voter.

pub mod deframer;
pub mod matched_filter;
pub mod polarity;
pub mod synchronizer;
pub mod voter;

use crate::meteor::common::reporter::Reporter;
use crate::meteor::common::timeout::Timeout;
use crate::{Config, Delivery, Event, Level, MatchedFilter, Synchronizer, Voter};
use deframer::{Deframed, Deframer};
use meteorgram_protocol::{Flag, Settings};
use polarity::PolarityGuard;

#[derive(Clone, Debug)]
pub struct PaperReceiver {
    settings: Settings,
    synchronizer: Synchronizer,
    matched_filters: Vec<(Flag, MatchedFilter)>,
    deframer: Deframer,
    polarity: Option<PolarityGuard>,
    copy: Vec<bool>,
    voter: Voter,
    vote_age: Timeout,
    reporter: Reporter,
}

impl PaperReceiver {
    pub fn new(config: &Config, settings: &Settings) -> Self {
        Self {
            settings: settings.clone(),
            synchronizer: Synchronizer::new(
                config.subclocks(),
                settings.lock_rule,
                settings.lock_threshold,
            ),
            matched_filters: settings
                .addresses
                .flags()
                .iter()
                .map(|&flag| (flag, MatchedFilter::default()))
                .collect(),
            deframer: Deframer::new(config),
            polarity: config.guards_polarity().then(PolarityGuard::default),
            copy: Vec::new(),
            voter: Voter::default(),
            vote_age: Timeout::new(config.vote_life_ticks()),
            reporter: Reporter::new(config),
        }
    }

    /// Takes one discriminator value, and the input level at that moment.
    #[inline]
    pub fn push(&mut self, value: i8, level: Level, emit: &mut impl FnMut(Event)) {
        let step = self.synchronizer.push(value, self.deframer.in_frame());
        if step.locked.is_some() {
            emit(Event::Locked);
        }
        if let Some(bit) = step.bit {
            emit(Event::Symbol(if bit { 1 } else { -1 }));
            self.push_bit(bit, level, emit);
        }
    }

    fn push_bit(&mut self, bit: bool, level: Level, emit: &mut impl FnMut(Event)) {
        self.reporter.tick();
        if self.vote_age.tick() {
            self.voter.clear();
        }
        let (mut starts, mut ends, mut delayed) = (0, 0, false);
        for (address, (flag, filter)) in self.matched_filters.iter_mut().enumerate() {
            let found = filter.push(bit, flag.word(), self.settings.thresholds);
            starts |= u8::from(found.start) << address;
            ends |= u8::from(found.end) << address;
            delayed = found.delayed;
        }
        let deframed = self.deframer.push(starts, ends);
        let started = deframed == Deframed::Started;
        let suspect = self.polarity.as_mut().is_some_and(|guard| guard.push(delayed, started));
        match deframed {
            Deframed::Outside | Deframed::Dropped => {}
            Deframed::Started => {
                self.copy.clear();
                emit(Event::Flag(self.deframer.address()));
            }
            Deframed::Bit => self.copy.push(delayed),
            Deframed::LastBit if suspect => {
                emit(Event::EndFlag);
                emit(Event::ChecksumFailed);
            }
            Deframed::LastBit => {
                self.copy.push(delayed);
                emit(Event::EndFlag);
                self.vote(level, emit);
            }
        }
    }

    fn vote(&mut self, level: Level, emit: &mut impl FnMut(Event)) {
        self.vote_age.restart();
        let address = self.deframer.address();
        for candidate in self.voter.push(&self.copy, address as u8) {
            let verdict =
                self.reporter.judge(address, self.matched_filters[address].0, &candidate.bits);
            let passed = verdict.passed();
            let fragments = candidate.copies;
            emit(verdict.into_event(|body| Delivery {
                body,
                address,
                level,
                offset: 0,
                inverted: false,
                fragments,
            }));
            if passed {
                self.voter.clear();
                return;
            }
        }
    }
}
