//! A 16-bit Fourier transform whose stages are all wired alike (Pease's form).

use super::phasor::{PHASOR_BITS, PHASORS};
use std::sync::LazyLock;

/// The transform has two to this power points.
pub const FFT_BITS: usize = PHASOR_BITS;
/// Its points.
pub const FFT_LEN: usize = 1 << FFT_BITS;
/// Nothing overflows while the parts of the input lie within this.
pub const FFT_INPUT_LIMIT: i16 = (1 << 13) - 1;
const HALF: usize = FFT_LEN / 2;

/// I and Q apart, which lets the compiler vectorize the butterflies.
pub type Planes<const N: usize = FFT_LEN> = [[i16; N]; 2];

static TWIDDLES: LazyLock<[Planes<HALF>; FFT_BITS]> = LazyLock::new(|| {
    use std::array::from_fn;
    from_fn(|stage| from_fn(|part| from_fn(|pair| PHASORS[pair >> stage << stage][part])))
});

/// Replaces samples by their spectrum over [`FFT_LEN`], with the bins in the order of [`place_of`].
pub fn transform(values: &mut Planes) {
    let mut other = [[0; FFT_LEN]; 2];
    for [first, second] in TWIDDLES.as_chunks().0 {
        butterflies(values, first, &mut other);
        butterflies(&other, second, values);
    }
}

/// Where the transform leaves a bin: at its number with the bits reversed.
pub const fn place_of(bin: usize) -> usize {
    bin.reverse_bits() >> (usize::BITS as usize - FFT_BITS)
}

#[inline(never)]
fn butterflies([i, q]: &Planes, [cosines, sines]: &Planes<HALF>, [new_i, new_q]: &mut Planes) {
    // The upper half of a product drops the table's fraction, and halves.
    let upper = |a: i16, b: i16| ((i32::from(a) * i32::from(b)) >> 16) as i16;
    for pair in 0..HALF {
        let (across, up) = (i[pair] - i[pair + HALF], q[pair] - q[pair + HALF]);
        new_i[2 * pair] = (i[pair] + i[pair + HALF]) >> 1;
        new_q[2 * pair] = (q[pair] + q[pair + HALF]) >> 1;
        new_i[2 * pair + 1] = upper(across, cosines[pair]) + upper(up, sines[pair]);
        new_q[2 * pair + 1] = upper(up, cosines[pair]) - upper(across, sines[pair]);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::f64::consts::TAU;

    #[test]
    fn stays_within_its_rounding_of_floating_point() {
        let tone = |n: usize| if n * 37 % 256 < 128 { FFT_INPUT_LIMIT } else { -FFT_INPUT_LIMIT };
        let input: Planes = [0, 71].map(|lead| std::array::from_fn(|n| tone(n + lead)));
        let mut output = input;
        transform(&mut output);
        for bin in 0..FFT_LEN {
            let exact = (0..FFT_LEN).fold([0.0; 2], |[re, im], n| {
                let (sine, cosine) = (TAU * (bin * n) as f64 / FFT_LEN as f64).sin_cos();
                let (i, q) = (f64::from(input[0][n]), f64::from(input[1][n]));
                [re + i * cosine + q * sine, im + q * cosine - i * sine]
            });
            // A stage errs by less than two steps, and passes earlier errors on at their mean.
            for (exact, plane) in exact.iter().zip(&output) {
                let error = exact / FFT_LEN as f64 - f64::from(plane[place_of(bin)]);
                assert!(error.abs() < 2.0 * FFT_BITS as f64, "bin {bin}: {error}");
            }
        }
    }
}
