//! Translates nodes into Cranelift's instructions.

use super::state::StateMap;
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{Block, InstBuilder, MemFlagsData, Value};
use cranelift_frontend::{FunctionBuilder, Switch};
use meteorgram_design::graph::{Graph, Node, NodeId, Op, Select};
use meteorgram_design::netlist::WritePort;
use std::collections::HashMap;

/// A choice whose arms need no more operations than this computes them all and does not branch.
const BRANCHLESS_OPERATIONS: usize = 6;
/// Up to this many values are tested in turn; more go through a jump table.
const TESTS_IN_TURN: usize = 4;

pub(super) struct Emitter<'a> {
    pub builder: FunctionBuilder<'a>,
    pub graph: &'a Graph,
    map: &'a StateMap,
    pub state: Value,
    /// What has been computed on the way to this point, and in which order.
    known: HashMap<NodeId, Value>,
    learned: Vec<NodeId>,
    /// How often the expression being emitted uses each node.
    uses: HashMap<NodeId, usize>,
}

impl<'a> Emitter<'a> {
    pub fn new(
        builder: FunctionBuilder<'a>,
        graph: &'a Graph,
        map: &'a StateMap,
        state: Value,
    ) -> Self {
        Emitter {
            builder,
            graph,
            map,
            state,
            known: HashMap::new(),
            learned: Vec::new(),
            uses: HashMap::new(),
        }
    }

    pub fn constant(&mut self, value: u64) -> Value {
        self.builder.ins().iconst(I64, value as i64)
    }

    /// Forgets afterwards what `emit` computes.
    pub fn scoped<T>(&mut self, emit: impl FnOnce(&mut Self) -> T) -> T {
        let mark = self.mark();
        let result = emit(self);
        self.forget_since(mark);
        result
    }

    pub fn mark(&self) -> usize {
        self.learned.len()
    }

    pub fn forget_since(&mut self, mark: usize) {
        for id in self.learned.drain(mark..) {
            self.known.remove(&id);
        }
    }

    fn learn(&mut self, id: NodeId, value: Value) {
        if self.known.insert(id, value).is_none() {
            self.learned.push(id);
        }
    }

    /// Computes a node now, and uses that value from here on.
    pub fn keep(&mut self, id: NodeId) {
        let value = self.expression(id);
        self.learn(id, value);
    }

    pub fn load(&mut self, word: usize) -> Value {
        self.builder.ins().load(I64, MemFlagsData::trusted(), self.state, word as i32 * 8)
    }

    pub fn store(&mut self, word: usize, value: Value) {
        self.builder.ins().store(MemFlagsData::trusted(), value, self.state, word as i32 * 8);
    }

    pub fn write(&mut self, port: &WritePort) {
        let (flags, data) = (MemFlagsData::trusted(), self.expression(port.data));
        self.count_uses(port.address);
        let (pointer, offset) = self.locate(port.memory, port.address);
        match self.map.memories[port.memory].word_bytes {
            1 => self.builder.ins().istore8(flags, data, pointer, offset),
            2 => self.builder.ins().istore16(flags, data, pointer, offset),
            4 => self.builder.ins().istore32(flags, data, pointer, offset),
            _ => self.builder.ins().store(flags, data, pointer, offset),
        };
    }

    pub fn jump_by(&mut self, on: NodeId, cases: &[(u64, Block)], otherwise: Block) {
        self.count_uses(on);
        self.dispatch(on, cases, otherwise);
    }

    /// Jumps to the block for the value of `on`. The lowest value is tested first, since that is where state machines idle.
    fn dispatch(&mut self, on: NodeId, cases: &[(u64, Block)], otherwise: Block) {
        if let [(0, zero)] = *cases {
            let condition = self.condition(on);
            self.builder.ins().brif(condition, otherwise, &[], zero, &[]);
            return;
        }
        let value = self.value(on);
        let (in_turn, tabled) =
            cases.split_at(if cases.len() > TESTS_IN_TURN { 1 } else { cases.len() });
        for &(case, block) in in_turn {
            let (equal, next) = (self.equals(value, case), self.builder.create_block());
            self.builder.ins().brif(equal, block, &[], next, &[]);
            self.builder.switch_to_block(next);
        }
        let mut switch = Switch::new();
        tabled.iter().for_each(|&(case, block)| switch.set_entry(case.into(), block));
        switch.emit(&mut self.builder, value, otherwise);
    }

    fn equals(&mut self, value: Value, constant: u64) -> Value {
        let constant = self.constant(constant);
        self.builder.ins().icmp(IntCC::Equal, value, constant)
    }

    pub fn expression(&mut self, root: NodeId) -> Value {
        self.count_uses(root);
        self.value(root)
    }

    fn is_at_hand(&self, id: NodeId) -> bool {
        self.graph[id].is_leaf() || self.known.contains_key(&id)
    }

    fn count_uses(&mut self, root: NodeId) {
        self.uses.clear();
        let mut pending = vec![root];
        while let Some(id) = pending.pop() {
            if !self.is_at_hand(id) {
                let uses = self.uses.entry(id).or_default();
                *uses += 1;
                if *uses == 1 {
                    pending.extend(self.graph[id].operands());
                }
            }
        }
    }

    /// Counts the operations that only `arm` needs, and adds those that it shares to `shared`.
    fn exclusive_operations(&self, arm: NodeId, shared: &mut Vec<NodeId>) -> usize {
        let (mut reached, mut pending, mut count) = (HashMap::<_, usize>::new(), vec![arm], 0);
        while let Some(id) = pending.pop() {
            if !self.is_at_hand(id) {
                let times = reached.entry(id).or_default();
                *times += 1;
                if self.uses.get(&id) == Some(times) {
                    reached.remove(&id);
                    count += 1;
                    pending.extend(self.graph[id].operands());
                }
            }
        }
        shared.extend(reached.into_keys());
        count
    }

    fn value(&mut self, id: NodeId) -> Value {
        if let Some(&value) = self.known.get(&id) {
            return value;
        }
        let (graph, flags) = (self.graph, MemFlagsData::trusted());
        // Leaves are not remembered: loading one again is cheaper than holding it in a register.
        let value = match graph[id] {
            Node::Const(value) => return self.constant(value),
            Node::Clock | Node::Wire { .. } => return self.constant(0),
            Node::Slot { index, .. } => return self.load(index),
            Node::Op(op, a, b) => self.operation(id, op, a, b),
            Node::Select(ref select) => self.select(select),
            Node::Read { memory, address, .. } => {
                let (pointer, offset) = self.locate(memory, address);
                match self.map.memories[memory].word_bytes {
                    1 => self.builder.ins().uload8(I64, flags, pointer, offset),
                    2 => self.builder.ins().uload16(I64, flags, pointer, offset),
                    4 => self.builder.ins().uload32(flags, pointer, offset),
                    _ => self.builder.ins().load(I64, flags, pointer, offset),
                }
            }
        };
        self.learn(id, value);
        value
    }

    /// The place of a word, which always lies within its memory.
    fn locate(&mut self, memory: usize, address: NodeId) -> (Value, i32) {
        let region = self.map.memories[memory];
        let mut index = self.value(address);
        if self.graph.max(address) > region.last_address {
            let last = self.constant(region.last_address);
            index = self.builder.ins().band(index, last);
        }
        if region.word_bytes > 1 {
            let scale = self.constant(region.word_bytes.ilog2().into());
            index = self.builder.ins().ishl(index, scale);
        }
        (self.builder.ins().iadd(self.state, index), region.offset as i32)
    }

    /// A comparison, with any negations around it folded in.
    fn as_comparison(&self, id: NodeId) -> Option<(IntCC, NodeId, NodeId)> {
        if let Some((inner, 0)) = self.graph.as_op_with(Op::Eq, id)
            && let Some((code, a, b)) = self.as_comparison(inner)
        {
            return Some((code.complement(), a, b));
        }
        match self.graph[id] {
            _ if self.known.contains_key(&id) => None,
            Node::Op(Op::Eq, a, b) => Some((IntCC::Equal, a, b)),
            Node::Op(Op::Less, a, b) => Some((IntCC::UnsignedLessThan, a, b)),
            Node::Op(Op::LessSigned, a, b) => Some((IntCC::SignedLessThan, a, b)),
            _ => None,
        }
    }

    /// A value of any width that is zero exactly when the node is.
    fn condition(&mut self, id: NodeId) -> Value {
        let Some((code, a, b)) = self.as_comparison(id) else {
            return self.value(id);
        };
        let (a, b) = (self.value(a), self.value(b));
        self.builder.ins().icmp(code, a, b)
    }

    fn operation(&mut self, id: NodeId, op: Op, left: NodeId, right: NodeId) -> Value {
        if op == Op::Eq
            && self.graph.is_flag(left)
            && self.graph.as_constant(right) == Some(0)
            && self.as_comparison(left).is_none()
        {
            let (flag, one) = (self.value(left), self.constant(1));
            return self.builder.ins().bxor(flag, one);
        }
        if matches!(op, Op::Eq | Op::Less | Op::LessSigned) {
            let flag = self.condition(id);
            return self.builder.ins().uextend(I64, flag);
        }
        let (a, b) = (self.value(left), self.value(right));
        let result = match op {
            Op::Add => self.builder.ins().iadd(a, b),
            Op::Sub => self.builder.ins().isub(a, b),
            Op::Mul => self.builder.ins().imul(a, b),
            Op::Or => self.builder.ins().bor(a, b),
            Op::Xor => self.builder.ins().bxor(a, b),
            Op::Shl | Op::SignExtend => self.builder.ins().ishl(a, b),
            Op::Shr => self.builder.ins().ushr(a, b),
            _ => self.builder.ins().band(a, b),
        };
        match op {
            Op::SignExtend => self.builder.ins().sshr(result, b),
            Op::Parity => {
                let (ones, one) = (self.builder.ins().popcnt(result), self.constant(1));
                self.builder.ins().band(ones, one)
            }
            // The processor takes shift counts modulo 64.
            Op::Shl | Op::Shr if self.graph.max(right) >= 64 => {
                let (limit, zero) = (self.constant(64), self.constant(0));
                let within = self.builder.ins().icmp(IntCC::UnsignedLessThan, b, limit);
                self.builder.ins().select(within, result, zero)
            }
            _ => result,
        }
    }

    fn select(&mut self, select: &Select) -> Value {
        let mut distinct: Vec<_> = select.choices().collect();
        distinct.sort_unstable();
        distinct.dedup();
        let mut shared = Vec::new();
        let operations: usize =
            distinct.iter().map(|&arm| self.exclusive_operations(arm, &mut shared)).sum();
        if select.arms.len() <= 2 && operations <= BRANCHLESS_OPERATIONS {
            let mut result = self.value(select.default);
            for &(case, arm) in &select.arms {
                let arm = self.value(arm);
                result = if case == 0 {
                    let condition = self.condition(select.on);
                    self.builder.ins().select(condition, result, arm)
                } else {
                    let on = self.value(select.on);
                    let equal = self.equals(on, case);
                    self.builder.ins().select(equal, arm, result)
                };
            }
            return result;
        }
        // Shared work goes before the branch, or chains of choices would double the code at each link.
        shared.sort_unstable();
        for id in shared {
            self.value(id);
        }
        let blocks: HashMap<_, _> =
            distinct.iter().map(|&arm| (arm, self.builder.create_block())).collect();
        let cases: Vec<_> = select.arms.iter().map(|(case, arm)| (*case, blocks[arm])).collect();
        self.dispatch(select.on, &cases, blocks[&select.default]);
        let end = self.builder.create_block();
        let result = self.builder.append_block_param(end, I64);
        for arm in distinct {
            self.builder.switch_to_block(blocks[&arm]);
            let value = self.scoped(|emitter| emitter.value(arm));
            self.builder.ins().jump(end, &[value.into()]);
        }
        self.builder.switch_to_block(end);
        result
    }
}
