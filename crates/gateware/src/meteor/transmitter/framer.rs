//! The transmitter's message memory and framing: orders in, the bits of repeated frames out.

use crate::kit::*;
use crate::meteor::common::checksum::Checksum;
use meteorgram_protocol::serial::wire::ORDER_HEADER_BYTES;
use meteorgram_protocol::{BitRate, Profile};

const _: () = assert!(ORDER_HEADER_BYTES == 7);

/// What the byte at `index` is read for.
#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Field {
    Nothing,
    Airtime,
    Preamble,
    Flag,
    Body,
    Check,
    EndFlag,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum FramerState {
    Choose,
    Fetch,
    Offer,
}

/// An order is three bytes of air time, four of flag, T and INF. One half of the memory holds the
/// order on the air while the other takes the next.
#[derive(LogicBlock, Default)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub order_data: Signal<In, Bits<8>>,
    pub order_last: Signal<In, Bit>,
    pub order_valid: Signal<In, Bit>,
    pub order_ready: Signal<Out, Bit>,
    /// An order is coming in, waits, or is being sent.
    pub busy: Signal<Out, Bit>,
    /// `on_air` and `data` hold until `advance`. Off the air it offers silence.
    pub valid: Signal<Out, Bit>,
    pub on_air: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    pub advance: Signal<In, Bit>,
    state: DFF<FramerState>,
    field: DFF<Field>,
    orders: Memory<8, 9>,
    half: DFF<Bit>,
    loading: DFF<Bits<8>>,
    waiting: DFF<Bit>,
    waiting_last: DFF<Bits<8>>,
    last: DFF<Bits<8>>,
    index: DFF<Bits<8>>,
    bit_count: DFF<Bits<3>>,
    bytes_left: DFF<Bits<24>>,
    checksum: Checksum,
    is_crc: Value<1>,
    /// One more than the index of the longest order's last byte.
    too_long: Value<8>,
    bit_place: Signal<Local, Bits<3>>,
    stored_bit: Signal<Local, Bit>,
    fewer: Signal<Local, Bits<25>>,
}

impl Framer {
    pub fn new(profile: Profile, bit_rate: BitRate) -> Self {
        Self {
            checksum: Checksum::new(profile),
            is_crc: Value::new(usize::from(profile == Profile::Standard)),
            too_long: Value::new(ORDER_HEADER_BYTES + 1 + profile.max_payload_bytes(bit_rate)),
            ..Self::default()
        }
    }
}

impl Logic for Framer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            field,
            half,
            loading,
            waiting,
            waiting_last,
            last,
            index,
            bit_count,
            bytes_left
        );
        clock!(self, clock, checksum);
        // The halves are swapped only while choosing, so no byte lands in the one on the air.
        self.order_ready.next = self.state.q.val() != FramerState::Choose;
        self.on_air.next = self.field.q.val() != Field::Nothing;
        self.busy.next = self.on_air.val() | self.waiting.q.val() | self.loading.q.val().any();
        self.valid.next =
            (self.state.q.val() == FramerState::Offer) & (self.field.q.val() != Field::Airtime);

        self.orders.write_clock.next = self.clock.val();
        self.orders.write_address.next =
            bit_cast::<9, 8>(self.loading.q.val()).replace_bit(8, self.half.q.val()) ^ 256;
        self.orders.write_data.next = self.order_data.val();
        self.orders.write_enable.next = self.order_valid.val() & self.order_ready.val();
        if self.order_valid.val() & self.order_ready.val() {
            self.waiting.d.next = false;
            self.waiting_last.d.next = self.loading.q.val();
            if self.order_last.val() {
                self.loading.d.next = 0.into();
                self.waiting.d.next = (self.loading.q.val() >> 3).any()
                    & (self.loading.q.val() != self.too_long.val());
            } else if self.loading.q.val() != self.too_long.val() {
                self.loading.d.next = self.loading.q.val() + 1;
            }
        }

        self.orders.read_clock.next = self.clock.val();
        self.orders.read_address.next =
            bit_cast::<9, 8>(self.index.q.val()).replace_bit(8, self.half.q.val());
        self.bit_place.next = !self.bit_count.q.val();
        self.stored_bit.next = self.orders.read_data.val().get_bit(self.bit_place.val().index());
        match self.field.q.val() {
            Field::Preamble => self.data.next = self.bit_place.val().get_bit(0),
            Field::Check => self.data.next = self.checksum.next_bit.val(),
            Field::EndFlag => self.data.next = !self.stored_bit.val(),
            _ => self.data.next = self.stored_bit.val(),
        }
        self.checksum.clear.next = (self.field.q.val() == Field::Preamble)
            | ((self.field.q.val() == Field::Flag) & !self.is_crc.val().any());
        self.checksum.valid.next = self.advance.val();
        self.checksum.data.next = self.stored_bit.val();
        self.checksum.sending.next = self.field.q.val() == Field::Check;

        self.fewer.next = bit_cast::<25, 24>(self.bytes_left.q.val()) - 1;
        match self.state.q.val() {
            FramerState::Choose => {
                self.state.d.next = FramerState::Fetch;
                self.bytes_left.d.next = self.fewer.val().get_bits::<24>(0);
                if self.waiting.q.val()
                    & (!self.on_air.val()
                        | self.fewer.val().get_bit(24)
                        | ((self.field.q.val() == Field::Preamble) & (self.index.q.val() == 3)))
                {
                    self.waiting.d.next = false;
                    self.half.d.next = !self.half.q.val();
                    self.last.d.next = self.waiting_last.q.val();
                    self.index.d.next = 0.into();
                    self.field.d.next = Field::Airtime;
                } else if self.fewer.val().get_bit(24) {
                    self.field.d.next = Field::Nothing;
                }
            }
            FramerState::Fetch => self.state.d.next = FramerState::Offer,
            _ => {
                if self.field.q.val() == Field::Airtime {
                    self.bytes_left.d.next = (self.bytes_left.q.val() << 8)
                        | bit_cast::<24, 8>(self.orders.read_data.val());
                    self.index.d.next = self.index.q.val() + 1;
                    self.state.d.next = FramerState::Fetch;
                    if self.index.q.val().get_bit(1) {
                        self.field.d.next = Field::Preamble;
                        self.state.d.next = FramerState::Choose;
                    }
                } else if self.advance.val() & !self.on_air.val() {
                    self.state.d.next = FramerState::Choose;
                } else if self.advance.val() {
                    self.bit_count.d.next = self.bit_count.q.val() + 1;
                    if self.bit_count.q.val().all() {
                        self.index.d.next = self.index.q.val() + 1;
                        self.state.d.next = FramerState::Choose;
                        // Every field of four bytes counts them on the flag's indices, 3 to 6.
                        if self.field.q.val() == Field::Body {
                            if self.index.q.val() == self.last.q.val() {
                                self.field.d.next = Field::Check;
                                self.index.d.next = 6.into();
                                if self.is_crc.val().any() {
                                    self.index.d.next = 3.into();
                                }
                            }
                        } else if self.index.q.val().get_bits::<2>(1).all() {
                            self.index.d.next = 3.into();
                            match self.field.q.val() {
                                Field::Preamble => self.field.d.next = Field::Flag,
                                Field::Flag => {
                                    self.field.d.next = Field::Body;
                                    self.index.d.next = 7.into();
                                }
                                Field::Check => self.field.d.next = Field::EndFlag,
                                _ => self.field.d.next = Field::Preamble,
                            }
                        }
                    }
                }
            }
        }

        if self.reset.val() {
            self.state.d.next = FramerState::Choose;
            self.field.d.next = Field::Nothing;
            self.loading.d.next = 0.into();
            self.waiting.d.next = false;
            self.bit_count.d.next = 0.into();
        }
    }
}
