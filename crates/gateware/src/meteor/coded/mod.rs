//! The coded receiver. Its blocks work one at a time while new samples queue in the ring, so the
//! result does not depend on how fast samples come.

#![allow(clippy::collapsible_match, reason = "`hdl_gen` takes no guard on a match arm")]

mod decoder;
mod demapper;
mod derotator;
mod excess;
mod gatherer;
mod ledger;
mod line_search;
mod locator;
mod pilots;
mod projector;
mod pulse_filter;
mod ring;
mod scheduler;
mod sums;

use crate::kit::*;
use crate::meteor::common::ports::{FlagSelect, ReceiverPorts};
use crate::meteor::common::reporter::Reporter;
use crate::meteor::common::timeout::Timeout;
use decoder::Decoder;
use demapper::Demapper;
use derotator::Derotator;
use ledger::Ledger;
use line_search::LineSearch;
use locator::Locator;
use meteorgram_model::Config;
use meteorgram_model::coded::{ON_TUNE, VOTE_SHIFT, search_range};
use pilots::Pilots;
use projector::Projector;
use ring::Ring;
use scheduler::{Scheduler, Step};
use sums::Sums;

/// The coded receiver. At every hop it looks for a signal in a window of symbols, adds the segment
/// before the window to the sums of its address, and decodes those.
///
/// Its blocks work one at a time while new samples queue in the ring, so the result does not depend
/// on how fast samples come.
#[derive(LogicBlock, Documented, Default)]
pub struct CodedReceiver {
    #[flat]
    pub ports: ReceiverPorts,
    ring: Ring,
    scheduler: Scheduler,
    derotator: Derotator,
    line_search: LineSearch,
    projector: Projector,
    select: FlagSelect,
    pilots: Pilots,
    locator: Locator,
    demapper: Demapper,
    sums: Sums,
    ledger: Ledger,
    vote_age: Timeout<14>,
    decoder: Decoder,
    reporter: Reporter<16>,
    /// The carrier of the track.
    track_step: DFF<Bits<10>>,
    track_lane: DFF<Bits<2>>,
    /// In the units of `m_axis_tuser`, which are four steps.
    on_tune: Value<8, { ON_TUNE as usize / 4 }>,
    symbol_shift: Value<4, { VOTE_SHIFT + 1 }>,
    clearing: Signal<Local, Bit>,
    ticking: Signal<Local, Bit>,
    admitting: Signal<Local, Bit>,
    carrier_offset: Signal<Local, Bits<8>>,
}

with_ports!(CodedReceiver: ReceiverPorts);

impl CodedReceiver {
    pub fn new(config: &Config) -> Self {
        Self {
            ring: Ring::new(),
            scheduler: Scheduler::new(config),
            derotator: Derotator::new(),
            line_search: LineSearch::new(search_range(config.bit_rate())),
            select: FlagSelect::new(config),
            pilots: Pilots::new(),
            sums: Sums::new(),
            ledger: Ledger::new(config),
            vote_age: Timeout::new(config.vote_life_ticks()),
            decoder: Decoder::new(),
            reporter: Reporter::new(config),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for CodedReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, track_step, track_lane);
        clock!(
            self,
            clock,
            ring,
            scheduler,
            derotator,
            line_search,
            projector,
            pilots,
            locator,
            demapper,
            sums,
            ledger,
            vote_age,
            decoder,
            reporter
        );
        self.ring.reset.next = self.reset.val();
        self.clearing.next = self.ring.clearing.val();
        self.ring.sample.next = self.s_axis_tdata.val();
        self.ring.sample_valid.next = self.s_axis_tvalid.val();
        self.ring.hop.next = self.scheduler.step.val() == Step::Hop;
        self.ring.read.next = self.derotator.read.val();
        self.ring.number.next = self.derotator.number.val();
        self.s_axis_tready.next = self.ring.sample_ready.val();
        self.idle.next = self.ring.sample_ready.val() & !self.ring.complete.val();

        self.ticking.next = self.scheduler.step.val() == Step::Tick;
        self.admitting.next = (self.scheduler.step.val() == Step::Admit) & self.locator.found.val();
        self.line_search.run.next = self.scheduler.step.val() == Step::FindLine;
        self.projector.run.next = self.scheduler.step.val() == Step::Project;
        self.pilots.run.next = (self.scheduler.step.val() == Step::SearchPilots)
            | (self.scheduler.step.val() == Step::TrackPilots);
        self.locator.run.next = self.scheduler.step.val() == Step::Locate;
        self.demapper.run.next = self.scheduler.step.val() == Step::Demap;
        self.decoder.wipe.next = self.scheduler.step.val() == Step::Wipe;
        self.decoder.run.next = self.scheduler.step.val() == Step::Decode;
        self.scheduler.reset.next = self.clearing.val();
        self.scheduler.window_complete.next = self.ring.complete.val();
        self.scheduler.done.next = (self.line_search.run.val() & self.line_search.done.val())
            | self.projector.done.val()
            | self.pilots.done.val()
            | self.locator.done.val()
            | self.demapper.done.val()
            | self.decoder.done.val();
        self.scheduler.line_found.next = self.line_search.found.val();
        self.scheduler.listen.next = self.listen.val();
        self.scheduler.track_address.next = self.locator.address.val();
        self.scheduler.found.next = self.locator.found.val();
        self.scheduler.admitted.next = self.ledger.admitted.val();
        self.scheduler.empty.next = !self.ledger.fragments.val().any();
        self.scheduler.vote.next = self.demapper.vote.val();
        self.scheduler.level_valid.next = self.projector.run.val() & self.derotator.done.val();
        self.scheduler.level.next = self.ring.level.val();

        // The line search, the projector and the demapper take turns at the derotator.
        self.derotator.reset.next = self.clearing.val();
        self.derotator.window.next = self.ring.window.val();
        self.derotator.stored.next = self.ring.stored.val();
        self.derotator.take.next =
            self.line_search.take.val() | self.projector.take.val() | self.demapper.take.val();
        self.derotator.squared.next = self.line_search.run.val();
        self.derotator.probe.next = self.demapper.probe.val();
        self.derotator.negate.next = false;
        self.derotator.step.next = bit_cast::<11, 10>(self.line_search.step.val());
        self.derotator.lane.next = self.line_search.lane.val();
        self.derotator.phase.next = self.line_search.phase.val();
        if self.line_search.run.val() {
            self.derotator.clear.next = self.line_search.clear.val();
            self.derotator.last.next = self.line_search.last.val();
            self.derotator.index.next = bit_cast::<11, 9>(self.line_search.index.val());
        } else if self.demapper.run.val() {
            self.derotator.clear.next = self.demapper.clear.val();
            self.derotator.last.next = self.demapper.last.val();
            self.derotator.index.next = self.demapper.index.val();
            self.derotator.negate.next = !self.demapper.probe.val() & !self.pilots.pilot.val();
            // Half a turn more from symbol to symbol undoes an inverted spectrum.
            self.derotator.step.next = bit_cast::<11, 10>(self.track_step.q.val())
                .replace_bit(10, self.locator.inverted.val());
            self.derotator.lane.next = self.track_lane.q.val();
            self.derotator.phase.next = 0.into();
        } else {
            self.derotator.clear.next = true;
            self.derotator.last.next = true;
            self.derotator.index.next = bit_cast::<11, 9>(self.projector.index.val());
        }
        self.line_search.summed.next = self.derotator.done.val();
        self.line_search.x.next = self.derotator.x.val();
        self.line_search.dot.next = self.derotator.dot.val();
        self.projector.summed.next = self.derotator.done.val();
        self.projector.x.next = self.derotator.x.val().get_bits::<6>(0);
        self.projector.place.next = self.locator.place.val();

        self.select.flags[0].next = self.flag0.val();
        self.select.flags[1].next = self.flag1.val();
        self.select.flags[2].next = self.flag2.val();
        self.select.address.next = self.scheduler.address.val();
        self.pilots.flag.next = self.select.flag.val();
        self.pilots.tag.next = self.locator.pilot_tag.val();
        self.pilots.group.next = self.locator.pilot_group.val();
        self.sums.number.next = self.decoder.number.val();
        if self.demapper.run.val() {
            self.pilots.tag.next = self.locator.tag.val();
            self.pilots.group.next = self.demapper.number.val().get_bits::<10>(2);
            self.sums.number.next = self.demapper.number.val();
        }
        self.locator.reset.next = self.clearing.val();
        self.locator.searched_address.next = self.scheduler.address.val();
        self.locator.tracking.next = self.scheduler.alive.val();
        self.locator.hop.next = self.ring.hop.val();
        self.locator.symbol.next = self.projector.symbol.val();
        self.locator.energy.next = self.projector.energy.val();
        self.locator.pilot.next = self.pilots.pilot.val();
        if self.admitting.val() {
            self.track_step.d.next = self.line_search.step.val();
            self.track_lane.d.next = self.line_search.lane.val();
        }

        self.demapper.start.next = self.locator.start.val();
        self.demapper.pair.next = self.locator.pair.val();
        self.demapper.summed.next = self.derotator.done.val();
        self.demapper.dot.next = self.derotator.dot.val();
        self.sums.address.next = self.locator.address.val();
        self.sums.add.next = self.demapper.vote.val();
        self.sums.product.next = self.derotator.dot.val();
        self.sums.wipe.next = self.decoder.wipe_sum.val();
        self.vote_age.tick.next = self.ticking.val();
        self.vote_age.restart.next = self.clearing.val() | self.demapper.vote.val();
        self.ledger.reset.next = self.clearing.val();
        self.ledger.address.next = self.locator.address.val();
        self.ledger.admit.next = self.admitting.val();
        self.ledger.tag.next = self.locator.tag.val();
        self.ledger.sure.next = self.locator.sure.val();
        self.ledger.count.next = self.scheduler.count.val();
        self.ledger.clear.next = self.decoder.decoded.val();
        self.ledger.clear_all.next = self.vote_age.expired.val();

        self.decoder.sum.next = self.sums.sum.val();
        self.decoder.ready.next = self.reporter.ready.val();
        self.decoder.judged.next = self.reporter.done.val();
        self.decoder.failed.next = self.reporter.failed.val();
        self.reporter.reset.next = self.clearing.val();
        self.reporter.tick.next = self.ticking.val();
        self.reporter.start.next = self.decoder.open.val();
        self.reporter.flag.next = self.select.flag.val();
        self.reporter.address.next = self.locator.address.val();
        self.reporter.valid.next = self.decoder.valid.val();
        self.reporter.data.next = self.decoder.data.val();
        self.reporter.finish.next = self.decoder.finish.val();
        self.reporter.m_axis_tready.next = self.m_axis_tready.val();

        self.carrier_offset.next = self.track_step.q.val().get_bits::<8>(2) - self.on_tune.val();
        self.m_axis_tdata.next = self.reporter.m_axis_tdata.val();
        self.m_axis_tlast.next = self.reporter.m_axis_tlast.val();
        self.m_axis_tvalid.next = self.reporter.m_axis_tvalid.val();
        self.m_axis_tuser.next = bit_cast::<22, 7>(self.scheduler.peak_level.val())
            | (bit_cast::<22, 8>(self.carrier_offset.val()) << 8)
            | (bit_cast::<22, 4>(self.ledger.fragments.val()) << 16)
            | (bit_cast::<22, 2>(self.locator.address.val()) << 20);
        self.m_axis_tuser.next =
            self.m_axis_tuser.val().replace_bit(7, self.locator.inverted.val());
        self.locked.next = false;
        self.end_found.next = false;
        self.symbol_valid.next = self.demapper.vote.val();
        // Until the ring has been read, the product is X in a four-state simulator.
        if self.demapper.vote.val() {
            self.symbol.next =
                self.derotator.dot.val().get_bits::<8>(self.symbol_shift.val().index());
        } else {
            self.symbol.next = 0.into();
        }
        self.flag_found.next = self.admitting.val();
        self.flag_address.next = self.locator.address.val();
        self.checksum_failed.next = self.reporter.failed.val();
        self.repeated.next = self.reporter.repeated.val();
    }
}
