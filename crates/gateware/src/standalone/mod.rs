//! What a station needs to do without a host: its flash, its pad, its voice and its alarm.

pub mod alarm;
mod assembler;
mod instruction;
pub mod player;
pub mod program;
mod sequencer;
pub mod speaker;
pub mod spi;

use crate::kit::*;
use alarm::Alarm;
use instruction::{Input, Output};
use meteorgram_protocol::standalone::State;
use player::Player;
use sequencer::Sequencer;
use spi::SpiController;

/// Stands between the receiver and the host's queue. It checks each message against the pad, keeps
/// it in the flash, sounds it, and hands it to the host when that reads. A sequencer does the
/// work, through the ports that are decoded here.
#[derive(LogicBlock, Documented, Default)]
pub struct Attendant {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// One cycle each: about every 0.09 s, and for each sample of speech.
    pub tick: Signal<In, Bit>,
    pub speech_tick: Signal<In, Bit>,
    /// The button that silences and repeats, while it is pressed. It is asynchronous.
    pub hush: Signal<In, Bit>,
    /// No self-test runs.
    pub live: Signal<In, Bit>,
    /// The receiver's flags, and its output stream.
    pub flag_0: Signal<In, Bits<32>>,
    pub flag_1: Signal<In, Bits<32>>,
    pub flag_2: Signal<In, Bits<32>>,
    pub message_data: Signal<In, Bits<8>>,
    pub message_details: Signal<In, Bits<22>>,
    pub message_last: Signal<In, Bit>,
    pub message_valid: Signal<In, Bit>,
    pub message_ready: Signal<Out, Bit>,
    /// The bytes of a host's request.
    pub request_data: Signal<In, Bits<8>>,
    pub request_last: Signal<In, Bit>,
    pub request_valid: Signal<In, Bit>,
    pub request_ready: Signal<Out, Bit>,
    /// The host's queue is not empty.
    pub queued: Signal<In, Bit>,
    /// One cycle each, with `value`: a byte for that queue, the details first; a register, whose
    /// place in its command is `index`; the mode.
    pub hands: Signal<Out, Bit>,
    pub hands_last: Signal<Out, Bit>,
    pub sets_register: Signal<Out, Bit>,
    pub sets_mode: Signal<Out, Bit>,
    pub value: Signal<Out, Bits<8>>,
    pub index: Signal<Out, Bits<5>>,
    /// One cycle each: an alert has left the flash unread; the station is to be reset.
    pub lost: Signal<Out, Bit>,
    pub restart: Signal<Out, Bit>,
    /// No command may change the receiver, and no request is taken.
    pub busy: Signal<Out, Bit>,
    /// It has no sound image, so messages go straight to the host's queue.
    pub bypassed: Signal<Out, Bit>,
    /// Byte 25 of the details, and whether that is a fault.
    pub standing: Signal<Out, Bits<8>>,
    pub fault: Signal<Out, Bit>,
    pub speech: Signal<Out, Bits<16>>,
    pub alarm: Signal<Out, Bit>,
    pub flash_in_use: Signal<Out, Bit>,
    pub flash_cs: Signal<Out, Bit>,
    pub flash_sck: Signal<Out, Bit>,
    pub flash_mosi: Signal<Out, Bit>,
    pub flash_miso: Signal<In, Bit>,
    sequencer: Sequencer,
    spi: SpiController,
    player: Player,
    siren: Alarm,
    button: InputSynchronizer,
    ticked: DFF<Bit>,
    address: DFF<Bits<2>>,
    shown: DFF<Bits<8>>,
    is_free: DFF<Bit>,
    is_bypassed: DFF<Bit>,
    playing: DFF<Bit>,
    /// The port that was written in the cycle before. The accumulator and the index still hold.
    written_port: DFF<Bits<5>>,
    has_written: DFF<Bit>,
    lines_port: Value<3, { Input::Lines as usize }>,
    own_port: Value<3, { Input::Own as usize }>,
    index_port: Value<3, { Input::Index as usize }>,
    flash_port: Value<3, { Input::Flash as usize }>,
    message_port: Value<3, { Input::Message as usize }>,
    details_port: Value<3, { Input::Details as usize }>,
    flag_port: Value<3, { Input::Flag as usize }>,
    send_port: Value<5, { Output::Send as usize }>,
    fetch_port: Value<5, { Output::Fetch as usize }>,
    seal_port: Value<5, { Output::Seal as usize }>,
    deselect_port: Value<5, { Output::Deselect as usize }>,
    new_sum_port: Value<5, { Output::NewSum as usize }>,
    take_message_port: Value<5, { Output::TakeMessage as usize }>,
    take_request_port: Value<5, { Output::TakeRequest as usize }>,
    take_tick_port: Value<5, { Output::TakeTick as usize }>,
    hand_port: Value<5, { Output::Hand as usize }>,
    hand_last_port: Value<5, { Output::HandLast as usize }>,
    lose_port: Value<5, { Output::Lose as usize }>,
    address_port: Value<5, { Output::Address as usize }>,
    setting_port: Value<5, { Output::Setting as usize }>,
    mode_port: Value<5, { Output::Mode as usize }>,
    standing_port: Value<5, { Output::Standing as usize }>,
    busy_port: Value<5, { Output::Busy as usize }>,
    free_port: Value<5, { Output::Free as usize }>,
    bypass_port: Value<5, { Output::Bypass as usize }>,
    restart_port: Value<5, { Output::Restart as usize }>,
    play_port: Value<5, { Output::Play as usize }>,
    quiet_port: Value<5, { Output::Quiet as usize }>,
    speech_port: Value<5, { Output::Speech as usize }>,
    alarm_port: Value<5, { Output::Alarm as usize }>,
    silence_port: Value<5, { Output::Silence as usize }>,
    fault_bit: Value<3, { State::FAULT_BIT }>,
    /// A bit for each port, set for the cycle in which it is written.
    written: Signal<Local, Bits<32>>,
    read_port: Signal<Local, Bits<3>>,
    place: Signal<Local, Bits<2>>,
    lines: Signal<Local, Bits<8>>,
    own: Signal<Local, Bits<8>>,
    details_byte: Signal<Local, Bits<8>>,
    flag: Signal<Local, Bits<32>>,
    flag_byte: Signal<Local, Bits<8>>,
}

impl Attendant {
    pub fn new(program: &[u16], clock_hz: u32) -> Self {
        Self {
            sequencer: Sequencer::new(program),
            spi: SpiController::new(clock_hz),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Attendant {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self,
            clock,
            ticked,
            address,
            shown,
            is_free,
            is_bypassed,
            playing,
            written_port,
            has_written
        );
        clock!(self, clock, sequencer, spi, player, siren, button);
        self.sequencer.reset.next = self.reset.val();
        self.sequencer.stall.next = self.spi.busy.val() | self.has_written.q.val();
        self.value.next = self.sequencer.value.val();
        self.index.next = self.sequencer.index.val().get_bits::<5>(0);
        self.written_port.d.next = self.sequencer.port.val();
        self.has_written.d.next = self.sequencer.writes.val() & !self.reset.val();
        self.written.next = bits::<32>(0).replace_bit(0, self.has_written.q.val());
        self.written.next = self.written.val() << self.written_port.q.val();

        // The bits of the two bytes of flags are in the order of `line` and `own` in instruction.rs.
        self.button.pin.next = self.hush.val();
        self.lines.next = bits::<8>(0).replace_bit(0, self.message_valid.val());
        self.lines.next = self.lines.val().replace_bit(1, self.message_last.val());
        self.lines.next = self.lines.val().replace_bit(2, self.request_valid.val());
        self.lines.next = self.lines.val().replace_bit(3, self.request_last.val());
        self.lines.next = self.lines.val().replace_bit(4, self.live.val());
        self.lines.next = self.lines.val().replace_bit(5, self.queued.val());
        self.lines.next = self.lines.val().replace_bit(6, self.button.value.val());
        self.own.next = bits::<8>(0).replace_bit(0, self.spi.sum_is_good.val());
        self.own.next = self.own.val().replace_bit(1, self.ticked.q.val());
        self.own.next = self.own.val().replace_bit(2, self.playing.q.val());
        self.own.next = self.own.val().replace_bit(3, self.player.wants.val());
        self.own.next = self.own.val().replace_bit(4, self.siren.running.val());
        self.place.next = self.sequencer.index.val().get_bits::<2>(0);
        self.details_byte.next = bit_cast::<8, 6>(self.message_details.val().get_bits::<6>(16));
        if self.place.val().get_bit(1) {
            self.details_byte.next = self.message_details.val().get_bits::<8>(0);
        } else if self.place.val().get_bit(0) {
            self.details_byte.next = self.message_details.val().get_bits::<8>(8);
        }
        self.flag.next = self.flag_0.val();
        if self.address.q.val().get_bit(1) {
            self.flag.next = self.flag_2.val();
        } else if self.address.q.val().get_bit(0) {
            self.flag.next = self.flag_1.val();
        }
        self.flag_byte.next = self.flag.val().get_bits::<8>(0);
        if self.place.val() == 1 {
            self.flag_byte.next = self.flag.val().get_bits::<8>(8);
        } else if self.place.val() == 2 {
            self.flag_byte.next = self.flag.val().get_bits::<8>(16);
        } else if self.place.val() == 3 {
            self.flag_byte.next = self.flag.val().get_bits::<8>(24);
        }
        self.read_port.next = self.sequencer.port.val().get_bits::<3>(0);
        self.sequencer.port_value.next = self.request_data.val();
        if self.read_port.val() == self.lines_port.val() {
            self.sequencer.port_value.next = self.lines.val();
        } else if self.read_port.val() == self.own_port.val() {
            self.sequencer.port_value.next = self.own.val();
        } else if self.read_port.val() == self.index_port.val() {
            self.sequencer.port_value.next = self.sequencer.index.val();
        } else if self.read_port.val() == self.flash_port.val() {
            self.sequencer.port_value.next = self.spi.fetched.val();
        } else if self.read_port.val() == self.message_port.val() {
            self.sequencer.port_value.next = self.message_data.val();
        } else if self.read_port.val() == self.details_port.val() {
            self.sequencer.port_value.next = self.details_byte.val();
        } else if self.read_port.val() == self.flag_port.val() {
            self.sequencer.port_value.next = self.flag_byte.val();
        }

        self.spi.reset.next = self.reset.val();
        self.spi.send.next = self.written.val().get_bit(self.send_port.val().index());
        self.spi.fetch.next = self.written.val().get_bit(self.fetch_port.val().index());
        self.spi.seal.next = self.written.val().get_bit(self.seal_port.val().index());
        self.spi.deselect.next = self.written.val().get_bit(self.deselect_port.val().index());
        self.spi.new_sum.next = self.written.val().get_bit(self.new_sum_port.val().index());
        self.spi.data.next = self.sequencer.value.val();
        self.spi.miso.next = self.flash_miso.val();
        self.flash_in_use.next = self.spi.in_use.val();
        self.flash_cs.next = self.spi.cs.val();
        self.flash_sck.next = self.spi.sck.val();
        self.flash_mosi.next = self.spi.mosi.val();

        self.player.playing.next = self.playing.q.val();
        self.player.tick.next = self.speech_tick.val();
        self.player.valid.next = self.written.val().get_bit(self.speech_port.val().index());
        self.player.data.next = self.sequencer.value.val();
        self.speech.next = self.player.sample.val();
        self.siren.tick.next = self.tick.val();
        self.siren.load.next = self.written.val().get_bit(self.alarm_port.val().index());
        self.siren.start.next = !self.place.val().any();
        self.siren.data.next = self.sequencer.value.val();
        self.siren.silence.next =
            self.reset.val() | self.written.val().get_bit(self.silence_port.val().index());
        self.alarm.next = self.siren.pin.val();

        self.message_ready.next = self.written.val().get_bit(self.take_message_port.val().index());
        self.request_ready.next = self.written.val().get_bit(self.take_request_port.val().index());
        self.hands_last.next = self.written.val().get_bit(self.hand_last_port.val().index());
        self.hands.next = self.written.val().get_bit(self.hand_port.val().index())
            | self.written.val().get_bit(self.hand_last_port.val().index());
        self.sets_register.next = self.written.val().get_bit(self.setting_port.val().index());
        self.sets_mode.next = self.written.val().get_bit(self.mode_port.val().index());
        self.lost.next = self.written.val().get_bit(self.lose_port.val().index());
        self.restart.next = self.written.val().get_bit(self.restart_port.val().index());
        self.busy.next = !self.is_free.q.val();
        self.bypassed.next = self.is_bypassed.q.val();
        self.standing.next = self.shown.q.val();
        self.fault.next = self.shown.q.val().get_bit(self.fault_bit.val().index());

        self.ticked.d.next = self.tick.val()
            | (self.ticked.q.val()
                & !self.written.val().get_bit(self.take_tick_port.val().index()));
        if self.written.val().get_bit(self.address_port.val().index()) {
            self.address.d.next = self.sequencer.value.val().get_bits::<2>(4);
        }
        if self.written.val().get_bit(self.standing_port.val().index()) {
            self.shown.d.next = self.sequencer.value.val();
        }
        if self.written.val().get_bit(self.busy_port.val().index()) {
            self.is_free.d.next = false;
        }
        if self.written.val().get_bit(self.free_port.val().index()) {
            self.is_free.d.next = true;
        }
        if self.written.val().get_bit(self.play_port.val().index()) {
            self.playing.d.next = true;
        }
        if self.written.val().get_bit(self.quiet_port.val().index()) {
            self.playing.d.next = false;
        }
        if self.written.val().get_bit(self.bypass_port.val().index()) {
            self.is_bypassed.d.next = true;
        }
        if self.reset.val() {
            self.is_free.d.next = false;
            self.is_bypassed.d.next = false;
            self.playing.d.next = false;
        }
    }
}
