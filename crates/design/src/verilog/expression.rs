//! Prints an expression so that both operands of every operator have the same, stated width.
//!
//! Verilog extends all operands to the width of the whole expression, its context. Here each part
//! is asked for exactly the low bits that are used of its value in that context.

use super::bits::{Binding, Bits};
use super::symbols::{Id, Role, Symbols};
use crate::check::typing::{Kind, Typed};
use crate::graph::Op;
use crate::signal::Shape;
use crate::syntax::{Loops, operator, verilog_name};
use rust_hdl::core::ast::{VerilogExpression as Expr, VerilogOpUnary};
use std::collections::BTreeSet;

/// A Verilog function that changes the width of an expression, which has no bits to select.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Resize {
    pub from: u32,
    pub to: u32,
}

impl Resize {
    pub fn name(self) -> String {
        let verb = if self.to < self.from { "truncate" } else { "sign_extend" };
        format!("{verb}${}_to_{}", self.from, self.to)
    }
}

/// What some printed text refers to.
#[derive(Clone, Debug, Default)]
pub struct Uses {
    pub symbols: BTreeSet<Id>,
    pub functions: BTreeSet<Resize>,
}

impl Uses {
    pub fn add(&mut self, other: &Self) {
        self.symbols.extend(&other.symbols);
        self.functions.extend(&other.functions);
    }
}

/// The value that the statement before gave to a signal.
#[derive(Clone)]
pub struct Known {
    pub signal: Id,
    pub bits: Bits,
    pub uses: Uses,
}

pub struct Printer<'a> {
    pub symbols: &'a Symbols,
    pub loops: &'a Loops,
    /// It is printed in the place of its signal, so that a word built in steps becomes one line.
    pub known: Option<&'a Known>,
    pub uses: Uses,
}

fn length(value: u64) -> u32 {
    64 - value.leading_zeros()
}

impl Printer<'_> {
    pub fn symbol(&self, typed: &Typed) -> Option<Id> {
        let Expr::Signal(raw) = typed.source else { return None };
        let is_loop_variable = self.loops.iter().any(|(variable, _)| variable == raw);
        self.symbols.find(&verilog_name(raw, self.loops)).filter(|_| !is_loop_variable)
    }

    /// What an assignment stores in `width` bits.
    pub fn assigned(&mut self, typed: &Typed, width: u32) -> Bits {
        let context = Shape { width: typed.verilog.width.max(width), ..typed.verilog };
        match &typed.kind {
            // Synthesis finds a DSP block only if the factors keep their own widths.
            Kind::Arithmetic(Op::Mul, a, b)
                if context == (Shape { width, signed: true }) && is_operand(a) && is_operand(b) =>
            {
                let [a, b] = [a, b].map(|factor| {
                    self.low(factor, factor.verilog, factor.verilog.width).call("$signed", width)
                });
                a.binary("*", &b, width)
            }
            _ => self.low(typed, context, width),
        }
    }

    /// The whole value in `context`, in as few bits as hold it but no fewer than `least`.
    pub fn whole(&mut self, typed: &Typed, context: Shape, least: u32) -> Bits {
        self.low(typed, context, self.significant(typed, context).max(least))
    }

    /// Whether the value is not zero.
    pub fn truth(&mut self, typed: &Typed) -> Bits {
        let value = self.whole(typed, typed.verilog, 1);
        if value.width() == 1 { value } else { value.unary("|", 1) }
    }

    /// The value, if it is made of numbers alone.
    fn fixed(&self, typed: &Typed) -> Option<u64> {
        let mut trial = Printer { uses: Uses::default(), known: None, ..*self };
        trial.low(typed, typed.verilog, typed.verilog.width).as_number()
    }

    /// The bits above which the value in `context` is surely zero.
    fn significant(&self, typed: &Typed, context: Shape) -> u32 {
        let of = |part: &Typed| self.significant(part, context);
        let places = |amount: &Typed| self.fixed(amount).map(|places| places.min(64) as u32);
        let bits = match &typed.kind {
            Kind::Arithmetic(Op::And, a, b) => of(a).min(of(b)),
            Kind::Arithmetic(Op::Or | Op::Xor, a, b) => of(a).max(of(b)),
            Kind::Arithmetic(Op::Add, a, b) => of(a).max(of(b)) + 1,
            Kind::Arithmetic(Op::Mul, a, b) => of(a) + of(b),
            Kind::Shift(Op::Shr, a, amount) => of(a).saturating_sub(places(amount).unwrap_or(0)),
            Kind::Shift(_, a, amount) => of(a) + places(amount).unwrap_or(64),
            Kind::Cast(a, width) => of(a).min(*width),
            Kind::ReplaceBit { base, bit, .. } => {
                of(base).max(base.rust.shape().map_or(64, |shape| shape.width) + of(bit) - 1)
            }
            Kind::Arithmetic(..) | Kind::Not(_) | Kind::Negate(_) => context.width,
            Kind::Value(range) => match self.symbol(typed) {
                Some(id) => self.symbols[id].shape.width,
                None => length(range.low as u64),
            },
            _ if context.signed => context.width,
            _ => typed.verilog.width,
        };
        bits.clamp(1, context.width)
    }

    /// The low `width` bits of the value in `context`.
    fn low(&mut self, typed: &Typed, context: Shape, width: u32) -> Bits {
        match &typed.kind {
            Kind::Arithmetic(op, a, b) => {
                arithmetic(*op, &self.low(a, context, width), &self.low(b, context, width))
            }
            Kind::Shift(Op::Shr, a, amount) => self.shifted_right(a, amount, context, width),
            Kind::Shift(_, a, amount) => match self.fixed(amount) {
                Some(places) if places >= u64::from(width) => Bits::number(width, 0),
                Some(places) => Bits::number(places as u32, 0).below(self.low(
                    a,
                    context,
                    width - places as u32,
                )),
                None => {
                    let amount = self.whole(amount, amount.verilog, 1);
                    self.low(a, context, width).binary("<<", &amount, width)
                }
            },
            Kind::Not(a) => inverted(&self.low(a, context, width)),
            Kind::Negate(a) => {
                arithmetic(Op::Sub, &Bits::number(width, 0), &self.low(a, context, width))
            }
            Kind::Cast(a, kept) => {
                let kept = self.significant(a, context).min(*kept).min(width);
                self.low(a, context, kept).zero_extended(width)
            }
            Kind::ReplaceBit { base, index, bit } => {
                self.replaced(base, index, bit, context, width)
            }
            _ => {
                let own = self.operand(typed, typed.verilog.width.min(width));
                if own.width() < width && context.signed && !matches!(typed.kind, Kind::Value(_)) {
                    own.sign_extended(width).unwrap_or_else(|| self.resized(&own, width))
                } else {
                    own.zero_extended(width)
                }
            }
        }
    }

    fn resized(&mut self, bits: &Bits, width: u32) -> Bits {
        let function = Resize { from: bits.width(), to: width };
        self.uses.functions.insert(function);
        bits.call(&function.name(), width)
    }

    fn shifted_right(&mut self, a: &Typed, amount: &Typed, context: Shape, width: u32) -> Bits {
        let significant = self.significant(a, context);
        let value = match self.fixed(amount) {
            Some(places) if places >= u64::from(significant) => return Bits::number(width, 0),
            Some(places) => {
                let places = places as u32;
                let value = self.low(a, context, significant.min(places + width));
                if let Some(upper) = value.cut(places, width) {
                    return upper.zero_extended(width);
                }
                value
            }
            None => self.low(a, context, significant.max(width)),
        };
        let shifted = value.binary(">>", &self.whole(amount, amount.verilog, 1), value.width());
        if shifted.width() > width {
            self.resized(&shifted, width)
        } else {
            shifted.zero_extended(width)
        }
    }

    fn replaced(
        &mut self,
        base: &Typed,
        index: &Typed,
        bit: &Typed,
        context: Shape,
        width: u32,
    ) -> Bits {
        let base = self.low(base, context, width);
        if let Some(place) = self.fixed(index).filter(|_| self.significant(bit, context) == 1) {
            let place = place.min(64) as u32;
            if place >= width {
                return base;
            }
            if let Some((under, over)) = base.cut(0, place).zip(base.cut(place + 1, width)) {
                return under.below(self.low(bit, context, 1)).below(over);
            }
        }
        let index = self.whole(index, index.verilog, 1);
        let others = inverted(&Bits::number(width, 1).binary("<<", &index, width));
        let bit = self.low(bit, context, width).binary("<<", &index, width);
        base.binary("&", &others, width).binary("|", &bit, width)
    }

    /// Up to `width` bits of a symbol from `first` up.
    fn read(&mut self, id: Id, first: u32, width: u32) -> Bits {
        let symbol = &self.symbols[id];
        let width = width.min(symbol.shape.width.saturating_sub(first));
        let known = self.known.filter(|known| known.signal == id);
        if let Some((known, bits)) = known.zip(known.and_then(|it| it.bits.cut(first, width))) {
            self.uses.add(&known.uses);
            return bits;
        }
        if symbol.role != Role::Clock {
            self.uses.symbols.insert(id);
        }
        Bits::named(&symbol.name, symbol.shape.width, first, width)
    }

    /// Up to `width` low bits of a part whose own width does not depend on its context.
    fn operand(&mut self, typed: &Typed, width: u32) -> Bits {
        if let Some(id) = self.symbol(typed) {
            return self.read(id, 0, width);
        }
        match &typed.kind {
            Kind::Value(range) => Bits::number(width, range.low as u64),
            Kind::Slice { base, index } => self.slice(base, index, width),
            Kind::Reinterpret(a) => self.low(a, a.verilog, width),
            Kind::Logical(op, a, b) => arithmetic(*op, &self.truth(a), &self.truth(b)),
            Kind::Compare(op, a, b) => {
                let (symbol, context) = (operator(op).0, a.verilog.join(b.verilog));
                let width = self.significant(a, context).max(self.significant(b, context));
                let signed = context.signed && !matches!(symbol, "==" | "!=");
                let [a, b] = [a, b].map(|side| match signed {
                    true => self.low(side, context, context.width).call("$signed", context.width),
                    false => self.low(side, context, width),
                });
                a.binary(symbol, &b, 1)
            }
            Kind::Reduce { op, inverted: is_inverted, operand } => {
                let (symbol, least) = match op {
                    VerilogOpUnary::All => ("&", operand.verilog.width),
                    VerilogOpUnary::Xor => ("^", 1),
                    _ => ("|", 1),
                };
                let value = self.whole(operand, operand.verilog, least);
                match (value.width(), is_inverted) {
                    (1, false) => value,
                    (1, true) => inverted(&value),
                    (_, false) => value.unary(symbol, 1),
                    (_, true) => value.unary(&format!("~{symbol}"), 1),
                }
            }
            _ => Bits::number(width, 0),
        }
    }

    fn slice(&mut self, base: &Typed, index: &Typed, width: u32) -> Bits {
        let Some(id) = self.symbol(base) else { return Bits::number(width, 0) };
        if let Some(first) = self.fixed(index) {
            return self.read(id, first.min(64) as u32, width);
        }
        self.uses.symbols.insert(id);
        let symbol = &self.symbols[id];
        let index = self.index(index, symbol.shape.width).print().0;
        let range = if width == 1 { index } else { format!("{index} +: {width}") };
        Bits::text(width, format!("{}[{range}]", symbol.name), Binding::Atom)
    }

    /// An index in just the bits that a signal of `width` bits calls for. The checks keep it in range.
    fn index(&mut self, index: &Typed, width: u32) -> Bits {
        let needed = length(u64::from(width) - 1).max(1);
        self.low(index, index.verilog, needed.min(index.verilog.width)).zero_extended(needed)
    }
}

fn is_operand(typed: &Typed) -> bool {
    matches!(typed.kind, Kind::Signal(_) | Kind::Reinterpret(_))
}

fn inverted(bits: &Bits) -> Bits {
    match (bits.as_number(), bits.width()) {
        (Some(value), width) => Bits::number(width, !value),
        (None, 1) => bits.unary("!", 1),
        (None, width) => bits.unary("~", width),
    }
}

/// The operands have one width.
fn arithmetic(op: Op, a: &Bits, b: &Bits) -> Bits {
    let width = a.width();
    let disjoint = || a.interleaved(b).or_else(|| b.interleaved(a));
    let simpler = match (op, a.as_number(), b.as_number()) {
        (_, Some(a), Some(b)) => Some(Bits::number(width, op.apply(a, b))),
        (Op::Sub, Some(0), _) => Some(b.unary("-", width)),
        (Op::And, Some(1), _) if width == 1 => Some(b.clone()),
        (Op::And, _, Some(1)) if width == 1 => Some(a.clone()),
        (Op::Add | Op::Or | Op::Xor, ..) => disjoint(),
        _ => None,
    };
    let symbol = match (op, width) {
        (Op::And, 1) => "&&",
        (Op::Or, 1) => "||",
        (Op::And, _) => "&",
        (Op::Or, _) => "|",
        (Op::Xor, _) => "^",
        (Op::Sub, _) => "-",
        (Op::Mul, _) => "*",
        _ => "+",
    };
    simpler.unwrap_or_else(|| a.binary(symbol, b, width))
}
