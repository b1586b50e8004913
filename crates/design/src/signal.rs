//! The signals of a design.

/// A width and a signedness.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Shape {
    pub width: u32,
    pub signed: bool,
}

impl Shape {
    pub const BIT: Shape = Shape::unsigned(1);

    pub const fn unsigned(width: u32) -> Shape {
        Shape { width, signed: false }
    }

    /// Verilog's rule for two operands.
    pub fn join(self, other: Shape) -> Shape {
        Shape { width: self.width.max(other.width), signed: self.signed && other.signed }
    }
}

/// A signal or constant anywhere in the design.
pub struct Signal {
    /// The dotted path of its block, starting with the design's name.
    pub(crate) block: String,
    /// Its name in the block's Verilog.
    pub(crate) name: String,
    pub(crate) shape: Shape,
    pub is_clock: bool,
    /// The names of its values, if it is an enum.
    pub variants: Vec<String>,
}

impl Signal {
    /// The dotted path below the top block.
    pub fn path(&self) -> String {
        let name = self.name.replace('$', ".");
        match self.block.split_once('.') {
            Some((_, block)) => format!("{block}.{name}"),
            None => name,
        }
    }

    pub fn width(&self) -> u32 {
        self.shape.width
    }
}
