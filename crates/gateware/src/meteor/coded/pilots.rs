//! The pilots of one address, for each tag.

use crate::kit::*;
use crate::meteor::common::checksum::Checksum;
use meteorgram_protocol::Profile;
use meteorgram_protocol::coded::{GROUPS, TAGS};

const _: () = assert!(GROUPS == 1 << 10 && TAGS == 1 << 2);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum PilotsState {
    Clear,
    TagHigh,
    TagLow,
    Seed,
    Fill,
}

/// Writes the pilots of `flag` for all four tags into a memory while `run`, and then gives them.
///
/// Even groups spell the flag. Odd ones have the key: what a CRC register gives out after it has
/// taken the tag and the flag, and while it takes zeros.
#[derive(LogicBlock, Documented, Default)]
pub struct Pilots {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    pub flag: Signal<In, Bits<32>>,
    pub done: Signal<Out, Bit>,
    /// `pilot` follows these by one cycle.
    pub tag: Signal<In, Bits<2>>,
    pub group: Signal<In, Bits<10>>,
    pub pilot: Signal<Out, Bit>,
    state: DFF<PilotsState>,
    /// The tag over the group. While seeding, each pair of groups counts a bit of the flag.
    place: DFF<Bits<12>>,
    key: Checksum,
    pilots: Memory<1, 12>,
    flag_place: Signal<Local, Bits<5>>,
    flag_bit: Signal<Local, Bit>,
    filling: Signal<Local, Bit>,
    is_odd: Signal<Local, Bit>,
    first_group: Value<12, 0b11_00000_00000>,
}

impl Pilots {
    pub fn new() -> Self {
        Self { key: Checksum::new(Profile::Standard), ..Self::default() }
    }
}

#[documented]
impl Logic for Pilots {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, place);
        clock!(self, clock, key);
        self.done.next = self.place.q.val().all();
        self.is_odd.next = self.place.q.val().get_bit(0);
        // The most significant bit goes first.
        self.flag_place.next = !self.place.q.val().get_bits::<5>(1);
        self.flag_bit.next = self.flag.val().get_bit(self.flag_place.val().index());
        self.key.clear.next = self.state.q.val() == PilotsState::Clear;
        self.filling.next = self.state.q.val() == PilotsState::Fill;
        self.key.sending.next = false;
        self.key.valid.next = self.is_odd.val();
        self.key.data.next = self.flag_bit.val() & !self.filling.val();

        self.pilots.write_clock.next = self.clock.val();
        self.pilots.write_address.next = self.place.q.val();
        self.pilots.write_enable.next = self.filling.val();
        self.pilots.write_data.next = 0.into();
        if (self.is_odd.val() & self.key.next_bit.val())
            | (!self.is_odd.val() & self.flag_bit.val())
        {
            self.pilots.write_data.next = 1.into();
        }
        self.pilots.read_clock.next = self.clock.val();
        self.pilots.read_address.next =
            (bit_cast::<12, 2>(self.tag.val()) << 10) | bit_cast::<12, 10>(self.group.val());
        self.pilot.next = self.pilots.read_data.val().any();

        match self.state.q.val() {
            PilotsState::Clear => self.state.d.next = PilotsState::TagHigh,
            PilotsState::TagHigh => {
                self.key.valid.next = true;
                self.key.data.next = self.place.q.val().get_bit(11);
                self.state.d.next = PilotsState::TagLow;
            }
            PilotsState::TagLow => {
                self.key.valid.next = true;
                self.key.data.next = self.place.q.val().get_bit(10);
                self.state.d.next = PilotsState::Seed;
            }
            PilotsState::Seed => {
                self.place.d.next = self.place.q.val() + 1;
                if self.place.q.val().get_bits::<6>(0).all() {
                    self.place.d.next = self.place.q.val() & self.first_group.val();
                    self.state.d.next = PilotsState::Fill;
                }
            }
            // Fill.
            _ => {
                self.place.d.next = self.place.q.val() + 1;
                if self.place.q.val().get_bits::<10>(0).all() {
                    self.state.d.next = PilotsState::Clear;
                }
            }
        }
        if !self.run.val() {
            self.state.d.next = PilotsState::Clear;
            self.place.d.next = 0.into();
        }
    }
}
