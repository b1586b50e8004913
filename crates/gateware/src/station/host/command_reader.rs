//! Collects frames from the host, and passes on those whose checksum holds.

use super::uart::UartReceiver;
use crate::kit::*;
use crate::meteor::common::checksum::Checksum;
use meteorgram_protocol::Profile;
use meteorgram_protocol::serial::wire::{DELIMITER, ESCAPE, ESCAPE_FLIP};

/// The bytes in each half of the memory.
const HALF_BYTES: usize = 256;
const CHECKSUM_BYTES: usize = Profile::Standard.checksum_bytes();

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum ReaderState {
    Start,
    Collect,
    Check,
    Fetch,
    Offer,
}

/// Collects frames from the host, and passes on those whose checksum holds.
///
/// The memory's lower half takes frames. The upper holds the command that follows every reset.
#[derive(LogicBlock, Documented, Default)]
pub struct CommandReader {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub pin: Signal<In, Bit>,
    /// One cycle for each damaged frame.
    pub damaged: Signal<Out, Bit>,
    /// The content of a sound frame. It must be taken within a byte's time on the line.
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
    pub data: Signal<Out, Bits<8>>,
    pub index: Signal<Out, Bits<8>>,
    pub last_index: Signal<Out, Bits<8>>,
    state: DFF<ReaderState>,
    uart: UartReceiver,
    checksum: Checksum,
    frames: Memory<8, 9>,
    built_in: DFF<Bit>,
    escaped: DFF<Bit>,
    count: DFF<Bits<8>>,
    cursor: DFF<Bits<8>>,
    bit_place: DFF<Bits<3>>,
    /// The built-in command's length, as if it had a checksum.
    built_in_count: Value<8>,
    /// The checksum, and one more.
    after_last: Value<8, { CHECKSUM_BYTES + 1 }>,
    top_bit: Value<3, 7>,
    delimiter: Value<8, { DELIMITER as usize }>,
    escape: Value<8, { ESCAPE as usize }>,
    escape_flip: Value<8, { ESCAPE_FLIP as usize }>,
    octet: Signal<Local, Bits<8>>,
    closing: Signal<Local, Bit>,
    sound: Signal<Local, Bit>,
}

impl CommandReader {
    pub fn new(cycles_per_bit: u32, after_reset: &[u8]) -> Self {
        let contents = |address: usize| {
            address
                .checked_sub(HALF_BYTES)
                .and_then(|at| after_reset.get(at))
                .map_or(0, |&byte| byte.into())
        };
        Self {
            uart: UartReceiver::new(cycles_per_bit),
            checksum: Checksum::new(Profile::Standard),
            frames: Memory::new(contents),
            built_in_count: Value::new(after_reset.len() + CHECKSUM_BYTES),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for CommandReader {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, built_in, escaped, count, cursor, bit_place);
        clock!(self, clock, uart, checksum);
        self.uart.pin.next = self.pin.val();
        self.octet.next = self.uart.data.val();
        if self.escaped.q.val() {
            self.octet.next = self.octet.val() ^ self.escape_flip.val();
        }
        self.closing.next = (self.state.q.val() == ReaderState::Collect)
            & self.uart.valid.val()
            & (self.uart.data.val() == self.delimiter.val());
        // Six bytes or more hold a kind, a tag and a checksum. The count sticks at 255, too many.
        self.sound.next = self.checksum.good.val()
            & ((self.count.q.val() >> 3).any() | self.count.q.val().get_bits::<2>(1).all())
            & !self.count.q.val().all();
        self.damaged.next = self.closing.val() & self.count.q.val().any() & !self.sound.val();
        self.valid.next = self.state.q.val() == ReaderState::Offer;
        self.data.next = self.frames.read_data.val();
        self.index.next = self.cursor.q.val();
        self.last_index.next = self.count.q.val() - self.after_last.val();

        self.checksum.clear.next = self.closing.val() | self.valid.val();
        self.checksum.valid.next = self.state.q.val() == ReaderState::Check;
        self.checksum.data.next = self.octet.val().get_bit(self.bit_place.q.val().index());
        self.checksum.sending.next = false;
        self.frames.write_clock.next = self.clock.val();
        self.frames.write_address.next = bit_cast::<9, 8>(self.count.q.val());
        self.frames.write_data.next = self.octet.val();
        self.frames.write_enable.next = self.state.q.val() == ReaderState::Check;
        self.frames.read_clock.next = self.clock.val();
        self.frames.read_address.next =
            bit_cast::<9, 8>(self.cursor.q.val()).replace_bit(8, self.built_in.q.val());

        match self.state.q.val() {
            ReaderState::Start => {
                self.built_in.d.next = true;
                self.count.d.next = self.built_in_count.val();
                self.cursor.d.next = 0.into();
                self.escaped.d.next = false;
                self.state.d.next = ReaderState::Fetch;
            }
            ReaderState::Collect => {
                self.built_in.d.next = false;
                self.cursor.d.next = 0.into();
                self.bit_place.d.next = self.top_bit.val();
                if self.closing.val() {
                    self.escaped.d.next = false;
                    if self.sound.val() {
                        self.state.d.next = ReaderState::Fetch;
                    } else {
                        self.count.d.next = 0.into();
                    }
                } else if self.uart.valid.val() {
                    if self.uart.data.val() == self.escape.val() {
                        self.escaped.d.next = true;
                    } else {
                        self.state.d.next = ReaderState::Check;
                    }
                }
            }
            ReaderState::Check => {
                self.bit_place.d.next = self.bit_place.q.val() - 1;
                if !self.bit_place.q.val().any() {
                    self.escaped.d.next = false;
                    if !self.count.q.val().all() {
                        self.count.d.next = self.count.q.val() + 1;
                    }
                    self.state.d.next = ReaderState::Collect;
                }
            }
            ReaderState::Fetch => self.state.d.next = ReaderState::Offer,
            // Offer.
            _ => {
                if self.ready.val() {
                    self.cursor.d.next = self.cursor.q.val() + 1;
                    self.state.d.next = ReaderState::Fetch;
                    if self.cursor.q.val() == self.last_index.val() {
                        self.count.d.next = 0.into();
                        self.state.d.next = ReaderState::Collect;
                    }
                }
            }
        }
        if self.reset.val() {
            self.state.d.next = ReaderState::Start;
        }
    }
}
