//! What the correlator gives, and the carrier that it removes.

/// A complex sum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Sum {
    pub x: i32,
    pub y: i32,
}

/// The carrier that a sum removes.
#[derive(Clone, Copy, Debug, Default)]
pub struct Carrier {
    /// At the sum's first sample, in 2048ths of a turn.
    pub phase: i32,
    /// The phase step from sample to sample.
    pub frequency: i32,
}
