//! Turns stored values into floats.

use crate::format::{Encoding, Number};
use crate::signal::Planes;
use crate::simd::vectorized;

/// Blocks of this many frames stay in the processor's cache on their way through the tuner.
pub(super) const BLOCK_FRAMES: usize = 4096;

/// Which of a frame's interleaved values are wanted.
#[derive(Clone, Copy, Debug)]
pub(super) struct Lanes {
    pub per_frame: usize,
    pub first: usize,
    /// Whether the next value is wanted too.
    pub pair: bool,
}

/// Replaces `out` with the wanted values of `bytes`, which holds whole frames.
pub(super) fn decode(bytes: &[u8], encoding: Encoding, lanes: Lanes, out: &mut Planes) {
    let frames = bytes.len() / (encoding.bytes * lanes.per_frame);
    out.i.resize(frames, 0.0);
    out.q.resize(if lanes.pair { frames } else { 0 }, 0.0);
    let job = Job { bytes, lanes, out };
    match (encoding.number, encoding.bytes, encoding.big_endian) {
        (Number::Centered, ..) => job.run(|[byte]| (f32::from(byte) - 127.5) / 128.0),
        (Number::MuLaw, ..) => job.run(|[byte]| mu_law(byte)),
        (Number::ALaw, ..) => job.run(|[byte]| a_law(byte)),
        (Number::Float, 4, false) => job.run(f32::from_le_bytes),
        (Number::Float, 4, true) => job.run(f32::from_be_bytes),
        (Number::Float, _, false) => job.run(|value| f64::from_le_bytes(value) as f32),
        (Number::Float, _, true) => job.run(|value| f64::from_be_bytes(value) as f32),
        (Number::Signed, 1, _) => job.run(|[byte]| f32::from(byte.cast_signed()) / 128.0),
        (Number::Signed, 2, false) => {
            job.run(|value| f32::from(i16::from_le_bytes(value)) / 32768.0)
        }
        (_, 1, _) => job.integers::<1>(encoding),
        (_, 2, _) => job.integers::<2>(encoding),
        (_, 3, _) => job.integers::<3>(encoding),
        (_, 4, _) => job.integers::<4>(encoding),
        (_, 5, _) => job.integers::<5>(encoding),
        (_, 6, _) => job.integers::<6>(encoding),
        (_, 7, _) => job.integers::<7>(encoding),
        _ => job.integers::<8>(encoding),
    }
}

struct Job<'a> {
    bytes: &'a [u8],
    lanes: Lanes,
    out: &'a mut Planes,
}

impl Job<'_> {
    fn integers<const N: usize>(self, encoding: Encoding) {
        let sign = u64::from(encoding.number == Number::Unsigned) << 63;
        self.run(|mut value: [u8; N]| {
            if encoding.big_endian {
                value.reverse();
            }
            let mut wide = [0; 8];
            wide[8 - N..].copy_from_slice(&value);
            (u64::from_le_bytes(wide) ^ sign).cast_signed() as f32 / -(i64::MIN as f32)
        });
    }

    fn run<const N: usize>(self, convert: impl Fn([u8; N]) -> f32) {
        let (values, _) = self.bytes.as_chunks::<N>();
        let Lanes { per_frame, first, pair } = self.lanes;
        let (i, q) = (&mut self.out.i[..], &mut self.out.q[..]);
        vectorized(
            #[inline(always)]
            || match (per_frame, pair) {
                (1, _) => {
                    for (i, &value) in i.iter_mut().zip(values) {
                        *i = convert(value);
                    }
                }
                (2, true) => {
                    for ((i, q), &[left, right]) in i.iter_mut().zip(q).zip(values.as_chunks().0) {
                        (*i, *q) = (convert(left), convert(right));
                    }
                }
                _ => {
                    for (plane, lane) in [(i, first), (q, first + 1)] {
                        for (out, frame) in plane.iter_mut().zip(values.chunks_exact(per_frame)) {
                            *out = convert(frame[lane]);
                        }
                    }
                }
            },
        );
    }
}

/// ITU-T G.711.
fn mu_law(byte: u8) -> f32 {
    let code = u32::from(!byte);
    let magnitude = ((((code & 15) << 3) + 132) << (code >> 4 & 7)) - 132;
    magnitude as f32 / if code < 128 { 32768.0 } else { -32768.0 }
}

/// ITU-T G.711.
fn a_law(byte: u8) -> f32 {
    let code = u32::from(byte ^ 0x55);
    let step = ((code & 15) << 4) + 8;
    let magnitude = match code >> 4 & 7 {
        0 => step,
        segment => (step + 256) << (segment - 1),
    };
    magnitude as f32 / if code < 128 { -32768.0 } else { 32768.0 }
}
