//! The recent filtered samples, and their symbols with a carrier taken off.

use super::parameters::*;
use crate::meteor::demodulator::correlator::{CARTESIAN, unpack};
use crate::meteor::demodulator::sum::Sum;
use crate::meteor::event::Level;
use crate::meteor::parameters::{LEVEL_STRIDE, SAMPLES_PER_BIT};

/// The timing and the carrier with which symbols are read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Carrier {
    /// Which of a symbol's four samples is read.
    pub lane: usize,
    /// The oscillator's step from symbol to symbol. It passes through zero at the ring's start.
    pub step: i32,
    /// Added to the oscillator, in 64ths of a turn.
    pub phase: i32,
}

impl Carrier {
    /// Its phase at symbol `number`, in 64ths of a turn.
    #[inline(always)]
    fn rotation(self, number: usize) -> u8 {
        (self.step.wrapping_mul(number as i32) >> (TURN / PHASE_STEPS).ilog2())
            .wrapping_add(self.phase) as u8
    }
}

#[derive(Clone, Debug)]
pub struct Ring {
    samples: Box<[u8; RING_SAMPLES]>,
    levels: [u8; RING_SAMPLES / LEVEL_STRIDE],
    written: usize,
    /// The number of the window's first symbol.
    window: usize,
}

impl Default for Ring {
    fn default() -> Self {
        Self {
            samples: Box::new([0; RING_SAMPLES]),
            levels: [0; RING_SAMPLES / LEVEL_STRIDE],
            written: 0,
            window: HOP.wrapping_neg(),
        }
    }
}

impl Ring {
    /// Returns whether the window is complete.
    #[inline]
    pub fn push(&mut self, stored: u8, level: u8) -> bool {
        let place = self.written % RING_SAMPLES;
        self.samples[place] = stored;
        if place.is_multiple_of(LEVEL_STRIDE) {
            self.levels[place / LEVEL_STRIDE] = level;
        }
        self.written = self.written.wrapping_add(1);
        self.written == self.number(WINDOW_REACH as isize).wrapping_mul(SAMPLES_PER_BIT)
    }

    pub fn hop(&mut self) {
        self.window = self.window.wrapping_add(HOP);
    }

    /// The number of the symbol `index` places after the window's start.
    #[inline(always)]
    pub fn number(&self, index: isize) -> usize {
        self.window.wrapping_add_signed(index)
    }

    #[inline(always)]
    fn place(&self, index: isize, lane: usize) -> usize {
        (self.number(index).wrapping_mul(SAMPLES_PER_BIT) + lane) % RING_SAMPLES
    }

    /// The input's level around a symbol.
    pub fn level(&self, index: isize) -> Level {
        Level(self.levels[self.place(index, 0) / LEVEL_STRIDE])
    }

    /// A symbol, turned back by `carrier`.
    #[inline(always)]
    pub fn symbol(&self, index: isize, carrier: Carrier) -> Sum {
        let stored = self.samples[self.place(index, carrier.lane)];
        let angle = (stored << 1).wrapping_sub(carrier.rotation(self.number(index))) >> 1;
        unpack(CARTESIAN[usize::from(stored & 0xE0 | angle & 31)])
    }

    /// The square of a symbol, in the form of a stored sample.
    #[inline(always)]
    pub fn square(&self, index: isize, lane: usize) -> u8 {
        let stored = self.samples[self.place(index, lane)];
        SQUARED_MAGNITUDES[usize::from(stored >> 5)] << 5 | stored << 1 & 31
    }
}
