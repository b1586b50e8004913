//! Gives each part of an expression its Rust type and its self-determined Verilog type.

use super::range::Range;
use crate::graph::{NodeId, Op};
use crate::refusal::Hazard;
use crate::signal::Shape;
use crate::syntax::{operator, parse_literal};
use rust_hdl::core::ast::{VerilogExpression as Expr, VerilogOp, VerilogOpUnary};

/// A refused part of an expression.
#[derive(Clone, Copy)]
pub(crate) struct Fault<'a>(pub Hazard, pub &'a Expr);

/// The syntax tree omits `into`, `index` and the target width of `to_signed_bits`, so a type is not always known in full.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum RustType {
    /// A literal, or arithmetic on plain integers.
    Integer,
    Exactly(Shape),
    /// This width or more.
    AtLeast(Shape),
}

impl RustType {
    pub fn shape(self) -> Option<Shape> {
        match self {
            RustType::Integer => None,
            RustType::Exactly(shape) | RustType::AtLeast(shape) => Some(shape),
        }
    }

    fn is_signed(self) -> bool {
        self.shape().is_some_and(|shape| shape.signed)
    }

    fn with_sign(self, signed: bool) -> RustType {
        match self {
            RustType::Integer => self,
            RustType::Exactly(shape) if !signed => RustType::Exactly(Shape { signed, ..shape }),
            RustType::Exactly(shape) | RustType::AtLeast(shape) => {
                RustType::AtLeast(Shape { signed, ..shape })
            }
        }
    }

    fn join(self, other: RustType) -> RustType {
        use RustType::{AtLeast, Exactly, Integer};
        match (self, other) {
            (Integer, other) | (other, Integer) => other,
            (Exactly(a), Exactly(b)) if a == b => self,
            // `count + flag`
            (Exactly(Shape::BIT), other) | (other, Exactly(Shape::BIT)) => other,
            // Unlike types meet only through `index()`.
            (Exactly(_), Exactly(_)) => Integer,
            (Exactly(a), AtLeast(_)) | (AtLeast(_), Exactly(a)) => Exactly(a),
            (AtLeast(a), AtLeast(b)) => AtLeast(a.join(b)),
        }
    }
}

/// What a name stands for.
#[derive(Clone, Copy)]
pub(crate) enum Operand {
    /// A signal or `Constant`. The node holds its bits, without sign extension.
    Signal {
        node: NodeId,
        shape: Shape,
    },
    Constant {
        value: u64,
        shape: Shape,
        verilog_width: u32,
    },
    /// A loop variable or enum variant, which Verilog holds as a signed 32-bit integer.
    Integer(u64),
}

pub(crate) enum Kind<'a> {
    Signal(NodeId),
    Value(Range),
    Arithmetic(Op, Box<Typed<'a>>, Box<Typed<'a>>),
    Shift(Op, Box<Typed<'a>>, Box<Typed<'a>>),
    Compare(&'a VerilogOp, Box<Typed<'a>>, Box<Typed<'a>>),
    Logical(Op, Box<Typed<'a>>, Box<Typed<'a>>),
    Not(Box<Typed<'a>>),
    Negate(Box<Typed<'a>>),
    Reduce {
        op: &'a VerilogOpUnary,
        inverted: bool,
        operand: Box<Typed<'a>>,
    },
    Cast(Box<Typed<'a>>, u32),
    /// `$signed` or `$unsigned`.
    Reinterpret(Box<Typed<'a>>),
    Slice {
        base: Box<Typed<'a>>,
        index: Box<Typed<'a>>,
    },
    ReplaceBit {
        base: Box<Typed<'a>>,
        index: Box<Typed<'a>>,
        bit: Box<Typed<'a>>,
    },
}

pub(crate) struct Typed<'a> {
    pub source: &'a Expr,
    pub kind: Kind<'a>,
    pub rust: RustType,
    pub verilog: Shape,
}

impl Typed<'_> {
    /// Settles an open width from the type that the surroundings require.
    pub fn expect(&mut self, expected: RustType) {
        let RustType::AtLeast(own) = self.rust else { return };
        let Some(wanted) = expected.shape().filter(|wanted| wanted.width >= own.width) else {
            return;
        };
        let shape = Shape { width: wanted.width, ..own };
        self.rust = if matches!(expected, RustType::Exactly(_)) {
            RustType::Exactly(shape)
        } else {
            RustType::AtLeast(shape)
        };
        match &mut self.kind {
            Kind::Arithmetic(_, a, b) => {
                a.expect(self.rust);
                b.expect(self.rust);
            }
            Kind::Not(a)
            | Kind::Negate(a)
            | Kind::Shift(_, a, _)
            | Kind::ReplaceBit { base: a, .. } => a.expect(self.rust),
            Kind::Reinterpret(a) if !own.signed => a.expect(self.rust),
            _ => {}
        }
    }

    /// An index is a `usize`, so operators at its top, outside any parentheses, work on plain integers.
    fn into_index(mut self: Box<Self>, source: &Expr) -> Box<Self> {
        if let Expr::Binary(left, _, right) = source {
            self.rust = RustType::Integer;
            self.kind = match self.kind {
                Kind::Arithmetic(op, a, b) => {
                    Kind::Arithmetic(op, a.into_index(left), b.into_index(right))
                }
                Kind::Shift(op, a, b) => Kind::Shift(op, a.into_index(left), b),
                other => other,
            };
        }
        self
    }
}

pub(crate) type Typing<'a> = Result<Box<Typed<'a>>, Fault<'a>>;
pub(crate) type Lookup<'l> = dyn FnMut(&str) -> Result<Operand, Hazard> + 'l;

pub(crate) fn infer<'a>(source: &'a Expr, lookup: &mut Lookup) -> Typing<'a> {
    let typed = |kind, rust, verilog| Ok(Box::new(Typed { source, kind, rust, verilog }));
    let refuse = |hazard| Fault(hazard, source);
    match source {
        Expr::Paren(inner) => infer(inner, lookup),
        Expr::Signal(name) => match lookup(name).map_err(refuse)? {
            Operand::Signal { node, shape } => {
                typed(Kind::Signal(node), RustType::Exactly(shape), shape)
            }
            Operand::Constant { value, shape, verilog_width } => {
                let value = Range::only(value).wrapped(shape.width, shape.signed);
                // Yosys reads every constant as unsigned, and what is safe then is safe if it is signed.
                typed(Kind::Value(value), RustType::Exactly(shape), Shape::unsigned(verilog_width))
            }
            Operand::Integer(value) => typed(
                Kind::Value(Range::only(value)),
                RustType::Integer,
                Shape { width: 32, signed: true },
            ),
        },
        Expr::Literal(literal) => {
            let parsed = parse_literal(&literal.to_string()).filter(|&(width, _)| width <= 64);
            let (width, value) = parsed.ok_or(refuse(Hazard::Limit))?;
            let rust = if width == 1 { RustType::Exactly(Shape::BIT) } else { RustType::Integer };
            typed(Kind::Value(Range::only(value)), rust, Shape::unsigned(width))
        }
        Expr::Cast(inner, width @ 1..=64) => {
            let (inner, shape) = (infer(inner, lookup)?, Shape::unsigned(*width as u32));
            let verilog = inner.verilog.join(shape);
            typed(Kind::Cast(inner, shape.width), RustType::Exactly(shape), verilog)
        }
        Expr::Cast(..) => Err(refuse(Hazard::Limit)),
        Expr::Signed(inner) | Expr::Unsigned(inner) => {
            let (inner, signed) = (infer(inner, lookup)?, matches!(source, Expr::Signed(_)));
            if signed && inner.rust.is_signed() {
                return Err(refuse(Hazard::SignedBitCast));
            }
            let (rust, verilog) = (inner.rust.with_sign(signed), Shape { signed, ..inner.verilog });
            typed(Kind::Reinterpret(inner), rust, verilog)
        }
        Expr::Binary(left, op, right) => binary(source, left, op, right, lookup),
        Expr::Unary(op, inner) => unary(source, op, inner, lookup),
        Expr::Index(base, index) => slice(source, base, None, index, lookup),
        Expr::Slice(base, width, index) => slice(source, base, Some(*width), index, lookup),
        Expr::IndexReplace(base, index, bit) => {
            let (base, index, bit) = (
                infer(base, lookup)?,
                infer(index, lookup)?.into_index(index),
                infer(bit, lookup)?,
            );
            // The Verilog is `base & ~(1 << index) | bit << index`.
            let (rust, verilog) =
                (base.rust, base.verilog.join(bit.verilog).join(Shape::unsigned(32)));
            typed(Kind::ReplaceBit { base, index, bit }, rust, verilog)
        }
    }
}

fn binary<'a>(
    source: &'a Expr,
    left: &'a Expr,
    op: &'a VerilogOp,
    right: &'a Expr,
    lookup: &mut Lookup,
) -> Typing<'a> {
    let binding =
        |expr: &Expr| if let Expr::Binary(_, op, _) = expr { operator(op).1 } else { u8::MAX };
    if binding(left) < binding(source) || binding(right) <= binding(source) {
        return Err(Fault(Hazard::Precedence, source));
    }
    let (mut a, mut b) = (infer(left, lookup)?, infer(right, lookup)?);
    let flag = RustType::Exactly(Shape::BIT);
    let (mut rust, verilog) = (a.rust.join(b.rust), a.verilog.join(b.verilog));
    if matches!(op, VerilogOp::Mul) {
        // rust-hdl multiplies 16 bits by 16; anything else is a product of plain integers.
        let factor = RustType::Exactly(Shape { width: 16, signed: rust.is_signed() });
        a.expect(factor);
        b.expect(factor);
        let in_hardware = rust.is_signed() || (a.rust == factor && b.rust == factor);
        rust = if in_hardware {
            RustType::Exactly(Shape { width: 32, signed: rust.is_signed() })
        } else {
            RustType::Integer
        };
    } else if !matches!(op, VerilogOp::Shl | VerilogOp::Shr) {
        a.expect(rust);
        b.expect(rust);
    }
    let shifted = (a.rust, a.verilog);
    let (kind, (rust, verilog)) = match op {
        VerilogOp::Add => (Kind::Arithmetic(Op::Add, a, b), (rust, verilog)),
        VerilogOp::Sub => (Kind::Arithmetic(Op::Sub, a, b), (rust, verilog)),
        VerilogOp::Mul => (Kind::Arithmetic(Op::Mul, a, b), (rust, verilog)),
        VerilogOp::BitAnd => (Kind::Arithmetic(Op::And, a, b), (rust, verilog)),
        VerilogOp::BitOr => (Kind::Arithmetic(Op::Or, a, b), (rust, verilog)),
        VerilogOp::BitXor => (Kind::Arithmetic(Op::Xor, a, b), (rust, verilog)),
        VerilogOp::Shl => (Kind::Shift(Op::Shl, a, b), shifted),
        VerilogOp::Shr => (Kind::Shift(Op::Shr, a, b), shifted),
        VerilogOp::LogicalAnd => (Kind::Logical(Op::And, a, b), (flag, Shape::BIT)),
        VerilogOp::LogicalOr => (Kind::Logical(Op::Or, a, b), (flag, Shape::BIT)),
        _ => (Kind::Compare(op, a, b), (flag, Shape::BIT)),
    };
    Ok(Box::new(Typed { source, kind, rust, verilog }))
}

fn unary<'a>(
    source: &'a Expr,
    op: &'a VerilogOpUnary,
    inner: &'a Expr,
    lookup: &mut Lookup,
) -> Typing<'a> {
    use VerilogOpUnary::{All, Any, Neg, Not, Xor};
    // `!a.any()` prints as `~|a`, which is a single operator with a one-bit result.
    let (op, inner, inverted) = match (op, inner) {
        (Not, Expr::Unary(reduction @ (All | Any | Xor), operand)) => (reduction, &**operand, true),
        _ => (op, inner, false),
    };
    if matches!(inner, Expr::Unary(..)) {
        return Err(Fault(Hazard::Precedence, source));
    }
    let operand = infer(inner, lookup)?;
    let (rust, verilog) = match op {
        Not | Neg => (operand.rust, operand.verilog),
        All | Any | Xor => (RustType::Exactly(Shape::BIT), Shape::BIT),
    };
    let kind = match op {
        Not => Kind::Not(operand),
        Neg => Kind::Negate(operand),
        All | Any | Xor => Kind::Reduce { op, inverted, operand },
    };
    Ok(Box::new(Typed { source, kind, rust, verilog }))
}

/// `width` is `None` for `get_bit`.
fn slice<'a>(
    source: &'a Expr,
    base: &'a Expr,
    width: Option<usize>,
    index: &'a Expr,
    lookup: &mut Lookup,
) -> Typing<'a> {
    let named = matches!(base, Expr::Signal(_));
    let (base, index) = (infer(base, lookup)?, infer(index, lookup)?.into_index(index));
    if !named || base.verilog.width == 1 {
        return Err(Fault(Hazard::SliceOfExpression, source));
    }
    let signed = width.is_some() && base.rust.is_signed();
    let width @ 1..=64 = width.unwrap_or(1) else {
        return Err(Fault(Hazard::OutOfRange, source));
    };
    let verilog = Shape::unsigned(width as u32);
    let rust = RustType::Exactly(Shape { signed, ..verilog });
    Ok(Box::new(Typed { source, kind: Kind::Slice { base, index }, rust, verilog }))
}
