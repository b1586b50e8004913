//! Builds the sequencer's program from Rust, with names for its memory and structure for its jumps.

use super::instruction::{
    Input, MEMORY_BYTES, Mode, Operation, Output, PROGRAM_WORDS, STACK_DEPTH,
};
use std::ops::Range;

/// Bytes of the memory. A number has its high byte first. The index counts down, so a stream of
/// bytes lies backwards, and a number that was streamed low byte first comes out right.
#[derive(Clone, Copy)]
pub struct Bytes {
    at: u16,
    pub len: u8,
}

impl Bytes {
    pub const fn first(len: u8) -> Self {
        Self { at: 0, len }
    }

    /// The bytes that follow these.
    pub const fn then(self, len: u8) -> Self {
        let next = Self { at: self.at + self.len as u16, len };
        assert!(next.at + len as u16 <= MEMORY_BYTES);
        next
    }

    pub const fn part(self, from: u8, len: u8) -> Self {
        assert!(from + len <= self.len);
        Self { at: self.at + from as u16, len }
    }

    pub const fn byte(self, place: u8) -> Self {
        self.part(place, 1)
    }

    /// Where these bytes of a stream lie, if the stream fills `self`.
    pub const fn streamed(self, bytes: Range<usize>) -> Self {
        self.part(self.len - bytes.end as u8, (bytes.end - bytes.start) as u8)
    }

    /// The byte that the index names.
    pub const fn indexed(self) -> Operand {
        Operand(Mode::Indexed, self.at)
    }
}

#[derive(Clone, Copy)]
pub struct Operand(Mode, u16);

impl From<u8> for Operand {
    fn from(value: u8) -> Self {
        Self(Mode::Immediate, value.into())
    }
}

impl From<Bytes> for Operand {
    fn from(bytes: Bytes) -> Self {
        debug_assert!(bytes.len == 1);
        Self(Mode::Direct, bytes.at)
    }
}

impl From<Input> for Operand {
    fn from(port: Input) -> Self {
        Self(Mode::Port, port as u16)
    }
}

impl From<Output> for Operand {
    fn from(port: Output) -> Self {
        Self(Mode::Port, port as u16)
    }
}

/// A state of a flag.
#[derive(Clone, Copy)]
pub struct Condition(Operation, bool);

pub const ZERO: Condition = Condition(Operation::JumpIfZero, false);
pub const NOT_ZERO: Condition = ZERO.not();
pub const EQUAL: Condition = ZERO;
pub const UNEQUAL: Condition = NOT_ZERO;
pub const AT_LEAST: Condition = Condition(Operation::JumpIfCarry, false);
pub const BELOW: Condition = AT_LEAST.not();
pub const CARRY: Condition = AT_LEAST;

impl Condition {
    pub const fn not(self) -> Self {
        Self(self.0, !self.1)
    }
}

#[derive(Clone, Copy)]
pub struct Label(usize);

#[derive(Clone, Copy)]
pub struct Routine {
    start: Label,
    /// The places on the stack that a call takes.
    depth: usize,
}

#[derive(Default)]
pub struct Assembler {
    words: Vec<(u16, Option<Label>)>,
    labels: Vec<Option<u16>>,
    deepest_call: usize,
}

fn flow_word(operation: Operation, is_variant: bool) -> u16 {
    (operation as u16) << 12 | u16::from(is_variant) << 11
}

macro_rules! operations {
    ($($name:ident: $operation:ident),+) => {$(
        pub fn $name(&mut self, operand: impl Into<Operand>) -> &mut Self {
            let Operand(mode, value) = operand.into();
            self.words.push(((Operation::$operation as u16) << 12 | (mode as u16) << 10 | value, None));
            self
        }
    )+};
}

impl Assembler {
    operations!(load: Load, add: Add, add_with_carry: AddWithCarry, subtract: Subtract,
        subtract_with_carry: SubtractWithCarry, compare: Compare, and: And, or: Or, xor: Xor,
        test: Test, store: Store, index: Index);

    /// Panics if the program does not fit, which no user's choice can bring about.
    pub fn finish(self) -> Vec<u16> {
        assert!(self.words.len() <= PROGRAM_WORDS, "the program has {} words", self.words.len());
        assert!(self.deepest_call <= STACK_DEPTH, "calls go {} deep", self.deepest_call);
        let target = |Label(label)| self.labels[label].expect("every label is placed");
        self.words.iter().map(|&(word, label)| word | label.map_or(0, target)).collect()
    }

    pub fn label(&mut self) -> Label {
        self.labels.push(None);
        Label(self.labels.len() - 1)
    }

    pub fn place(&mut self, label: Label) -> &mut Self {
        self.labels[label.0] = Some(self.words.len() as u16);
        self
    }

    pub fn here(&mut self) -> Label {
        let label = self.label();
        self.place(label);
        label
    }

    fn flow(&mut self, operation: Operation, is_variant: bool, target: Option<Label>) -> &mut Self {
        self.words.push((flow_word(operation, is_variant), target));
        self
    }

    pub fn jump(&mut self, target: Label) -> &mut Self {
        self.flow(Operation::Jump, false, Some(target))
    }

    pub fn jump_if(&mut self, condition: Condition, target: Label) -> &mut Self {
        self.flow(condition.0, condition.1, Some(target))
    }

    pub fn call(&mut self, routine: Routine) -> &mut Self {
        self.deepest_call = self.deepest_call.max(routine.depth);
        self.flow(Operation::Jump, true, Some(routine.start))
    }

    fn leave(&mut self) -> &mut Self {
        self.flow(Operation::Return, false, None)
    }

    /// Lowers the index, and jumps unless it was 0. The flags stay.
    pub fn count_down(&mut self, target: Label) -> &mut Self {
        self.flow(Operation::Return, true, Some(target))
    }

    /// `body` is given the label of its end.
    pub fn routine(&mut self, body: impl FnOnce(&mut Self, Label)) -> Routine {
        let (start, end, outer) =
            (self.here(), self.label(), std::mem::take(&mut self.deepest_call));
        body(self, end);
        let (here, call) = (self.words.len() as u16, flow_word(Operation::Jump, true));
        let is_reached = self.labels.contains(&Some(here))
            || self.words.iter().any(|(_, target)| target.is_some_and(|it| it.0 == end.0));
        match self.words.last_mut() {
            // What it calls last returns in its place.
            Some((word, _)) if *word == call && !is_reached => {
                *word = flow_word(Operation::Jump, false)
            }
            _ => _ = self.place(end).leave(),
        }
        Routine { start, depth: 1 + std::mem::replace(&mut self.deepest_call, outer) }
    }

    pub fn when(
        &mut self,
        condition: Condition,
        body: impl FnOnce(&mut Self) -> &mut Self,
    ) -> &mut Self {
        let after = self.label();
        body(self.jump_if(condition.not(), after)).place(after)
    }

    /// Runs `body` for each index from `count - 1` down to 0.
    pub fn each(&mut self, count: u8, body: impl FnOnce(&mut Self) -> &mut Self) -> &mut Self {
        let again = self.index(count.wrapping_sub(1)).here();
        body(self).count_down(again)
    }

    pub fn set(&mut self, target: impl Into<Operand>, value: impl Into<Operand>) -> &mut Self {
        self.load(value).store(target)
    }

    pub fn fill(&mut self, bytes: Bytes, value: u8) -> &mut Self {
        self.load(value).each(bytes.len, |a| a.store(bytes.indexed()))
    }

    pub fn copy(&mut self, target: Bytes, source: Bytes) -> &mut Self {
        self.each(source.len, |a| a.set(target.indexed(), source.indexed()))
    }

    /// Adds to one byte, and leaves the sum in the accumulator.
    pub fn increase(&mut self, byte: Bytes, by: u8) -> &mut Self {
        self.load(byte).add(by).store(byte)
    }

    /// The same downwards.
    pub fn decrease(&mut self, byte: Bytes, by: u8) -> &mut Self {
        self.load(byte).subtract(by).store(byte)
    }

    /// Adds one to a number.
    pub fn count_up(&mut self, number: Bytes) -> &mut Self {
        // No byte is below zero, so this sets the carry.
        self.compare(0).each(number.len, |a| {
            a.load(number.indexed()).add_with_carry(0).store(number.indexed())
        })
    }

    pub fn add_number(&mut self, sum: Bytes, other: Bytes) -> &mut Self {
        // Adding nothing clears the carry.
        self.add(0).each(sum.len, |a| {
            a.load(sum.indexed()).add_with_carry(other.indexed()).store(sum.indexed())
        })
    }

    /// Afterwards `AT_LEAST` or `BELOW` holds of `one`.
    pub fn compare_numbers(&mut self, one: Bytes, other: Bytes) -> &mut Self {
        self.compare(0)
            .each(one.len, |a| a.load(one.indexed()).subtract_with_carry(other.indexed()))
    }

    /// Afterwards `NOT_ZERO` holds if any of `bits` is set.
    pub fn check(&mut self, byte: impl Into<Operand>, bits: u8) -> &mut Self {
        self.load(byte).test(bits)
    }
}
