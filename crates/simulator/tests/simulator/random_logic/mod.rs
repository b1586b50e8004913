//! Designs made at random, as syntax trees.

pub mod expressions;
pub mod statements;

use rust_hdl::core::ast::{VerilogExpression as Expr, VerilogOp, VerilogStatement as Statement};

fn name(name: impl Into<String>) -> Expr {
    Expr::Signal(name.into())
}

fn literal(value: u64) -> Expr {
    Expr::Literal(u32::try_from(value).map_or(value.into(), Into::into))
}

fn binary(a: Expr, op: VerilogOp, b: Expr) -> Expr {
    Expr::Paren(Expr::Binary(a.into(), op, b.into()).into())
}

fn assign(target: impl Into<String>, value: Expr) -> Statement {
    Statement::Assignment(name(target), value)
}
