//! Lowers an expression with Rust's meaning, and proves that Verilog computes the same.
//!
//! Rust wraps after every operator. Verilog first extends all operands to the width of the whole
//! expression, with the sign only if all are signed. So each part carries the range of its Rust
//! value and the number of low bits on which the two languages agree.

use super::range::Range;
use super::typing::{Fault, Kind, RustType, Typed};
use crate::graph::{Graph, NodeId, Op, mask};
use crate::refusal::Hazard;
use crate::signal::Shape;
use rust_hdl::core::ast::{VerilogExpression as Expr, VerilogOp, VerilogOpUnary};

/// Rust and Verilog may differ from this bit upwards.
#[derive(Clone, Copy)]
struct Divergence<'a> {
    bit: u32,
    cause: Fault<'a>,
}

#[derive(Clone, Copy)]
struct Value<'a> {
    /// Rust's value, sign-extended to 64 bits if it is negative.
    node: NodeId,
    range: Range,
    divergence: Option<Divergence<'a>>,
}

impl<'a> Value<'a> {
    fn exact(node: NodeId, range: Range) -> Self {
        Value { node, range, divergence: None }
    }

    fn flag(node: NodeId) -> Self {
        Value::exact(node, Range::of_type(1, false))
    }

    fn diverging(self, other: Option<Divergence<'a>>) -> Self {
        let divergence =
            self.divergence.into_iter().chain(other).min_by_key(|divergence| divergence.bit);
        Value { divergence, ..self }
    }

    fn diverging_from(self, bit: u32, hazard: Hazard, source: &'a Expr) -> Self {
        self.diverging(Some(Divergence { bit, cause: Fault(hazard, source) }))
    }

    fn agreeing_on(self, bits: u32) -> Result<Self, Fault<'a>> {
        match self.divergence {
            Some(divergence) if divergence.bit < bits => Err(divergence.cause),
            _ => Ok(Value { divergence: None, ..self }),
        }
    }
}

type Lowered<'a> = Result<Value<'a>, Fault<'a>>;

/// The bits that an assignment stores in a signal of this shape.
pub(super) fn assigned<'a>(
    graph: &mut Graph,
    typed: &mut Typed<'a>,
    target: Shape,
) -> Result<NodeId, Fault<'a>> {
    typed.expect(RustType::Exactly(target));
    let context = Shape { width: typed.verilog.width.max(target.width), ..typed.verilog };
    let value = lower(graph, typed, context)?.agreeing_on(target.width)?;
    Ok(graph.truncate(value.node, target.width))
}

/// The value that an `if` or `match` tests, beside patterns of `pattern_width` bits.
pub(super) fn tested<'a>(
    graph: &mut Graph,
    typed: &Typed<'a>,
    pattern_width: u32,
) -> Result<NodeId, Fault<'a>> {
    let context = Shape { width: typed.verilog.width.max(pattern_width), ..typed.verilog };
    Ok(whole(graph, typed, context)?.node)
}

/// Lowers a value that is used as a number, so that every bit of it matters.
fn whole<'a>(graph: &mut Graph, typed: &Typed<'a>, context: Shape) -> Lowered<'a> {
    let value = lower(graph, typed, context)?.agreeing_on(context.width)?;
    if value.range.fits(context.width, context.signed) {
        Ok(value)
    } else if !context.signed && value.range.fits(context.width, true) {
        Err(Fault(sign_hazard(typed), typed.source))
    } else {
        Err(Fault(Hazard::CutResult, typed.source))
    }
}

fn alone<'a>(graph: &mut Graph, typed: &Typed<'a>) -> Lowered<'a> {
    whole(graph, typed, typed.verilog)
}

fn sign_hazard(typed: &Typed) -> Hazard {
    fn has_signed_constant(typed: &Typed) -> bool {
        match &typed.kind {
            Kind::Value(_) => typed.rust.shape().is_some_and(|shape| shape.signed),
            Kind::Arithmetic(_, a, b) | Kind::Compare(_, a, b) => {
                has_signed_constant(a) || has_signed_constant(b)
            }
            Kind::Negate(a) => has_signed_constant(a),
            _ => false,
        }
    }
    if has_signed_constant(typed) { Hazard::SignedConstant } else { Hazard::LostSign }
}

/// Blames a lost sign on the signed constant in `typed`, if it has one.
fn blame<'a>(fault: Fault<'a>, typed: &Typed<'a>) -> Fault<'a> {
    match (fault.0, sign_hazard(typed)) {
        (Hazard::LostSign, hazard) => Fault(hazard, typed.source),
        _ => fault,
    }
}

/// `context` is the shape in which Verilog evaluates this part.
fn lower<'a>(graph: &mut Graph, typed: &Typed<'a>, context: Shape) -> Lowered<'a> {
    let unwrapped = match &typed.kind {
        Kind::Arithmetic(op, a, b) => {
            let (a, b) = (lower(graph, a, context)?, lower(graph, b, context)?);
            let mut value = arithmetic(graph, *op, a, b, context);
            if let Some(divergence) = &mut value.divergence {
                divergence.cause = blame(divergence.cause, typed);
            }
            value
        }
        Kind::Shift(op, a, amount) => {
            let (a, amount) = (lower(graph, a, context)?, alone(graph, amount)?);
            shift(graph, *op, a, amount, context, typed.source)
        }
        Kind::Negate(a) => {
            let (zero, a) =
                (Value::exact(graph.constant(0), Range::only(0)), lower(graph, a, context)?);
            arithmetic(graph, Op::Sub, zero, a, context)
        }
        Kind::Not(a) => {
            let a = lower(graph, a, context)?;
            let range = Range::only(-1).apply(Op::Sub, a.range);
            let mut value =
                wrap(graph, Value { range, ..a }, typed.rust, Hazard::WidenedNot, typed.source);
            value.node = graph.op_with(
                Op::Xor,
                a.node,
                typed.rust.shape().map_or(u64::MAX, |shape| mask(shape.width)),
            );
            return Ok(value);
        }
        Kind::Cast(a, width) => {
            let a = lower(graph, a, context)?;
            let divergence = a.divergence.filter(|divergence| divergence.bit < *width);
            return Ok(Value {
                node: graph.truncate(a.node, *width),
                range: a.range.wrapped(*width, false),
                divergence,
            });
        }
        Kind::ReplaceBit { base, index, bit } => {
            let width = base.rust.shape().map_or(0, |shape| shape.width);
            let (base, index) =
                (lower(graph, base, context)?, position(graph, index, 1, width, typed.source)?);
            let bit = whole(graph, bit, context)?;
            let one = graph.constant(1);
            let (place, new) = (graph.op(Op::Shl, one, index), graph.op(Op::Shl, bit.node, index));
            let others = graph.op_with(Op::Xor, place, mask(width));
            let kept = graph.op(Op::And, base.node, others);
            let range = if base.range.fits(width, false) {
                Range::of_type(width, false)
            } else {
                Range::UNKNOWN
            };
            Value { node: graph.op(Op::Or, kept, new), range, ..base }
        }
        _ => return Ok(extend(operand(graph, typed)?, typed, context)),
    };
    Ok(wrap(graph, unwrapped, typed.rust, Hazard::Carry, typed.source))
}

/// Wraps as Rust does. Verilog does not, so the bits above the type may differ afterwards.
fn wrap<'a>(
    graph: &mut Graph,
    value: Value<'a>,
    rust: RustType,
    hazard: Hazard,
    source: &'a Expr,
) -> Value<'a> {
    let Shape { width, signed } =
        rust.shape().unwrap_or(Shape { width: 64, signed: value.range.low < 0 });
    if value.range.fits(width, signed) {
        return value;
    }
    let node = if signed {
        graph.sign_extend(value.node, width)
    } else {
        graph.truncate(value.node, width)
    };
    let range = if matches!(rust, RustType::Exactly(_)) {
        value.range.wrapped(width, signed)
    } else {
        Range::UNKNOWN
    };
    Value { node, range, ..value }.diverging_from(width, hazard, source)
}

fn arithmetic<'a>(
    graph: &mut Graph,
    op: Op,
    a: Value<'a>,
    b: Value<'a>,
    context: Shape,
) -> Value<'a> {
    let masks = |mask: Value, other: Value| {
        mask.agreeing_on(context.width).is_ok()
            && other.divergence.is_some_and(|divergence| mask.range.fits(divergence.bit, false))
    };
    let value = Value::exact(graph.op(op, a.node, b.node), a.range.apply(op, b.range));
    if op == Op::And && (masks(a, b) || masks(b, a)) {
        return value;
    }
    value.diverging(a.divergence).diverging(b.divergence)
}

fn shift<'a>(
    graph: &mut Graph,
    op: Op,
    a: Value<'a>,
    amount: Value<'a>,
    context: Shape,
    source: &'a Expr,
) -> Value<'a> {
    let mut value = Value {
        node: graph.op(op, a.node, amount.node),
        range: a.range.apply(op, amount.range),
        ..a
    };
    let bits = |amount: i128| amount.clamp(0, 64) as u32;
    if op == Op::Shr {
        // Zeros come in at the top of the context, where Rust has zeros only if the value fits.
        value.divergence = a.divergence.filter(|divergence| divergence.bit < context.width);
        if !a.range.fits(context.width, false) {
            value = value.diverging_from(context.width, Hazard::CutResult, source);
        }
    }
    if let Some(divergence) = &mut value.divergence {
        divergence.bit = match op {
            Op::Shr => divergence.bit.saturating_sub(bits(amount.range.high)),
            _ => (divergence.bit + bits(amount.range.low)).min(64),
        };
    }
    value
}

/// Extends a self-determined operand to its context, as Verilog does.
fn extend<'a>(value: Value<'a>, typed: &Typed<'a>, context: Shape) -> Value<'a> {
    let width = typed.verilog.width;
    let value =
        Value { divergence: value.divergence.filter(|divergence| divergence.bit < width), ..value };
    if value.range.fits(width, context.signed) {
        return value;
    }
    let hazard = if value.range.fits(width, true) { sign_hazard(typed) } else { Hazard::CutResult };
    value.diverging_from(width, hazard, typed.source)
}

/// Lowers a part whose width does not depend on its context.
fn operand<'a>(graph: &mut Graph, typed: &Typed<'a>) -> Lowered<'a> {
    let of_type = |graph: &mut Graph, bits| {
        let Shape { width, signed } = typed.rust.shape().unwrap_or(typed.verilog);
        let node =
            if signed { graph.sign_extend(bits, width) } else { graph.truncate(bits, width) };
        Value::exact(node, Range::of_type(width, signed))
    };
    Ok(match &typed.kind {
        Kind::Signal(bits) => of_type(graph, *bits),
        Kind::Value(range) => Value::exact(graph.constant(range.low as u64), *range),
        Kind::Slice { base, index } => {
            let width = base.rust.shape().map_or(0, |shape| shape.width);
            let index = position(graph, index, typed.verilog.width, width, typed.source)?;
            let base = operand(graph, base)?.node;
            let base = graph.truncate(base, width);
            let bits = graph.op(Op::Shr, base, index);
            of_type(graph, bits)
        }
        Kind::Reinterpret(a) => {
            let value = lower(graph, a, a.verilog)?;
            match a.rust.shape() {
                // The sign is the top bit of the operand, however wide the result is.
                Some(own) if typed.verilog.signed => {
                    let shape = Shape { signed: true, ..own };
                    let known = matches!(a.rust, RustType::Exactly(_));
                    let rust =
                        if known { RustType::Exactly(shape) } else { RustType::AtLeast(shape) };
                    wrap(graph, value, rust, Hazard::LostSign, typed.source)
                }
                None if !typed.verilog.signed && value.range.low < 0 => {
                    return Err(Fault(Hazard::LostSign, typed.source));
                }
                _ => wrap(graph, value, typed.rust, Hazard::LostSign, typed.source),
            }
        }
        Kind::Logical(op, a, b) => {
            let (a, b) = (alone(graph, a)?, alone(graph, b)?);
            Value::flag(graph.op(*op, a.node, b.node))
        }
        Kind::Compare(op, a, b) => {
            Value::flag(compare(graph, op, a, b).map_err(|fault| blame(fault, typed))?)
        }
        Kind::Reduce { op, inverted, operand } => {
            let (value, width) = (alone(graph, operand)?.node, operand.verilog.width);
            let result = match op {
                VerilogOpUnary::All
                    if operand.rust != RustType::Exactly(Shape::unsigned(width)) =>
                {
                    return Err(Fault(Hazard::Carry, typed.source));
                }
                VerilogOpUnary::All => graph.op_with(Op::Eq, value, mask(width)),
                VerilogOpUnary::Xor => graph.op_with(Op::Parity, value, u64::MAX),
                _ => {
                    let none = graph.not(value);
                    graph.not(none)
                }
            };
            Value::flag(graph.op_with(Op::Xor, result, u64::from(*inverted)))
        }
        _ => lower(graph, typed, typed.verilog)?,
    })
}

/// The index of `count` bits that must lie within `width`.
fn position<'a>(
    graph: &mut Graph,
    index: &Typed<'a>,
    count: u32,
    width: u32,
    source: &'a Expr,
) -> Result<NodeId, Fault<'a>> {
    let index = alone(graph, index)?;
    if index.range.low < 0 || index.range.high + i128::from(count) > i128::from(width) {
        return Err(Fault(Hazard::OutOfRange, source));
    }
    Ok(index.node)
}

fn compare<'a>(
    graph: &mut Graph,
    op: &VerilogOp,
    a: &Typed<'a>,
    b: &Typed<'a>,
) -> Result<NodeId, Fault<'a>> {
    let context = a.verilog.join(b.verilog);
    let result = if matches!(op, VerilogOp::Eq | VerilogOp::Ne) {
        equal(graph, a, b, context)?
    } else {
        let (a, b) = (whole(graph, a, context)?, whole(graph, b, context)?);
        let less = if a.range.low < 0 || b.range.low < 0 { Op::LessSigned } else { Op::Less };
        match op {
            VerilogOp::Lt | VerilogOp::Ge => graph.op(less, a.node, b.node),
            _ => graph.op(less, b.node, a.node),
        }
    };
    Ok(if matches!(op, VerilogOp::Ne | VerilogOp::Ge | VerilogOp::Le) {
        graph.not(result)
    } else {
        result
    })
}

/// Equality needs only that different values have different bits.
fn equal<'a>(
    graph: &mut Graph,
    a: &Typed<'a>,
    b: &Typed<'a>,
    context: Shape,
) -> Result<NodeId, Fault<'a>> {
    let (left, right) = (lower(graph, a, context)?, lower(graph, b, context)?);
    // A negative signal equals no positive value of its type, whether or not it keeps its sign.
    let against_positive = |signal: &Typed, other: Value| {
        matches!(signal.kind, Kind::Signal(_))
            && other.divergence.is_none()
            && other.range.fits(signal.verilog.width - 1, false)
    };
    if !against_positive(a, right) && !against_positive(b, left) {
        left.agreeing_on(context.width)?;
        right.agreeing_on(context.width)?;
        let both_fit = |signed| {
            left.range.fits(context.width, signed) && right.range.fits(context.width, signed)
        };
        if !both_fit(false) && !both_fit(true) {
            let cut = if left.range.fits(context.width, context.signed) { b } else { a };
            return Err(Fault(Hazard::CutResult, cut.source));
        }
    }
    Ok(graph.op(Op::Eq, left.node, right.node))
}
