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
    /// The energy as it will be once `product` is pushed.
    fn energy_with(&self, product: Product) -> i32 {
        // The ones' complement serves as a size, and costs the gateware no adder.
        let size = |part: i16| i32::from(part.max(!part));
        let leaving = size(self.re[self.oldest]) + size(self.im[self.oldest]);
        self.energy + size(product.re.into()) + size(product.im.into()) - leaving
    }

    fn push(&mut self, product: Product) {
        self.energy = self.energy_with(product);
        let (re, im, at) = (product.re.into(), product.im.into(), self.oldest);
        (self.re[at], self.re[at + MARKER_BITS]) = (re, re);
        (self.im[at], self.im[at + MARKER_BITS]) = (im, im);
        self.oldest = (at + 1) % MARKER_BITS;
    }

    /// The correlation as it will be once `product` is pushed. Reading a product back just after it
    /// was written would stall the processor.
    fn correlate(&self, product: Product, marker: &Signs) -> [i16; 2] {
        [(&self.re, product.re), (&self.im, product.im)].map(|(parts, newest)| {
            let terms = parts[self.oldest..][..MARKER_BITS].iter().zip(&marker.held);
            let newest = i16::from(newest) * marker.newest;
            terms.fold(newest, |sum, (part, sign)| sum.wrapping_add(part.wrapping_mul(*sign)))
        })
    }
}

/// A marker's bits as +1 and -1.
#[derive(Clone, Debug)]
struct Signs {
    /// For the products that a lane holds. The oldest is about to leave, and has zero.
    held: [i16; MARKER_BITS],
    newest: i16,
}

impl Signs {
    fn new(flag: Flag) -> Self {
        let mut held = marker_bits(flag, false).map(|bit| if bit { 1 } else { -1 });
        held.rotate_right(1);
        Self { newest: std::mem::take(&mut held[0]), held }
    }
}

#[derive(Clone, Debug)]
pub struct Trigger {
    markers: Vec<Signs>,
    lanes: [Lane; 2],
    lane: usize,
    peak: Option<Detection>,
    peak_size: i32,
    peak_age: usize,
}

impl Trigger {
    pub fn new(flags: &[Flag]) -> Self {
        let lane =
            Lane { re: [0; 2 * MARKER_BITS], im: [0; 2 * MARKER_BITS], oldest: 0, energy: 0 };
        Self {
            markers: flags.iter().copied().map(Signs::new).collect(),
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
        let energy = lane.energy_with(product);
        self.peak_age = self.peak_age.wrapping_add(1);
        for (address, marker) in self.markers.iter().enumerate() {
            let [re, im] = lane.correlate(product, marker);
            let [across, up] = [re, im].map(|part| i32::from(part.max(!part)));
            let size = across.max(up) + across.min(up) / 2;
            // Noise passes this about three times a second.
            if 4 * size > energy + energy / 4 && size > self.peak_size {
                self.peak = Some(Detection { address, inverted: im < 0 });
                (self.peak_size, self.peak_age) = (size, 0);
            }
        }
        lane.push(product);
        if self.peak_age != PEAK_WINDOW {
            return None;
        }
        self.peak_size = 0;
        self.peak.take()
    }
}
