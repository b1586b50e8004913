//! Breaks a design on purpose, one small change at a time, to show what its tests can catch.

use crate::design::Design;
use crate::refusal::DesignError;
use crate::snapshot::{Item, Snapshot};
use rust_hdl::core::ast::{
    Verilog, VerilogBlock, VerilogBlockOrConditional as Otherwise, VerilogExpression as Expr,
    VerilogOp as Op, VerilogStatement as Statement,
};

/// One change to one block's logic.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mutation {
    /// The block's dotted path, starting with the design's name.
    pub block: String,
    /// The change, in words.
    pub change: String,
    site: usize,
}

#[doc(hidden)]
impl Design {
    /// Every way to swap the branches of an `if`, drop a register's update, or change an operator.
    pub fn mutations(&self) -> Vec<Mutation> {
        self.mutator(None).0.found
    }

    /// This design with one of its [`mutations`](Design::mutations).
    ///
    /// # Errors
    /// The checks refuse some mutants, as they would any other design.
    pub fn mutated(&self, mutation: &Mutation) -> Result<Design, DesignError> {
        Design::from_connected(self.name(), &self.mutator(Some(mutation.site)).1)
    }

    fn mutator(&self, chosen: Option<usize>) -> (Mutator, Snapshot) {
        let mut mutator = Mutator { chosen, block: String::new(), found: Vec::new() };
        let mut snapshot = self.snapshot().clone();
        mutator.snapshot(self.name(), &mut snapshot);
        (mutator, snapshot)
    }
}

/// Lists the sites in a fixed order, and changes the chosen one.
struct Mutator {
    chosen: Option<usize>,
    block: String,
    found: Vec<Mutation>,
}

impl Mutator {
    /// Whether to make this change.
    fn site(&mut self, change: String) -> bool {
        let site = self.found.len();
        self.found.push(Mutation { block: self.block.clone(), change, site });
        self.chosen == Some(site)
    }

    fn snapshot(&mut self, path: &str, snapshot: &mut Snapshot) {
        if let Verilog::Combinatorial(code) = &mut snapshot.code {
            path.clone_into(&mut self.block);
            self.statements(code);
        }
        for (name, item) in &mut snapshot.items {
            if let Item::Child(child) = item {
                self.snapshot(&format!("{path}.{}", name.replace('$', ".")), child);
            }
        }
    }

    fn statements(&mut self, block: &mut VerilogBlock) {
        block.iter_mut().for_each(|statement| self.statement(statement));
    }

    fn statement(&mut self, statement: &mut Statement) {
        match statement {
            Statement::Assignment(target, value) => {
                let (target, shown) = (show(target), show(value));
                self.expression(value);
                if target.ends_with(".d") && self.site(format!("drop {target} = {shown}")) {
                    *statement = Statement::Comment(String::new());
                }
            }
            Statement::If(conditional) => {
                let swap = self.site(format!("invert if {}", show(&conditional.test)));
                self.expression(&mut conditional.test);
                self.statements(&mut conditional.then);
                let mut otherwise = match conditional.otherwise.clone() {
                    Otherwise::Block(block) => block,
                    Otherwise::Conditional(statement) => vec![*statement],
                    Otherwise::None => Vec::new(),
                };
                self.statements(&mut otherwise);
                if swap {
                    std::mem::swap(&mut conditional.then, &mut otherwise);
                }
                conditional.otherwise = Otherwise::Block(otherwise);
            }
            Statement::Match(choice) => {
                choice.cases.iter_mut().for_each(|case| self.statements(&mut case.block));
            }
            Statement::Loop(repeated) => self.statements(&mut repeated.block),
            _ => {}
        }
    }

    fn expression(&mut self, expression: &mut Expr) {
        let shown = show(expression);
        match expression {
            Expr::Binary(left, op, right) => {
                let other = neighbour(op);
                if self.site(format!("{} for {} in {shown}", symbol(&other), symbol(op))) {
                    *op = other;
                }
                self.expression(left);
                self.expression(right);
            }
            Expr::Cast(inner, _)
            | Expr::Signed(inner)
            | Expr::Unsigned(inner)
            | Expr::Paren(inner)
            | Expr::Unary(_, inner)
            | Expr::IndexReplace(_, _, inner) => self.expression(inner),
            _ => {}
        }
    }
}

/// The operator that a slip would most likely put in its place.
fn neighbour(op: &Op) -> Op {
    match op {
        Op::Add => Op::Sub,
        Op::Sub | Op::Mul => Op::Add,
        Op::LogicalAnd => Op::LogicalOr,
        Op::LogicalOr => Op::LogicalAnd,
        Op::BitAnd | Op::BitXor => Op::BitOr,
        Op::BitOr => Op::BitAnd,
        Op::Shl => Op::Shr,
        Op::Shr => Op::Shl,
        Op::Eq => Op::Ne,
        Op::Ne => Op::Eq,
        Op::Lt => Op::Le,
        Op::Le => Op::Lt,
        Op::Ge => Op::Gt,
        Op::Gt => Op::Ge,
    }
}

fn symbol(op: &Op) -> &'static str {
    match op {
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::LogicalAnd => "&&",
        Op::LogicalOr => "||",
        Op::BitAnd => "&",
        Op::BitXor => "^",
        Op::BitOr => "|",
        Op::Shl => "<<",
        Op::Shr => ">>",
        Op::Eq => "==",
        Op::Ne => "!=",
        Op::Lt => "<",
        Op::Le => "<=",
        Op::Ge => ">=",
        Op::Gt => ">",
    }
}

/// Enough of an expression to find it in the source.
fn show(expression: &Expr) -> String {
    match expression {
        Expr::Signal(name) => name.trim_end_matches("$next").replace('$', "."),
        Expr::Literal(literal) => literal.to_string(),
        Expr::Cast(inner, _) | Expr::Signed(inner) | Expr::Unsigned(inner) => show(inner),
        Expr::Paren(inner) => format!("({})", show(inner)),
        Expr::Binary(left, op, right) => format!("{} {} {}", show(left), symbol(op), show(right)),
        Expr::Unary(op, inner) => format!("{op:?}({})", show(inner)).to_lowercase(),
        Expr::Index(base, at) | Expr::Slice(base, _, at) | Expr::IndexReplace(base, at, _) => {
            format!("{}[{}]", show(base), show(at))
        }
    }
}
