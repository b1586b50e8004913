//! A value of an exact width, as the parts of a concatenation.
//!
//! Shifts, masks and casts by fixed amounts only rearrange the parts, and so print as `{a[6:0], b}`.

use crate::graph::mask;

/// Greater numbers are printed in hex.
const LARGEST_DECIMAL: u64 = 1024;

/// The outermost operator of some text, which decides where it needs parentheses.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Binding {
    Atom,
    Unary,
    Binary(&'static str),
}

#[derive(Clone, Debug)]
enum Part {
    Number(u64),
    /// Bits from `low` up, of a name that has `declared` bits.
    Named {
        name: String,
        declared: u32,
        low: u32,
    },
    /// Copies of one bit.
    Repeated(String),
    /// Anything else. It cannot be cut.
    Text(String, Binding),
}

/// The parts with their widths, the least significant first.
#[derive(Clone, Debug, Default)]
pub struct Bits(Vec<(u32, Part)>);

pub fn literal(width: u32, value: u64) -> String {
    match value {
        _ if width == 1 => format!("1'b{value}"),
        0..=LARGEST_DECIMAL => format!("{width}'d{value}"),
        _ => format!("{width}'h{value:X}"),
    }
}

impl Bits {
    fn of(width: u32, part: Part) -> Self {
        Self(if width == 0 { Vec::new() } else { vec![(width, part)] })
    }

    pub fn number(width: u32, value: u64) -> Self {
        Self::of(width, Part::Number(value & mask(width)))
    }

    pub fn named(name: &str, declared: u32, low: u32, width: u32) -> Self {
        Self::of(width, Part::Named { name: name.to_owned(), declared, low })
    }

    pub fn text(width: u32, text: String, binding: Binding) -> Self {
        Self::of(width, Part::Text(text, binding))
    }

    pub fn width(&self) -> u32 {
        self.0.iter().map(|(width, _)| width).sum()
    }

    pub fn as_number(&self) -> Option<u64> {
        match self.0[..] {
            [(_, Part::Number(value))] => Some(value),
            _ => None,
        }
    }

    /// These bits, with `upper` above them.
    pub fn below(mut self, upper: Self) -> Self {
        for (width, part) in upper.0 {
            match (self.0.last_mut(), &part) {
                (Some((known, Part::Number(value))), Part::Number(more)) => {
                    *value |= more << *known;
                    *known += width;
                }
                (
                    Some((known, Part::Named { name, low, .. })),
                    Part::Named { name: next, low: next_low, .. },
                ) if name == next && *low + *known == *next_low => *known += width,
                _ => self.0.push((width, part)),
            }
        }
        self
    }

    pub fn zero_extended(self, width: u32) -> Self {
        let zeros = Self::number(width - self.width(), 0);
        self.below(zeros)
    }

    /// `None` if the top bit is inside an expression.
    pub fn sign_extended(&self, width: u32) -> Option<Self> {
        let own = self.width();
        let sign = self.cut(own - 1, 1)?;
        let copies = |count| match sign.as_number() {
            Some(bit) => Self::number(count, bit.wrapping_neg()),
            None => Self::of(count, Part::Repeated(sign.print().0)),
        };
        Some(if own == 1 { copies(width) } else { self.clone().below(copies(width - own)) })
    }

    /// `count` bits from `first` up. `None` if that would cut an expression.
    pub fn cut(&self, first: u32, count: u32) -> Option<Self> {
        let (mut result, mut start) = (Self::default(), 0);
        for (width, part) in &self.0 {
            let (from, to) = (first.max(start), (first + count).min(start + width));
            if from < to {
                let (skipped, kept) = (from - start, to - from);
                result = result.below(match part {
                    Part::Number(value) => Self::number(kept, value >> skipped),
                    Part::Named { name, declared, low } => {
                        Self::named(name, *declared, low + skipped, kept)
                    }
                    Part::Text(..) if kept < *width => return None,
                    whole => Self::of(kept, whole.clone()),
                });
            }
            start += width;
        }
        Some(result)
    }

    /// The sum of two values of one width, if at every place one of them is zero.
    pub fn interleaved(&self, other: &Self) -> Option<Self> {
        let (mut result, mut start) = (Self::default(), 0);
        for (width, part) in &self.0 {
            let beside = other.cut(start, *width)?;
            result = result.below(match part {
                Part::Number(0) => beside,
                _ if beside.as_number() == Some(0) => Self::of(*width, part.clone()),
                _ => return None,
            });
            start += width;
        }
        Some(result)
    }

    pub fn print(&self) -> (String, Binding) {
        match &self.0[..] {
            [(_, Part::Text(text, binding))] => (text.clone(), *binding),
            [(width, part)] => (part.print(*width), Binding::Atom),
            parts => {
                let parts: Vec<_> = parts.iter().rev().map(|(n, part)| part.print(*n)).collect();
                (format!("{{{}}}", parts.join(", ")), Binding::Atom)
            }
        }
    }

    pub fn unary(&self, operator: &str, width: u32) -> Self {
        let text = match self.print() {
            (text, Binding::Atom) => format!("{operator}{text}"),
            (text, _) => format!("{operator}({text})"),
        };
        Self::text(width, text, Binding::Unary)
    }

    /// Parentheses are left out only where no reader needs Verilog's table of precedence.
    pub fn binary(&self, operator: &'static str, right: &Self, width: u32) -> Self {
        let additive = |operator| matches!(operator, "+" | "-");
        let comparing = |operator| matches!(operator, "==" | "!=" | "<" | "<=" | ">" | ">=");
        let side = |bits: &Self, is_left: bool| match bits.print() {
            (text, Binding::Binary(inner)) => {
                let chained = (inner == operator && !comparing(inner))
                    || (additive(inner) && additive(operator));
                let plain = (chained && is_left)
                    || (matches!(operator, "&&" | "||") && (comparing(inner) || inner == operator))
                    || (comparing(operator) && additive(inner));
                if plain { text } else { format!("({text})") }
            }
            (text, _) => text,
        };
        let text = format!("{} {operator} {}", side(self, true), side(right, false));
        Self::text(width, text, Binding::Binary(operator))
    }

    pub fn call(&self, function: &str, width: u32) -> Self {
        Self::text(width, format!("{function}({})", self.print().0), Binding::Atom)
    }
}

impl Part {
    fn print(&self, width: u32) -> String {
        match self {
            Self::Number(value) => literal(width, *value),
            Self::Named { name, declared, .. } if width == *declared => name.clone(),
            Self::Named { name, low, .. } if width == 1 => format!("{name}[{low}]"),
            Self::Named { name, low, .. } => format!("{name}[{}:{low}]", low + width - 1),
            Self::Repeated(bit) if width > 1 => format!("{{{width}{{{bit}}}}}"),
            Self::Repeated(bit) if bit.contains(' ') => format!("({bit})"),
            Self::Repeated(text) | Self::Text(text, _) => text.clone(),
        }
    }
}
