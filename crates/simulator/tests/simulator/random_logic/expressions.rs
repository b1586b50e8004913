//! Whatever expression the checks accept must have its Rust meaning, here and in Verilog.

use super::{assign, binary, literal, name};
use crate::{Random, awkward_value, shake};
use meteorgram_simulator::{Design, Machine, Simulator};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rust_hdl::core::ast::{VerilogExpression as Expr, VerilogOp as Op, VerilogOpUnary as Unary};
use rust_hdl::prelude::*;

const WIDTHS: [u32; 6] = [1, 3, 8, 16, 32, 64];

#[derive(LogicInterface, Default)]
struct Operands {
    u1: Signal<In, Bit>,
    u3: Signal<In, Bits<3>>,
    u8: Signal<In, Bits<8>>,
    u16: Signal<In, Bits<16>>,
    u32: Signal<In, Bits<32>>,
    u64: Signal<In, Bits<64>>,
    s3: Signal<In, Signed<3>>,
    s8: Signal<In, Signed<8>>,
    s16: Signal<In, Signed<16>>,
    s32: Signal<In, Signed<32>>,
    s64: Signal<In, Signed<64>>,
}

#[derive(LogicBlock, Default)]
struct Results<T: Synth> {
    operands: [Operands; 2],
    results: Vec<Signal<Out, T>>,
    _expressions: Vec<Expr>,
}

impl<T: Synth> Logic for Results<T> {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.results.iter_mut().for_each(Logic::connect);
    }

    fn hdl(&self) -> Verilog {
        let assignments = self
            ._expressions
            .iter()
            .enumerate()
            .map(|(index, expr)| assign(format!("results${index}"), expr.clone()));
        Verilog::Combinatorial(assignments.collect())
    }
}

/// An expression, and its value in Rust given the inputs' bits.
struct Term(Expr, Box<Evaluate>);
type Evaluate = dyn Fn(&mut dyn Machine) -> i128;

/// A width, and whether it is signed.
type Type = (u32, bool);
type Meaning = fn(i128, i128) -> i128;

fn wrap(value: i128, (width, signed): Type) -> i128 {
    let unused = 128 - width;
    if signed { value << unused >> unused } else { ((value as u128) << unused >> unused) as i128 }
}

impl Term {
    fn signal(random: &mut Random, kind: Type) -> Term {
        let port = format!(
            "operands${}${}{}",
            random.random_range(0..2),
            if kind.1 { 's' } else { 'u' },
            kind.0
        );
        Term(
            name(&port),
            Box::new(move |machine| wrap(machine.get(machine.signal(&port).unwrap()).into(), kind)),
        )
    }

    fn number(value: i128) -> Term {
        let magnitude = literal(value.unsigned_abs() as u64);
        let expr = if value < 0 {
            Expr::Paren(Expr::Unary(Unary::Neg, magnitude.into()).into())
        } else {
            magnitude
        };
        Term(expr, Box::new(move |_| value))
    }

    fn map(
        self,
        kind: Type,
        expr: impl FnOnce(Box<Expr>) -> Expr,
        meaning: impl Fn(i128) -> i128 + 'static,
    ) -> Term {
        Term(expr(self.0.into()), Box::new(move |machine| wrap(meaning(self.1(machine)), kind)))
    }

    fn unary(self, kind: Type, op: Unary, meaning: impl Fn(i128) -> i128 + 'static) -> Term {
        self.map(kind, |a| Expr::Paren(Expr::Unary(op, a).into()), meaning)
    }

    fn with(self, kind: Type, (op, meaning): (Op, Meaning), other: Term) -> Term {
        Term(
            binary(self.0, op, other.0),
            Box::new(move |machine| wrap(meaning(self.1(machine), other.1(machine)), kind)),
        )
    }
}

fn term(random: &mut Random, kind: Type, depth: u32) -> Term {
    let Some(depth) = depth.checked_sub(1) else { return Term::signal(random, kind) };
    let (width, signed) = kind;
    let other = *WIDTHS[1..].choose(random).unwrap();
    let part = |random: &mut Random, kind| {
        let depth = random.random_range(0..=depth);
        term(random, kind, depth)
    };
    let right = |random: &mut Random, kind: Type| match random.random_ratio(1, 3) && kind.0 > 1 {
        true => Term::number(wrap(awkward_value(random, kind.0).into(), kind)),
        false => part(random, kind),
    };
    let arithmetic: [(Op, Meaning); 5] = [
        (Op::Add, |a, b| a + b),
        (Op::Sub, |a, b| a - b),
        (Op::BitAnd, |a, b| a & b),
        (Op::BitOr, |a, b| a | b),
        (Op::BitXor, |a, b| a ^ b),
    ];
    let shifts: [(Op, Meaning); 2] =
        [(Op::Shl, |a, b| a << b.min(64)), (Op::Shr, |a, b| a >> b.min(64))];
    let comparisons: [(Op, Meaning); 6] = [
        (Op::Eq, |a, b| (a == b).into()),
        (Op::Ne, |a, b| (a != b).into()),
        (Op::Lt, |a, b| (a < b).into()),
        (Op::Le, |a, b| (a <= b).into()),
        (Op::Gt, |a, b| (a > b).into()),
        (Op::Ge, |a, b| (a >= b).into()),
    ];
    let pick = |random: &mut Random, ops: &[(Op, Meaning)]| ops.choose(random).unwrap().clone();
    match (random.random_range(0..12), width, signed) {
        (0..=4, 1, _) => {
            let compared = (other, random.random());
            part(random, compared).with(kind, pick(random, &comparisons), right(random, compared))
        }
        (5, 1, _) => part(random, (other, false)).unary(kind, Unary::Any, |a| (a != 0).into()),
        (6, 1, _) => part(random, (other, false))
            .unary(kind, Unary::All, move |a| (a.count_ones() == other).into()),
        (7, 1, _) => {
            part(random, (other, false)).unary(kind, Unary::Xor, |a| a.count_ones().into())
        }
        (8, 1, _) => {
            part(random, kind).with(kind, (Op::LogicalAnd, |a, b| a & b), part(random, kind))
        }
        (9, 1, _) => {
            part(random, kind).with(kind, pick(random, &arithmetic[2..]), part(random, kind))
        }
        (_, 1, _) | (0, _, false) => part(random, kind).unary(kind, Unary::Not, |a| !a),
        (0, _, true) => part(random, kind).unary(kind, Unary::Neg, |a| -a),
        (1, 32, _) => part(random, (16, signed)).with(
            kind,
            (Op::Mul, |a, b| a * b),
            part(random, (16, signed)),
        ),
        (2, _, _) if other >= width => {
            let offset = random.random_range(0..=other - width);
            Term::signal(random, (other, signed)).map(
                kind,
                |a| Expr::Slice(a, width as usize, literal(offset.into()).into()),
                move |a| a >> offset,
            )
        }
        (3..=6, _, true) => {
            let from = other.min(width);
            part(random, (from, false)).map(kind, Expr::Signed, move |a| wrap(a, (from, true)))
        }
        (3 | 4, _, false) => {
            part(random, (other, false)).map(kind, |a| Expr::Cast(a, width as usize), |a| a)
        }
        (5, _, false) => part(random, (width, true)).map(kind, Expr::Unsigned, |a| a),
        (6 | 7, _, false) => part(random, kind).with(
            kind,
            pick(random, &shifts),
            right(random, (other.min(8) / 8 * 5 + 3, false)),
        ),
        (8, _, false) if random.random() => {
            part(random, kind).with(kind, pick(random, &arithmetic[..2]), part(random, (1, false)))
        }
        (8, _, false) => {
            let (Term(base, old), Term(bit, new), index) =
                (part(random, kind), part(random, (1, false)), random.random_range(0..width));
            let expr = Expr::IndexReplace(base.into(), literal(index.into()).into(), bit.into());
            Term(
                expr,
                Box::new(move |machine| old(machine) & !(1 << index) | new(machine) << index),
            )
        }
        _ => part(random, kind).with(
            kind,
            pick(random, &arithmetic[..if signed { 2 } else { 5 }]),
            right(random, kind),
        ),
    }
}

/// A design of the accepted expressions of type `T`, once the simulator has given each its Rust value.
fn accepted<T: Synth>(signed: bool, attempts: usize) -> Design {
    let (width, mut random) = (T::BITS as u32, Random::seed_from_u64(T::BITS as u64));
    let design = |terms: &[Term]| {
        let results = terms.iter().map(|_| Signal::default()).collect();
        Design::new(
            "expressions",
            Results::<T> {
                results,
                _expressions: terms.iter().map(|term| term.0.clone()).collect(),
                ..Results::default()
            },
        )
    };
    let terms = (0..attempts).map(|_| term(&mut random, (width, signed), 5));
    let terms: Vec<_> = terms.filter(|term| design(std::slice::from_ref(term)).is_ok()).collect();
    assert!(
        (attempts / 4..attempts).contains(&terms.len()),
        "{} of {attempts} accepted",
        terms.len()
    );
    let design = design(&terms).unwrap();
    let mut simulator = Simulator::new(&design).unwrap();
    let results: Vec<_> = (0..terms.len())
        .map(|index| simulator.output(&format!("results${index}")).unwrap())
        .collect();
    shake(&mut simulator, &design, 100, |machine| {
        for (Term(expr, meaning), &result) in terms.iter().zip(&results) {
            assert_eq!(
                wrap(machine.get(result).into(), (width, signed)),
                meaning(machine),
                "{expr:?}"
            );
        }
    });
    design
}

pub fn designs(attempts: usize) -> [Design; 7] {
    [
        accepted::<Bit>(false, 3 * attempts),
        accepted::<Bits<8>>(false, attempts),
        accepted::<Bits<32>>(false, attempts),
        accepted::<Bits<64>>(false, attempts),
        accepted::<Signed<8>>(true, attempts),
        accepted::<Signed<32>>(true, attempts),
        accepted::<Signed<64>>(true, attempts),
    ]
}

#[test]
fn accepted_expressions_have_their_rust_values() {
    designs(1000);
}
