//! Steps through a fixed program, a byte at a time.

use super::instruction::{Mode, Operation, STACK_DEPTH};
use crate::kit::*;

const _: () = assert!(STACK_DEPTH == 5);

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum SequencerState {
    Fetch,
    Read,
    Execute,
}

/// Steps through a fixed program, in three cycles an instruction. It has an accumulator, an index,
/// two flags and 512 bytes. State machines for the same work would not fit an iCE40 beside a receiver.
#[derive(LogicBlock, Documented, Default)]
pub struct Sequencer {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    /// Keeps the next instruction from beginning.
    pub stall: Signal<In, Bit>,
    /// The port that is read or written.
    pub port: Signal<Out, Bits<5>>,
    pub port_value: Signal<In, Bits<8>>,
    /// One cycle, in which `value` goes to the port.
    pub writes: Signal<Out, Bit>,
    pub value: Signal<Out, Bits<8>>,
    pub index: Signal<Out, Bits<8>>,
    words: Table<16, 10>,
    memory: Memory<8, 9>,
    state: DFF<SequencerState>,
    counter: DFF<Bits<10>>,
    accumulator: DFF<Bits<8>>,
    held_index: DFF<Bits<8>>,
    zero: DFF<Bit>,
    carry: DFF<Bit>,
    /// Where to return to, the latest first.
    stack: [DFF<Bits<10>>; STACK_DEPTH],
    /// An operand that is not from the memory.
    given: DFF<Bits<8>>,
    add: Value<4, { Operation::Add as usize }>,
    add_with_carry: Value<4, { Operation::AddWithCarry as usize }>,
    subtract: Value<4, { Operation::Subtract as usize }>,
    subtract_with_carry: Value<4, { Operation::SubtractWithCarry as usize }>,
    compare: Value<4, { Operation::Compare as usize }>,
    bitwise_and: Value<4, { Operation::And as usize }>,
    bitwise_or: Value<4, { Operation::Or as usize }>,
    bitwise_xor: Value<4, { Operation::Xor as usize }>,
    test: Value<4, { Operation::Test as usize }>,
    store: Value<4, { Operation::Store as usize }>,
    load_index: Value<4, { Operation::Index as usize }>,
    jump_if_zero: Value<4, { Operation::JumpIfZero as usize }>,
    jump_if_carry: Value<4, { Operation::JumpIfCarry as usize }>,
    jump_or_call: Value<4, { Operation::Jump as usize }>,
    return_or_count: Value<4, { Operation::Return as usize }>,
    direct_mode: Value<2, { Mode::Direct as usize }>,
    indexed_mode: Value<2, { Mode::Indexed as usize }>,
    port_mode: Value<2, { Mode::Port as usize }>,
    operation: Signal<Local, Bits<4>>,
    mode: Signal<Local, Bits<2>>,
    variant: Signal<Local, Bit>,
    address: Signal<Local, Bits<9>>,
    executes: Signal<Local, Bit>,
    in_memory: Signal<Local, Bit>,
    operand: Signal<Local, Bits<8>>,
    subtracts: Signal<Local, Bit>,
    is_sum: Signal<Local, Bit>,
    addend: Signal<Local, Bits<8>>,
    carry_in: Signal<Local, Bit>,
    sum: Signal<Local, Bits<9>>,
    result: Signal<Local, Bits<8>>,
    following: Signal<Local, Bits<10>>,
    counts: Signal<Local, Bit>,
    jumps: Signal<Local, Bit>,
}

impl Sequencer {
    pub fn new(program: &[u16]) -> Self {
        Self {
            words: Table::new(|place| program.get(place).map_or(0, |&word| word.into())),
            ..Self::default()
        }
    }
}

#[documented]
impl Logic for Sequencer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, state, counter, accumulator, held_index, zero, carry, given);
        for i in 0..5 {
            self.stack[i].clock.next = self.clock.val();
            self.stack[i].d.next = self.stack[i].q.val();
        }
        self.words.clock.next = self.clock.val();
        self.words.address.next = self.counter.q.val();
        self.operation.next = self.words.data.val().get_bits::<4>(12);
        self.mode.next = self.words.data.val().get_bits::<2>(10);
        self.variant.next = self.words.data.val().get_bit(11);
        self.executes.next = self.state.q.val() == SequencerState::Execute;
        self.port.next = self.words.data.val().get_bits::<5>(0);
        self.value.next = self.accumulator.q.val();
        self.index.next = self.held_index.q.val();

        self.address.next = self.words.data.val().get_bits::<9>(0);
        if self.mode.val() == self.indexed_mode.val() {
            self.address.next = self.address.val() + bit_cast::<9, 8>(self.held_index.q.val());
        }
        self.in_memory.next = (self.mode.val() == self.direct_mode.val())
            | (self.mode.val() == self.indexed_mode.val());
        self.memory.read_clock.next = self.clock.val();
        self.memory.read_address.next = self.address.val();
        self.memory.write_clock.next = self.clock.val();
        self.memory.write_address.next = self.address.val();
        self.memory.write_data.next = self.accumulator.q.val();
        self.memory.write_enable.next =
            self.executes.val() & (self.operation.val() == self.store.val()) & self.in_memory.val();
        self.writes.next = self.executes.val()
            & (self.operation.val() == self.store.val())
            & !self.in_memory.val();
        self.given.d.next = self.words.data.val().get_bits::<8>(0);
        if self.mode.val() == self.port_mode.val() {
            self.given.d.next = self.port_value.val();
        }
        self.operand.next = self.given.q.val();
        if self.in_memory.val() {
            self.operand.next = self.memory.read_data.val();
        }

        self.subtracts.next = (self.operation.val() == self.subtract.val())
            | (self.operation.val() == self.subtract_with_carry.val())
            | (self.operation.val() == self.compare.val());
        self.is_sum.next = self.subtracts.val()
            | (self.operation.val() == self.add.val())
            | (self.operation.val() == self.add_with_carry.val());
        self.addend.next = self.operand.val();
        if self.subtracts.val() {
            self.addend.next = !self.operand.val();
        }
        self.carry_in.next = self.subtracts.val();
        if (self.operation.val() == self.add_with_carry.val())
            | (self.operation.val() == self.subtract_with_carry.val())
        {
            self.carry_in.next = self.carry.q.val();
        }
        self.sum.next = bit_cast::<9, 8>(self.accumulator.q.val())
            + bit_cast::<9, 8>(self.addend.val())
            + self.carry_in.val();
        self.result.next = self.operand.val();
        if self.is_sum.val() {
            self.result.next = self.sum.val().get_bits::<8>(0);
        } else if (self.operation.val() == self.bitwise_and.val())
            | (self.operation.val() == self.test.val())
        {
            self.result.next = self.accumulator.q.val() & self.operand.val();
        } else if self.operation.val() == self.bitwise_or.val() {
            self.result.next = self.accumulator.q.val() | self.operand.val();
        } else if self.operation.val() == self.bitwise_xor.val() {
            self.result.next = self.accumulator.q.val() ^ self.operand.val();
        }

        self.following.next = self.counter.q.val() + 1;
        self.counts.next =
            (self.operation.val() == self.return_or_count.val()) & self.variant.val();
        self.jumps.next = (self.operation.val() == self.jump_or_call.val())
            | ((self.operation.val() == self.jump_if_zero.val())
                & (self.zero.q.val() ^ self.variant.val()))
            | ((self.operation.val() == self.jump_if_carry.val())
                & (self.carry.q.val() ^ self.variant.val()))
            | (self.counts.val() & self.held_index.q.val().any());

        if self.executes.val() {
            if self.operation.val() <= self.test.val() {
                self.zero.d.next = !self.result.val().any();
                if (self.operation.val() != self.compare.val())
                    & (self.operation.val() != self.test.val())
                {
                    self.accumulator.d.next = self.result.val();
                }
            }
            if self.is_sum.val() {
                self.carry.d.next = self.sum.val().get_bit(8);
            }
            if self.operation.val() == self.load_index.val() {
                self.held_index.d.next = self.operand.val();
            } else if self.counts.val() {
                self.held_index.d.next = self.held_index.q.val() - 1;
            }
            self.counter.d.next = self.following.val();
            if self.jumps.val() {
                self.counter.d.next = self.words.data.val().get_bits::<10>(0);
            }
            if (self.operation.val() == self.jump_or_call.val()) & self.variant.val() {
                self.stack[0].d.next = self.following.val();
                for i in 0..4 {
                    self.stack[i + 1].d.next = self.stack[i].q.val();
                }
            } else if (self.operation.val() == self.return_or_count.val()) & !self.variant.val() {
                self.counter.d.next = self.stack[0].q.val();
                for i in 0..4 {
                    self.stack[i].d.next = self.stack[i + 1].q.val();
                }
            }
        }

        match self.state.q.val() {
            SequencerState::Fetch => {
                if !self.stall.val() {
                    self.state.d.next = SequencerState::Read;
                }
            }
            SequencerState::Read => self.state.d.next = SequencerState::Execute,
            // Execute.
            _ => self.state.d.next = SequencerState::Fetch,
        }
        if self.reset.val() {
            self.state.d.next = SequencerState::Fetch;
            self.counter.d.next = 0.into();
        }
    }
}
