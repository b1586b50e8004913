//! Checks candidates, and lets each message through once.

use super::checksum::Checksum;
use super::timeout::Timeout;
use crate::kit::*;
use meteorgram_model::Config;
use meteorgram_model::parameters::REMEMBERED_MESSAGES;

const _: () = assert!(REMEMBERED_MESSAGES == 3);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ReporterState {
    Idle,
    Flag,
    Take,
    Check,
    StoreLength,
    StoreAddress,
    NextMessage,
    ReadNew,
    ReadOld,
    Compare,
    Fetch,
    Offer,
}

/// Checks a candidate's CS, and offers its message unless it is one of the last three.
///
/// Four slots of 128 bytes hold the candidate and the last three messages. A slot's last two bytes
/// are the length and the address, so that one comparison covers those too. `AGE` bits count the ticks.
#[derive(LogicBlock, Documented, Default)]
pub struct Reporter<const AGE: usize = 25> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Ages the remembered messages.
    pub tick: Signal<In, Bit>,
    /// Opens a candidate. `flag` and `address` must hold until `done`.
    pub start: Signal<In, Bit>,
    pub flag: Signal<In, Bits<32>>,
    pub address: Signal<In, Bits<2>>,
    /// Rises within 33 cycles of `start`, and stays until `finish`.
    pub ready: Signal<Out, Bit>,
    /// The bits of T, INF and CS.
    pub valid: Signal<In, Bit>,
    pub data: Signal<In, Bit>,
    /// With the last bit or after it.
    pub finish: Signal<In, Bit>,
    /// One cycle, when the candidate has failed, is a repeat, or has been taken from `m_axis`.
    pub done: Signal<Out, Bit>,
    pub failed: Signal<Out, Bit>,
    pub repeated: Signal<Out, Bit>,
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    state: DFF<ReporterState>,
    checksum: Checksum,
    silence: Timeout<AGE>,
    slots: Memory<8, 9>,
    /// The candidate's slot. Those before it hold the messages, the newest first.
    slot: DFF<Bits<2>>,
    /// How many messages it remembers, and how many of them the candidate has been compared with.
    remembered: DFF<Bits<2>>,
    compared: DFF<Bits<2>>,
    bit_count: DFF<Bits<5>>,
    octet: DFF<Bits<8>>,
    index: DFF<Bits<7>>,
    length: DFF<Bits<7>>,
    /// One bit for each difference from an inverted preamble, up to five.
    unlike_preamble: DFF<Bits<5>>,
    covers_flag: Value<1>,
    weak_checksum: Value<1>,
    /// CS, and one more.
    after_last: Value<7>,
    preamble_bytes: Value<7, 4>,
    /// The comparison starts here, and wraps round to the first byte.
    length_place: Value<7, 126>,
    flag_bit: Signal<Local, Bits<5>>,
    read_slot: Signal<Local, Bits<2>>,
    shifted: Signal<Local, Bits<8>>,
    next_index: Signal<Local, Bits<7>>,
    body_end: Signal<Local, Bits<7>>,
}

impl<const AGE: usize> Reporter<AGE> {
    pub fn new(config: &Config) -> Self {
        Self {
            checksum: Checksum::new(config.profile()),
            silence: Timeout::new(config.message_life_ticks()),
            covers_flag: Value::new(config.profile().checksum_covers_flag().into()),
            weak_checksum: Value::new(config.profile().checksum_is_weak().into()),
            after_last: Value::new(config.profile().checksum_bytes() + 1),
            ..Self::default()
        }
    }
}

#[documented]
impl<const AGE: usize> Logic for Reporter<AGE> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            state,
            slot,
            remembered,
            compared,
            bit_count,
            octet,
            index,
            length,
            unlike_preamble
        );
        clock!(self, clock, checksum, silence);
        self.next_index.next = self.index.q.val() + 1;
        self.body_end.next = self.length.q.val() - self.after_last.val();
        self.shifted.next = (self.octet.q.val() << 1) + self.data.val();
        // The most significant bit goes first.
        self.flag_bit.next = !self.bit_count.q.val();
        self.ready.next = self.state.q.val() == ReporterState::Take;
        // An inverted signal puts its preamble between F and F*, and that passes the XOR.
        self.failed.next = (self.state.q.val() == ReporterState::Check)
            & (!self.checksum.good.val()
                | (self.weak_checksum.val().any()
                    & (self.index.q.val() == self.preamble_bytes.val())
                    & !self.unlike_preamble.q.val().get_bit(4)));
        self.repeated.next = (self.state.q.val() == ReporterState::Compare)
            & (self.octet.q.val() == self.slots.read_data.val())
            & (self.next_index.val() == self.length.q.val());
        self.m_axis_tdata.next = self.slots.read_data.val();
        self.m_axis_tlast.next = self.index.q.val() == self.body_end.val();
        self.m_axis_tvalid.next = self.state.q.val() == ReporterState::Offer;

        self.checksum.clear.next = self.state.q.val() == ReporterState::Idle;
        self.checksum.valid.next = false;
        self.checksum.data.next = self.data.val();
        self.checksum.sending.next = false;
        self.silence.tick.next = self.tick.val();
        self.silence.restart.next =
            self.reset.val() | (self.state.q.val() == ReporterState::StoreLength);
        if self.silence.expired.val() {
            self.remembered.d.next = 0.into();
        }

        self.read_slot.next = self.slot.q.val();
        if self.state.q.val() == ReporterState::ReadOld {
            self.read_slot.next = self.slot.q.val() - self.compared.q.val();
        }
        self.slots.read_clock.next = self.clock.val();
        self.slots.read_address.next =
            (bit_cast::<9, 2>(self.read_slot.val()) << 7) | bit_cast::<9, 7>(self.index.q.val());
        self.slots.write_clock.next = self.clock.val();
        self.slots.write_address.next =
            (bit_cast::<9, 2>(self.slot.q.val()) << 7) | bit_cast::<9, 7>(self.index.q.val());
        self.slots.write_data.next = self.shifted.val();
        self.slots.write_enable.next = false;

        match self.state.q.val() {
            ReporterState::Idle => {
                if self.start.val() {
                    self.bit_count.d.next = 0.into();
                    self.index.d.next = 0.into();
                    self.unlike_preamble.d.next = 0.into();
                    self.state.d.next = ReporterState::Take;
                    if self.covers_flag.val().any() {
                        self.state.d.next = ReporterState::Flag;
                    }
                }
            }
            ReporterState::Flag => {
                self.checksum.valid.next = true;
                // Without `covers_flag` this state is never reached, and the AND lets synthesis drop `flag`.
                self.checksum.data.next = self.flag.val().get_bit(self.flag_bit.val().index())
                    & self.covers_flag.val().any();
                self.bit_count.d.next = self.bit_count.q.val() + 1;
                if self.bit_count.q.val().all() {
                    self.state.d.next = ReporterState::Take;
                }
            }
            ReporterState::Take => {
                if self.valid.val() {
                    self.checksum.valid.next = true;
                    self.octet.d.next = self.shifted.val();
                    self.bit_count.d.next = self.bit_count.q.val() + 1;
                    if self.data.val() ^ self.bit_count.q.val().get_bit(0) {
                        self.unlike_preamble.d.next = (self.unlike_preamble.q.val() << 1) | 1;
                    }
                    if self.bit_count.q.val().get_bits::<3>(0).all() {
                        self.slots.write_enable.next = true;
                        self.index.d.next = self.next_index.val();
                    }
                }
                if self.finish.val() {
                    self.state.d.next = ReporterState::Check;
                }
            }
            ReporterState::Check => {
                self.length.d.next = self.index.q.val();
                self.index.d.next = self.length_place.val();
                self.compared.d.next = 0.into();
                self.state.d.next = ReporterState::StoreLength;
            }
            ReporterState::StoreLength => {
                self.slots.write_data.next = bit_cast::<8, 7>(self.length.q.val());
                self.slots.write_enable.next = true;
                self.index.d.next = self.next_index.val();
                self.state.d.next = ReporterState::StoreAddress;
            }
            ReporterState::StoreAddress => {
                self.slots.write_data.next = bit_cast::<8, 2>(self.address.val());
                self.slots.write_enable.next = true;
                self.state.d.next = ReporterState::NextMessage;
            }
            ReporterState::NextMessage => {
                self.compared.d.next = self.compared.q.val() + 1;
                self.index.d.next = self.length_place.val();
                self.state.d.next = ReporterState::ReadNew;
                if self.compared.q.val() == self.remembered.q.val() {
                    self.index.d.next = 0.into();
                    self.state.d.next = ReporterState::Fetch;
                }
            }
            ReporterState::ReadNew => self.state.d.next = ReporterState::ReadOld,
            ReporterState::ReadOld => {
                self.octet.d.next = self.slots.read_data.val();
                self.state.d.next = ReporterState::Compare;
            }
            ReporterState::Compare => {
                self.index.d.next = self.next_index.val();
                self.state.d.next = ReporterState::NextMessage;
                if self.octet.q.val() == self.slots.read_data.val() {
                    self.state.d.next = ReporterState::ReadNew;
                }
            }
            ReporterState::Fetch => self.state.d.next = ReporterState::Offer,
            // Offer.
            _ => {
                if self.m_axis_tready.val() {
                    self.index.d.next = self.next_index.val();
                    self.state.d.next = ReporterState::Fetch;
                    if self.m_axis_tlast.val() {
                        self.slot.d.next = self.slot.q.val() + 1;
                        if !self.remembered.q.val().all() {
                            self.remembered.d.next = self.remembered.q.val() + 1;
                        }
                    }
                }
            }
        }

        self.done.next = self.failed.val()
            | self.repeated.val()
            | (self.m_axis_tvalid.val() & self.m_axis_tready.val() & self.m_axis_tlast.val());
        if self.done.val() | self.reset.val() {
            self.state.d.next = ReporterState::Idle;
        }
        if self.reset.val() {
            self.remembered.d.next = 0.into();
        }
    }
}
