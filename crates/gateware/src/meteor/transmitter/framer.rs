//! The transmitter's message memory and framing: requests in, the bits of repeated frames out.

use super::encoder::Encoder;
use super::sealer::Sealer;
use crate::kit::*;
use crate::meteor::common::checksum::Checksum;
use meteorgram_protocol::coded::CHECKSUM_BYTES;
use meteorgram_protocol::serial::wire::ORDER_HEADER_BYTES;
use meteorgram_protocol::{AirMode, BitRate};

/// The flag follows the air time.
const FLAG_START: usize = 3;

const _: () = assert!(ORDER_HEADER_BYTES == FLAG_START + 4);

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
    Coded,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum FramerState {
    Choose,
    Fetch,
    Offer,
}

/// A transmit request is three bytes of air time, four of flag, T and INF. One half of the memory holds the
/// request on the air while the other takes the next.
#[derive(LogicBlock, Documented, Default)]
pub struct Framer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The number of the mode to send in. It may change only while `busy` is low.
    pub mode: Signal<In, Bits<2>>,
    pub request_data: Signal<In, Bits<8>>,
    pub request_last: Signal<In, Bit>,
    pub request_valid: Signal<In, Bit>,
    pub request_ready: Signal<Out, Bit>,
    /// A request is coming in, waits, or is being sent.
    pub busy: Signal<Out, Bit>,
    /// `on_air` and `data` hold until `advance`. Off the air it offers silence.
    pub valid: Signal<Out, Bit>,
    pub on_air: Signal<Out, Bit>,
    pub data: Signal<Out, Bit>,
    pub advance: Signal<In, Bit>,
    state: DFF<FramerState>,
    field: DFF<Field>,
    requests: Memory<8, 9>,
    /// The half of the memory that is on the air.
    half: DFF<Bit>,
    /// The bytes so far of the request that is coming in.
    loading: DFF<Bits<8>>,
    waiting: DFF<Bit>,
    /// The index of the last byte of the waiting request, and of the one on the air.
    waiting_last: DFF<Bits<8>>,
    last: DFF<Bits<8>>,
    index: DFF<Bits<8>>,
    bit_count: DFF<Bits<3>>,
    bytes_left: DFF<Bits<24>>,
    /// One of each for every mode that it can send.
    checksums: Vec<Checksum>,
    modes: Vec<Value<2>>,
    flag_covered: Vec<Value<1>>,
    check_starts: Vec<Value<8>>,
    coded_modes: Vec<Value<1>>,
    /// One more than the index of the longest request's last byte.
    length_limits: Vec<Value<8>>,
    /// One of each if it can send the coded mode.
    sealer: Vec<Sealer>,
    encoder: Vec<Encoder>,
    /// The index of the last byte of the shortest request with a CRC.
    shortest_sealed: Value<8, { ORDER_HEADER_BYTES + 1 + CHECKSUM_BYTES }>,
    flag_start: Value<8, FLAG_START>,
    body_start: Value<8, ORDER_HEADER_BYTES>,
    /// Those of the mode in use.
    is_coded: Signal<Local, Bit>,
    check_bit: Signal<Local, Bit>,
    covers_flag: Signal<Local, Bit>,
    check_start: Signal<Local, Bits<8>>,
    too_long: Signal<Local, Bits<8>>,
    /// The request as it goes into the memory.
    load_data: Signal<Local, Bits<8>>,
    load_last: Signal<Local, Bit>,
    load_valid: Signal<Local, Bit>,
    load_ready: Signal<Local, Bit>,
    long_enough: Signal<Local, Bit>,
    read_index: Signal<Local, Bits<8>>,
    free_half: Signal<Local, Bit>,
    bit_place: Signal<Local, Bits<3>>,
    stored_bit: Signal<Local, Bit>,
    /// The bytes left less one, under a borrow.
    fewer: Signal<Local, Bits<25>>,
    time_is_up: Signal<Local, Bit>,
}

impl Framer {
    /// `modes` must not be empty. The first is sent unless `mode` names another.
    pub fn new(modes: &[AirMode], bit_rate: BitRate) -> Self {
        let mut framer = Self::default();
        for &mode in modes {
            let (profile, is_coded) = mode.parts();
            let mut longest = ORDER_HEADER_BYTES + 1 + mode.max_payload_bytes(bit_rate);
            if is_coded {
                longest += CHECKSUM_BYTES;
                framer.sealer.push(Sealer::default());
                framer.encoder.push(Encoder::new());
            }
            framer.checksums.push(Checksum::new(profile));
            framer.modes.push(Value::new(mode.number().into()));
            framer.flag_covered.push(Value::new(profile.checksum_covers_flag().into()));
            framer.check_starts.push(Value::new(ORDER_HEADER_BYTES - profile.checksum_bytes()));
            framer.coded_modes.push(Value::new(is_coded.into()));
            framer.length_limits.push(Value::new(longest));
        }
        framer
    }
}

#[documented]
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
        self.check_bit.next = self.checksums[0].next_bit.val();
        self.covers_flag.next = self.flag_covered[0].val().any();
        self.check_start.next = self.check_starts[0].val();
        self.too_long.next = self.length_limits[0].val();
        self.is_coded.next = self.coded_modes[0].val().any();
        for i in 1..self.checksums.len() {
            if self.mode.val() == self.modes[i].val() {
                self.check_bit.next = self.checksums[i].next_bit.val();
                self.covers_flag.next = self.flag_covered[i].val().any();
                self.check_start.next = self.check_starts[i].val();
                self.too_long.next = self.length_limits[i].val();
                self.is_coded.next = self.coded_modes[i].val().any();
            }
        }

        // The halves are swapped only while choosing, so no byte lands in the one on the air.
        self.load_ready.next = self.state.q.val() != FramerState::Choose;
        self.request_ready.next = self.load_ready.val();
        self.load_data.next = self.request_data.val();
        self.load_last.next = self.request_last.val();
        self.load_valid.next = self.request_valid.val();
        // The shortest has nine bytes, so its last index is eight.
        self.long_enough.next = (self.loading.q.val() >> 3).any();
        for i in 0..self.sealer.len() {
            self.sealer[i].clock.next = self.clock.val();
            self.sealer[i].reset.next = self.reset.val();
            self.sealer[i].enable.next = self.is_coded.val();
            self.sealer[i].skip.next = self.loading.q.val() < self.flag_start.val();
            self.sealer[i].s_axis_tdata.next = self.request_data.val();
            self.sealer[i].s_axis_tlast.next = self.request_last.val();
            self.sealer[i].s_axis_tvalid.next = self.request_valid.val();
            self.sealer[i].m_axis_tready.next = self.load_ready.val();
            self.request_ready.next = self.sealer[i].s_axis_tready.val();
            self.load_data.next = self.sealer[i].m_axis_tdata.val();
            self.load_last.next = self.sealer[i].m_axis_tlast.val();
            self.load_valid.next = self.sealer[i].m_axis_tvalid.val();
            if self.is_coded.val() {
                self.long_enough.next = self.loading.q.val() >= self.shortest_sealed.val();
            }
        }
        self.on_air.next = self.field.q.val() != Field::Nothing;
        self.busy.next = self.on_air.val() | self.waiting.q.val() | self.loading.q.val().any();
        self.valid.next =
            (self.state.q.val() == FramerState::Offer) & (self.field.q.val() != Field::Airtime);

        self.requests.write_clock.next = self.clock.val();
        self.free_half.next = !self.half.q.val();
        self.requests.write_address.next =
            bit_cast::<9, 8>(self.loading.q.val()).replace_bit(8, self.free_half.val());
        self.requests.write_data.next = self.load_data.val();
        self.requests.write_enable.next = self.load_valid.val() & self.load_ready.val();
        if self.load_valid.val() & self.load_ready.val() {
            self.waiting.d.next = false;
            self.waiting_last.d.next = self.loading.q.val();
            if self.load_last.val() {
                self.loading.d.next = 0.into();
                self.waiting.d.next =
                    self.long_enough.val() & (self.loading.q.val() != self.too_long.val());
            } else if self.loading.q.val() != self.too_long.val() {
                self.loading.d.next = self.loading.q.val() + 1;
            }
        }

        // The most significant bit goes first.
        self.bit_place.next = !self.bit_count.q.val();
        self.stored_bit.next = self.requests.read_data.val().get_bit(self.bit_place.val().index());
        match self.field.q.val() {
            Field::Preamble => self.data.next = self.bit_place.val().get_bit(0),
            Field::Check => self.data.next = self.check_bit.val(),
            Field::EndFlag => self.data.next = !self.stored_bit.val(),
            // Flag and Body.
            _ => self.data.next = self.stored_bit.val(),
        }
        self.read_index.next = self.index.q.val();
        for i in 0..self.encoder.len() {
            self.encoder[i].clock.next = self.clock.val();
            self.encoder[i].run.next = self.field.q.val() == Field::Coded;
            self.encoder[i].last.next = self.last.q.val();
            self.encoder[i].stored.next = self.requests.read_data.val();
            self.encoder[i].advance.next = self.advance.val();
            if self.is_coded.val() {
                self.data.next = self.encoder[i].data.val();
            }
            if self.field.q.val() == Field::Coded {
                self.read_index.next = self.encoder[i].index.val();
                self.valid.next = self.valid.val() & self.encoder[i].valid.val();
            }
        }
        self.requests.read_clock.next = self.clock.val();
        self.requests.read_address.next =
            bit_cast::<9, 8>(self.read_index.val()).replace_bit(8, self.half.q.val());
        for i in 0..self.checksums.len() {
            self.checksums[i].clock.next = self.clock.val();
            self.checksums[i].clear.next = (self.field.q.val() == Field::Preamble)
                | ((self.field.q.val() == Field::Flag) & !self.covers_flag.val());
            self.checksums[i].valid.next = self.advance.val();
            self.checksums[i].data.next = self.stored_bit.val();
            self.checksums[i].sending.next = self.field.q.val() == Field::Check;
        }

        self.fewer.next = bit_cast::<25, 24>(self.bytes_left.q.val()) - 1;
        self.time_is_up.next = self.fewer.val().get_bit(24);
        match self.state.q.val() {
            FramerState::Choose => {
                self.state.d.next = FramerState::Fetch;
                self.bytes_left.d.next = self.fewer.val().get_bits::<24>(0);
                if self.waiting.q.val()
                    & (!self.on_air.val()
                        | self.time_is_up.val()
                        | self.is_coded.val()
                        | ((self.field.q.val() == Field::Preamble)
                            & (self.index.q.val() == self.flag_start.val())))
                {
                    self.waiting.d.next = false;
                    self.half.d.next = !self.half.q.val();
                    self.last.d.next = self.waiting_last.q.val();
                    self.index.d.next = 0.into();
                    self.field.d.next = Field::Airtime;
                } else if self.time_is_up.val() {
                    self.field.d.next = Field::Nothing;
                }
            }
            FramerState::Fetch => self.state.d.next = FramerState::Offer,
            // Offer.
            _ => {
                if self.field.q.val() == Field::Airtime {
                    self.bytes_left.d.next = (self.bytes_left.q.val() << 8)
                        | bit_cast::<24, 8>(self.requests.read_data.val());
                    self.index.d.next = self.index.q.val() + 1;
                    self.state.d.next = FramerState::Fetch;
                    // Index 2, the last byte of the air time.
                    if self.index.q.val().get_bit(1) {
                        self.field.d.next = Field::Preamble;
                        if self.is_coded.val() {
                            self.field.d.next = Field::Coded;
                        }
                        self.state.d.next = FramerState::Choose;
                    }
                } else if self.advance.val() & !self.on_air.val() {
                    self.state.d.next = FramerState::Choose;
                } else if self.advance.val() {
                    self.bit_count.d.next = self.bit_count.q.val() + 1;
                    if self.bit_count.q.val().all() & self.is_coded.val() {
                        self.state.d.next = FramerState::Choose;
                    } else if self.bit_count.q.val().all() {
                        self.index.d.next = self.index.q.val() + 1;
                        self.state.d.next = FramerState::Choose;
                        // Every field of four bytes counts them on the flag's indices, 3 to 6.
                        if self.field.q.val() == Field::Body {
                            if self.index.q.val() == self.last.q.val() {
                                self.field.d.next = Field::Check;
                                self.index.d.next = self.check_start.val();
                            }
                        } else if self.index.q.val().get_bits::<2>(1).all() {
                            // Index 6, the last byte of the field.
                            self.index.d.next = self.flag_start.val();
                            match self.field.q.val() {
                                Field::Preamble => self.field.d.next = Field::Flag,
                                Field::Flag => {
                                    self.field.d.next = Field::Body;
                                    self.index.d.next = self.body_start.val();
                                }
                                Field::Check => self.field.d.next = Field::EndFlag,
                                // EndFlag.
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
