//! Translates the plan of a clock edge into Cranelift's instructions.

use super::activity::{Activity, BlockPlan, Deferred, Source};
use super::emit::Emitter;
use super::order::{Sequence, Step};
use super::target::Target;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, MemFlagsData, Value};
use cranelift_frontend::Variable;
use meteorgram_design::graph::NodeId;
use meteorgram_design::netlist::WritePort;

/// One test passes over this many sleeping blocks: a byte of their set.
const BLOCKS_A_TEST: usize = 8;
const WORD_BYTES: usize = 8;

struct Edge<'a, 'b> {
    emitter: &'a mut Emitter<'b>,
    activity: &'a Activity,
    /// The set of blocks that the next edge must run.
    woken: Vec<Variable>,
    /// Those of the block in hand.
    deferred: &'a [Deferred],
}

/// Runs the blocks that are awake, and then completes their deferred stores.
pub(super) fn emit_edge(emitter: &mut Emitter, activity: &Activity) {
    let mut declare = |_| {
        let (word, none) = (emitter.builder.declare_var(I64), emitter.constant(0));
        emitter.builder.def_var(word, none);
        word
    };
    let woken = (0..activity.words()).map(&mut declare).collect();
    let mut edge = Edge { emitter, activity, woken, deferred: &[] };
    edge.for_awake(
        |block| !block.steps.steps.is_empty(),
        |edge, block| {
            edge.deferred = &block.deferred;
            edge.scoped(&block.steps);
        },
    );
    edge.for_awake(
        |block| !block.deferred.is_empty(),
        |edge, block| {
            for &Deferred { slot, draft } in &block.deferred {
                let value = edge.emitter.load(draft);
                edge.update(slot, value);
            }
        },
    );
    for (place, &word) in (activity.awake_at..).zip(&edge.woken) {
        let value = edge.emitter.builder.use_var(word);
        edge.emitter.store(place, value);
    }
}

impl<'a> Edge<'a, '_> {
    fn for_awake(
        &mut self,
        has_work: impl Fn(&BlockPlan) -> bool,
        work: impl Fn(&mut Self, &'a BlockPlan),
    ) {
        for (byte, blocks) in self.activity.blocks.chunks(BLOCKS_A_TEST).enumerate() {
            let bits = (0..BLOCKS_A_TEST).map(|place| 1 << place);
            let working: Vec<_> = bits.zip(blocks).filter(|(_, block)| has_work(block)).collect();
            let each = |edge: &mut Self| {
                for &(bit, block) in &working {
                    edge.if_awake(byte, bit, |edge| work(edge, block));
                }
            };
            match working.len() {
                0 | 1 => each(self),
                _ => self.if_awake(byte, working.iter().map(|(bit, _)| bit).sum(), each),
            }
        }
    }

    fn if_awake(&mut self, byte: usize, bits: u64, then: impl FnOnce(&mut Self)) {
        let (state, bits) = (self.emitter.state, self.emitter.constant(bits));
        let (builder, offset) =
            (&mut self.emitter.builder, self.activity.awake_at * WORD_BYTES + byte);
        let awake = builder.ins().uload8(I64, MemFlagsData::trusted(), state, offset as i32);
        let awake = builder.ins().band(awake, bits);
        let (body, end) = (builder.create_block(), builder.create_block());
        builder.ins().brif(awake, body, &[], end, &[]);
        builder.switch_to_block(body);
        then(self);
        self.emitter.builder.ins().jump(end, &[]);
        self.emitter.builder.switch_to_block(end);
    }

    /// Forgets afterwards what the steps compute.
    fn scoped(&mut self, sequence: &Sequence) {
        let mark = self.emitter.mark();
        for step in &sequence.steps {
            match step {
                Step::Keep(id) => self.emitter.keep(*id),
                Step::Store(Target::Register(slot), value) => self.store(*slot, *value),
                Step::Store(Target::Memory(port), _) => self.write(port),
                Step::Branch { on, arms, default } => self.branch(*on, arms, default),
            }
        }
        self.emitter.forget_since(mark);
    }

    fn store(&mut self, register: NodeId, value: NodeId) {
        let Some(Source::Slot(slot)) = Source::of(self.emitter.graph, register) else { return };
        let value = self.emitter.expression(value);
        match self.deferred.iter().find(|deferred| deferred.slot == slot) {
            Some(deferred) => self.emitter.store(deferred.draft, value),
            None => self.update(slot, value),
        }
    }

    /// Stores to a slot, and wakes its readers if that changes it.
    fn update(&mut self, slot: usize, value: Value) {
        let old = self.emitter.load(slot);
        self.emitter.store(slot, value);
        let changed = self.emitter.builder.ins().icmp(IntCC::NotEqual, old, value);
        self.wake(Source::Slot(slot), Some(changed));
    }

    fn write(&mut self, port: &WritePort) {
        self.emitter.write(port);
        self.wake(Source::Memory(port.memory), None);
    }

    fn wake(&mut self, source: Source, condition: Option<Value>) {
        let words = self.woken.iter().zip(self.activity.readers(source));
        for (&word, &readers) in words.filter(|(_, readers)| **readers != 0) {
            let [readers, none] = [readers, 0].map(|set| self.emitter.constant(set));
            let builder = &mut self.emitter.builder;
            // Choosing first keeps the chain through `word` short.
            let added = condition.map_or(readers, |it| builder.ins().select(it, readers, none));
            let before = builder.use_var(word);
            let after = builder.ins().bor(before, added);
            builder.def_var(word, after);
        }
    }

    fn branch(&mut self, on: NodeId, arms: &[(u64, Sequence)], default: &Sequence) {
        let builder = &mut self.emitter.builder;
        let end = builder.create_block();
        let mut block_for =
            |arm: &Sequence| if arm.steps.is_empty() { end } else { builder.create_block() };
        let cases: Vec<_> = arms.iter().map(|(value, arm)| (*value, block_for(arm))).collect();
        let otherwise = block_for(default);
        self.emitter.jump_by(on, &cases, otherwise);
        let bodies = cases.iter().zip(arms).map(|(case, arm)| (case.1, &arm.1));
        for (block, arm) in bodies.chain([(otherwise, default)]).filter(|(block, _)| *block != end)
        {
            self.emitter.builder.switch_to_block(block);
            self.scoped(arm);
            self.emitter.builder.ins().jump(end, &[]);
        }
        self.emitter.builder.switch_to_block(end);
    }
}
