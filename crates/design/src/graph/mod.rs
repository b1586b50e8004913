//! The lowered design: a shared graph of 64-bit operations on the current state.

mod simplify;

use std::collections::HashMap;
use std::ops::Index;

/// The lowest `width` bits set.
pub fn mask(width: u32) -> u64 {
    u64::MAX.checked_shr(64 - width.min(64)).unwrap_or(0)
}

/// A node's place in its graph. Operands always come before their users.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NodeId(u32);

impl NodeId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// Arithmetic wraps at 64 bits, comparisons give 0 or 1, and shifts by 64 or more give 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    Eq,
    Less,
    LessSigned,
    /// Discards as many top bits as the right operand says, and repeats the next one there.
    SignExtend,
    /// The parity of the bits that both operands have set.
    Parity,
}

impl Op {
    pub fn apply(self, a: u64, b: u64) -> u64 {
        match self {
            Op::Add => a.wrapping_add(b),
            Op::Sub => a.wrapping_sub(b),
            Op::Mul => a.wrapping_mul(b),
            Op::And => a & b,
            Op::Or => a | b,
            Op::Xor => a ^ b,
            Op::Shl | Op::Shr if b >= 64 => 0,
            Op::Shl => a << b,
            Op::Shr => a >> b,
            Op::Eq => u64::from(a == b),
            Op::Less => u64::from(a < b),
            Op::LessSigned => u64::from((a as i64) < b as i64),
            Op::SignExtend => ((a << (b % 64)) as i64 >> (b % 64)) as u64,
            Op::Parity => u64::from((a & b).count_ones() & 1),
        }
    }
}

/// A choice by value. `if c` is a choice on `c` with one arm, for 0.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Select {
    pub on: NodeId,
    /// Sorted by value, and none equal to the default.
    pub arms: Vec<(u64, NodeId)>,
    pub default: NodeId,
}

impl Select {
    pub fn pick(&self, value: u64) -> NodeId {
        let arm = self.arms.iter().find(|arm| arm.0 == value);
        arm.map_or(self.default, |arm| arm.1)
    }

    pub fn choices(&self) -> impl Iterator<Item = NodeId> + '_ {
        self.arms.iter().map(|arm| arm.1).chain([self.default])
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Node {
    Const(u64),
    Clock,
    /// A signal that another block drives. Linking replaces it.
    Wire {
        signal: usize,
        width: u32,
    },
    /// An input or a register.
    Slot {
        index: usize,
        width: u32,
    },
    Read {
        memory: usize,
        address: NodeId,
        width: u32,
    },
    Op(Op, NodeId, NodeId),
    Select(Select),
}

impl Node {
    pub fn operands(&self) -> Vec<NodeId> {
        match self {
            Node::Const(_) | Node::Clock | Node::Wire { .. } | Node::Slot { .. } => Vec::new(),
            Node::Read { address, .. } => vec![*address],
            Node::Op(_, a, b) => vec![*a, *b],
            Node::Select(select) => [select.on].into_iter().chain(select.choices()).collect(),
        }
    }

    pub fn is_leaf(&self) -> bool {
        !matches!(self, Node::Read { .. } | Node::Op(..) | Node::Select(_))
    }
}

/// Equal nodes are stored once, so equal ids mean equal values.
#[derive(Clone, Debug, Default)]
pub struct Graph {
    nodes: Vec<Node>,
    maxima: Vec<u64>,
    ids: HashMap<Node, NodeId>,
}

impl Index<NodeId> for Graph {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.nodes[id.index()]
    }
}

impl Graph {
    pub fn nodes(&self) -> &[Node] {
        &self.nodes
    }

    /// Adds a node as it is, without simplifying it.
    pub fn insert(&mut self, node: Node) -> NodeId {
        if let Some(&id) = self.ids.get(&node) {
            return id;
        }
        let id = NodeId(self.nodes.len() as u32);
        self.maxima.push(self.bound(&node));
        self.nodes.push(node.clone());
        self.ids.insert(node, id);
        id
    }

    pub fn constant(&mut self, value: u64) -> NodeId {
        self.insert(Node::Const(value))
    }

    pub fn as_constant(&self, id: NodeId) -> Option<u64> {
        match self[id] {
            Node::Const(value) => Some(value),
            _ => None,
        }
    }

    pub fn as_select(&self, id: NodeId) -> Option<&Select> {
        match &self[id] {
            Node::Select(select) => Some(select),
            _ => None,
        }
    }

    /// A value that the node never exceeds.
    pub fn max(&self, id: NodeId) -> u64 {
        self.maxima[id.index()]
    }

    pub fn is_flag(&self, id: NodeId) -> bool {
        self.max(id) <= 1
    }

    fn bound(&self, node: &Node) -> u64 {
        match *node {
            Node::Const(value) => value,
            Node::Clock => 1,
            Node::Wire { width, .. } | Node::Slot { width, .. } | Node::Read { width, .. } => {
                mask(width)
            }
            Node::Select(ref select) => select.choices().map(|id| self.max(id)).fold(0, u64::max),
            Node::Op(op, left, right) => {
                let (a, b) = (self.max(left), self.max(right));
                match op {
                    Op::Add => a.saturating_add(b),
                    Op::Mul => a.saturating_mul(b),
                    Op::And => a.min(b),
                    Op::Or | Op::Xor => mask(64 - (a | b).leading_zeros()),
                    Op::Shl if b < u64::from(a.leading_zeros()) => a << b,
                    Op::Shr => op.apply(a, self.as_constant(right).unwrap_or(0)),
                    Op::Eq | Op::Less | Op::LessSigned | Op::Parity => 1,
                    Op::Sub | Op::Shl | Op::SignExtend => u64::MAX,
                }
            }
        }
    }

    /// Adds `node` with other operands, given in the order of [`Node::operands`], and simplifies it.
    pub fn rebuild(&mut self, node: &Node, operands: &[NodeId]) -> NodeId {
        match (node, operands) {
            (&Node::Read { memory, width, .. }, &[address]) => {
                self.insert(Node::Read { memory, address, width })
            }
            (&Node::Op(op, ..), &[a, b]) => self.op(op, a, b),
            (Node::Select(select), &[on, ref arms @ .., default]) => {
                let values = select.arms.iter().map(|arm| arm.0);
                self.select(on, values.zip(arms.iter().copied()).collect(), default)
            }
            _ => self.insert(node.clone()),
        }
    }

    /// Rewrites `id` with the replacements in `known`, which also remembers the results.
    pub fn substitute(&mut self, id: NodeId, known: &mut HashMap<NodeId, NodeId>) -> NodeId {
        if let Some(&result) = known.get(&id) {
            return result;
        }
        if self[id].is_leaf() {
            return id;
        }
        let mut decided = None;
        if let Some(on) = self.as_select(id).map(|select| select.on) {
            let on = self.substitute(on, known);
            decided = self
                .as_constant(on)
                .zip(self.as_select(id))
                .map(|(value, select)| select.pick(value));
        }
        let result = if let Some(arm) = decided {
            self.substitute(arm, known)
        } else {
            let old = self[id].operands();
            let new: Vec<_> = old.iter().map(|&operand| self.substitute(operand, known)).collect();
            if new == old { id } else { self.rebuild(&self[id].clone(), &new) }
        };
        known.insert(id, result);
        result
    }
}
