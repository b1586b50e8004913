//! Adds the CRC to a transmit request on its way into the framer's memory.

use crate::kit::*;
use crate::meteor::common::checksum::CRC_32;

/// Passes a transmit request on, and while `enable` adds the four bytes of the CRC over F, T and INF.
/// The encoder reads its bits in any order, so they must all be in the memory.
#[derive(LogicBlock, Documented, Default)]
pub struct Sealer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub enable: Signal<In, Bit>,
    /// The byte on `s_axis` is of the air time, which the CRC does not cover.
    pub skip: Signal<In, Bit>,
    pub s_axis_tdata: Signal<In, Bits<8>>,
    pub s_axis_tlast: Signal<In, Bit>,
    pub s_axis_tvalid: Signal<In, Bit>,
    pub s_axis_tready: Signal<Out, Bit>,
    pub m_axis_tdata: Signal<Out, Bits<8>>,
    pub m_axis_tlast: Signal<Out, Bit>,
    pub m_axis_tvalid: Signal<Out, Bit>,
    pub m_axis_tready: Signal<In, Bit>,
    remainder: DFF<Bits<32>>,
    /// The request has ended, and so many bytes of the CRC have followed it.
    sealing: DFF<Bit>,
    sent: DFF<Bits<2>>,
    polynomial: Value<32, { CRC_32.0 }>,
    seed: Value<32, { CRC_32.1 }>,
    /// The part of the remainder that a byte pushes out, divided by the polynomial bit by bit.
    divided: Signal<Local, Bits<32>>,
    leaving: Signal<Local, Bits<8>>,
}

#[documented]
impl Logic for Sealer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, remainder, sealing, sent);
        self.s_axis_tready.next = self.m_axis_tready.val() & !self.sealing.q.val();
        self.m_axis_tvalid.next = self.s_axis_tvalid.val() | self.sealing.q.val();
        self.m_axis_tdata.next = self.s_axis_tdata.val();
        self.m_axis_tlast.next = self.s_axis_tlast.val() & !self.enable.val();
        self.leaving.next = self.remainder.q.val().get_bits::<8>(24) ^ self.s_axis_tdata.val();
        if self.sealing.q.val() {
            self.m_axis_tdata.next = !self.remainder.q.val().get_bits::<8>(24);
            self.m_axis_tlast.next = self.sent.q.val().all();
            self.leaving.next = 0.into();
        }
        self.divided.next = bit_cast::<32, 8>(self.leaving.val()) << 24;
        for _i in 0..8 {
            if self.divided.val().get_bit(31) {
                self.divided.next = (self.divided.val() << 1) ^ self.polynomial.val();
            } else {
                self.divided.next = self.divided.val() << 1;
            }
        }

        if self.m_axis_tvalid.val() & self.m_axis_tready.val() {
            self.remainder.d.next = (self.remainder.q.val() << 8) ^ self.divided.val();
            if self.skip.val() {
                self.remainder.d.next = self.seed.val();
            }
            if self.sealing.q.val() {
                self.sent.d.next = self.sent.q.val() + 1;
                self.sealing.d.next = !self.sent.q.val().all();
            } else {
                self.sealing.d.next = self.s_axis_tlast.val() & self.enable.val();
            }
        }
        if self.reset.val() {
            self.sealing.d.next = false;
            self.sent.d.next = 0.into();
        }
    }
}
