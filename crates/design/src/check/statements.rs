//! Runs a block's `update` symbolically, to find the value of each signal that it drives.

use super::expression;
use super::glitch::Process;
use super::hierarchy::Hierarchy;
use super::scope::{Name, Role, Scope};
use super::typing::{Fault, Operand, Typing, infer};
use crate::graph::{NodeId, Op, mask};
use crate::refusal::Hazard;
use crate::signal::Shape;
use crate::syntax::{describe, link_ends, parse_literal, verilog_name};
use rust_hdl::core::ast::{
    VerilogBlockOrConditional, VerilogConditional, VerilogExpression as Expr, VerilogLink,
    VerilogLoop, VerilogMatch, VerilogStatement as Statement,
};
use std::collections::{BTreeMap, BTreeSet};

/// What is known at one point of the code.
#[derive(Clone, Default)]
struct Path {
    /// The signals that every way here assigns.
    values: BTreeMap<usize, NodeId>,
    /// Children's inputs that have been read. Rust reads their final value and Verilog the current one.
    sealed: BTreeSet<usize>,
}

struct Lowering<'a> {
    hierarchy: &'a mut Hierarchy,
    scope: &'a Scope,
    path: Path,
    loops: Vec<(String, usize)>,
    branch_depth: usize,
    /// The signals that some path assigns.
    assigned: BTreeSet<usize>,
    /// The signals that a link drives.
    linked: BTreeSet<usize>,
    /// Children's ports that are linked to this block's, which the Verilog leaves undeclared.
    hidden: BTreeSet<usize>,
    /// The signals that statements read or assign.
    used: BTreeSet<usize>,
    process: Process,
}

pub(super) fn lower(hierarchy: &mut Hierarchy, scope: &Scope, code: &[Statement]) {
    let mut lowering = Lowering {
        hierarchy,
        scope,
        path: Path::default(),
        loops: Vec::new(),
        branch_depth: 0,
        assigned: BTreeSet::new(),
        linked: BTreeSet::new(),
        hidden: BTreeSet::new(),
        used: BTreeSet::new(),
        process: Process::default(),
    };
    let earlier_refusals = lowering.hierarchy.error.refusals().len();
    lowering.block(code);
    // A refused expression is not read to its end.
    let refused = lowering.hierarchy.error.refusals().len() > earlier_refusals;
    let wakes = refused || !lowering.process.wakes_on.is_empty();
    lowering.finish(wakes);
}

impl Lowering<'_> {
    fn refuse(&mut self, signal: &str, hazard: Hazard, detail: &str) {
        self.hierarchy.error.add(&self.scope.block, signal, hazard, detail);
    }

    fn finish(mut self, wakes: bool) {
        for (name, entry) in &self.scope.names {
            let &Name::Signal(signal, role) = entry else { continue };
            let (assigned, linked) =
                (self.assigned.contains(&signal), self.linked.contains(&signal));
            if (assigned && linked)
                || (self.hidden.contains(&signal) && self.used.contains(&signal))
            {
                self.refuse(name, Hazard::Link, "");
            }
            if linked || matches!(role, Role::Input | Role::ChildOutput) {
                continue;
            }
            self.hierarchy.drivers[signal] = self.path.values.get(&signal).copied();
            match self.hierarchy.drivers[signal] {
                Some(_) if wakes => {}
                Some(_) => self.refuse(name, Hazard::ConstantBlock, ""),
                None => {
                    self.refuse(name, if assigned { Hazard::Latch } else { Hazard::Undriven }, "")
                }
            }
        }
        self.hierarchy.processes.push(self.process);
    }

    fn block(&mut self, code: &[Statement]) {
        for statement in code {
            match statement {
                Statement::Assignment(target, value) => self.assign(target, None, value),
                Statement::SliceAssignment { base, width, offset, replacement } => {
                    self.assign(base, Some((offset, *width)), replacement)
                }
                Statement::If(conditional) => self.conditional(conditional),
                Statement::Match(choice) => self.choice(choice),
                Statement::Loop(repeat) => self.unroll(repeat),
                Statement::Link(links) => links.iter().for_each(|link| self.link(link)),
                Statement::Macro(code) => self.block(code),
                Statement::Comment(_) => {}
            }
        }
    }

    fn read(&mut self, raw: &str, clock_allowed: bool) -> Result<Operand, Hazard> {
        if let Some((_, value)) = self.loops.iter().find(|(variable, _)| variable == raw) {
            return Ok(Operand::Integer(*value as u64));
        }
        let (signal, role) = match *self
            .scope
            .names
            .get(&verilog_name(raw, &self.loops))
            .ok_or(Hazard::Undeclared)?
        {
            Name::Fixed(operand) => return Ok(operand),
            Name::Signal(signal, role) => (signal, role),
        };
        if self.hierarchy.signals[signal].is_clock && !clock_allowed {
            return Err(Hazard::DerivedClock);
        }
        self.used.insert(signal);
        let node =
            if matches!(role, Role::Input | Role::ChildOutput) || self.linked.contains(&signal) {
                self.process.wakes_on.insert(signal);
                self.hierarchy.wire(signal)
            } else {
                if role == Role::ChildInput {
                    self.path.sealed.insert(signal);
                }
                *self.path.values.get(&signal).ok_or(Hazard::ReadBeforeAssign)?
            };
        Ok(Operand::Signal { node, shape: self.hierarchy.signals[signal].shape })
    }

    fn typed<'e>(&mut self, expr: &'e Expr, clock_allowed: bool) -> Typing<'e> {
        infer(expr, &mut |name| self.read(name, clock_allowed))
    }

    /// Reports a fault and carries on with a stand-in, so that later faults are found too.
    fn accept(&mut self, signal: &str, result: Result<NodeId, Fault>) -> NodeId {
        result.unwrap_or_else(|Fault(hazard, expr)| {
            self.refuse(signal, hazard, &describe(expr));
            self.hierarchy.slot(1, 0)
        })
    }

    /// `field` is the offset and width of a struct's field.
    fn assign(&mut self, target: &Expr, field: Option<(&Expr, usize)>, value: &Expr) {
        let name = match target {
            Expr::Signal(raw) => verilog_name(raw, &self.loops),
            other => describe(other),
        };
        let signal = match self.scope.names.get(&name) {
            Some(&Name::Signal(signal, Role::Output | Role::Local | Role::ChildInput)) => signal,
            Some(_) => return self.refuse(&name, Hazard::SecondDriver, ""),
            None => return self.refuse(&name, Hazard::Undeclared, ""),
        };
        let declared = &self.hierarchy.signals[signal];
        let (shape, is_clock) = (
            field.map_or(declared.shape, |(_, width)| Shape::unsigned(width.min(64) as u32)),
            declared.is_clock,
        );
        let result = self.typed(value, is_clock).and_then(|mut typed| {
            expression::assigned(&mut self.hierarchy.netlist.graph, &mut typed, shape)
        });
        let mut node = self.accept(&name, result);
        if self.path.sealed.contains(&signal) {
            self.refuse(&name, Hazard::ReadBeforeAssign, "");
        }
        self.assigned.insert(signal);
        self.used.insert(signal);
        if let Some((offset, _)) = field {
            let Some(&whole) = self.path.values.get(&signal) else { return };
            let offset = self.test(offset, 1);
            let graph = &mut self.hierarchy.netlist.graph;
            let ones = graph.constant(mask(shape.width));
            let (place, new) = (graph.op(Op::Shl, ones, offset), graph.op(Op::Shl, node, offset));
            let others = graph.op_with(Op::Xor, place, u64::MAX);
            let kept = graph.op(Op::And, whole, others);
            let merged = graph.op(Op::Or, kept, new);
            node = graph.truncate(merged, self.hierarchy.signals[signal].shape.width);
        }
        if self.path.values.insert(signal, node).is_some_and(|earlier| earlier != node) {
            self.process.pulses.insert(signal);
        }
    }

    fn test(&mut self, expr: &Expr, pattern_width: u32) -> NodeId {
        let result = self.typed(expr, false).and_then(|typed| {
            expression::tested(&mut self.hierarchy.netlist.graph, &typed, pattern_width)
        });
        self.accept(&format!("({})", describe(expr)), result)
    }

    /// What `code` would leave behind if it ran here.
    fn branch(&mut self, code: &[Statement]) -> Path {
        let before = self.path.clone();
        self.branch_depth += 1;
        self.block(code);
        self.branch_depth -= 1;
        std::mem::replace(&mut self.path, before)
    }

    fn merge(&mut self, on: NodeId, arms: &[(u64, Path)], mut default: Path) {
        default.values.retain(|signal, value| {
            let choices: Option<Vec<_>> =
                arms.iter().map(|(key, arm)| Some((*key, *arm.values.get(signal)?))).collect();
            let Some(choices) = choices else { return false };
            if choices.iter().any(|choice| choice.1 != *value) {
                *value = self.hierarchy.netlist.graph.select(on, choices, *value);
            }
            true
        });
        default.sealed.extend(arms.iter().flat_map(|(_, arm)| &arm.sealed));
        self.path = default;
    }

    fn conditional(&mut self, conditional: &VerilogConditional) {
        let condition = self.test(&conditional.test, 1);
        let then = self.branch(&conditional.then);
        let otherwise = self.branch(match &conditional.otherwise {
            VerilogBlockOrConditional::Block(code) => code,
            VerilogBlockOrConditional::Conditional(next) => std::slice::from_ref(next),
            VerilogBlockOrConditional::None => &[],
        });
        self.merge(condition, &[(0, otherwise)], then);
    }

    fn pattern(&self, text: &str) -> Option<u64> {
        if text.starts_with(|c: char| c.is_ascii_digit()) {
            return text.replace('_', "").parse().ok().filter(|value| *value < 1 << 31);
        }
        match self.scope.names.get(text)? {
            Name::Fixed(Operand::Integer(value)) => Some(*value),
            _ => None,
        }
    }

    fn choice(&mut self, choice: &VerilogMatch) {
        let on = self.test(&choice.test, 32);
        let (mut arms, mut default) = (Vec::new(), None);
        for case in &choice.cases {
            let path = self.branch(&case.block);
            match self.pattern(&case.condition) {
                Some(value) if default.is_none() => arms.push((value, path)),
                None if default.is_none() && case.condition == "default" => default = Some(path),
                _ => self.refuse(
                    &format!("({})", describe(&choice.test)),
                    Hazard::Pattern,
                    &case.condition,
                ),
            }
        }
        // Without `_`, synthesis keeps the old values for any bit pattern that has no arm.
        let width = self.typed(&choice.test, false).map_or(64, |typed| typed.verilog.width);
        let arm_for = |value| arms.iter().find(|arm| arm.0 == value);
        let complete = (0..=mask(width)).all(|value| arm_for(value).is_some());
        let last = arm_for(mask(width)).filter(|_| complete).map(|arm| arm.1.clone());
        let default = default.or(last).unwrap_or_else(|| self.path.clone());
        self.merge(on, &arms, default);
    }

    fn unroll(&mut self, repeat: &VerilogLoop) {
        let bound = |literal: String| {
            parse_literal(&literal)
                .map(|(_, value)| value as usize)
                .filter(|value| *value <= 1 << 16)
        };
        let (Some(from), Some(to)) = (bound(repeat.from.to_string()), bound(repeat.to.to_string()))
        else {
            return self.refuse(&repeat.index, Hazard::Limit, "a loop bound outside 0 to 65536");
        };
        if self.loops.iter().any(|(variable, _)| *variable == repeat.index) {
            return self.refuse(&repeat.index, Hazard::Name, "");
        }
        for value in from..to {
            self.loops.push((repeat.index.clone(), value));
            self.block(&repeat.block);
            self.loops.pop();
        }
    }

    fn link(&mut self, link: &VerilogLink) {
        let (name, source) = link_ends(link, &self.loops);
        let (Some(&Name::Signal(target, target_role)), Some(&Name::Signal(source, source_role))) =
            (self.scope.names.get(&name), self.scope.names.get(&source))
        else {
            return self.refuse(&name, Hazard::Link, "");
        };
        let reproduced = match (target_role, source_role) {
            (Role::ChildInput, Role::Input) => self.hidden.insert(target),
            (Role::Output, Role::ChildOutput) => self.hidden.insert(source),
            (Role::ChildInput, Role::ChildOutput) => !self.hidden.contains(&source),
            _ => false,
        };
        if target_role == Role::ChildInput && source_role == Role::ChildOutput {
            // This becomes an `always` block of its own, which passes on no pulse.
            self.used.insert(source);
        } else {
            self.hierarchy.links.insert(target, source);
        }
        if !self.linked.insert(target) || !reproduced || self.branch_depth > 0 {
            self.refuse(&name, Hazard::Link, "");
        }
        self.hierarchy.drivers[target] = Some(self.hierarchy.wire(source));
    }
}
