//! Picks vector instructions at run time.
//!
//! Every path is the same source with the same order of operations, and Rust neither fuses nor
//! reorders floating-point arithmetic, so every path gives the same bits.

/// Sums run in this many independent lanes, which lets the compiler vectorize them.
pub(crate) const LANES: usize = 8;

#[cfg(test)]
thread_local! {
    pub(crate) static PORTABLE_ONLY: std::cell::Cell<bool> = const { std::cell::Cell::new(false) };
}

/// Runs `work` compiled for the best instructions at hand. Only inlined code gains, so the closure
/// and what it calls are marked `#[inline(always)]`.
#[inline(always)]
pub(crate) fn vectorized<T>(work: impl FnOnce() -> T) -> T {
    #[cfg(test)]
    if PORTABLE_ONLY.get() {
        return work();
    }
    #[cfg(target_arch = "x86_64")]
    if std::arch::is_x86_feature_detected!("avx2") {
        #[target_feature(enable = "avx2")]
        fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
            work()
        }
        // SAFETY: the processor has AVX2, which is all that `with_avx2` asks for.
        #[allow(unsafe_code)]
        return unsafe { with_avx2(work) };
    }
    work()
}

#[inline(always)]
pub(crate) fn total(lanes: [f32; LANES]) -> f32 {
    let [a, b, c, d, e, f, g, h] = lanes;
    ((a + e) + (c + g)) + ((b + f) + (d + h))
}

/// The sum of `term` over `values`.
#[inline(always)]
pub(crate) fn sum_of(values: &[f32], term: impl Fn(f32) -> f32) -> f32 {
    let (groups, rest) = values.as_chunks::<LANES>();
    let mut lanes = [0.0; LANES];
    for group in groups {
        for (lane, &value) in lanes.iter_mut().zip(group) {
            *lane += term(value);
        }
    }
    // Hiding the lanes keeps the compiler from narrowing the loop to suit the last additions.
    let sum = total(std::hint::black_box(lanes));
    rest.iter().fold(sum, |sum, &value| sum + term(value))
}

/// The sum of `values` times `weights`, which is as long.
#[inline(always)]
pub(crate) fn weighted_sum(values: &[f32], weights: &[f32]) -> f32 {
    let ((groups, rest), (weight_groups, rest_weights)) =
        (values.as_chunks::<LANES>(), weights.as_chunks::<LANES>());
    let mut lanes = [0.0; LANES];
    for (group, weights) in groups.iter().zip(weight_groups) {
        for (lane, sum) in lanes.iter_mut().enumerate() {
            *sum += group[lane] * weights[lane];
        }
    }
    let sum = total(std::hint::black_box(lanes));
    rest.iter().zip(rest_weights).fold(sum, |sum, (value, weight)| sum + value * weight)
}
