//! The station's receivers, of which one is in use at a time.

use super::config::{Plan, mode_number};
use crate::kit::*;
use crate::meteor::receiver::Receiver;
use meteorgram_protocol::serial::wire::REGISTERS;

/// Gives the samples to the receiver of the mode in use, and holds the others in reset.
#[derive(LogicBlock, Documented, Default)]
pub struct Receivers {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// The number of the mode in use.
    pub mode: Signal<In, Bits<2>>,
    /// The registers, in the order of the serial protocol.
    pub settings: [Signal<In, Bits<8>>; REGISTERS],
    /// `sample` holds from the cycle of `fresh` to that of `stale`.
    pub sample: Signal<In, Bits<32>>,
    pub fresh: Signal<In, Bit>,
    pub stale: Signal<In, Bit>,
    /// The receiver's output stream.
    pub message_data: Signal<Out, Bits<8>>,
    pub message_details: Signal<Out, Bits<22>>,
    pub message_last: Signal<Out, Bit>,
    pub message_valid: Signal<Out, Bit>,
    pub message_ready: Signal<In, Bit>,
    /// One cycle each.
    pub flag_found: Signal<Out, Bit>,
    pub checksum_failed: Signal<Out, Bit>,
    pub repeated: Signal<Out, Bit>,
    pub inverted: Signal<Out, Bit>,
    pub overrun: Signal<Out, Bit>,
    /// Each receiver, its mode's number, and whether it has a polarity guard.
    held: Vec<Receiver>,
    modes: Vec<Value<2>>,
    guarded: Vec<Value<1>>,
    sample_waits: DFF<Bit>,
    /// The receiver has taken a sample since its reset. Until then, one dropped is no overrun.
    listening: DFF<Bit>,
    flags: [Signal<Local, Bits<32>>; 3],
    taken: Signal<Local, Bit>,
}

impl Receivers {
    pub fn new(plan: &Plan) -> Self {
        let mut receivers = Self::default();
        for config in plan.config.receivers().map(|config| config.with_polarity_guard()) {
            receivers.held.push(Receiver::new(&config));
            receivers.modes.push(mode_number(&config));
            receivers.guarded.push(Value::new(config.guards_polarity().into()));
        }
        receivers
    }
}

#[documented]
impl Logic for Receivers {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sample_waits, listening);
        self.flags[0].next = (bit_cast::<32, 8>(self.settings[0].val()) << 24)
            | (bit_cast::<32, 8>(self.settings[1].val()) << 16)
            | (bit_cast::<32, 8>(self.settings[2].val()) << 8)
            | bit_cast::<32, 8>(self.settings[3].val());
        self.flags[1].next = (bit_cast::<32, 8>(self.settings[4].val()) << 24)
            | (bit_cast::<32, 8>(self.settings[5].val()) << 16)
            | (bit_cast::<32, 8>(self.settings[6].val()) << 8)
            | bit_cast::<32, 8>(self.settings[7].val());
        self.flags[2].next = (bit_cast::<32, 8>(self.settings[8].val()) << 24)
            | (bit_cast::<32, 8>(self.settings[9].val()) << 16)
            | (bit_cast::<32, 8>(self.settings[10].val()) << 8)
            | bit_cast::<32, 8>(self.settings[11].val());

        self.taken.next = false;
        self.message_data.next = self.held[0].m_axis_tdata.val();
        self.message_details.next = self.held[0].m_axis_tuser.val();
        self.message_last.next = self.held[0].m_axis_tlast.val();
        self.message_valid.next = false;
        self.flag_found.next = false;
        self.checksum_failed.next = false;
        self.repeated.next = false;
        self.inverted.next = false;
        for i in 0..self.held.len() {
            self.held[i].clock.next = self.clock.val();
            self.held[i].reset.next = self.reset.val() | (self.mode.val() != self.modes[i].val());
            self.held[i].s_axis_tdata.next = self.sample.val();
            self.held[i].s_axis_tvalid.next =
                self.sample_waits.q.val() & (self.mode.val() == self.modes[i].val());
            self.held[i].m_axis_tready.next = self.message_ready.val();
            self.held[i].flag0.next = self.flags[0].val();
            self.held[i].flag1.next = self.flags[1].val();
            self.held[i].flag2.next = self.flags[2].val();
            self.held[i].listen.next = self.settings[12].val().get_bits::<3>(0);
            self.held[i].start_threshold.next = self.settings[13].val().get_bits::<7>(0);
            self.held[i].end_threshold.next = self.settings[14].val().get_bits::<7>(0);
            self.held[i].lock_wins.next = self.settings[15].val().get_bits::<6>(0);
            self.held[i].lock_strength.next = self.settings[15].val().get_bits::<2>(6);
            self.held[i].lock_window.next = self.settings[16].val().get_bits::<6>(0);
            self.held[i].lock_threshold.next = self.settings[17].val();
            if self.mode.val() == self.modes[i].val() {
                self.taken.next = self.sample_waits.q.val() & self.held[i].s_axis_tready.val();
                self.message_data.next = self.held[i].m_axis_tdata.val();
                self.message_details.next = self.held[i].m_axis_tuser.val();
                self.message_last.next = self.held[i].m_axis_tlast.val();
                self.message_valid.next = self.held[i].m_axis_tvalid.val();
                self.flag_found.next = self.held[i].flag_found.val();
                self.checksum_failed.next = self.held[i].checksum_failed.val();
                self.repeated.next = self.held[i].repeated.val();
                // Only the guard fails a copy in the very cycle in which it ends.
                self.inverted.next = self.guarded[i].val().any()
                    & self.held[i].end_found.val()
                    & self.held[i].checksum_failed.val();
            }
        }

        self.sample_waits.d.next =
            self.fresh.val() | (self.sample_waits.q.val() & !self.taken.val() & !self.stale.val());
        self.listening.d.next = (self.listening.q.val() | self.taken.val()) & !self.reset.val();
        self.overrun.next = self.stale.val()
            & self.sample_waits.q.val()
            & !self.taken.val()
            & self.listening.q.val();
    }
}
