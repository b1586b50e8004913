//! The host's UART, at a simulated board's pins.

use std::collections::VecDeque;

/// Times are in the board's cycles, and keep the host's exact baud rate.
pub struct Uart {
    cycles_per_bit: f64,
    /// The levels still to drive, and when the first is due.
    levels: VecDeque<bool>,
    next_edge: f64,
    /// The byte that is coming in: when to read its next bit, and the bits so far, over a marker.
    incoming: Option<(f64, u16)>,
    pub received: Vec<u8>,
}

/// Reaches bit 0 when eight data bits have been shifted in above it.
const MARKER: u16 = 1 << 8;

impl Uart {
    pub fn new(cycles_per_bit: f64) -> Self {
        Self {
            cycles_per_bit,
            levels: VecDeque::new(),
            next_edge: 0.0,
            incoming: None,
            received: Vec::new(),
        }
    }

    pub fn send(&mut self, bytes: &[u8], now: u64) {
        self.next_edge = self.next_edge.max(now as f64);
        for &byte in bytes {
            let framed = (u16::from(byte) | 1 << 8) << 1;
            self.levels.extend((0..10).map(|bit| framed >> bit & 1 == 1));
        }
    }

    /// The cycle at which `update` next has something to do, if the board's pin stays as it is.
    pub fn next_event(&self) -> u64 {
        let edge = if self.levels.is_empty() { f64::INFINITY } else { self.next_edge };
        edge.min(self.incoming.map_or(f64::INFINITY, |(due, _)| due)).ceil() as u64
    }

    /// Reads the board's pin, and gives the new level for the other, if it is time.
    pub fn update(&mut self, now: u64, high: bool) -> Option<bool> {
        let now = now as f64;
        self.incoming = match self.incoming {
            None if !high => Some((now + 1.5 * self.cycles_per_bit, MARKER)),
            Some((due, bits)) if now >= due && bits & 1 == 1 => {
                self.received.extend(high.then_some((bits >> 1) as u8));
                None
            }
            Some((due, bits)) if now >= due => {
                Some((due + self.cycles_per_bit, bits >> 1 | u16::from(high) << 8))
            }
            unchanged => unchanged,
        };
        let level = self.levels.pop_front_if(|_| now >= self.next_edge)?;
        self.next_edge += self.cycles_per_bit;
        Some(level)
    }
}
