//! The paper's receiver: synchronizer, matched filters, deframer and majority voter.
//!
//! One value goes all the way through before the next is taken, so the result does not depend on
//! how fast samples come.

pub mod deframer;
pub mod discriminator;
pub mod lock_rule;
pub mod matched_filter;
mod polarity;
pub mod synchronizer;
pub mod voter;

use crate::kit::*;
use crate::meteor::common::ports::{FlagSelect, ReceiverPorts};
use crate::meteor::common::reporter::Reporter;
use crate::meteor::common::timeout::Timeout;
use deframer::Deframer;
use discriminator::Discriminator;
use matched_filter::MatchedFilter;
use meteorgram_model::Config;
use meteorgram_model::parameters::SLICED_VALUE;
use polarity::PolarityGuard;
use synchronizer::Synchronizer;
use voter::Voter;

/// The paper's receiver: hard bits, whole frames and a majority of their copies.
///
/// With a polarity guard, `checksum_failed` in the cycle of `end_found` marks an inverted signal.
#[derive(LogicBlock, Documented, Default)]
pub struct PaperReceiver {
    #[flat]
    pub ports: ReceiverPorts,
    discriminator: Discriminator,
    synchronizer: Synchronizer,
    /// One for each address.
    matched_filters: Vec<MatchedFilter>,
    deframer: Deframer,
    /// Empty but in a station of the `paper` profile.
    polarity: Vec<PolarityGuard>,
    voter: Voter,
    vote_age: Timeout<22>,
    select: FlagSelect,
    reporter: Reporter,
    /// The reporter has a candidate.
    judging: DFF<Bit>,
    /// The copies that voted for it.
    copies: DFF<Bits<4>>,
    /// One cycle, to clear the votes of a candidate whose checksum held.
    passed: DFF<Bit>,
    /// A hard bit, as `symbol` gives it.
    plus_one: Value<8, 1>,
    minus_one: Value<8, { -1isize as usize }>,
    flags: [Signal<Local, Bits<32>>; 3],
    starts: Signal<Local, Bits<3>>,
    ends: Signal<Local, Bits<3>>,
    /// The bit that left the matched filters.
    delayed: Signal<Local, Bit>,
    /// The copy ends here, and is no frame.
    rejected: Signal<Local, Bit>,
    /// Every stage is ready for the next value.
    advance: Signal<Local, Bit>,
}

with_ports!(PaperReceiver: ReceiverPorts);

impl PaperReceiver {
    pub fn new(config: &Config) -> Self {
        Self {
            discriminator: Discriminator::new(config),
            synchronizer: match config.slicer() {
                Some(subclocks) => {
                    let size = SLICED_VALUE as usize;
                    Synchronizer::for_values(subclocks, size, size)
                }
                None => Synchronizer::new(config.subclocks()),
            },
            matched_filters: (0..config.addresses()).map(|_| MatchedFilter::default()).collect(),
            deframer: Deframer::new(config),
            polarity: config.guards_polarity().then(PolarityGuard::new).into_iter().collect(),
            vote_age: Timeout::new(config.vote_life_ticks()),
            select: FlagSelect::new(config),
            reporter: Reporter::new(config),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for PaperReceiver {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, judging, copies, passed);
        clock!(self, clock, discriminator, synchronizer, deframer, voter, vote_age, reporter);
        self.advance.next = self.synchronizer.s_axis_tready.val()
            & self.matched_filters[0].s_axis_tready.val()
            & self.voter.s_axis_tready.val()
            & !self.judging.q.val()
            & !self.passed.q.val();
        self.idle.next = self.advance.val() & self.discriminator.idle.val();

        self.discriminator.reset.next = self.reset.val();
        self.discriminator.sample.next = self.s_axis_tdata.val();
        self.discriminator.sample_valid.next = self.s_axis_tvalid.val();
        self.discriminator.advance.next = self.advance.val();
        self.s_axis_tready.next = self.discriminator.sample_ready.val();

        self.synchronizer.reset.next = self.reset.val();
        self.synchronizer.s_axis_tdata.next = self.discriminator.value.val();
        self.synchronizer.s_axis_tvalid.next = self.discriminator.valid.val();
        self.synchronizer.m_axis_tready.next = true;
        self.synchronizer.hold.next = self.deframer.in_frame.val();
        self.synchronizer.lock_wins.next = self.lock_wins.val();
        self.synchronizer.lock_window.next = self.lock_window.val();
        self.synchronizer.lock_strength.next = self.lock_strength.val();
        self.synchronizer.lock_threshold.next = self.lock_threshold.val();
        self.locked.next = self.synchronizer.locked.val();
        self.symbol_valid.next = self.synchronizer.m_axis_tvalid.val();
        self.symbol.next = self.minus_one.val();
        if self.synchronizer.m_axis_tdata.val().get_bit(0) {
            self.symbol.next = self.plus_one.val();
        }

        self.flags[0].next = self.flag0.val();
        self.flags[1].next = self.flag1.val();
        self.flags[2].next = self.flag2.val();
        self.starts.next = 0.into();
        self.ends.next = 0.into();
        for i in 0..self.matched_filters.len() {
            self.matched_filters[i].clock.next = self.clock.val();
            self.matched_filters[i].reset.next = self.reset.val();
            self.matched_filters[i].s_axis_tdata.next = self.synchronizer.m_axis_tdata.val();
            self.matched_filters[i].s_axis_tvalid.next = self.symbol_valid.val();
            self.matched_filters[i].m_axis_tready.next = true;
            self.matched_filters[i].address.next = self.flags[i].val();
            self.matched_filters[i].load.next = true;
            self.matched_filters[i].start_threshold.next = self.start_threshold.val();
            self.matched_filters[i].end_threshold.next = self.end_threshold.val();
            // `m_axis_tuser` holds F in bit 0, F* in bit 1 and the delayed bit in bit 2.
            self.starts.next = self
                .starts
                .val()
                .replace_bit(i, self.matched_filters[i].m_axis_tuser.val().get_bit(0));
            self.ends.next = self
                .ends
                .val()
                .replace_bit(i, self.matched_filters[i].m_axis_tuser.val().get_bit(1));
        }

        self.deframer.reset.next = self.reset.val();
        self.deframer.valid.next = self.matched_filters[0].m_axis_tvalid.val();
        self.deframer.starts.next = self.starts.val() & self.listen.val();
        self.deframer.ends.next = self.ends.val();
        self.flag_found.next = self.deframer.started.val();
        self.flag_address.next = self.deframer.address.val();
        self.end_found.next = self.deframer.last.val();

        self.delayed.next = self.matched_filters[0].m_axis_tuser.val().get_bit(2);
        self.rejected.next = false;
        for i in 0..self.polarity.len() {
            self.polarity[i].clock.next = self.clock.val();
            self.polarity[i].reset.next = self.reset.val();
            self.polarity[i].valid.next = self.matched_filters[0].m_axis_tvalid.val();
            self.polarity[i].data.next = self.delayed.val();
            self.polarity[i].started.next = self.deframer.started.val();
            self.rejected.next = self.deframer.last.val() & self.polarity[i].suspect.val();
        }

        self.vote_age.tick.next = self.symbol_valid.val();
        self.vote_age.restart.next =
            self.reset.val() | (self.deframer.last.val() & !self.rejected.val());
        self.voter.reset.next = self.reset.val();
        self.voter.s_axis_tdata.next = bits::<8>(0).replace_bit(0, self.delayed.val());
        self.voter.s_axis_tuser.next = self.deframer.address.val();
        self.voter.s_axis_tlast.next = self.deframer.last.val();
        // A copy that never gets its last bit has no vote.
        self.voter.s_axis_tvalid.next = self.deframer.content.val() & !self.rejected.val();
        self.voter.discard.next = self.deframer.started.val();
        self.voter.clear.next = self.passed.q.val() | self.vote_age.expired.val();
        self.voter.m_axis_tready.next = self.reporter.ready.val();

        for i in 0..3 {
            self.select.flags[i].next = self.flags[i].val();
        }
        self.select.address.next = self.deframer.address.val();
        self.reporter.reset.next = self.reset.val();
        self.reporter.tick.next = self.symbol_valid.val();
        self.reporter.flag.next = self.select.flag.val();
        self.reporter.address.next = self.deframer.address.val();
        self.reporter.start.next = false;
        self.reporter.valid.next = self.voter.m_axis_tvalid.val();
        self.reporter.data.next = self.voter.m_axis_tdata.val().get_bit(0);
        self.reporter.finish.next = self.voter.m_axis_tvalid.val() & self.voter.m_axis_tlast.val();
        self.reporter.m_axis_tready.next = self.m_axis_tready.val();
        self.passed.d.next = self.reporter.done.val() & !self.reporter.failed.val();
        if self.voter.m_axis_tvalid.val() & !self.judging.q.val() & !self.passed.q.val() {
            self.reporter.start.next = true;
            self.judging.d.next = true;
            self.copies.d.next = self.voter.m_axis_tuser.val();
        }
        if self.reporter.done.val() | self.reset.val() {
            self.judging.d.next = false;
        }

        self.checksum_failed.next = self.reporter.failed.val() | self.rejected.val();
        self.repeated.next = self.reporter.repeated.val();
        self.m_axis_tdata.next = self.reporter.m_axis_tdata.val();
        self.m_axis_tlast.next = self.reporter.m_axis_tlast.val();
        self.m_axis_tvalid.next = self.reporter.m_axis_tvalid.val();
        // Level, copies and address. It measures no offset, and takes no inverted signal.
        self.m_axis_tuser.next = bit_cast::<22, 7>(self.discriminator.level.val())
            | (bit_cast::<22, 4>(self.copies.q.val()) << 16)
            | (bit_cast::<22, 2>(self.deframer.address.val()) << 20);
    }
}
