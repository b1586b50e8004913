//! The ring of recent samples. It is also the queue for those that arrive while the receiver works.

use crate::kit::*;
use meteorgram_model::parameters::LEVEL_STRIDE;

const _: () = assert!(LEVEL_STRIDE == 1 << 5);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum HistoryState {
    Clearing,
    Running,
}

/// The ring of recent samples, which is also the queue for those that arrive while the receiver works.
///
/// It has one to four banks of block RAM, and numbers its samples modulo 8192. Reads take one cycle.
/// The banks are filled in turn, so a sample's bank follows from how many pages back it lies.
#[derive(LogicBlock, Documented, Default)]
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
    /// The running level at every 32nd sample.
    levels: Memory<7, 8>,
    /// One bit a bank. With none set, the first is being written.
    writing: DFF<Bits<4>>,
    /// One bit a bank: the one whose word is wanted in this cycle.
    reading: DFF<Bits<4>>,
    all_banks: Value<4>,
    /// A page is one bank's worth of samples; its number starts at this bit.
    page_shift: Value<4, BANK>,
    storing: Signal<Local, Bit>,
    pages_back: Signal<Local, Bits<2>>,
    /// `writing`, as it was none to three pages ago.
    earlier: [Signal<Local, Bits<4>>; 4],
    /// The highest bit of `all_banks`.
    last_bank: Signal<Local, Bits<4>>,
}

impl<const BANK: usize> History<BANK> {
    /// The cycles for which `clearing` is high.
    pub const CLEARING_CYCLES: usize = 1 << 13;

    pub fn new(banks: usize) -> Self {
        Self {
            banks: (0..banks).map(|_| Memory::default()).collect(),
            all_banks: Value::new((1 << banks) - 1),
            ..Self::default()
        }
    }
}

#[documented]
impl<const BANK: usize> Logic for History<BANK> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, count, writing, reading);
        self.clearing.next = self.state.q.val() == HistoryState::Clearing;
        self.written.next = self.count.q.val();

        self.last_bank.next = self.all_banks.val() ^ (self.all_banks.val() >> 1);
        self.earlier[0].next = self.writing.q.val() & self.all_banks.val();
        if !(self.earlier[0].val() >> 1).any() {
            self.earlier[0].next = 1.into();
        }
        for i in 1..4 {
            self.earlier[i].next = self.earlier[i - 1].val() >> 1;
            if self.earlier[i - 1].val().get_bit(0) {
                self.earlier[i].next = self.last_bank.val();
            }
        }
        self.pages_back.next = self.count.q.val().get_bits::<2>(self.page_shift.val().index())
            - self.read_number.val().get_bits::<2>(self.page_shift.val().index());
        self.reading.d.next = self.earlier[0].val();
        if self.pages_back.val() == 1 {
            self.reading.d.next = self.earlier[1].val();
        } else if self.pages_back.val() == 2 {
            self.reading.d.next = self.earlier[2].val();
        } else if self.pages_back.val() == 3 {
            self.reading.d.next = self.earlier[3].val();
        }

        self.storing.next = self.write.val() | self.clearing.val();
        if self.storing.val() {
            self.count.d.next = self.count.q.val() + 1;
            if self.count.q.val().get_bits::<BANK>(0).all() {
                self.writing.d.next = self.earlier[0].val() << 1;
            }
            // Clearing ends when the count has gone round once.
            if self.count.q.val().all() {
                self.state.d.next = HistoryState::Running;
            }
        }

        self.read_stored.next = self.banks[0].read_data.val();
        for i in 0..self.banks.len() {
            self.banks[i].write_clock.next = self.clock.val();
            self.banks[i].write_address.next = self.count.q.val().get_bits::<BANK>(0);
            self.banks[i].write_data.next = self.stored.val();
            self.banks[i].write_enable.next = self.storing.val() & self.earlier[0].val().get_bit(i);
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
            self.storing.val() & (self.count.q.val().get_bits::<5>(0) == 0);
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
