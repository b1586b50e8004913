//! The ring of recent samples. It is also the queue for those that arrive while the receiver works.

use crate::kit::*;
use meteorgram_model::parameters::LEVEL_STRIDE;

const _: () = assert!(LEVEL_STRIDE == 1 << 5);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum HistoryState {
    Clearing,
    Running,
}

/// One or two banks of `2^BANK` samples, numbered modulo 8192. Reads take one cycle.
#[derive(LogicBlock, Default)]
pub struct History<const BANK: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// High for the 8192 cycles after power-up or reset in which the ring is emptied.
    pub clearing: Signal<Out, Bit>,
    pub write: Signal<In, Bit>,
    pub stored: Signal<In, Bits<8>>,
    pub level: Signal<In, Bits<7>>,
    /// The number that the next sample gets.
    pub written: Signal<Out, Bits<13>>,
    pub read_number: Signal<In, Bits<13>>,
    pub read_stored: Signal<Out, Bits<8>>,
    pub level_number: Signal<In, Bits<13>>,
    pub read_level: Signal<Out, Bits<7>>,
    state: DFF<HistoryState>,
    count: DFF<Bits<13>>,
    banks: Vec<Memory<8, BANK>>,
    levels: Memory<7, 8>,
    reading: DFF<Bits<2>>,
    second_bank: Value<13>,
    writing: Signal<Local, Bits<2>>,
}

impl<const BANK: usize> History<BANK> {
    pub fn new(two_banks: bool) -> Self {
        Self {
            banks: (0..=usize::from(two_banks)).map(|_| Memory::default()).collect(),
            second_bank: Value::new(usize::from(two_banks) << BANK),
            ..Self::default()
        }
    }
}

impl<const BANK: usize> Logic for History<BANK> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, count, reading);
        self.clearing.next = self.state.q.val() == HistoryState::Clearing;
        self.written.next = self.count.q.val();

        self.writing.next = 0.into();
        if self.write.val() | self.clearing.val() {
            self.count.d.next = self.count.q.val() + 1;
            self.writing.next = 1.into();
            if (self.count.q.val() & self.second_bank.val()).any() {
                self.writing.next = 2.into();
            }
            if self.count.q.val().all() {
                self.state.d.next = HistoryState::Running;
            }
        }
        self.reading.d.next = 1.into();
        if (self.read_number.val() & self.second_bank.val()).any() {
            self.reading.d.next = 2.into();
        }

        self.read_stored.next = self.banks[0].read_data.val();
        for i in 0..self.banks.len() {
            self.banks[i].write_clock.next = self.clock.val();
            self.banks[i].write_address.next = self.count.q.val().get_bits::<BANK>(0);
            self.banks[i].write_data.next = self.stored.val();
            self.banks[i].write_enable.next = self.writing.val().get_bit(i);
            if self.clearing.val() {
                self.banks[i].write_data.next = 0.into();
            }
            self.banks[i].read_clock.next = self.clock.val();
            self.banks[i].read_address.next = self.read_number.val().get_bits::<BANK>(0);
            if self.reading.q.val().get_bit(i) {
                self.read_stored.next = self.banks[i].read_data.val();
            }
        }

        self.levels.write_clock.next = self.clock.val();
        self.levels.write_address.next = self.count.q.val().get_bits::<8>(5);
        self.levels.write_data.next = self.level.val();
        self.levels.write_enable.next =
            self.writing.val().any() & (self.count.q.val().get_bits::<5>(0) == 0);
        if self.clearing.val() {
            self.levels.write_data.next = 0.into();
        }
        self.levels.read_clock.next = self.clock.val();
        self.levels.read_address.next = self.level_number.val().get_bits::<8>(5);
        self.read_level.next = self.levels.read_data.val();

        if self.reset.val() {
            self.state.d.next = HistoryState::Clearing;
            self.count.d.next = 0.into();
        }
    }
}
