//! Sends reports: the status, the oldest message if there is one, and a checksum.

use super::uart::UartTransmitter;
use crate::kit::*;
use crate::meteor::common::checksum::Checksum;
use meteorgram_protocol::Profile;
use meteorgram_protocol::serial::wire::{DELIMITER, ESCAPE, ESCAPE_FLIP};

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Part {
    Opening,
    Status,
    Message,
    Check,
    Closing,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum WriterState {
    Idle,
    Load,
    Shift,
    Escape,
    Send,
    Next,
}

/// Sends reports: the status, the oldest message if there is one, and a checksum.
///
/// A report that is asked for while another is on the line follows it.
#[derive(LogicBlock, Documented, Default)]
pub struct ReportWriter {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub pin: Signal<Out, Bit>,
    pub wanted: Signal<In, Bit>,
    /// One cycle, before the first byte.
    pub begins: Signal<Out, Bit>,
    /// `status` must give this byte of 32, in the same cycle.
    pub status_index: Signal<Out, Bits<5>>,
    pub status: Signal<In, Bits<8>>,
    /// One cycle, as `status` is read.
    pub reading: Signal<Out, Bit>,
    /// Frees the message that was sent last, as soon as the line is idle.
    pub acknowledge: Signal<In, Bit>,
    /// The queue's ports.
    pub waiting: Signal<In, Bit>,
    pub rewind: Signal<Out, Bit>,
    pub step: Signal<Out, Bit>,
    pub free: Signal<Out, Bit>,
    pub message_data: Signal<In, Bits<8>>,
    pub message_last: Signal<In, Bit>,
    state: DFF<WriterState>,
    part: DFF<Part>,
    uart: UartTransmitter,
    checksum: Checksum,
    due: DFF<Bit>,
    with_message: DFF<Bit>,
    acknowledged: DFF<Bit>,
    /// The byte's index over the number of its bits that are in the checksum.
    count: DFF<Bits<8>>,
    octet: DFF<Bits<8>>,
    delimiter: Value<8, { DELIMITER as usize }>,
    escape: Value<8, { ESCAPE as usize }>,
    escape_flip: Value<8, { ESCAPE_FLIP as usize }>,
    delimiting: Signal<Local, Bit>,
    reserved: Signal<Local, Bit>,
    incoming: Signal<Local, Bit>,
}

impl ReportWriter {
    pub fn new(cycles_per_bit: u32) -> Self {
        Self {
            uart: UartTransmitter::new(cycles_per_bit),
            checksum: Checksum::new(Profile::Standard),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for ReportWriter {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, part, due, with_message, acknowledged, count, octet);
        clock!(self, clock, uart, checksum);
        self.pin.next = self.uart.pin.val();
        self.status_index.next = self.count.q.val().get_bits::<5>(3);
        self.reading.next = self.state.q.val() == WriterState::Load;
        self.free.next = (self.state.q.val() == WriterState::Idle)
            & self.acknowledged.q.val()
            & self.with_message.q.val();
        self.begins.next =
            (self.state.q.val() == WriterState::Idle) & self.due.q.val() & !self.free.val();
        self.rewind.next = self.part.q.val() == Part::Status;
        self.step.next = (self.part.q.val() == Part::Message)
            & self.uart.done.val()
            & (self.state.q.val() == WriterState::Send);

        self.delimiting.next =
            (self.part.q.val() == Part::Opening) | (self.part.q.val() == Part::Closing);
        self.reserved.next = (self.octet.q.val() == self.delimiter.val())
            | (self.octet.q.val() == self.escape.val());
        self.uart.valid.next = (self.state.q.val() == WriterState::Send)
            | ((self.state.q.val() == WriterState::Escape) & self.reserved.val());
        if self.delimiting.val() {
            self.uart.data.next = self.delimiter.val();
        } else if self.state.q.val() == WriterState::Escape {
            self.uart.data.next = self.escape.val();
        } else {
            self.uart.data.next = self.octet.q.val();
        }

        // A byte is rotated once round, either past the checksum or out of it.
        self.checksum.clear.next = self.delimiting.val();
        self.checksum.valid.next = self.state.q.val() == WriterState::Shift;
        self.checksum.data.next = self.octet.q.val().get_bit(7);
        self.checksum.sending.next = self.part.q.val() == Part::Check;
        self.incoming.next = self.octet.q.val().get_bit(7);
        if self.part.q.val() == Part::Check {
            self.incoming.next = self.checksum.next_bit.val();
        }

        match self.state.q.val() {
            WriterState::Idle => {
                self.part.d.next = Part::Opening;
                self.count.d.next = 0.into();
                self.acknowledged.d.next = false;
                if self.free.val() {
                    self.with_message.d.next = false;
                    self.due.d.next = true;
                } else if self.begins.val() {
                    self.due.d.next = false;
                    self.with_message.d.next = self.waiting.val();
                    self.state.d.next = WriterState::Send;
                }
            }
            WriterState::Load => {
                self.octet.d.next = self.status.val();
                if self.part.q.val() == Part::Message {
                    self.octet.d.next = self.message_data.val();
                }
                self.state.d.next = WriterState::Shift;
                if self.delimiting.val() {
                    self.state.d.next = WriterState::Send;
                }
            }
            WriterState::Shift => {
                self.octet.d.next = (self.octet.q.val() << 1) + self.incoming.val();
                self.count.d.next = self.count.q.val() + 1;
                if self.count.q.val().get_bits::<3>(0).all() {
                    self.state.d.next = WriterState::Escape;
                }
            }
            WriterState::Escape => {
                if !self.reserved.val() {
                    self.state.d.next = WriterState::Send;
                } else if self.uart.done.val() {
                    self.octet.d.next = self.octet.q.val() ^ self.escape_flip.val();
                    self.state.d.next = WriterState::Send;
                }
            }
            WriterState::Send => {
                if self.uart.done.val() {
                    self.state.d.next = WriterState::Next;
                    match self.part.q.val() {
                        Part::Opening => self.part.d.next = Part::Status,
                        Part::Status => {
                            // The index has wrapped round after 32 bytes.
                            if !self.status_index.val().any() {
                                self.part.d.next = Part::Check;
                                if self.with_message.q.val() {
                                    self.part.d.next = Part::Message;
                                }
                            }
                        }
                        Part::Message => {
                            self.count.d.next = 0.into();
                            if self.message_last.val() {
                                self.part.d.next = Part::Check;
                            }
                        }
                        Part::Check => {
                            // Four bytes.
                            if self.status_index.val().get_bit(2) {
                                self.part.d.next = Part::Closing;
                            }
                        }
                        // Closing.
                        _ => self.state.d.next = WriterState::Idle,
                    }
                }
            }
            // Next.
            _ => self.state.d.next = WriterState::Load,
        }
        if self.wanted.val() {
            self.due.d.next = true;
        }
        if self.acknowledge.val() & self.with_message.q.val() & !self.free.val() {
            self.acknowledged.d.next = true;
        }
        if self.reset.val() {
            self.state.d.next = WriterState::Idle;
            self.with_message.d.next = false;
        }
    }
}
