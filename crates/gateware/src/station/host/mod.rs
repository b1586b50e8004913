//! Everything between the serial port and the modem.

mod choices;
mod command_reader;
mod control;
mod message_queue;
mod registers;
mod report_writer;
mod status;
mod uart;

use super::config::{Plan, mode_number};
use crate::kit::*;
use crate::standalone::{Attendant, program};
use control::Control;
use message_queue::MessageQueue;
use meteorgram_protocol::serial::wire::REGISTERS;
use registers::Registers;
use report_writer::ReportWriter;
use status::Status;

/// Everything between the serial port and the modem: commands, settings, the queue and reports.
#[derive(LogicBlock, Documented, Default)]
pub struct HostLink {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub uart_rx: Signal<In, Bit>,
    pub uart_tx: Signal<Out, Bit>,
    /// One cycle each: time for a report, and the things that are counted.
    pub heartbeat: Signal<In, Bit>,
    pub flag_found: Signal<In, Bit>,
    pub checksum_failed: Signal<In, Bit>,
    pub repeated: Signal<In, Bit>,
    pub inverted: Signal<In, Bit>,
    pub overrun: Signal<In, Bit>,
    pub clipped: Signal<In, Bit>,
    /// From the notch, which holds them during `reads_carriers`.
    pub carriers: Signal<In, Bits<8>>,
    pub frequencies: Signal<In, Bits<64>>,
    pub reads_carriers: Signal<Out, Bit>,
    /// The number of the mode that the receiver and the transmitter use.
    pub mode: Signal<Out, Bits<2>>,
    /// To and from the receiver.
    pub settings: [Signal<Out, Bits<8>>; REGISTERS],
    pub receiver_reset: Signal<Out, Bit>,
    pub message_data: Signal<In, Bits<8>>,
    pub message_details: Signal<In, Bits<22>>,
    pub message_last: Signal<In, Bit>,
    pub message_valid: Signal<In, Bit>,
    pub message_ready: Signal<Out, Bit>,
    /// To and from the transmitter.
    pub transmitter_reset: Signal<Out, Bit>,
    pub key_lead: Signal<Out, Bits<8>>,
    pub key_tail: Signal<Out, Bits<8>>,
    pub request_data: Signal<Out, Bits<8>>,
    pub request_last: Signal<Out, Bit>,
    pub request_valid: Signal<Out, Bit>,
    pub request_ready: Signal<In, Bit>,
    pub transmitter_busy: Signal<In, Bit>,
    pub testing: Signal<Out, Bit>,
    /// To and from the attendant, whose ports say what they are.
    pub tick: Signal<In, Bit>,
    pub speech_tick: Signal<In, Bit>,
    pub hush: Signal<In, Bit>,
    pub wants_reset: Signal<Out, Bit>,
    pub fault: Signal<Out, Bit>,
    pub speech: Signal<Out, Bits<16>>,
    pub alarm: Signal<Out, Bit>,
    pub flash_in_use: Signal<Out, Bit>,
    pub flash_cs: Signal<Out, Bit>,
    pub flash_sck: Signal<Out, Bit>,
    pub flash_mosi: Signal<Out, Bit>,
    pub flash_miso: Signal<In, Bit>,
    /// Empty in a station that needs a host.
    attendant: Vec<Attendant>,
    /// Empty in a station that takes no commands.
    control: Vec<Control>,
    registers: Registers,
    queue: MessageQueue,
    status: Status,
    writer: ReportWriter,
    /// Messages that have left the queue.
    number: DFF<Bits<8>>,
    first_mode: Value<2>,
    /// What `control` says, or would if it were there and no command came.
    commanded: Signal<Local, Bit>,
    argument: Signal<Local, Bits<8>>,
    index: Signal<Local, Bits<5>>,
    last: Signal<Local, Bit>,
    acknowledge: Signal<Local, Bit>,
    for_registers: Signal<Local, Bit>,
    for_transmitter: Signal<Local, Bit>,
    clear: Signal<Local, Bit>,
    stop: Signal<Local, Bit>,
    restart: Signal<Local, Bit>,
    damaged: Signal<Local, Bit>,
    wants_report: Signal<Local, Bit>,
    tag: Signal<Local, Bits<8>>,
    refused: Signal<Local, Bit>,
    in_test: Signal<Local, Bit>,
    passed: Signal<Local, Bit>,
    live: Signal<Local, Bit>,
    lead: Signal<Local, Bits<8>>,
    tail: Signal<Local, Bits<8>>,
    details_page: Signal<Local, Bit>,
    for_attendant: Signal<Local, Bit>,
    /// What the attendant says, or would if it were there and had no image.
    attendant_ready: Signal<Local, Bit>,
    attendant_is_free: Signal<Local, Bit>,
    attendant_is_busy: Signal<Local, Bit>,
    attendant_value: Signal<Local, Bits<8>>,
    sets_mode: Signal<Local, Bit>,
    sets_register: Signal<Local, Bit>,
}

impl HostLink {
    pub fn new(plan: &Plan) -> Self {
        Self {
            control: plan.config.commands.then(|| Control::new(plan)).into_iter().collect(),
            attendant: Vec::from_iter(
                plan.target().map(|it| Attendant::new(&program::attendant(&it), it.clock_hz)),
            ),
            first_mode: mode_number(&plan.config.receiver),
            registers: Registers::new(plan),
            queue: MessageQueue::new(!plan.config.commands),
            status: Status::new(plan),
            writer: ReportWriter::new(plan.cycles_per_bit),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for HostLink {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, number);
        clock!(self, clock, registers, queue, status, writer);
        self.attendant_ready.next = false;
        self.attendant_is_free.next = false;
        self.attendant_is_busy.next = false;
        self.attendant_value.next = 0.into();
        self.sets_mode.next = false;
        self.sets_register.next = false;
        for i in 0..self.attendant.len() {
            self.attendant_ready.next = self.attendant[i].request_ready.val();
            self.attendant_is_free.next = !self.attendant[i].busy.val();
            self.attendant_is_busy.next = self.attendant[i].busy.val();
            self.attendant_value.next = self.attendant[i].value.val();
            self.sets_mode.next = self.attendant[i].sets_mode.val();
            self.sets_register.next = self.attendant[i].sets_register.val();
        }
        self.for_attendant.next = false;
        self.commanded.next = false;
        self.argument.next = 0.into();
        self.index.next = 0.into();
        self.last.next = false;
        self.acknowledge.next = true;
        self.for_registers.next = false;
        self.for_transmitter.next = false;
        self.clear.next = false;
        self.stop.next = false;
        self.restart.next = false;
        self.damaged.next = false;
        self.wants_report.next = false;
        self.tag.next = 0.into();
        self.refused.next = false;
        self.in_test.next = false;
        self.passed.next = false;
        self.live.next = true;
        self.mode.next = self.first_mode.val();
        self.lead.next = 0.into();
        self.tail.next = 0.into();
        self.details_page.next = false;
        for i in 0..self.control.len() {
            self.control[i].clock.next = self.clock.val();
            self.control[i].reset.next = self.reset.val();
            self.control[i].pin.next = self.uart_rx.val();
            self.control[i].messages_wait.next =
                self.queue.waiting.val() | self.attendant_is_busy.val();
            self.control[i].message_lost.next = self.queue.lost.val();
            self.control[i].transmitter_busy.next = self.transmitter_busy.val();
            self.control[i].transmitter_ready.next = self.request_ready.val();
            self.control[i].delivering.next = self.message_valid.val();
            self.control[i].report_begins.next = self.writer.begins.val();
            self.control[i].attendant_ready.next = self.attendant_ready.val();
            self.control[i].attendant_is_free.next = self.attendant_is_free.val();
            self.control[i].sets_mode.next = self.sets_mode.val();
            self.control[i].mode_to_set.next = self.attendant_value.val();
            self.for_attendant.next = self.control[i].for_attendant.val();
            self.commanded.next = true;
            self.argument.next = self.control[i].data.val();
            self.index.next = self.control[i].index.val();
            self.last.next = self.control[i].last.val();
            self.acknowledge.next =
                self.control[i].for_queue.val() & (self.argument.val() == self.number.q.val());
            self.for_registers.next = self.control[i].for_registers.val();
            self.for_transmitter.next = self.control[i].for_transmitter.val();
            self.clear.next = self.control[i].clear.val();
            self.stop.next = self.control[i].stop.val();
            self.restart.next = self.control[i].restart_receiver.val();
            self.damaged.next = self.control[i].damaged.val();
            self.wants_report.next = self.control[i].wants_report.val();
            self.tag.next = self.control[i].tag.val();
            self.refused.next = self.control[i].refused.val();
            self.in_test.next = self.control[i].testing.val();
            self.passed.next = self.control[i].passed.val();
            self.live.next = self.control[i].live.val();
            self.mode.next = self.control[i].mode.val();
            self.lead.next = self.control[i].key_lead.val();
            self.tail.next = self.control[i].key_tail.val();
            self.details_page.next = self.control[i].details_page.val();
        }
        self.receiver_reset.next = self.reset.val() | self.restart.val() | self.sets_register.val();
        self.transmitter_reset.next = self.reset.val() | self.stop.val();
        self.request_data.next = self.argument.val();
        self.request_last.next = self.last.val();
        self.request_valid.next = self.for_transmitter.val();
        self.testing.next = self.in_test.val();
        // A self-test has no radio to wait for.
        self.key_lead.next = self.lead.val();
        self.key_tail.next = self.tail.val();
        if self.in_test.val() {
            self.key_lead.next = 0.into();
            self.key_tail.next = 0.into();
        }

        self.registers.reset.next = self.reset.val();
        self.registers.write.next = self.for_registers.val();
        self.registers.index.next = self.index.val();
        self.registers.data.next = self.argument.val();
        for i in 0..18 {
            self.settings[i].next = self.registers.values[i].val();
            self.status.registers[i].next = self.registers.values[i].val();
        }

        self.queue.reset.next = self.reset.val();
        self.queue.abandon.next = !self.live.val();
        self.queue.in_data.next = self.message_data.val();
        self.queue.in_details.next = self.message_details.val();
        self.queue.in_last.next = self.message_last.val();
        self.queue.in_valid.next = self.message_valid.val() & self.live.val();
        self.message_ready.next = self.queue.in_ready.val();
        self.queue.rewind.next = self.writer.rewind.val();
        self.queue.step.next = self.writer.step.val();
        self.queue.free.next = self.writer.free.val();
        if self.reset.val() {
            self.number.d.next = 0.into();
        } else if self.writer.free.val() {
            self.number.d.next = self.number.q.val() + 1;
        }

        self.status.clear.next = self.reset.val() | self.clear.val();
        self.status.frequent[0].next = self.flag_found.val() & self.live.val();
        self.status.frequent[1].next = self.checksum_failed.val() & self.live.val();
        self.status.rare[0].next = self.overrun.val();
        self.status.rare[1].next = self.clipped.val();
        self.status.rare[2].next = self.queue.lost.val();
        self.status.rare[3].next = self.damaged.val();
        self.status.tag.next = self.tag.val();
        self.status.state[0].next = self.commanded.val();
        self.status.state[1].next = self.refused.val();
        self.status.state[2].next = self.transmitter_busy.val() & !self.in_test.val();
        self.status.state[3].next = self.in_test.val();
        self.status.state[4].next = self.passed.val();
        self.status.number.next = self.number.q.val();
        self.status.mode.next = self.mode.val();
        self.status.inverted.next = self.inverted.val() & self.live.val();
        self.status.upright.next =
            (self.message_valid.val() | self.repeated.val()) & self.live.val();
        self.status.details_page.next = self.details_page.val();
        self.status.details[0].next = self.lead.val();
        self.status.details[1].next = self.tail.val();
        self.reads_carriers.next = self.details_page.val();
        self.status.details[2].next = self.carriers.val();
        for i in 0..8 {
            self.status.details[i + 3].next = self.frequencies.val().get_bits::<8>(8 * i);
        }
        self.status.details[11].next = 0.into();
        self.status.index.next = self.writer.status_index.val();
        self.status.reading.next = self.writer.reading.val();

        self.wants_reset.next = false;
        self.fault.next = false;
        self.speech.next = 0.into();
        self.alarm.next = false;
        self.flash_in_use.next = false;
        self.flash_cs.next = true;
        self.flash_sck.next = false;
        self.flash_mosi.next = false;
        for i in 0..self.attendant.len() {
            self.attendant[i].clock.next = self.clock.val();
            self.attendant[i].reset.next = self.reset.val();
            self.attendant[i].tick.next = self.tick.val();
            self.attendant[i].speech_tick.next = self.speech_tick.val();
            self.attendant[i].hush.next = self.hush.val();
            self.attendant[i].live.next = self.live.val();
            self.attendant[i].flag_0.next = (bit_cast::<32, 8>(self.registers.values[0].val())
                << 24)
                | (bit_cast::<32, 8>(self.registers.values[1].val()) << 16)
                | (bit_cast::<32, 8>(self.registers.values[2].val()) << 8)
                | bit_cast::<32, 8>(self.registers.values[3].val());
            self.attendant[i].flag_1.next = (bit_cast::<32, 8>(self.registers.values[4].val())
                << 24)
                | (bit_cast::<32, 8>(self.registers.values[5].val()) << 16)
                | (bit_cast::<32, 8>(self.registers.values[6].val()) << 8)
                | bit_cast::<32, 8>(self.registers.values[7].val());
            self.attendant[i].flag_2.next = (bit_cast::<32, 8>(self.registers.values[8].val())
                << 24)
                | (bit_cast::<32, 8>(self.registers.values[9].val()) << 16)
                | (bit_cast::<32, 8>(self.registers.values[10].val()) << 8)
                | bit_cast::<32, 8>(self.registers.values[11].val());
            self.attendant[i].message_data.next = self.message_data.val();
            self.attendant[i].message_details.next = self.message_details.val();
            self.attendant[i].message_last.next = self.message_last.val();
            self.attendant[i].message_valid.next = self.message_valid.val() & self.live.val();
            self.attendant[i].request_data.next = self.argument.val();
            self.attendant[i].request_last.next = self.last.val();
            self.attendant[i].request_valid.next = self.for_attendant.val();
            self.attendant[i].queued.next = self.queue.waiting.val();
            self.attendant[i].flash_miso.next = self.flash_miso.val();
            self.wants_reset.next = self.attendant[i].restart.val();
            self.fault.next = self.attendant[i].fault.val();
            self.speech.next = self.attendant[i].speech.val();
            self.alarm.next = self.attendant[i].alarm.val();
            self.flash_in_use.next = self.attendant[i].flash_in_use.val();
            self.flash_cs.next = self.attendant[i].flash_cs.val();
            self.flash_sck.next = self.attendant[i].flash_sck.val();
            self.flash_mosi.next = self.attendant[i].flash_mosi.val();
            self.status.details[11].next = self.attendant[i].standing.val();
            self.status.rare[2].next = self.queue.lost.val() | self.attendant[i].lost.val();
            if self.sets_register.val() {
                self.registers.write.next = true;
                self.registers.index.next = self.attendant[i].index.val();
                self.registers.data.next = self.attendant_value.val();
            }
            // The queue takes a byte in each cycle of `in_valid`, and the first three from the details.
            if !self.attendant[i].bypassed.val() {
                self.message_ready.next = self.attendant[i].message_ready.val();
                self.queue.abandon.next = false;
                self.queue.in_valid.next = self.attendant[i].hands.val();
                self.queue.in_last.next = self.attendant[i].hands_last.val();
                self.queue.in_data.next = self.attendant_value.val();
                self.queue.in_details.next = (bit_cast::<22, 8>(self.attendant_value.val()) << 16)
                    | (bit_cast::<22, 8>(self.attendant_value.val()) << 8)
                    | bit_cast::<22, 8>(self.attendant_value.val());
            }
        }

        self.writer.reset.next = self.reset.val();
        self.writer.wanted.next = self.reset.val()
            | self.heartbeat.val()
            | self.wants_report.val()
            | self.queue.kept.val();
        self.writer.status.next = self.status.octet.val();
        self.writer.acknowledge.next = self.acknowledge.val();
        self.writer.waiting.next = self.queue.waiting.val();
        self.writer.message_data.next = self.queue.out_data.val();
        self.writer.message_last.next = self.queue.out_last.val();
        self.uart_tx.next = self.writer.pin.val();
    }
}
