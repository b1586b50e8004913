//! Carries out the host's commands, and runs the self-test.

use super::choices::Choices;
use super::command_reader::CommandReader;
use crate::kit::*;
use crate::station::config::Plan;
use meteorgram_protocol::serial::wire::{Kind, REGISTERS};

/// Carries out the host's commands, and runs the self-test.
///
/// A command is judged at its first byte, and takes effect as its arguments go by.
#[derive(LogicBlock, Documented, Default)]
pub struct Control {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub pin: Signal<In, Bit>,
    pub messages_wait: Signal<In, Bit>,
    pub message_lost: Signal<In, Bit>,
    pub transmitter_busy: Signal<In, Bit>,
    /// The receiver offers a message.
    pub delivering: Signal<In, Bit>,
    /// The argument byte, and its place in the command.
    pub data: Signal<Out, Bits<8>>,
    pub index: Signal<Out, Bits<5>>,
    pub last: Signal<Out, Bit>,
    /// Whom it is for.
    pub for_queue: Signal<Out, Bit>,
    pub for_registers: Signal<Out, Bit>,
    pub for_transmitter: Signal<Out, Bit>,
    pub transmitter_ready: Signal<In, Bit>,
    pub for_attendant: Signal<Out, Bit>,
    pub attendant_ready: Signal<In, Bit>,
    /// There is an attendant, and it can take a request.
    pub attendant_is_free: Signal<In, Bit>,
    /// One cycle or more each.
    pub clear: Signal<Out, Bit>,
    pub stop: Signal<Out, Bit>,
    pub restart_receiver: Signal<Out, Bit>,
    pub damaged: Signal<Out, Bit>,
    pub wants_report: Signal<Out, Bit>,
    pub tag: Signal<Out, Bits<8>>,
    pub refused: Signal<Out, Bit>,
    pub testing: Signal<Out, Bit>,
    pub passed: Signal<Out, Bit>,
    /// What the receiver gives is off the air, and no part of a test.
    pub live: Signal<Out, Bit>,
    /// The mode in use, and the key line's times.
    pub mode: Signal<Out, Bits<2>>,
    pub key_lead: Signal<Out, Bits<8>>,
    pub key_tail: Signal<Out, Bits<8>>,
    /// One cycle, to switch to the mode in the low bits of `mode_to_set` without a command.
    pub sets_mode: Signal<In, Bit>,
    pub mode_to_set: Signal<In, Bits<8>>,
    /// One cycle, as a report begins; and from then on, whether that is the page of details.
    pub report_begins: Signal<In, Bit>,
    pub details_page: Signal<Out, Bit>,
    reader: CommandReader,
    choices: Choices,
    /// The accepted command in hand, or zero.
    kind: DFF<Bits<5>>,
    last_tag: DFF<Bits<8>>,
    was_refused: DFF<Bit>,
    in_test: DFF<Bit>,
    was_in_test: DFF<Bit>,
    test_passed: DFF<Bit>,
    restarting: DFF<Bit>,
    stopping: DFF<Bit>,
    /// The receiver remembers a message that the queue dropped, and would not deliver it again.
    must_forget: DFF<Bit>,
    details_due: DFF<Bit>,
    sending_details: DFF<Bit>,
    has_transmitter: Value<1>,
    clear_kind: Value<5, { Kind::Clear as usize }>,
    acknowledge_kind: Value<5, { Kind::Acknowledge as usize }>,
    configure_kind: Value<5, { Kind::Configure as usize }>,
    send_kind: Value<5, { Kind::Send as usize }>,
    self_test_kind: Value<5, { Kind::SelfTest as usize }>,
    stop_kind: Value<5, { Kind::Stop as usize }>,
    details_kind: Value<5, { Kind::Details as usize }>,
    key_times_kind: Value<5, { Kind::SetKeyTimes as usize }>,
    store_kind: Value<5, { Kind::Store as usize }>,
    has_attendant: Value<1>,
    /// Its two low bits are the mode's number.
    choose_kind: Value<5, { Kind::Choose as usize }>,
    /// The index of a command's last byte: its arguments follow the kind and the tag.
    last_register: Value<8, { REGISTERS + 1 }>,
    last_key_time: Value<8, 3>,
    asked: Signal<Local, Bits<5>>,
    choosing: Signal<Local, Bit>,
    queue_is_idle: Signal<Local, Bit>,
    transmitter_is_idle: Signal<Local, Bit>,
    allowed: Signal<Local, Bit>,
    opening: Signal<Local, Bit>,
    argument: Signal<Local, Bit>,
    taken: Signal<Local, Bit>,
    settled: Signal<Local, Bit>,
}

impl Control {
    pub fn new(plan: &Plan) -> Self {
        Self {
            reader: CommandReader::new(plan.cycles_per_bit, &plan.after_reset),
            choices: Choices::new(plan),
            has_transmitter: Value::new(plan.tuning.is_some().into()),
            has_attendant: Value::new(plan.config.standalone.is_some().into()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Control {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            kind,
            last_tag,
            was_refused,
            in_test,
            was_in_test,
            test_passed,
            restarting,
            stopping,
            must_forget,
            details_due,
            sending_details
        );
        clock!(self, clock, reader, choices);
        self.reader.reset.next = self.reset.val();
        self.reader.pin.next = self.pin.val();
        self.damaged.next = self.reader.damaged.val();
        self.data.next = self.reader.data.val();
        self.index.next = self.reader.index.val().get_bits::<5>(0);
        self.last.next = self.reader.index.val() == self.reader.last_index.val();
        self.tag.next = self.last_tag.q.val();
        self.refused.next = self.was_refused.q.val();
        self.testing.next = self.in_test.q.val();
        self.passed.next = self.test_passed.q.val();
        self.stop.next = self.stopping.q.val();
        self.restart_receiver.next = self.restarting.q.val();

        self.opening.next = self.reader.valid.val() & !self.reader.index.val().any();
        // From index 2 on.
        self.argument.next = self.reader.valid.val() & (self.reader.index.val() >> 1).any();
        self.for_queue.next =
            self.argument.val() & (self.kind.q.val() == self.acknowledge_kind.val());
        self.for_registers.next =
            self.argument.val() & (self.kind.q.val() == self.configure_kind.val());
        self.for_transmitter.next = self.argument.val()
            & ((self.kind.q.val() == self.send_kind.val())
                | (self.kind.q.val() == self.self_test_kind.val()));
        self.clear.next = self.kind.q.val() == self.clear_kind.val();
        self.for_attendant.next = self.has_attendant.val().any()
            & self.argument.val()
            & (self.kind.q.val() == self.store_kind.val());
        self.taken.next = (!self.for_transmitter.val() | self.transmitter_ready.val())
            & (!self.for_attendant.val() | self.attendant_ready.val());
        self.reader.ready.next = self.taken.val();
        self.wants_report.next = (self.reader.valid.val() & self.last.val())
            | (self.was_in_test.q.val() & !self.in_test.q.val());

        // Waiting messages name their address by its position and their mode not at all, so neither
        // may change under them.
        self.queue_is_idle.next =
            !self.messages_wait.val() & !self.delivering.val() & !self.in_test.q.val();
        self.transmitter_is_idle.next = !self.transmitter_busy.val() & !self.in_test.q.val();
        self.asked.next = self.reader.data.val().get_bits::<5>(0);
        self.choosing.next = (self.asked.val() >> 2) == (self.choose_kind.val() >> 2);
        // Kinds 1 to 8, unless a rule below says otherwise.
        self.allowed.next = (self.asked.val().any() & !(self.asked.val() >> 3).any())
            | (self.asked.val() == self.details_kind.val());
        if self.asked.val() == self.configure_kind.val() {
            self.allowed.next = (self.reader.last_index.val() == self.last_register.val())
                & self.queue_is_idle.val();
        } else if self.asked.val() == self.send_kind.val() {
            self.allowed.next = self.has_transmitter.val().any() & !self.in_test.q.val();
        } else if self.asked.val() == self.self_test_kind.val() {
            self.allowed.next = self.has_transmitter.val().any() & !self.transmitter_busy.val();
        } else if self.asked.val() == self.key_times_kind.val() {
            self.allowed.next = self.has_transmitter.val().any()
                & (self.reader.last_index.val() == self.last_key_time.val())
                & self.transmitter_is_idle.val();
        } else if self.asked.val() == self.store_kind.val() {
            self.allowed.next = self.attendant_is_free.val();
        } else if self.choosing.val() {
            self.allowed.next = self.choices.mode_is_held.val()
                & self.queue_is_idle.val()
                & self.transmitter_is_idle.val();
        }
        self.allowed.next = self.allowed.val() & !(self.reader.data.val() >> 5).any();

        self.choices.reset.next = self.reset.val();
        if self.sets_mode.val() {
            self.choices.data.next = self.mode_to_set.val();
        } else {
            self.choices.data.next = self.reader.data.val();
        }
        self.choices.write_mode.next =
            self.sets_mode.val() | (self.opening.val() & self.allowed.val() & self.choosing.val());
        self.choices.write_time.next =
            self.argument.val() & (self.kind.q.val() == self.key_times_kind.val());
        self.mode.next = self.choices.mode.val();
        self.key_lead.next = self.choices.lead.val();
        self.key_tail.next = self.choices.tail.val();

        self.details_page.next = self.sending_details.q.val();
        if self.report_begins.val() {
            self.sending_details.d.next = self.details_due.q.val();
            self.details_due.d.next = false;
        }
        if self.wants_report.val() & (self.kind.q.val() == self.details_kind.val()) {
            self.details_due.d.next = true;
        }

        // A test ends only once the transmitter is silent, so it never reaches the key line.
        if !self.transmitter_busy.val() & !self.kind.q.val().any() {
            self.in_test.d.next = false;
        }
        if self.opening.val() {
            self.was_refused.d.next = !self.allowed.val();
            if self.allowed.val() {
                self.kind.d.next = self.asked.val();
            }
        } else if self.reader.valid.val() & !self.argument.val() {
            self.last_tag.d.next = self.reader.data.val();
        }
        if self.reader.valid.val() & self.taken.val() & self.last.val() {
            self.kind.d.next = 0.into();
        }

        self.was_in_test.d.next = self.in_test.q.val();
        self.settled.next =
            (self.in_test.q.val() == self.was_in_test.q.val()) & !self.restarting.q.val();
        self.live.next = self.settled.val() & !self.in_test.q.val();
        self.restarting.d.next = (self.in_test.q.val() != self.was_in_test.q.val())
            | (self.kind.q.val() == self.configure_kind.val())
            | self.choices.write_mode.val()
            | (self.must_forget.q.val() & !self.messages_wait.val() & !self.delivering.val());
        self.must_forget.d.next = (self.must_forget.q.val() | self.message_lost.val())
            & !self.restarting.q.val()
            & !self.reset.val();
        self.stopping.d.next = self.kind.q.val() == self.stop_kind.val();
        if self.kind.q.val() == self.self_test_kind.val() {
            self.in_test.d.next = true;
            self.test_passed.d.next = false;
        } else if self.settled.val() & self.in_test.q.val() & self.delivering.val() {
            self.test_passed.d.next = true;
            self.stopping.d.next = true;
        }

        if self.reset.val() {
            self.kind.d.next = 0.into();
            self.in_test.d.next = false;
            self.test_passed.d.next = false;
            self.details_due.d.next = false;
        }
    }
}
