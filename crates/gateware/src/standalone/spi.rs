//! The flash's bus.

use crate::kit::*;
use crate::meteor::common::checksum::Checksum;
use meteorgram_model::standalone::spi::half_period;
use meteorgram_protocol::Profile;

/// Exchanges bytes with an SPI flash in mode 0, and keeps their CRC-32. The first byte selects the flash.
///
/// The flash's bit is read as the clock falls, a whole period after the edge that brought it out.
#[derive(LogicBlock, Documented, Default)]
pub struct SpiController {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// One cycle each, while not `busy`: send `data`, take a byte, or send the CRC's next byte.
    pub send: Signal<In, Bit>,
    pub fetch: Signal<In, Bit>,
    pub seal: Signal<In, Bit>,
    pub deselect: Signal<In, Bit>,
    pub new_sum: Signal<In, Bit>,
    pub data: Signal<In, Bits<8>>,
    pub busy: Signal<Out, Bit>,
    pub fetched: Signal<Out, Bits<8>>,
    pub sum_is_good: Signal<Out, Bit>,
    /// From a cycle before the flash is selected until it no longer is.
    pub in_use: Signal<Out, Bit>,
    /// The pins. `cs` is low to select.
    pub cs: Signal<Out, Bit>,
    pub sck: Signal<Out, Bit>,
    pub mosi: Signal<Out, Bit>,
    pub miso: Signal<In, Bit>,
    checksum: Checksum,
    shifter: DFF<Bits<8>>,
    bits_left: DFF<Bits<4>>,
    wanted: DFF<Bit>,
    selected: DFF<Bit>,
    bus_clock: DFF<Bit>,
    fetching: DFF<Bit>,
    sealing: DFF<Bit>,
    /// The cycles until half a period ends.
    pause: DFF<Bits<2>>,
    last_pause: Value<2>,
    whole_byte: Value<4, 8>,
    steps: Signal<Local, Bit>,
    shifts: Signal<Local, Bit>,
}

impl SpiController {
    pub fn new(clock_hz: u32) -> Self {
        let last_pause = Value::new(half_period(clock_hz) as usize - 1);
        Self { checksum: Checksum::new(Profile::Standard), last_pause, ..Self::default() }
    }
}

#[documented]
impl Logic for SpiController {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, shifter, bits_left, wanted, selected, bus_clock, fetching, sealing, pause
        );
        clock!(self, clock, checksum);
        self.busy.next =
            self.bits_left.q.val().any() | (self.wanted.q.val() != self.selected.q.val());
        self.fetched.next = self.shifter.q.val();
        self.sum_is_good.next = self.checksum.good.val();
        self.in_use.next = self.wanted.q.val() | self.selected.q.val();
        self.cs.next = !self.selected.q.val();
        self.sck.next = self.bus_clock.q.val();
        self.mosi.next = self.shifter.q.val().get_bit(7);
        if self.sealing.q.val() {
            self.mosi.next = self.checksum.next_bit.val();
        }

        self.steps.next = !self.pause.q.val().any();
        self.shifts.next = self.steps.val() & self.bus_clock.q.val();
        self.checksum.clear.next = self.new_sum.val();
        self.checksum.valid.next = self.shifts.val();
        self.checksum.sending.next = self.sealing.q.val();
        self.checksum.data.next = self.shifter.q.val().get_bit(7);
        if self.fetching.q.val() {
            self.checksum.data.next = self.miso.val();
        }

        self.pause.d.next = self.pause.q.val() - 1;
        if self.steps.val() {
            self.pause.d.next = self.last_pause.val();
            self.selected.d.next = self.wanted.q.val();
            self.bus_clock.d.next =
                self.selected.q.val() & self.bits_left.q.val().any() & !self.bus_clock.q.val();
        }
        if self.shifts.val() {
            self.shifter.d.next = (self.shifter.q.val() << 1) + self.miso.val();
            self.bits_left.d.next = self.bits_left.q.val() - 1;
        }
        if self.send.val() | self.fetch.val() | self.seal.val() {
            self.shifter.d.next = self.data.val();
            self.bits_left.d.next = self.whole_byte.val();
            self.wanted.d.next = true;
            self.fetching.d.next = self.fetch.val();
            self.sealing.d.next = self.seal.val();
            // The first bit stands for a whole half period too.
            self.pause.d.next = self.last_pause.val();
        }
        if self.deselect.val() | self.reset.val() {
            self.wanted.d.next = false;
            self.bits_left.d.next = 0.into();
            self.bus_clock.d.next = false;
        }
    }
}
