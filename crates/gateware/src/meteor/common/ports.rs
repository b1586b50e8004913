//! The ports that every receiver has.

use crate::kit::*;
use meteorgram_model::Config;

flat_ports! {
    /// docs/cores.md describes these for users.
    ReceiverPorts {
        clock: Signal<In, Clock>,
        /// Synchronous. The receiver then takes no sample for up to 8192 cycles.
        reset: Signal<In, Bit>,
        /// I in the low half and Q in the high, signed.
        s_axis_tdata: Signal<In, Bits<32>>,
        s_axis_tvalid: Signal<In, Bit>,
        s_axis_tready: Signal<Out, Bit>,
        /// T and INF of each new message.
        m_axis_tdata: Signal<Out, Bits<8>>,
        /// From bit 0 up: level (7), inverted (1), offset (8, signed), fragments (4), address (2).
        m_axis_tuser: Signal<Out, Bits<22>>,
        m_axis_tlast: Signal<Out, Bit>,
        m_axis_tvalid: Signal<Out, Bit>,
        m_axis_tready: Signal<In, Bit>,
        /// The addresses, with the first bit on the air in bit 31.
        flag0: Signal<In, Bits<32>>,
        flag1: Signal<In, Bits<32>>,
        flag2: Signal<In, Bits<32>>,
        /// One bit for each flag that is in use.
        listen: Signal<In, Bits<3>>,
        /// The settings of the paper's matched filter and synchronizer, as on their cores.
        start_threshold: Signal<In, Bits<7>>,
        end_threshold: Signal<In, Bits<7>>,
        lock_wins: Signal<In, Bits<6>>,
        lock_window: Signal<In, Bits<6>>,
        lock_strength: Signal<In, Bits<2>>,
        lock_threshold: Signal<In, Bits<8>>,
        /// Every sample taken has been dealt with.
        idle: Signal<Out, Bit>,
        /// These last one cycle, and are the model's events.
        locked: Signal<Out, Bit>,
        symbol_valid: Signal<Out, Bit>,
        flag_found: Signal<Out, Bit>,
        end_found: Signal<Out, Bit>,
        checksum_failed: Signal<Out, Bit>,
        repeated: Signal<Out, Bit>,
        /// With `symbol_valid`, signed.
        symbol: Signal<Out, Bits<8>>,
        /// With `flag_found`.
        flag_address: Signal<Out, Bits<2>>,
    }
}

/// Picks one of the three flags. Those past the receiver's room are left out of the logic.
#[derive(LogicBlock, Documented, Default)]
pub struct FlagSelect {
    pub flags: [Signal<In, Bits<32>>; 3],
    pub address: Signal<In, Bits<2>>,
    pub flag: Signal<Out, Bits<32>>,
    /// How many flags the receiver holds.
    room: Value<2>,
}

impl FlagSelect {
    pub fn new(config: &Config) -> Self {
        Self { room: Value::new(config.addresses()), ..Self::default() }
    }
}

#[documented]
impl Logic for FlagSelect {
    #[hdl_gen]
    fn update(&mut self) {
        self.flag.next = self.flags[0].val();
        if self.address.val().get_bit(1) & (self.room.val() > 2) {
            self.flag.next = self.flags[2].val();
        } else if self.address.val().get_bit(0) & (self.room.val() > 1) {
            self.flag.next = self.flags[1].val();
        }
    }
}
