//! Signed arithmetic on plain `Bits`.
//!
//! Every signal is `Bits`, in two's complement where it can be negative. A signed expression is
//! written `(a.to_signed_bits::<N>() + b.to_signed_bits()).to_bits()`. `hdl_gen` turns the first
//! method into `$signed` and drops the second, so Rust and Verilog both extend the sign.

use rust_hdl::prelude::*;

pub trait SignExtend {
    /// The same two's-complement number in `M` bits, which must be no fewer.
    fn to_signed_bits<const M: usize>(self) -> Signed<M>;
}

impl<const N: usize> SignExtend for Bits<N> {
    fn to_signed_bits<const M: usize>(self) -> Signed<M> {
        const { assert!(M >= N) };
        let extension = if self.get_bit(N - 1) { u64::MAX << N & u64::MAX >> (64 - M) } else { 0 };
        signed_cast(bits(self.to_u64() | extension))
    }
}

pub trait TwosComplement<const N: usize> {
    fn to_bits(self) -> Bits<N>;
}

impl<const N: usize> TwosComplement<N> for Signed<N> {
    fn to_bits(self) -> Bits<N> {
        unsigned_cast(self)
    }
}
