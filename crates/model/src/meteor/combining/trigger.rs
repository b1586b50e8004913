//! Finds likely markers by differential correlation, which needs neither frequency nor phase.
//!
//! Its threshold is low: the tracker checks each detection coherently and drops the false ones.

use super::marker::marker_bits;
use crate::meteor::demodulator::Product;
use crate::meteor::parameters::{MARKER_BITS, PEAK_WINDOW};
use meteorgram_protocol::Flag;

/// A marker that ended [`PEAK_WINDOW`] steps ago.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Detection {
    pub address: usize,
    pub inverted: bool,
}

/// The last 96 products at one timing. Each is written twice, so that they lie in one slice.
#[derive(Clone, Debug)]
struct Lane {
    re: [i16; 2 * MARKER_BITS],
    im: [i16; 2 * MARKER_BITS],
    oldest: usize,
    energy: i32,
}

impl Lane {
    fn push(&mut self, product: Product) {
        // The ones' complement serves as a size, and costs the gateware no adder.
        let size = |part: i16| i32::from(part.max(!part));
        let (re, im, at) = (product.re.into(), product.im.into(), self.oldest);
        self.energy += size(re) + size(im) - size(self.re[at]) - size(self.im[at]);
        (self.re[at], self.re[at + MARKER_BITS]) = (re, re);
        (self.im[at], self.im[at + MARKER_BITS]) = (im, im);
        self.oldest = (at + 1) % MARKER_BITS;
    }

    fn correlate(&self, signs: &[i16; MARKER_BITS]) -> [i16; 2] {
        [&self.re, &self.im].map(|parts| {
            let terms = parts[self.oldest..][..MARKER_BITS].iter().zip(signs);
            terms.fold(0i16, |sum, (part, sign)| sum.wrapping_add(part.wrapping_mul(*sign)))
        })
    }
}

#[derive(Clone, Debug)]
pub struct Trigger {
    markers: Vec<[i16; MARKER_BITS]>,
    lanes: [Lane; 2],
    lane: usize,
    peak: Option<Detection>,
    peak_size: i32,
    peak_age: usize,
}

impl Trigger {
    pub fn new(flags: &[Flag]) -> Self {
        let signs = |&flag| marker_bits(flag, false).map(|bit| if bit { 1 } else { -1 });
        let lane =
            Lane { re: [0; 2 * MARKER_BITS], im: [0; 2 * MARKER_BITS], oldest: 0, energy: 0 };
        Self {
            markers: flags.iter().map(signs).collect(),
            lanes: [lane.clone(), lane],
            lane: 0,
            peak: None,
            peak_size: 0,
            peak_age: 0,
        }
    }

    /// Takes a product every half bit.
    #[inline]
    pub fn push(&mut self, product: Product) -> Option<Detection> {
        self.lane ^= 1;
        let lane = &mut self.lanes[self.lane];
        lane.push(product);
        self.peak_age = self.peak_age.wrapping_add(1);
        for (address, marker) in self.markers.iter().enumerate() {
            let [re, im] = lane.correlate(marker);
            let [across, up] = [re, im].map(|part| i32::from(part.max(!part)));
            let size = across.max(up) + across.min(up) / 2;
            // Noise passes this about three times a second.
            if 4 * size > lane.energy + lane.energy / 4 && size > self.peak_size {
                self.peak = Some(Detection { address, inverted: im < 0 });
                (self.peak_size, self.peak_age) = (size, 0);
            }
        }
        if self.peak_age != PEAK_WINDOW {
            return None;
        }
        self.peak_size = 0;
        self.peak.take()
    }
}
