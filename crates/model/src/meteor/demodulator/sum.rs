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

impl Sum {
    /// The real part of this times the conjugate of `other`.
    #[inline(always)]
    pub fn dot(self, other: Self) -> i32 {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn times(self, factor: i32) -> Self {
        Self { x: self.x * factor, y: self.y * factor }
    }
}

impl std::ops::Add for Sum {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }
}
