//! The combining receiver: adds up soft fragments on both sides of every marker.
//!
//! Its blocks work one at a time while new samples queue in the history, so the result does not
//! depend on how fast samples come.

pub mod agreement;
pub mod decoder;
pub mod loops;
pub mod marker;
pub mod overlay;
pub mod scheduler;
pub mod search;
pub mod soft_filter;
pub mod sums;
pub mod tracker;
pub mod trigger;

use crate::kit::*;
use crate::meteor::common::ports::{FlagSelect, ReceiverPorts};
use crate::meteor::common::reporter::Reporter;
use crate::meteor::common::timeout::Timeout;
use crate::meteor::demodulator::Demodulator;
use decoder::Decoder;
use marker::Marker;
use meteorgram_model::Config;
use meteorgram_model::parameters::*;
use scheduler::{BACKWARD_DISTANCE, MARKER_MIDDLE, Scheduler, Step};
use search::Search;
use sums::Sums;
use tracker::Tracker;
use trigger::Trigger;

/// The combining receiver: it adds up soft fragments on both sides of every marker.
///
/// Its blocks work one at a time while new samples queue in the history, so the result does not
/// depend on how fast samples come.
#[derive(LogicBlock, Documented, Default)]
pub struct Combining {
    #[flat]
    pub ports: ReceiverPorts,
    demodulator: Demodulator<11>,
    trigger: Trigger,
    scheduler: Scheduler,
    select: FlagSelect,
    marker: Marker,
    search: Search,
    tracker: Tracker,
    sums: Sums,
    vote_age: Timeout<23>,
    decoder: Decoder,
    reporter: Reporter,
    /// That of the marker in hand.
    flag: DFF<Bits<32>>,
    /// The request to the correlator, a cycle late.
    age: DFF<Bits<13>>,
    correlate: DFF<Bit>,
    marker_middle: Value<13, MARKER_MIDDLE>,
    /// As bits of `side`.
    head_side: Value<2, 0b01>,
    tail_side: Value<2, 0b10>,
    both_sides: Value<2, 0b11>,
    clearing: Signal<Local, Bit>,
    /// The place in the pass that the correlator is asked for, in samples.
    offset: Signal<Local, Bits<13>>,
    /// The sums that the pass belongs to.
    side: Signal<Local, Bits<2>>,
    carrier_offset: Signal<Local, Bits<8>>,
}

with_ports!(Combining: ReceiverPorts);

impl Combining {
    pub fn new(config: &Config) -> Self {
        let rate = config.bit_rate();
        Self {
            demodulator: Demodulator::new(
                TRIGGER_STRIDE,
                BACKWARD_DISTANCE + reach(rate) + PULSE_TAPS.len(),
            ),
            trigger: Trigger::new(config.addresses()),
            scheduler: Scheduler::new(rate),
            select: FlagSelect::new(config),
            search: Search::new(search_range(rate)),
            tracker: Tracker::new(fragment_symbols(rate)),
            vote_age: Timeout::new(config.vote_life_ticks()),
            decoder: Decoder::new(config),
            reporter: Reporter::new(config),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Combining {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, flag, age, correlate);
        clock!(
            self,
            clock,
            demodulator,
            trigger,
            scheduler,
            search,
            tracker,
            sums,
            vote_age,
            decoder,
            reporter
        );
        self.demodulator.reset.next = self.reset.val();
        self.clearing.next = self.demodulator.clearing.val();
        self.demodulator.sample.next = self.s_axis_tdata.val();
        self.demodulator.sample_valid.next = self.s_axis_tvalid.val();
        self.s_axis_tready.next = self.demodulator.sample_ready.val();
        self.demodulator.advance.next = self.scheduler.step.val() == Step::Idle;
        self.idle.next = self.demodulator.idle.val() & (self.scheduler.step.val() == Step::Idle);

        self.trigger.reset.next = self.clearing.val();
        self.trigger.flags[0].next = self.flag0.val();
        self.trigger.flags[1].next = self.flag1.val();
        self.trigger.flags[2].next = self.flag2.val();
        self.trigger.listen.next = self.listen.val();
        self.trigger.start.next = self.demodulator.product_valid.val();
        self.trigger.re.next = self.demodulator.re.val();
        self.trigger.im.next = self.demodulator.im.val();

        self.scheduler.reset.next = self.clearing.val();
        self.scheduler.product_valid.next = self.demodulator.product_valid.val();
        self.scheduler.triggered.next = self.trigger.done.val();
        self.scheduler.detected.next = self.trigger.detected.val();
        self.scheduler.detected_address.next = self.trigger.address.val();
        self.scheduler.detected_inverted.next = self.trigger.inverted.val();
        self.scheduler.searched.next = self.search.done.val();
        self.scheduler.verified.next = self.tracker.verified.val();
        self.scheduler.tracked.next = self.tracker.done.val();
        self.scheduler.symbols.next = self.tracker.place.val();
        self.scheduler.conflicts.next = self.sums.conflicts.val();
        self.scheduler.decoder_done.next = self.decoder.done.val();
        self.select.flags[0].next = self.flag0.val();
        self.select.flags[1].next = self.flag1.val();
        self.select.flags[2].next = self.flag2.val();
        self.select.address.next = self.scheduler.address.val();
        if self.scheduler.step.val() == Step::Prepare {
            self.flag.d.next = self.select.flag.val();
        }

        // The search and the tracker take turns at the correlator; the level is read while decoding.
        self.marker.flag.next = self.flag.q.val();
        self.marker.backward.next = self.scheduler.backward.val();
        self.marker.index.next = self.tracker.marker_index.val();
        self.demodulator.phase.next = self.tracker.phase.val();
        self.offset.next = self.tracker.offset.val();
        if self.scheduler.step.val() == Step::Search {
            self.marker.index.next = self.demodulator.marker_index.val();
            self.demodulator.phase.next = self.search.phase.val();
            self.offset.next = bit_cast::<13, 3>(self.search.timing.val());
        } else if self.scheduler.step.val() == Step::Decode {
            self.offset.next = self.marker_middle.val();
        }
        if self.scheduler.backward.val() {
            self.age.d.next = self.scheduler.distance.val() + self.offset.val();
        } else {
            self.age.d.next = self.scheduler.distance.val() - self.offset.val();
        }
        self.correlate.d.next = self.search.correlate.val() | self.tracker.correlate.val();
        self.demodulator.age.next = self.age.q.val();
        self.demodulator.start.next = self.correlate.q.val();
        self.demodulator.whole_marker.next = self.scheduler.step.val() == Step::Search;
        self.demodulator.backward.next = self.scheduler.backward.val();
        self.demodulator.inverted.next = self.scheduler.inverted.val();
        self.demodulator.frequency.next = self.search.frequency.val();
        self.demodulator.marker_bit.next = self.marker.value.val();

        self.search.reset.next = self.clearing.val();
        self.search.start.next = self.scheduler.step.val() == Step::Prepare;
        self.search.correlated.next = self.demodulator.done.val();
        self.search.x.next = self.demodulator.x.val();
        self.search.y.next = self.demodulator.y.val();

        self.tracker.reset.next = self.clearing.val();
        self.tracker.start.next = self.scheduler.track.val();
        self.tracker.timing.next = self.search.timing.val();
        self.tracker.frequency.next = self.search.frequency.val();
        self.tracker.first_phase.next = self.search.phase.val();
        self.tracker.room.next = self.scheduler.room.val();
        self.tracker.correlated.next = self.demodulator.done.val();
        self.tracker.x.next = self.demodulator.x.val().get_bits::<9>(0);
        self.tracker.y.next = self.demodulator.y.val().get_bits::<9>(0);
        self.tracker.marker_bit.next = self.marker.value.val();

        self.side.next = self.head_side.val();
        if self.scheduler.backward.val() {
            self.side.next = self.tail_side.val();
        }
        self.vote_age.tick.next = self.demodulator.product_valid.val();
        self.vote_age.restart.next = self.clearing.val() | self.scheduler.decode.val();
        self.sums.reset.next = self.clearing.val();
        self.sums.clear.next = 0.into();
        if self.decoder.decoded.val() | self.vote_age.expired.val() {
            self.sums.clear.next = self.both_sides.val();
        } else if self.scheduler.replace.val() {
            self.sums.clear.next = self.side.val();
        }
        self.sums.storing.next = self.side.val();
        if self.scheduler.step.val() == Step::Decode {
            self.sums.storing.next = 0.into();
        }
        self.sums.hidden.next = 0.into();
        if self.decoder.alone.val() {
            self.sums.hidden.next = !self.side.val();
        }
        self.sums.place.next = self.tracker.place.val();
        self.sums.symbol_valid.next = self.tracker.symbol_valid.val();
        self.sums.symbol.next = self.tracker.symbol.val();
        self.sums.count.next = self.scheduler.decode.val();
        self.sums.compare.next = self.scheduler.track.val();
        self.sums.sweep.next = self.decoder.sweep.val();
        self.sums.bytes.next = self.decoder.bytes.val();
        self.sums.flag.next = self.flag.q.val();

        self.decoder.reset.next = self.clearing.val();
        self.decoder.start.next = self.scheduler.decode.val();
        self.decoder.content.next = self.sums.content.val();
        self.decoder.head.next = self.sums.head.val();
        self.decoder.tail.next = self.sums.tail.val();
        self.decoder.swept.next = self.sums.swept.val();
        self.decoder.matches_same.next = self.sums.matches_same.val();
        self.decoder.matches_opposite.next = self.sums.matches_opposite.val();
        self.decoder.ready.next = self.reporter.ready.val();
        self.decoder.judged.next = self.reporter.done.val();
        self.decoder.failed.next = self.reporter.failed.val();

        self.reporter.reset.next = self.clearing.val();
        self.reporter.tick.next = self.demodulator.product_valid.val();
        self.reporter.start.next = self.decoder.open.val();
        self.reporter.flag.next = self.flag.q.val();
        self.reporter.address.next = self.scheduler.address.val();
        self.reporter.valid.next = self.decoder.valid.val();
        self.reporter.data.next = self.decoder.data.val();
        self.reporter.finish.next = self.decoder.finish.val();
        self.reporter.m_axis_tready.next = self.m_axis_tready.val();

        self.carrier_offset.next = self.search.frequency.val();
        if self.scheduler.inverted.val() {
            self.carrier_offset.next = bits::<8>(0) - self.search.frequency.val();
        }
        self.m_axis_tdata.next = self.reporter.m_axis_tdata.val();
        self.m_axis_tlast.next = self.reporter.m_axis_tlast.val();
        self.m_axis_tvalid.next = self.reporter.m_axis_tvalid.val();
        self.m_axis_tuser.next = bit_cast::<22, 7>(self.demodulator.level.val())
            | (bit_cast::<22, 8>(self.carrier_offset.val()) << 8)
            | (bit_cast::<22, 4>(self.sums.fragments.val()) << 16)
            | (bit_cast::<22, 2>(self.scheduler.address.val()) << 20);
        self.m_axis_tuser.next =
            self.m_axis_tuser.val().replace_bit(7, self.scheduler.inverted.val());
        self.locked.next = false;
        self.end_found.next = false;
        self.symbol_valid.next = self.tracker.symbol_valid.val() & !self.scheduler.again.val();
        // Until its memory has been read, the tracker's symbol is X in a four-state simulator.
        if self.tracker.symbol_valid.val() {
            self.symbol.next = self.tracker.symbol.val();
        } else {
            self.symbol.next = 0.into();
        }
        self.flag_found.next = self.tracker.verified.val()
            & self.scheduler.backward.val()
            & !self.scheduler.again.val();
        self.flag_address.next = self.scheduler.address.val();
        self.checksum_failed.next = self.reporter.failed.val();
        self.repeated.next = self.reporter.repeated.val();
    }
}
