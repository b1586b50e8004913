//! Compiles functions of the state to machine code, and calls them.
#![allow(unsafe_code, reason = "running generated code is what makes the simulator fast")]

use super::activity::Activity;
use super::edge::emit_edge;
use super::emit::Emitter;
use super::state::StateMap;
use crate::{Error, Result};
use cranelift_codegen::Context;
use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{AbiParam, InstBuilder, Signature, Value};
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext};
use memmap2::{Mmap, MmapMut};
use meteorgram_design::graph::{Graph, NodeId};
use std::sync::Arc;

fn failed(error: impl ToString) -> Error {
    Error::Compile(error.to_string())
}

/// A compiled function of the state and one argument.
pub(super) struct Code {
    memory: Mmap,
    state_words: usize,
    /// Keeps alive the code that this code calls.
    _callee: Option<Arc<Code>>,
}

impl Code {
    #[inline]
    pub fn call(&self, state: &mut [u64], argument: u64) -> u64 {
        assert_eq!(state.len(), self.state_words);
        // SAFETY: the mapping holds a whole function with this signature. It touches only the words
        // of a state of the length just checked, and `Emitter::locate` bounds every address.
        unsafe {
            let function: extern "C" fn(*mut u64, u64) -> u64 =
                std::mem::transmute(self.memory.as_ptr());
            function(state.as_mut_ptr(), argument)
        }
    }
}

pub(super) struct Compiler {
    isa: OwnedTargetIsa,
    pub map: StateMap,
    state_words: usize,
}

impl Compiler {
    pub fn new(map: StateMap, state_words: usize) -> Result<Compiler> {
        if i32::try_from(state_words * 8).is_err() {
            return Err(failed("its memories hold more than 2 GiB"));
        }
        let mut flags = settings::builder();
        // The graph is simplified already, and Cranelift's optimizer would only lengthen live ranges.
        let chosen = [
            ("opt_level", "none"),
            ("enable_verifier", "false"),
            ("enable_probestack", "true"),
            ("probestack_strategy", "inline"),
        ];
        for (name, value) in chosen {
            flags.set(name, value).map_err(failed)?;
        }
        let isa = cranelift_native::builder()
            .map_err(failed)?
            .finish(settings::Flags::new(flags))
            .map_err(failed)?;
        Ok(Compiler { isa, map, state_words })
    }

    fn signature(&self) -> Signature {
        let mut signature = Signature::new(self.isa.default_call_conv());
        signature.params = vec![AbiParam::new(I64); 2];
        signature.returns = vec![AbiParam::new(I64)];
        signature
    }

    /// `body` gets the state and the argument, and gives the result.
    fn function(
        &self,
        graph: &Graph,
        body: impl FnOnce(&mut Emitter, Value, Value) -> Value,
    ) -> Result<Code> {
        let (mut context, mut scratch) = (Context::new(), FunctionBuilderContext::new());
        context.func.signature = self.signature();
        let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
        let entry = builder.create_block();
        builder.append_block_params_for_function_params(entry);
        let (state, argument) = (builder.block_params(entry)[0], builder.block_params(entry)[1]);
        builder.switch_to_block(entry);
        let mut emitter = Emitter::new(builder, graph, &self.map, state);
        let result = body(&mut emitter, state, argument);
        emitter.builder.ins().return_(&[result]);
        emitter.builder.seal_all_blocks();
        emitter.builder.finalize(self.isa.frontend_config());
        let compiled = context
            .compile(&*self.isa, &mut ControlPlane::default())
            .map_err(|error| failed(error.inner))?;
        if !compiled.buffer.relocs().is_empty() {
            return Err(failed("the processor lacks an instruction that the design needs"));
        }
        let mut memory = MmapMut::map_anon(compiled.code_buffer().len()).map_err(failed)?;
        memory.copy_from_slice(compiled.code_buffer());
        Ok(Code {
            memory: memory.make_exec().map_err(failed)?,
            state_words: self.state_words,
            _callee: None,
        })
    }

    /// Runs one clock edge.
    pub fn edge(&self, graph: &Graph, activity: &Activity) -> Result<Code> {
        self.function(graph, |emitter, _, _| {
            emit_edge(emitter, activity);
            emitter.constant(0)
        })
    }

    /// Returns the value of a node.
    pub fn reader(&self, graph: &Graph, node: NodeId) -> Result<Code> {
        self.function(graph, |emitter, _, _| emitter.expression(node))
    }

    /// Runs edges until a watched node changes or the argument, at least 1, is used up.
    /// Returns 0 if nothing changed, and otherwise one more than the cycles left.
    pub fn runner(&self, graph: &Graph, edge: &Arc<Code>, watch: &[NodeId]) -> Result<Code> {
        let code = self.function(graph, |emitter, state, cycles| {
            let before: Vec<_> = emitter
                .scoped(|emitter| watch.iter().map(|&node| emitter.expression(node)).collect());
            let (repeat, done) = (emitter.builder.create_block(), emitter.builder.create_block());
            let remaining = emitter.builder.append_block_param(repeat, I64);
            let result = emitter.builder.append_block_param(done, I64);
            emitter.builder.ins().jump(repeat, &[cycles.into()]);
            emitter.builder.switch_to_block(repeat);
            let (signature, callee) = (
                emitter.builder.import_signature(self.signature()),
                emitter.constant(edge.memory.as_ptr() as u64),
            );
            emitter.builder.ins().call_indirect(signature, callee, &[state, remaining]);
            for (&node, before) in watch.iter().zip(before) {
                let (now, next) = (emitter.expression(node), emitter.builder.create_block());
                let changed = emitter.builder.ins().icmp(IntCC::NotEqual, now, before);
                emitter.builder.ins().brif(changed, done, &[remaining.into()], next, &[]);
                emitter.builder.switch_to_block(next);
            }
            let one = emitter.constant(1);
            let remaining = emitter.builder.ins().isub(remaining, one);
            emitter.builder.ins().brif(
                remaining,
                repeat,
                &[remaining.into()],
                done,
                &[remaining.into()],
            );
            emitter.builder.switch_to_block(done);
            result
        })?;
        Ok(Code { _callee: Some(Arc::clone(edge)), ..code })
    }
}
