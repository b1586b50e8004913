//! Why a design is refused.

use std::fmt;

/// A kind of construct that is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Hazard {
    /// A `Constant<Signed<N>>` whose sign matters.
    SignedConstant,
    /// Operators that Verilog groups differently or cannot parse.
    Precedence,
    /// Arithmetic that wraps in Rust and not in Verilog.
    Carry,
    /// An inverted value in a wider expression.
    WidenedNot,
    /// A signed value that Verilog reads as unsigned.
    LostSign,
    /// `signed_bit_cast`.
    SignedBitCast,
    /// A result that Verilog computes in too few bits.
    CutResult,
    /// A `for` loop that stops one short of an array or signal, as `..=` does in Verilog.
    InclusiveRange,
    /// A name that the Verilog does not declare.
    Undeclared,
    /// A second clock, or one that passes through logic or an output.
    DerivedClock,
    /// A memory without full initial contents.
    UninitializedMemory,
    /// A signal that is assigned on some paths only.
    Latch,
    /// A signal that nothing assigns.
    Undriven,
    /// An assignment to a signal that something else drives.
    SecondDriver,
    /// A block that reads no signal.
    ConstantBlock,
    /// A bit or slice that can lie outside its signal.
    OutOfRange,
    /// A bit or slice of something other than a vector signal.
    SliceOfExpression,
    /// A `match` pattern that is invalid or means something else in Verilog.
    Pattern,
    /// A name that Verilog reserves or cannot spell.
    Name,
    /// A signal that is read before its value is final.
    ReadBeforeAssign,
    /// A signal that depends on itself with no register between.
    CombinationalLoop,
    /// Hand-written Verilog or a black box.
    CustomVerilog,
    /// A `link` or `join` that the Verilog does not reproduce.
    Link,
    /// Something past the simulator's limits.
    Limit,
}

impl Hazard {
    /// What goes wrong, and the safe form.
    fn advice(self) -> (&'static str, &'static str) {
        match self {
            Self::SignedConstant => (
                "Yosys reads a signed constant as unsigned",
                "use signed_cast of a Constant<Bits>, or a signed Local",
            ),
            Self::Precedence => ("Verilog groups these operators differently", "add parentheses"),
            Self::Carry => (
                "Rust wraps this arithmetic, but Verilog computes it in more bits (literals have 32)",
                "assign it to a Local first, or widen the operands",
            ),
            Self::WidenedNot => (
                "Verilog widens before it inverts, so the upper bits become ones",
                "assign the inverted value to a Local first",
            ),
            Self::LostSign => (
                "Verilog loses the sign (literals and slices are unsigned, and make the whole expression so)",
                "test the sign bit, or assign each operand to a signed Local first",
            ),
            Self::SignedBitCast => (
                "signed_bit_cast overflows Rust's stack on the most negative value and does not narrow in Verilog",
                "widen with (bit_cast::<16, 8>(a) ^ 0x80) - 0x80 or to_signed_bits, and narrow by assigning get_bits to a signed Local",
            ),
            Self::CutResult => (
                "Verilog computes this in fewer bits than Rust",
                "assign it to a Local of the full width first (Signed<32> for a product)",
            ),
            Self::InclusiveRange => (
                "a loop stops one short of its end, as an inclusive range does in Verilog",
                "write 0..8 for 0..=7, or remove the unused last element",
            ),
            Self::Undeclared => (
                "the Verilog does not declare this name",
                "hold a Rust const in a Constant<Bits> field, write enum values as Type::Variant, and end no field's name in `self`",
            ),
            Self::DerivedClock => (
                "a clock must come straight from the top's one clock input",
                "pass one clock down through inputs, and use enables",
            ),
            Self::UninitializedMemory => (
                "unwritten words are 0 in Rust and X in Verilog",
                "give every word an initial value",
            ),
            Self::Latch => {
                ("some paths do not assign it, which makes a latch", "assign a default first")
            }
            Self::Undriven => ("nothing assigns it", "assign it or remove it"),
            Self::SecondDriver => (
                "something else drives it",
                "assign only Locals, the block's outputs and its children's inputs",
            ),
            Self::ConstantBlock => (
                "a block that reads no signal never runs in Verilog, so its outputs stay X",
                "use a Constant in the parent",
            ),
            Self::OutOfRange => (
                "the index can reach past the signal, which is X in Verilog",
                "narrow the index, widen the signal, or shift",
            ),
            Self::SliceOfExpression => (
                "Verilog selects bits only from a named signal of two bits or more",
                "assign it to a Local first",
            ),
            Self::Pattern => (
                "Verilog does not read this pattern as Rust does",
                "use decimal numbers below 2^31 or Type::Variant, with `_` last",
            ),
            Self::Name => (
                "the name is a Verilog keyword, is declared twice, or is not an ASCII identifier",
                "rename it",
            ),
            Self::ReadBeforeAssign => {
                ("it is read before it is assigned", "move the read below the assignments")
            }
            Self::CombinationalLoop => {
                ("it depends on itself with no register between", "break the loop with a DFF")
            }
            Self::CustomVerilog => (
                "hand-written Verilog cannot be checked or simulated",
                "use hdl_gen, DFF, DFFWithInit, RAM, ROM or SyncROM",
            ),
            Self::Link => (
                "the Verilog does not reproduce this link or join",
                "link each interface once, outside any branch, to a child, or assign its signals one by one",
            ),
            Self::Limit => (
                "this is past the simulator's limits",
                "use one-way signals of 1 to 64 bits, memories of up to 2^24 words, and logic up to 1000 operations deep",
            ),
        }
    }
}

/// One refused construct.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Refusal {
    /// The block's dotted path, starting with the design's name.
    pub block: String,
    /// The signal that is assigned or tested, as the block names it.
    pub signal: String,
    /// What kind of construct it is.
    pub hazard: Hazard,
    /// The construct itself, or empty where the signal says it all.
    pub detail: String,
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (problem, safe_form) = self.hazard.advice();
        write!(f, "block {}, signal {}: ", self.block, self.signal)?;
        if !self.detail.is_empty() {
            write!(f, "`{}`: ", self.detail)?;
        }
        write!(f, "{problem}; {safe_form}")
    }
}

/// Everything that is refused in a design.
#[derive(Clone, Default, thiserror::Error)]
pub struct DesignError {
    refusals: Vec<Refusal>,
}

impl DesignError {
    /// The refusals, block by block.
    pub fn refusals(&self) -> &[Refusal] {
        &self.refusals
    }

    pub(crate) fn add(&mut self, block: &str, signal: &str, hazard: Hazard, detail: &str) {
        let refusal = Refusal {
            block: block.escape_debug().to_string(),
            signal: signal.replace('$', ".").escape_debug().to_string(),
            hazard,
            detail: detail.to_owned(),
        };
        if !self.refusals.contains(&refusal) {
            self.refusals.push(refusal);
        }
    }
}

impl fmt::Display for DesignError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the design is refused:")?;
        self.refusals.iter().try_for_each(|refusal| write!(f, "\n  {refusal}"))
    }
}

/// Prints the advice too, since designers mostly meet this error through `unwrap`.
impl fmt::Debug for DesignError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
