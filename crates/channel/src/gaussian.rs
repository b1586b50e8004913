//! White Gaussian noise by the ziggurat method, with exact wedges and tails.

use crate::random::Random;
use num_complex::Complex32;
use std::sync::LazyLock;

const LAYERS: usize = 256;
/// Where the tail begins and the area of each layer, for 256 layers (Marsaglia and Tsang).
const TAIL_START: f64 = 3.654_152_885_361_009;
const LAYER_AREA: f64 = 0.004_928_673_233_99;
/// A draw has 8 bits for its layer and 24 for its signed place across the layer.
const PLACES: f64 = (1 << 23) as f64;

struct Ziggurat {
    /// For each layer, the distance between places and the width that is all under the curve.
    layers: [(f32, f32); LAYERS],
    heights: [f64; LAYERS + 1],
}

static ZIGGURAT: LazyLock<Ziggurat> = LazyLock::new(|| {
    let mut widths = [0.0; LAYERS + 1];
    widths[0] = LAYER_AREA / density(TAIL_START);
    widths[1] = TAIL_START;
    for layer in 2..LAYERS {
        let below = widths[layer - 1];
        widths[layer] = (-2.0 * libm::log(LAYER_AREA / below + density(below))).sqrt();
    }
    Ziggurat {
        layers: std::array::from_fn(|at| ((widths[at] / PLACES) as f32, widths[at + 1] as f32)),
        heights: widths.map(density),
    }
});

fn density(x: f64) -> f64 {
    libm::exp(-0.5 * x * x)
}

impl Ziggurat {
    /// The point that `bits` choose, and whether it is surely under the curve.
    #[inline(always)]
    fn point(&self, bits: u32) -> (f32, bool) {
        let (spacing, core) = self.layers[usize::from(bits as u8)];
        let x = ((bits as i32 >> 8) as f32 + 0.5) * spacing;
        (x, x.abs() < core)
    }

    #[inline(always)]
    fn draw(&self, bits: u32, spare: &mut Random) -> f32 {
        match self.point(bits) {
            (x, true) => x,
            _ => self.draw_at_edge(bits, spare),
        }
    }

    #[cold]
    fn draw_at_edge(&self, bits: u32, spare: &mut Random) -> f32 {
        let (x, layer) = (self.point(bits).0, usize::from(bits as u8));
        if layer == 0 {
            loop {
                let excess = spare.exponential() / TAIL_START;
                if 2.0 * spare.exponential() > excess * excess {
                    return ((TAIL_START + excess) as f32).copysign(x);
                }
            }
        }
        let (low, high) = (self.heights[layer], self.heights[layer + 1]);
        if low + (high - low) * spare.uniform() < density(x.into()) {
            return x;
        }
        self.draw(spare.word() as u32, spare)
    }
}

/// Overwrites `samples` with noise of standard deviation `sigma` in each of I and Q.
pub(crate) fn fill(samples: &mut [Complex32], sigma: f32, random: &mut Random) {
    let ziggurat = &*ZIGGURAT;
    // The rare slow path has a generator of its own, so that the main one stays in registers.
    let mut spare = Random::new(random.word(), crate::random::Stream::Noise);
    let mut main = random.clone();
    for sample in samples {
        let word = main.word();
        sample.re = sigma * ziggurat.draw(word as u32, &mut spare);
        sample.im = sigma * ziggurat.draw((word >> 32) as u32, &mut spare);
    }
    *random = main;
}
