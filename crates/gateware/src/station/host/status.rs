//! The counters, and the 32 bytes that open a report.

use crate::kit::*;
use crate::station::config::{Plan, mode_number};
use meteorgram_protocol::serial::VERSION;
use meteorgram_protocol::serial::wire::{DETAIL_BYTES, REGISTERS};

const _: () = assert!(DETAIL_BYTES == 12);

/// Counts ticks. It sticks at its maximum, so a count above zero is a sticky status too.
#[derive(LogicBlock, Documented, Default)]
struct Counter<const W: usize> {
    pub clock: Signal<In, Clock>,
    pub clear: Signal<In, Bit>,
    pub tick: Signal<In, Bit>,
    pub value: Signal<Out, Bits<W>>,
    count: DFF<Bits<W>>,
}

#[documented]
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

/// The counters, and the 32 bytes that open a report. docs/station.md says what each byte is.
#[derive(LogicBlock, Documented, Default)]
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
    /// The number of the mode in use.
    pub mode: Signal<In, Bits<2>>,
    /// One cycle each: an inverted signal was seen, or a message of the right polarity.
    pub inverted: Signal<In, Bit>,
    pub upright: Signal<In, Bit>,
    /// The details take the place of the registers.
    pub details_page: Signal<In, Bit>,
    pub details: [Signal<In, Bits<8>>; DETAIL_BYTES],
    /// `octet` is the byte at `index`. `reading` marks the cycle in which it is taken.
    pub index: Signal<In, Bits<5>>,
    pub reading: Signal<In, Bit>,
    pub octet: Signal<Out, Bits<8>>,
    wide: [Counter<16>; 2],
    narrow: [Counter<8>; 4],
    /// A wide counter's low byte, as it was when the high one was read.
    low_byte: DFF<Bits<8>>,
    inverted_seen: DFF<Bit>,
    version: Value<8, { VERSION as usize }>,
    /// Byte 1 for each mode that is held, and that mode's number.
    descriptions: Vec<Value<8>>,
    modes: Vec<Value<2>>,
    held_modes: Value<8>,
    any_guard: Value<1>,
    bytes: [Signal<Local, Bits<8>>; 32],
    selected: Signal<Local, Bits<32>>,
    chosen: Signal<Local, Bits<8>>,
}

impl Status {
    pub fn new(plan: &Plan) -> Self {
        let receivers = || plan.config.receivers();
        let any_guard = receivers().any(|it| it.with_polarity_guard().guards_polarity());
        Self {
            descriptions: receivers().map(|it| Value::new(plan.description(it).into())).collect(),
            modes: receivers().map(mode_number).collect(),
            held_modes: Value::new(plan.held_modes.into()),
            any_guard: Value::new(any_guard.into()),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Status {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, low_byte, inverted_seen);
        self.inverted_seen.d.next = self.any_guard.val().any()
            & (self.inverted_seen.q.val() | self.inverted.val())
            & !self.upright.val()
            & !self.clear.val();

        self.bytes[0].next = self.version.val();
        self.bytes[1].next = 0.into();
        for i in 0..self.modes.len() {
            if self.mode.val() == self.modes[i].val() {
                self.bytes[1].next = self.descriptions[i].val();
            }
        }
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
        self.bytes[13].next = self.held_modes.val() | (bit_cast::<8, 2>(self.mode.val()) << 3);
        self.bytes[13].next = self.bytes[13].val().replace_bit(5, self.inverted_seen.q.val());
        self.bytes[13].next = self.bytes[13].val().replace_bit(7, self.details_page.val());
        for i in 0..18 {
            self.bytes[i + 14].next = self.registers[i].val();
        }
        if self.details_page.val() {
            for i in 0..12 {
                self.bytes[i + 14].next = self.details[i].val();
            }
            for i in 26..32 {
                self.bytes[i].next = 0.into();
            }
        }

        // Bit 1 of the index tells byte 6 from byte 4.
        if self.reading.val() & self.index.val().get_bit(1) {
            self.low_byte.d.next = self.wide[1].value.val().get_bits::<8>(0);
        } else if self.reading.val() {
            self.low_byte.d.next = self.wide[0].value.val().get_bits::<8>(0);
        }
        // An OR of gated bytes lets synthesis drop each bit that is always zero.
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
