//! The bits of the coded signal, from a request in the framer's memory.

use crate::kit::*;
use crate::meteor::common::checksum::Checksum;
use meteorgram_protocol::Profile;
use meteorgram_protocol::coded::{CLASSES, CODE_MEMORY, GENERATORS, WHITENING_SEED};
use meteorgram_protocol::serial::wire::ORDER_HEADER_BYTES;

const _: () = assert!(CODE_MEMORY == 6 && ORDER_HEADER_BYTES == 7);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum EncoderState {
    Begin,
    Tag,
    Seed,
    Pilot,
    Taps,
    Offer,
}

/// Gives the bits of the coded signal while `run`, from a request that ends with its CRC.
///
/// For each coded symbol it reads the seven bits that the encoder would hold at that symbol's step.
/// A bit is ready within 16 cycles of `advance`, within 45 at a period's end, and within 60 of `run`.
#[derive(LogicBlock, Documented, Default)]
pub struct Encoder {
    pub clock: Signal<In, Clock>,
    pub run: Signal<In, Bit>,
    /// The index of the request's last byte.
    pub last: Signal<In, Bits<8>>,
    /// `stored` must follow `index` by one cycle.
    pub index: Signal<Out, Bits<8>>,
    pub stored: Signal<In, Bits<8>>,
    /// `data` holds until `advance`.
    pub valid: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    pub advance: Signal<In, Bit>,
    state: DFF<EncoderState>,
    /// The byte at `index` has come.
    fetched: DFF<Bit>,
    /// The class is found while the key is seeded, and each takes two cycles to look up.
    class_number: DFF<Bits<4>>,
    looked_up: DFF<Bit>,
    /// The stride over the steps.
    classes: Table<20, 4>,
    /// While seeding, each pair of groups counts a bit of the flag.
    group: DFF<Bits<10>>,
    /// The coded symbols of this group that have been made.
    generator: DFF<Bits<2>>,
    step: DFF<Bits<10>>,
    /// Counts down from 7, for the encoder's newest bit, to 1. It also counts the two bits of the tag.
    tap: DFF<Bits<3>>,
    key: Checksum,
    whitening: DFF<Bits<11>>,
    symbol: DFF<Bit>,
    /// The symbol before it, once there is one.
    earlier: DFF<Bit>,
    primed: DFF<Bit>,
    /// The symbol in hand ends a group.
    ends_group: DFF<Bit>,
    /// A byte for each generator, with the tap of the newest bit on top.
    generators: Value<32>,
    whitening_seed: Value<11, { WHITENING_SEED as usize }>,
    newest_tap: Value<3, 7>,
    flag_start: Value<8, { ORDER_HEADER_BYTES - size_of::<u32>() }>,
    body_start: Value<8, ORDER_HEADER_BYTES>,
    /// The byte before the body, whose last bit is read as the leading one.
    one_index: Value<9, { ORDER_HEADER_BYTES - 1 }>,
    steps: Signal<Local, Bits<10>>,
    /// The byte that ends with the first step, which is negative where there is much padding.
    origin: Signal<Local, Bits<9>>,
    /// The place of a tap's bit among the request's bits, signed, and its byte.
    place: Signal<Local, Bits<12>>,
    place_index: Signal<Local, Bits<9>>,
    after_one: Signal<Local, Bits<9>>,
    bit_place: Signal<Local, Bits<3>>,
    stored_bit: Signal<Local, Bit>,
    tapped_bit: Signal<Local, Bit>,
    generator_place: Signal<Local, Bits<5>>,
    white: Signal<Local, Bit>,
    strode: Signal<Local, Bits<11>>,
    wrapped: Signal<Local, Bits<12>>,
}

impl Encoder {
    pub fn new() -> Self {
        let entry = |number: usize| (CLASSES[number].stride << 10 | CLASSES[number].steps()) as u64;
        Self {
            classes: Table::new(entry),
            key: Checksum::new(Profile::Standard),
            generators: Value::new(u32::from_le_bytes(GENERATORS.map(|taps| taps << 1)) as usize),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Encoder {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            fetched,
            class_number,
            looked_up,
            group,
            generator,
            step,
            tap,
            whitening,
            symbol,
            earlier,
            primed,
            ends_group
        );
        clock!(self, clock, key);
        self.valid.next = (self.state.q.val() == EncoderState::Offer) & self.primed.q.val();
        self.data.next = self.symbol.q.val() == self.earlier.q.val();
        self.classes.clock.next = self.clock.val();
        self.classes.address.next = self.class_number.q.val();
        self.steps.next = self.classes.data.val().get_bits::<10>(0);
        self.strode.next = bit_cast::<11, 10>(self.step.q.val())
            + bit_cast::<11, 10>(self.classes.data.val().get_bits::<10>(10));
        self.wrapped.next =
            bit_cast::<12, 11>(self.strode.val()) - bit_cast::<12, 10>(self.steps.val());

        // The steps are seven more than whole bytes: the leading one and the tail.
        self.origin.next =
            bit_cast::<9, 8>(self.last.val()) - bit_cast::<9, 7>(self.steps.val().get_bits::<7>(3));
        self.place.next = ((bit_cast::<12, 9>(self.origin.val()) << 3)
            | bit_cast::<12, 3>(self.tap.q.val()))
            + bit_cast::<12, 10>(self.step.q.val());
        self.place_index.next = self.place.val().get_bits::<9>(3);
        // The most significant bit goes first.
        if self.state.q.val() == EncoderState::Taps {
            self.index.next = self.place_index.val().get_bits::<8>(0);
            self.bit_place.next = !self.place.val().get_bits::<3>(0);
        } else if self.state.q.val() == EncoderState::Tag {
            self.index.next = self.body_start.val();
            self.bit_place.next = bit_cast::<3, 1>(self.tap.q.val().get_bits::<1>(0));
        } else {
            self.index.next =
                self.flag_start.val() + bit_cast::<8, 2>(self.group.q.val().get_bits::<2>(4));
            self.bit_place.next = !self.group.q.val().get_bits::<3>(1);
        }
        self.stored_bit.next = self.stored.val().get_bit(self.bit_place.val().index());
        self.after_one.next = self.one_index.val() - self.place_index.val();
        if self.after_one.val().get_bit(8) {
            self.tapped_bit.next = self.stored_bit.val()
                & (self.place_index.val().get_bits::<8>(0) <= self.last.val());
        } else {
            self.tapped_bit.next =
                (self.place_index.val() == self.one_index.val()) & !self.bit_place.val().any();
        }
        self.generator_place.next =
            (bit_cast::<5, 2>(self.generator.q.val()) << 3) | bit_cast::<5, 3>(self.tap.q.val());
        self.white.next = self.whitening.q.val().get_bit(10) ^ self.whitening.q.val().get_bit(8);
        self.key.clear.next = self.state.q.val() == EncoderState::Begin;
        self.key.valid.next = false;
        self.key.data.next = self.stored_bit.val() & (self.state.q.val() != EncoderState::Pilot);
        self.key.sending.next = false;

        // With no step yet, the taps must not lie after the leading one.
        self.looked_up.d.next = !self.looked_up.q.val();
        if self.looked_up.q.val()
            & self.after_one.val().get_bit(8)
            & ((self.state.q.val() == EncoderState::Tag)
                | (self.state.q.val() == EncoderState::Seed))
        {
            self.class_number.d.next = self.class_number.q.val() + 1;
        }

        self.fetched.d.next = !self.fetched.q.val();
        match self.state.q.val() {
            EncoderState::Begin => {
                self.step.d.next = 0.into();
                self.tap.d.next = self.newest_tap.val();
                self.whitening.d.next = self.whitening_seed.val();
                self.fetched.d.next = false;
                self.state.d.next = EncoderState::Tag;
            }
            EncoderState::Tag => {
                if self.fetched.q.val() {
                    self.key.valid.next = true;
                    self.tap.d.next = self.tap.q.val() - 1;
                    if !self.tap.q.val().get_bit(0) {
                        self.state.d.next = EncoderState::Seed;
                    }
                }
            }
            EncoderState::Seed => {
                if self.fetched.q.val() {
                    self.key.valid.next = true;
                    self.fetched.d.next = self.bit_place.val().any();
                    self.group.d.next = self.group.q.val() + 2;
                    if self.group.q.val().get_bits::<5>(1).all() {
                        self.group.d.next = 0.into();
                        self.state.d.next = EncoderState::Pilot;
                    }
                }
            }
            EncoderState::Pilot => {
                if self.fetched.q.val() {
                    self.symbol.d.next = self.stored_bit.val();
                    if self.group.q.val().get_bit(0) {
                        self.symbol.d.next = self.key.next_bit.val();
                        self.key.valid.next = true;
                    }
                    self.ends_group.d.next = false;
                    self.state.d.next = EncoderState::Offer;
                }
            }
            EncoderState::Taps => {
                if self.fetched.q.val() {
                    self.symbol.d.next = self.symbol.q.val()
                        ^ (self.tapped_bit.val()
                            & self.generators.val().get_bit(self.generator_place.val().index()));
                    self.tap.d.next = self.tap.q.val() - 1;
                    if self.tap.q.val() == 1 {
                        self.step.d.next = self.wrapped.val().get_bits::<10>(0);
                        if self.wrapped.val().get_bit(11) {
                            self.step.d.next = self.strode.val().get_bits::<10>(0);
                        }
                        self.whitening.d.next = (self.whitening.q.val() << 1) + self.white.val();
                        self.generator.d.next = self.generator.q.val() + 1;
                        self.ends_group.d.next = self.generator.q.val().all();
                        self.state.d.next = EncoderState::Offer;
                    }
                }
            }
            // Offer.
            _ => {
                self.fetched.d.next = false;
                self.tap.d.next = self.newest_tap.val();
                if self.advance.val() | !self.primed.q.val() {
                    self.primed.d.next = true;
                    self.earlier.d.next = self.symbol.q.val();
                    self.symbol.d.next = self.white.val();
                    self.state.d.next = EncoderState::Taps;
                    if self.ends_group.q.val() {
                        self.group.d.next = self.group.q.val() + 1;
                        self.state.d.next = EncoderState::Pilot;
                        if self.group.q.val().all() {
                            self.state.d.next = EncoderState::Begin;
                        }
                    }
                }
            }
        }
        if !self.run.val() {
            self.state.d.next = EncoderState::Begin;
            self.fetched.d.next = false;
            self.class_number.d.next = 0.into();
            self.group.d.next = 0.into();
            self.generator.d.next = 0.into();
            self.primed.d.next = false;
        }
    }
}
