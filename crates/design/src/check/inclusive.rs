//! Finds `for` loops that were probably written with `..=`.
//!
//! The syntax tree has only the bounds, so `0..=7` arrives as `0..7`. The sign of it is a loop that
//! stops one short of the end of an array or signal, whose last element the block never uses.

use crate::syntax::{constant_index, describe, verilog_name};
use rust_hdl::core::ast::{VerilogBlock, VerilogExpression as Expr, VerilogLoop};
use rust_hdl::core::verilog_visitor::{VerilogVisitor, walk_block};
use std::collections::BTreeSet;

/// A signal, or one bit of it.
type Element = (String, Option<i64>);

#[derive(Default)]
struct Walker {
    loops: Vec<(String, usize)>,
    used: BTreeSet<Element>,
    /// For each loop, what the two passes after its last would use.
    overruns: Vec<[BTreeSet<Element>; 2]>,
    in_overrun: bool,
}

impl Walker {
    fn pass(&mut self, repeat: &VerilogLoop, value: usize) {
        self.loops.push((repeat.index.clone(), value));
        walk_block(self, &repeat.block);
        self.loops.pop();
    }

    fn use_bits(&mut self, base: &Expr, index: &Expr, count: usize) {
        match (base, constant_index(&describe(index), &self.loops)) {
            (Expr::Signal(raw), Some(first)) => {
                let name = verilog_name(raw, &self.loops);
                self.used.extend((first..).take(count).map(|bit| (name.clone(), Some(bit))));
            }
            _ => {
                self.visit_expression(base);
                self.visit_expression(index);
            }
        }
    }
}

impl VerilogVisitor for Walker {
    fn visit_loop(&mut self, repeat: &VerilogLoop) {
        let end = repeat.to.as_usize();
        (repeat.from.as_usize()..end).for_each(|value| self.pass(repeat, value));
        if !self.in_overrun {
            let overrun = [end, end + 1].map(|value| {
                let mut walker =
                    Walker { loops: self.loops.clone(), in_overrun: true, ..Walker::default() };
                walker.pass(repeat, value);
                walker.used
            });
            self.overruns.push(overrun);
        }
    }

    fn visit_signal(&mut self, raw: &str) {
        if !self.loops.iter().any(|(variable, _)| variable == raw) {
            self.used.insert((verilog_name(raw, &self.loops), None));
        }
    }

    fn visit_index(&mut self, base: &Expr, index: &Expr) {
        self.use_bits(base, index, 1);
    }

    fn visit_slice(&mut self, base: &Expr, width: &usize, index: &Expr) {
        self.use_bits(base, index, *width);
    }
}

/// The signals that a dropped last pass would have used. `width` gives the width of a declared name.
pub(super) fn missed_signals(
    code: &VerilogBlock,
    width: impl Fn(&str) -> Option<u32>,
) -> Vec<String> {
    let mut walker = Walker::default();
    walker.visit_block(code);
    let exists = |(name, bit): &Element| {
        width(name).is_some_and(|width| (0..i64::from(width)).contains(&bit.unwrap_or(0)))
    };
    let unused = |element: &&Element| {
        !walker.used.contains(element) && !walker.used.contains(&(element.0.clone(), None))
    };
    let one_short = walker
        .overruns
        .iter()
        .filter(|[next, after]| next.iter().all(exists) && !after.iter().all(exists));
    one_short.filter_map(|[next, _]| Some(next.iter().find(unused)?.0.clone())).collect()
}
