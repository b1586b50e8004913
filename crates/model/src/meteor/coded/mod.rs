//! The coded receiver. At every hop it looks for a signal in a window of symbols, adds the segment
//! before the window to the sums of its address, and decodes those.

mod decoder;
mod demapper;
mod line_search;
mod locator;
pub mod parameters;
mod pilots;
mod projector;
mod pulse_filter;
mod ring;
mod sums;

use crate::dsp::polar::to_polar;
use crate::meteor::common::reporter::Reporter;
use crate::meteor::common::timeout::Timeout;
use crate::meteor::demodulator::gain_control::GainControl;
use crate::meteor::parameters::{MAX_FRAGMENTS, SAMPLES_PER_BIT};
use crate::{Config, Delivery, Event, Level, Sample};
use decoder::Decoder;
use demapper::demap;
use line_search::LineSearch;
use locator::{Locator, Position};
use meteorgram_protocol::Settings;
use parameters::*;
use pilots::{PAIRS, Pilots};
use projector::project;
use pulse_filter::PulseFilter;
use ring::{Carrier, Ring};
use sums::Sums;

/// The signal that was found last.
#[derive(Clone, Copy, Debug, Default)]
struct Track {
    carrier: Carrier,
    position: Position,
    /// The hops for which it is still demodulated.
    life: u8,
    /// It is among the fragments of its sums.
    counted: bool,
    /// Its sums have grown since they were last decoded.
    due: bool,
    /// The highest level since it began.
    level: Level,
}

#[derive(Clone, Debug)]
pub struct CodedReceiver {
    gain: GainControl,
    filter: PulseFilter,
    ring: Ring,
    line_search: LineSearch,
    addresses: Vec<(Pilots, Sums)>,
    track: Track,
    /// The hops until the next round of decoding may begin.
    rest: u8,
    vote_age: Timeout,
    decoder: Decoder,
    reporter: Reporter,
}

impl CodedReceiver {
    pub fn new(config: &Config, settings: &Settings) -> Self {
        let flags = settings.addresses.flags().iter();
        Self {
            gain: GainControl::default(),
            filter: PulseFilter::default(),
            ring: Ring::default(),
            line_search: LineSearch::new(search_range(config.bit_rate())),
            addresses: flags.map(|&flag| (Pilots::new(flag), Sums::default())).collect(),
            track: Track::default(),
            rest: 0,
            vote_age: Timeout::new(config.vote_life_ticks()),
            decoder: Decoder::default(),
            reporter: Reporter::new(config),
        }
    }

    #[inline]
    pub fn push(&mut self, sample: Sample, emit: &mut impl FnMut(Event)) {
        let filtered = self.filter.push(self.gain.push(to_polar(sample)));
        if self.ring.push(filtered, self.gain.warm_level()) {
            self.hop(emit);
        }
    }

    #[inline(never)]
    fn hop(&mut self, emit: &mut dyn FnMut(Event)) {
        self.reporter.tick();
        if self.vote_age.tick() {
            self.addresses.iter_mut().for_each(|(_, sums)| sums.clear());
        }
        if self.track.life == 0 && !self.track.due {
            (self.track.level, self.track.counted) = (Level::default(), false);
        }
        if let Some(carrier) = self.line_search.run(&self.ring) {
            self.locate(carrier, emit);
        }
        if self.track.life > 0 {
            self.track.life -= 1;
            self.gather(emit);
        }
        if self.rest > 0 {
            self.rest -= 1;
        } else if self.track.due {
            (self.track.due, self.rest) = (false, DECODING_HOPS - 1);
            self.decode(emit);
        }
        self.track.position.pair = (self.track.position.pair + HOP / PAIR_SYMBOLS) % PAIRS;
        self.ring.hop();
    }

    fn locate(&mut self, carrier: Carrier, emit: &mut dyn FnMut(Event)) {
        let track = &mut self.track;
        let levels = (0..(PROJECTED + LOOKAHEAD) as isize).map(|index| self.ring.level(index));
        track.level = levels.fold(track.level, Level::max);
        let projection = project(&self.ring, carrier);
        let mut locator = Locator::new(&projection, track.position, track.life > 0);
        for (address, (pilots, _)) in self.addresses.iter().enumerate() {
            // Another address waits, two hops at most, until what is due has been decoded.
            if !track.due || address == track.position.address {
                locator.search(address, pilots);
            }
        }
        let Some((position, is_sure)) = locator.found() else { return };
        emit(Event::Flag(position.address));
        let admitted = self.addresses[position.address].1.admit(position.tag, is_sure);
        (track.carrier, track.position) = (carrier, position);
        track.life = if admitted { TRACK_LIFE } else { 0 };
    }

    fn gather(&mut self, emit: &mut dyn FnMut(Event)) {
        let track = &mut self.track;
        let (pilots, sums) = &mut self.addresses[track.position.address];
        demap(&self.ring, track.carrier, track.position, pilots, |number, product| {
            emit(Event::Symbol((product >> (VOTE_SHIFT + 1)) as i8));
            sums.add(number, product);
            if !track.counted || sums.fragments == 0 {
                sums.fragments = (sums.fragments + 1).min(MAX_FRAGMENTS);
            }
            (track.counted, track.due) = (true, true);
            self.vote_age.restart();
        });
    }

    fn decode(&mut self, emit: &mut dyn FnMut(Event)) {
        let Track { carrier, position, level, .. } = self.track;
        let Position { address, inverted, .. } = position;
        let offset = (carrier.step - ON_TUNE).div_euclid(SAMPLES_PER_BIT as i32) as i8;
        let (pilots, sums) = &mut self.addresses[address];
        let fragments = sums.fragments;
        let decoded = self.decoder.decode(&sums.values, |candidate| {
            let verdict = self.reporter.judge(address, pilots.flag, candidate);
            let passed = verdict.passed();
            let deliver = |body| Delivery { body, address, level, offset, inverted, fragments };
            emit(verdict.into_event(deliver));
            passed
        });
        if decoded {
            sums.clear();
        }
    }
}
