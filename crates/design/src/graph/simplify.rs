//! Node constructors that fold constants and bring equal logic into one form.

use super::{Graph, Node, NodeId, Op, Select, mask};

impl Graph {
    pub fn op(&mut self, op: Op, a: NodeId, b: NodeId) -> NodeId {
        let commutes = matches!(op, Op::Add | Op::Mul | Op::And | Op::Or | Op::Xor | Op::Eq);
        let simpler = match (self.as_constant(a), self.as_constant(b)) {
            (Some(a), Some(b)) => Some(self.constant(op.apply(a, b))),
            (Some(_), None) if commutes => Some(self.op(op, b, a)),
            (Some(0), None) if matches!(op, Op::Shl | Op::Shr) => Some(a),
            (None, Some(value)) => self.fold_constant_operand(op, a, value),
            _ if a == b && matches!(op, Op::And | Op::Or) => Some(a),
            _ => None,
        };
        simpler.unwrap_or_else(|| self.insert(Node::Op(op, a, b)))
    }

    pub fn op_with(&mut self, op: Op, a: NodeId, value: u64) -> NodeId {
        let b = self.constant(value);
        self.op(op, a, b)
    }

    /// The operand and constant of a node that applies `wanted` to a constant.
    pub fn as_op_with(&self, wanted: Op, id: NodeId) -> Option<(NodeId, u64)> {
        match self[id] {
            Node::Op(op, a, b) if op == wanted => Some((a, self.as_constant(b)?)),
            _ => None,
        }
    }

    fn fold_constant_operand(&mut self, op: Op, a: NodeId, value: u64) -> Option<NodeId> {
        let max = self.max(a);
        let possible_bits = mask(64 - max.leading_zeros());
        Some(match (op, value) {
            (Op::Add | Op::Sub | Op::Or | Op::Xor | Op::Shl | Op::Shr | Op::SignExtend, 0)
            | (Op::Mul, 1) => a,
            (Op::Mul | Op::Less, 0) | (Op::Shl | Op::Shr, 64..) => self.constant(0),
            (Op::And, _) if possible_bits & value == 0 => self.constant(0),
            (Op::And, _) if possible_bits & !value == 0 => a,
            (Op::Or, _) if possible_bits & !value == 0 => self.constant(value),
            (Op::SignExtend, _) if u64::from(max.leading_zeros()) > value => a,
            (Op::Less, _) if max < value => self.constant(1),
            (Op::Eq, _) if max < value => self.constant(0),
            (Op::Eq, 1) if max == 1 => a,
            (Op::Xor, 1) if max == 1 => self.not(a),
            (Op::Eq, 0) => match self.as_op_with(Op::Eq, a)? {
                (flag, 0) if self.is_flag(flag) => flag,
                _ => return None,
            },
            (Op::And | Op::Or | Op::Xor | Op::Add, _) => {
                let (inner, first) = self.as_op_with(op, a)?;
                self.op_with(op, inner, op.apply(first, value))
            }
            _ => return None,
        })
    }

    /// 1 where the node is 0, and 0 elsewhere.
    pub fn not(&mut self, a: NodeId) -> NodeId {
        self.op_with(Op::Eq, a, 0)
    }

    /// Keeps the lowest `width` bits.
    pub fn truncate(&mut self, a: NodeId, width: u32) -> NodeId {
        if self.max(a) <= mask(width) {
            return a;
        }
        let a = self.ignore_upper_bits(a, width, 3);
        self.op_with(Op::And, a, mask(width))
    }

    /// Reads the lowest `width` bits as a signed number.
    pub fn sign_extend(&mut self, a: NodeId, width: u32) -> NodeId {
        let a = self.ignore_upper_bits(a, width, 3);
        self.op_with(Op::SignExtend, a, u64::from(64 - width.clamp(1, 64)))
    }

    /// Drops masks and extensions, up to `depth` operations down, that cannot reach the lowest `width` bits.
    fn ignore_upper_bits(&mut self, id: NodeId, width: u32, depth: u32) -> NodeId {
        let (Node::Op(op, a, b), 1..) = (&self[id], depth) else {
            return id;
        };
        let (op, a, b) = (*op, *a, *b);
        match (op, self.as_constant(b)) {
            (Op::And, Some(kept)) if !kept & mask(width) == 0 => {
                self.ignore_upper_bits(a, width, depth)
            }
            (Op::SignExtend, Some(lost)) if lost + u64::from(width) <= 64 => {
                self.ignore_upper_bits(a, width, depth)
            }
            (Op::Add | Op::Sub | Op::Mul, _) => {
                let a = self.ignore_upper_bits(a, width, depth - 1);
                let b = self.ignore_upper_bits(b, width, depth - 1);
                self.op(op, a, b)
            }
            _ => id,
        }
    }

    /// `then` where `condition` is not 0.
    pub fn choose(&mut self, condition: NodeId, then: NodeId, otherwise: NodeId) -> NodeId {
        self.select(condition, vec![(0, otherwise)], then)
    }

    /// The first arm with the value of `on`, or the default.
    pub fn select(&mut self, on: NodeId, arms: Vec<(u64, NodeId)>, default: NodeId) -> NodeId {
        let mut select = Select { on, arms, default };
        if let Some(value) = self.as_constant(on) {
            return select.pick(value);
        }
        if let Some((compared, value)) = self.as_op_with(Op::Eq, on) {
            return self.select(compared, vec![(value, select.pick(1))], select.pick(0));
        }
        self.normalize(&mut select);
        match (select.arms.as_slice(), self.as_constant(select.default)) {
            ([], _) => select.default,
            (&[(value, arm)], Some(default @ (0 | 1)))
                if self.as_constant(arm) == Some(1 - default) =>
            {
                let equal = self.op_with(Op::Eq, on, value);
                self.op_with(Op::Xor, equal, default)
            }
            _ => self.insert(Node::Select(select)),
        }
    }

    fn normalize(&self, select: &mut Select) {
        let same_selector = |id| self.as_select(id).filter(|inner| inner.on == select.on);
        if let Some(inner) = same_selector(select.default) {
            select.arms.extend(&inner.arms);
            select.default = inner.default;
        }
        for (value, arm) in &mut select.arms {
            if let Some(inner) = same_selector(*arm) {
                *arm = inner.pick(*value);
            }
        }
        let max = self.max(select.on);
        if max == 1 {
            (select.arms, select.default) = (vec![(0, select.pick(0))], select.pick(1));
        }
        select.arms.retain(|arm| arm.0 <= max);
        select.arms.sort_by_key(|arm| arm.0);
        select.arms.dedup_by_key(|arm| arm.0);
        if select.arms.len() as u64 > max {
            select.default = select.pick(max);
        }
        select.arms.retain(|arm| arm.1 != select.default);
    }
}
