//! Block RAM and ROM with known contents.

use super::delegate_block;
use rust_hdl::prelude::*;

/// `2^A` words of `W` bits, zero at power-up. `read_data` follows `read_address` by one cycle.
///
/// No block uses a word that is read in the cycle in which it is written. Real block RAM leaves
/// that undefined, and logic to hide it would cost some forty cells a memory.
pub struct Memory<const W: usize, const A: usize>(RAM<Bits<W>, A>);

impl<const W: usize, const A: usize> Memory<W, A> {
    /// A memory with other contents at power-up.
    pub fn new(word: impl Fn(usize) -> u64) -> Self {
        Self((0..1 << A).map(|address| bits(word(address))).into())
    }
}

impl<const W: usize, const A: usize> Default for Memory<W, A> {
    fn default() -> Self {
        Self::new(|_| 0)
    }
}

/// A ROM. `data` follows `address` by one cycle.
pub struct Table<const W: usize, const A: usize>(SyncROM<Bits<W>, A>);

impl<const W: usize, const A: usize> Table<W, A> {
    pub fn new(entry: impl Fn(usize) -> u64) -> Self {
        Self((0..1 << A).map(|address| bits(entry(address))).into())
    }
}

impl<const W: usize, const A: usize> Default for Table<W, A> {
    fn default() -> Self {
        Self::new(|_| 0)
    }
}

macro_rules! wrap {
    ($wrapper:ident, $inner:ident) => {
        impl<const W: usize, const A: usize> std::ops::Deref for $wrapper<W, A> {
            type Target = $inner<Bits<W>, A>;

            fn deref(&self) -> &Self::Target {
                &self.0
            }
        }

        impl<const W: usize, const A: usize> std::ops::DerefMut for $wrapper<W, A> {
            fn deref_mut(&mut self) -> &mut Self::Target {
                &mut self.0
            }
        }

        delegate_block!([const W: usize, const A: usize] $wrapper<W, A>);
    };
}

wrap!(Memory, RAM);
wrap!(Table, SyncROM);
