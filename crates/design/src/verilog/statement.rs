//! A block's `update`, with its loops unrolled and its expressions printed.

use super::bits::{Bits, literal};
use super::expression::{Known, Printer, Uses};
use super::symbols::{Id, Role, Symbols};
use crate::check::typing::{Operand, Typed, infer};
use crate::refusal::Hazard;
use crate::signal::Shape;
use crate::syntax::{link_ends, verilog_name};
use rust_hdl::core::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogConditional, VerilogExpression as Expr,
    VerilogLink, VerilogMatch, VerilogStatement as Source,
};

/// A printed expression.
#[derive(Clone, Debug, Default)]
pub struct Code {
    pub text: String,
    pub uses: Uses,
}

#[derive(Clone, Debug)]
pub struct Arm {
    /// `None` for the default.
    pub label: Option<String>,
    /// The states that fall to the default.
    pub remark: String,
    pub body: Vec<Statement>,
}

#[derive(Clone, Debug)]
pub enum Statement {
    /// `range` selects a struct's field, and is empty for the whole signal.
    Assign {
        target: Id,
        range: String,
        value: Code,
    },
    If {
        condition: Code,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    /// The arms cover every value.
    Case {
        on: Code,
        arms: Vec<Arm>,
    },
    /// It stays with the first signal that the next statement assigns.
    Comment {
        text: String,
        owner: Option<Id>,
    },
}

impl Statement {
    /// The expression that it reads itself, and the blocks inside it.
    pub fn parts(&self) -> (Option<&Code>, Vec<&[Statement]>) {
        match self {
            Self::Assign { value, .. } => (Some(value), Vec::new()),
            Self::If { condition, then, otherwise } => (Some(condition), vec![then, otherwise]),
            Self::Case { on, arms } => (Some(on), arms.iter().map(|arm| &arm.body[..]).collect()),
            Self::Comment { .. } => (None, Vec::new()),
        }
    }

    pub fn blocks_mut(&mut self) -> Vec<&mut Vec<Statement>> {
        match self {
            Self::If { then, otherwise, .. } => vec![then, otherwise],
            Self::Case { arms, .. } => arms.iter_mut().map(|arm| &mut arm.body).collect(),
            Self::Assign { .. } | Self::Comment { .. } => Vec::new(),
        }
    }
}

/// The target of every assignment, in order.
pub fn targets(block: &[Statement]) -> Vec<Id> {
    let of = |statement: &Statement| match statement {
        Statement::Assign { target, .. } => vec![*target],
        _ => statement.parts().1.into_iter().flat_map(targets).collect(),
    };
    block.iter().flat_map(of).collect()
}

pub fn uses(block: &[Statement]) -> Uses {
    let mut all = Uses::default();
    for (code, inner) in block.iter().map(Statement::parts) {
        code.into_iter().for_each(|code| all.add(&code.uses));
        inner.into_iter().for_each(|block| all.add(&uses(block)));
    }
    all
}

/// `code` must have passed the checks.
pub fn translate(symbols: &Symbols, code: &[Source]) -> Vec<Statement> {
    let mut translator = Translator { symbols, loops: Vec::new(), links: Vec::new(), known: None };
    let body = translator.block(code);
    translator.links.into_iter().chain(body).collect()
}

struct Translator<'a> {
    symbols: &'a Symbols,
    loops: Vec<(String, usize)>,
    /// These hold for the whole block, wherever they stand in it.
    links: Vec<Statement>,
    known: Option<Known>,
}

impl Translator<'_> {
    fn block(&mut self, code: &[Source]) -> Vec<Statement> {
        let mut block = Vec::new();
        self.known = None;
        self.append(code, &mut block);
        self.known = None;
        let mut next = None;
        for statement in block.iter_mut().rev() {
            match statement {
                Statement::Comment { owner, .. } => *owner = next,
                _ => next = targets(std::slice::from_ref(statement)).first().copied().or(next),
            }
        }
        block
    }

    fn append(&mut self, code: &[Source], block: &mut Vec<Statement>) {
        for statement in code {
            match statement {
                Source::Assignment(target, value) => block.extend(self.assign(target, None, value)),
                Source::SliceAssignment { base, width, offset, replacement } => {
                    block.extend(self.assign(base, Some((offset, *width as u32)), replacement));
                }
                Source::If(conditional) => block.extend(self.conditional(conditional)),
                Source::Match(choice) => block.extend(self.choice(choice)),
                Source::Loop(repeat) => {
                    for value in repeat.from.as_usize()..repeat.to.as_usize() {
                        self.loops.push((repeat.index.clone(), value));
                        self.append(&repeat.block, block);
                        self.loops.pop();
                    }
                }
                Source::Link(links) => links.iter().for_each(|link| self.link(link)),
                Source::Macro(code) => self.append(code, block),
                Source::Comment(text) => block.extend(
                    text.lines().map(|line| Statement::Comment { text: line.into(), owner: None }),
                ),
            }
        }
    }

    fn typed<'e>(&self, expr: &'e Expr) -> Option<Box<Typed<'e>>> {
        let mut lookup = |raw: &str| match self.loops.iter().find(|(name, _)| name == raw) {
            Some((_, value)) => Ok(Operand::Integer(*value as u64)),
            None => self.find(raw).map(|id| self.symbols.operand(id)).ok_or(Hazard::Undeclared),
        };
        infer(expr, &mut lookup).ok()
    }

    fn find(&self, raw: &str) -> Option<Id> {
        self.symbols.find(&verilog_name(raw, &self.loops))
    }

    fn printer(&self) -> Printer<'_> {
        Printer { symbols: self.symbols, loops: &self.loops, known: None, uses: Uses::default() }
    }

    fn assign(
        &mut self,
        target: &Expr,
        field: Option<(&Expr, u32)>,
        value: &Expr,
    ) -> Option<Statement> {
        let Expr::Signal(raw) = target else { return None };
        let target = self.find(raw).filter(|&id| self.symbols[id].role != Role::Clock)?;
        let declared = self.symbols[target].shape.width;
        let known = self.known.take().filter(|known| known.signal == target);
        let mut printer = Printer { known: known.as_ref(), ..self.printer() };
        let width = field.map_or(declared, |(_, width)| width);
        let bits = printer.assigned(&*self.typed(value)?, width);
        let mut range = String::new();
        if let Some((offset, _)) = field {
            let first = printer.assigned(&*self.typed(offset)?, 32).as_number()?;
            range = Bits::named("", declared, first as u32, width).print().0;
        }
        let value = Code { text: bits.print().0, uses: printer.uses };
        if field.is_none() && !value.uses.symbols.contains(&target) {
            self.known = Some(Known { signal: target, bits, uses: value.uses.clone() });
        }
        Some(Statement::Assign { target, range, value })
    }

    fn conditional(&mut self, conditional: &VerilogConditional) -> Option<Statement> {
        let mut printer = self.printer();
        let text = printer.truth(&*self.typed(&conditional.test)?).print().0;
        let condition = Code { text, uses: printer.uses };
        let then = self.block(&conditional.then);
        let otherwise = self.block(match &conditional.otherwise {
            Otherwise::Block(code) => code,
            Otherwise::Conditional(next) => std::slice::from_ref(next),
            Otherwise::None => &[],
        });
        Some(Statement::If { condition, then, otherwise })
    }

    fn pattern(&self, text: &str) -> Option<u64> {
        match self.symbols.find(text).map(|id| self.symbols[id].role) {
            Some(Role::State(value)) => Some(value),
            _ => text.replace('_', "").parse().ok(),
        }
    }

    fn choice(&mut self, choice: &VerilogMatch) -> Option<Statement> {
        let typed = self.typed(&choice.test)?;
        let patterns: Vec<_> = choice.cases.iter().map(|it| self.pattern(&it.condition)).collect();
        let greatest = patterns.iter().flatten().max().unwrap_or(&0);
        let context = Shape { width: typed.verilog.width.max(32), ..typed.verilog };
        let mut printer = self.printer();
        let bits = printer.whole(&typed, context, 64 - greatest.leading_zeros());
        let (symbols, width) = (self.symbols, bits.width());
        let states = printer.symbol(&typed).map_or(&[][..], |id| &symbols[id].states);
        let mut on = Code { text: bits.print().0, uses: printer.uses };
        on.uses.symbols.extend(states);
        let label = |value: u64| match states.get(value as usize).map(|&id| &symbols[id]) {
            Some(state) if state.shape.width == width => state.name.clone(),
            _ => literal(width, value),
        };
        let others = (0..states.len() as u64).filter(|&value| !patterns.contains(&Some(value)));
        let others = others.map(label).collect::<Vec<_>>().join(", ");
        let mut arms = Vec::<Arm>::new();
        for (case, pattern) in choice.cases.iter().zip(&patterns) {
            let label = pattern.map(label);
            if arms.iter().all(|arm| arm.label != label) {
                let remark = if label.is_none() { others.clone() } else { String::new() };
                arms.push(Arm { label, remark, body: self.block(&case.block) });
            }
        }
        let complete = patterns.contains(&None) || 1u128 << width == arms.len() as u128;
        if !complete {
            arms.push(Arm { label: None, remark: String::new(), body: Vec::new() });
        }
        Some(Statement::Case { on, arms })
    }

    fn link(&mut self, link: &VerilogLink) {
        let (target, source) = link_ends(link, &self.loops);
        let statement = self.assign(&Expr::Signal(target), None, &Expr::Signal(source));
        self.links.extend(statement);
        self.known = None;
    }
}
