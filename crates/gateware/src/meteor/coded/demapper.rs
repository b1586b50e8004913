//! Turns the segment before the window into votes, each group by the carrier of the pilots near it.

use crate::kit::*;
use meteorgram_model::coded::*;
use meteorgram_protocol::coded::GROUP_SYMBOLS;

const _: () = assert!(MIN_PILOTS == 1 << 2 && MAX_PILOTS == 1 << 5 && GROUP_SYMBOLS == 5);

/// What the derotator is asked for.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Before,
    After,
    Both,
    Symbols,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum DemapperState {
    Aim,
    Take,
    Wait,
    NextGroup,
    Done,
}

/// Turns the segment before the window into votes, while `run`.
///
/// For each group it adds up the pilots before it, those after it, and both: four on each side at
/// first, then 8, 16 and 32, until all three sums show a carrier. Fewer pilots are each taken several
/// times, so that the scale stays the same. The last sum then multiplies the group's coded symbols.
#[derive(LogicBlock, Documented, Default)]
pub struct Demapper {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub done: Signal<Out, Bit>,
    /// The locator's position.
    pub start: Signal<In, Bits<4>>,
    pub pair: Signal<In, Bits<9>>,
    /// The derotator's ports.
    pub take: Signal<Out, Bit>,
    pub clear: Signal<Out, Bit>,
    pub last: Signal<Out, Bit>,
    pub probe: Signal<Out, Bit>,
    pub index: Signal<Out, Bits<11>>,
    pub summed: Signal<In, Bit>,
    pub dot: Signal<In, Bits<28>>,
    /// The group of the symbol in hand, in the period, over its place among the group's coded symbols.
    pub number: Signal<Out, Bits<12>>,
    /// The derotator's product is a vote for `number`.
    pub vote: Signal<Out, Bit>,
    state: DFF<DemapperState>,
    part: DFF<Part>,
    /// The group after the one in hand, counted from the window's first and so not above zero.
    next_group: DFF<Bits<7>>,
    /// The group that is read, counted the same way.
    read_group: DFF<Bits<8>>,
    /// The pilots taken for this sum, or the group's coded symbols.
    count: DFF<Bits<5>>,
    /// How often each pilot is taken: 8, 4, 2 or 1.
    repeats: DFF<Bits<4>>,
    first_next_group: Value<7, { (1usize).wrapping_sub(HOP / GROUP_SYMBOLS) }>,
    most_repeats: Value<4, { MAX_PILOTS / MIN_PILOTS }>,
    side_shift: Value<5, { SIDE_BAR.ilog2() as usize }>,
    both_shift: Value<5, { BOTH_BAR.ilog2() as usize }>,
    /// The pilots between the group and the one that is read.
    distance: Signal<Local, Bits<8>>,
    wide_group: Signal<Local, Bits<11>>,
    in_group: Signal<Local, Bits<4>>,
    in_period: Signal<Local, Bits<10>>,
    power: Signal<Local, Bits<11>>,
}

#[documented]
impl Logic for Demapper {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, part, next_group, read_group, count, repeats);
        self.done.next = self.state.q.val() == DemapperState::Done;
        self.probe.next = self.part.q.val() == Part::Symbols;
        self.take.next = self.state.q.val() == DemapperState::Take;
        self.clear.next =
            !self.count.q.val().any() & !self.probe.val() & (self.part.q.val() != Part::Both);
        self.last.next = self.count.q.val().all() | self.probe.val();
        self.vote.next = self.probe.val() & self.summed.val();

        self.distance.next = 0.into();
        self.in_group.next = 0.into();
        if self.probe.val() {
            self.in_group.next = bit_cast::<4, 2>(self.count.q.val().get_bits::<2>(0)) + 1;
        } else if self.repeats.q.val().get_bit(3) {
            self.distance.next = bit_cast::<8, 2>(self.count.q.val().get_bits::<2>(0));
        } else if self.repeats.q.val().get_bit(2) {
            self.distance.next = bit_cast::<8, 3>(self.count.q.val().get_bits::<3>(0));
        } else if self.repeats.q.val().get_bit(1) {
            self.distance.next = bit_cast::<8, 4>(self.count.q.val().get_bits::<4>(0));
        } else {
            self.distance.next = bit_cast::<8, 5>(self.count.q.val());
        }
        if self.part.q.val() != Part::After {
            // The ones' complement counts back from the group in hand.
            self.distance.next = !self.distance.val();
        }
        self.read_group.d.next = (self.next_group.q.val().to_signed_bits::<8>()
            + self.distance.val().to_signed_bits())
        .to_bits();
        self.wide_group.next = self.read_group.q.val().to_signed_bits::<11>().to_bits();
        self.in_group.next = self.in_group.val() + self.start.val();
        // Five symbols to a group.
        self.index.next = (self.wide_group.val() << 2)
            + self.wide_group.val()
            + bit_cast::<11, 4>(self.in_group.val());
        self.in_period.next =
            (bit_cast::<10, 9>(self.pair.val()) << 1) + self.wide_group.val().get_bits::<10>(0);
        self.number.next = (bit_cast::<12, 10>(self.in_period.val()) << 2)
            | bit_cast::<12, 2>(self.count.q.val().get_bits::<2>(0));

        self.power.next = self.dot.val().get_bits::<11>(self.side_shift.val().index());
        if self.part.q.val() == Part::Both {
            self.power.next = self.dot.val().get_bits::<11>(self.both_shift.val().index());
        }
        match self.state.q.val() {
            DemapperState::Aim => self.state.d.next = DemapperState::Take,
            DemapperState::Take => {
                self.state.d.next = DemapperState::Aim;
                if self.last.val() {
                    self.state.d.next = DemapperState::Wait;
                }
                if !self.probe.val() {
                    self.count.d.next = self.count.q.val() + 1;
                }
            }
            DemapperState::Wait => {
                if self.summed.val() {
                    self.state.d.next = DemapperState::Aim;
                    if self.probe.val() {
                        self.count.d.next = self.count.q.val() + 1;
                        if self.count.q.val().get_bits::<2>(0).all() {
                            self.state.d.next = DemapperState::NextGroup;
                        }
                    } else if self.power.val().get_bits::<7>(4).any()
                        | (self.power.val().get_bits::<4>(0) >= self.repeats.q.val())
                    {
                        match self.part.q.val() {
                            Part::Before => self.part.d.next = Part::After,
                            Part::After => self.part.d.next = Part::Both,
                            // Both.
                            _ => self.part.d.next = Part::Symbols,
                        }
                    } else {
                        self.part.d.next = Part::Before;
                        self.repeats.d.next = self.repeats.q.val() >> 1;
                        if self.repeats.q.val().get_bit(0) {
                            self.state.d.next = DemapperState::NextGroup;
                        }
                    }
                }
            }
            DemapperState::NextGroup => {
                self.next_group.d.next = self.next_group.q.val() + 1;
                self.state.d.next = DemapperState::Aim;
                if !self.next_group.q.val().get_bit(6) {
                    self.state.d.next = DemapperState::Done;
                }
            }
            // Done.
            _ => {}
        }
        if !self.run.val() | (self.state.q.val() == DemapperState::NextGroup) {
            self.part.d.next = Part::Before;
            self.count.d.next = 0.into();
            self.repeats.d.next = self.most_repeats.val();
        }
        if !self.run.val() {
            self.state.d.next = DemapperState::Aim;
            self.next_group.d.next = self.first_next_group.val();
        }
    }
}
