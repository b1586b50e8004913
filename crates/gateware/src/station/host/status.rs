//! The counters, and the 32 bytes that open a report.

use crate::kit::*;
use crate::station::config::Plan;
use meteorgram_protocol::serial::VERSION;
use meteorgram_protocol::serial::wire::REGISTERS;

/// Sticks at its maximum, so a count above zero is a sticky status too.
#[derive(LogicBlock, Default)]
struct Counter<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    pub value: Signal<Out, Bits<W>>,
    count: DFF<Bits<W>>,
}

impl<const W: usize> Logic for Counter<W> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.value.next = self.count.q.val();
        if self.clear.val() {
            self.count.d.next = 0.into();
        } else if self.tick.val() & !self.count.q.val().all() {
            self.count.d.next = self.count.q.val() + 1;
        }
    }
}

#[derive(LogicBlock, Default)]
pub struct Status {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    /// Flags and failed checksums.
    pub frequent: [Signal<In, Bit>; 2],
    /// Overruns, clipped samples, lost messages and damaged commands.
    pub rare: [Signal<In, Bit>; 4],
    pub tag: Signal<In, Bits<8>>,
    /// From bit 0 up: takes commands, refused, transmitting, testing, passed.
    pub state: [Signal<In, Bit>; 5],
    pub number: Signal<In, Bits<8>>,
    pub registers: [Signal<In, Bits<8>>; REGISTERS],
    pub index: Signal<In, Bits<5>>,
    pub reading: Signal<In, Bit>,
    pub octet: Signal<Out, Bits<8>>,
    wide: [Counter<16>; 2],
    narrow: [Counter<8>; 4],
    /// A wide counter's low byte, as it was when the high one was read.
    low_byte: DFF<Bits<8>>,
    version: Value<8, { VERSION as usize }>,
    description: Value<8>,
    bytes: [Signal<Local, Bits<8>>; 32],
    selected: Signal<Local, Bits<32>>,
    chosen: Signal<Local, Bits<8>>,
}

impl Status {
    pub fn new(plan: &Plan) -> Self {
        Self { description: Value::new(plan.description.into()), ..Self::default() }
    }
}

impl Logic for Status {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low_byte);
        self.bytes[0].next = self.version.val();
        self.bytes[1].next = self.description.val();
        self.bytes[2].next = self.tag.val();
        self.bytes[3].next = 0.into();
        for i in 0..5 {
            self.bytes[3].next = self.bytes[3].val().replace_bit(i, self.state[i].val());
        }
        for i in 0..2 {
            self.wide[i].clock.next = self.clock.val();
            self.wide[i].clear.next = self.clear.val();
            self.wide[i].tick.next = self.frequent[i].val();
            self.bytes[2 * i + 4].next = self.wide[i].value.val().get_bits::<8>(8);
            self.bytes[2 * i + 5].next = self.low_byte.q.val();
        }
        for i in 0..4 {
            self.narrow[i].clock.next = self.clock.val();
            self.narrow[i].clear.next = self.clear.val();
            self.narrow[i].tick.next = self.rare[i].val();
            self.bytes[i + 8].next = self.narrow[i].value.val();
        }
        self.bytes[12].next = self.number.val();
        self.bytes[13].next = 0.into();
        for i in 0..18 {
            self.bytes[i + 14].next = self.registers[i].val();
        }

        if self.reading.val() & self.index.val().get_bit(1) {
            self.low_byte.d.next = self.wide[1].value.val().get_bits::<8>(0);
        } else if self.reading.val() {
            self.low_byte.d.next = self.wide[0].value.val().get_bits::<8>(0);
        }
        self.selected.next = bits::<32>(1) << self.index.val();
        self.chosen.next = 0.into();
        for i in 0..32 {
            if self.selected.val().get_bit(i) {
                self.chosen.next = self.chosen.val() | self.bytes[i].val();
            }
        }
        self.octet.next = self.chosen.val();
    }
}
