//! Constants. A Rust `const` in a block's logic becomes an undeclared name in its Verilog.

use super::delegate_block;
use rust_hdl::prelude::*;

/// An `N`-bit constant that is `V` unless it is built with another value.
pub struct Value<const N: usize, const V: usize = 0>(Constant<Bits<N>>);

impl<const N: usize, const V: usize> Value<N, V> {
    /// The low `N` bits of `value`.
    pub fn new(value: usize) -> Self {
        Self(Constant::new(bits(value as u64 & u64::MAX >> (64 - N))))
    }

    pub fn val(&self) -> Bits<N> {
        self.0.val()
    }
}

impl<const N: usize, const V: usize> Default for Value<N, V> {
    fn default() -> Self {
        Self::new(V)
    }
}

delegate_block!([const N: usize, const V: usize] Value<N, V>);

/// The value -1, at any width.
pub type MinusOne<const N: usize> = Value<N, { usize::MAX }>;

/// The number of the top bit of `W`.
pub struct SignBit<const W: usize>(Value<6>);

impl<const W: usize> SignBit<W> {
    pub fn val(&self) -> Bits<6> {
        self.0.val()
    }
}

impl<const W: usize> Default for SignBit<W> {
    fn default() -> Self {
        Self(Value::new(W - 1))
    }
}

delegate_block!([const W: usize] SignBit<W>);
