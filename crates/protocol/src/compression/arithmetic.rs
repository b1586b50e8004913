//! The arithmetic coder. A message is a fraction, whose bytes go on with zeros past their end.

/// The bytes of the fraction that are worked on at once.
const WINDOW_BYTES: usize = 7;
const WINDOW: u64 = 1 << (8 * WINDOW_BYTES);

/// What one step of the window's first byte is worth. A narrower range settles that byte.
const FIRST_BYTE: u64 = WINDOW >> 8;

pub(crate) struct Encoder {
    settled: Vec<u8>,
    low: u64,
    range: u64,
}

impl Encoder {
    pub(crate) fn new() -> Self {
        Self { settled: Vec::new(), low: 0, range: WINDOW }
    }

    /// One of `count` values that are all as likely. A value past the last is taken as the last.
    pub(crate) fn number(&mut self, value: u32, count: u32) {
        self.narrow(value.min(count - 1), 1, count);
    }

    /// One of several cases, each as likely as its weight, which is at least 1.
    pub(crate) fn choice(&mut self, case: usize, weights: &[u32]) {
        self.narrow(weights[..case].iter().sum(), weights[case], weights.iter().sum());
    }

    /// Yes or no, with the weights of no and of yes.
    pub(crate) fn flag(&mut self, is_set: bool, weights: [u32; 2]) {
        self.choice(is_set.into(), &weights);
    }

    /// The shortest bytes that lie in the range, and the least of those.
    pub(crate) fn finish(mut self) -> Vec<u8> {
        let whole = self.low.next_multiple_of(WINDOW);
        let is_within = whole < self.low + self.range;
        self.low = if is_within { whole } else { self.low.next_multiple_of(FIRST_BYTE) };
        self.carry();
        self.settled.push((self.low / FIRST_BYTE) as u8);
        while self.settled.pop_if(|byte| *byte == 0).is_some() {}
        self.settled
    }

    fn narrow(&mut self, start: u32, size: u32, total: u32) {
        let unit = self.range / u64::from(total);
        self.low += unit * u64::from(start);
        self.range = unit * u64::from(size);
        self.carry();
        while self.range < FIRST_BYTE {
            self.settled.push((self.low / FIRST_BYTE) as u8);
            self.low = (self.low % FIRST_BYTE) << 8;
            self.range <<= 8;
        }
    }

    fn carry(&mut self) {
        if self.low < WINDOW {
            return;
        }
        self.low -= WINDOW;
        for byte in self.settled.iter_mut().rev() {
            *byte = byte.wrapping_add(1);
            if *byte != 0 {
                break;
            }
        }
    }
}

/// Each method undoes the encoder's, and gives nothing for bytes that no encoder writes.
pub(crate) struct Decoder<'a> {
    unread: &'a [u8],
    /// How far the fraction lies above the range's low end.
    offset: u64,
    range: u64,
}

impl<'a> Decoder<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        let mut decoder = Self { unread: bytes, offset: 0, range: 1 };
        (0..WINDOW_BYTES).for_each(|_| decoder.take_byte());
        decoder
    }

    pub(crate) fn number(&mut self, count: u32) -> Option<u32> {
        let value = self.point(count)?;
        self.narrow(value, 1, count);
        Some(value)
    }

    pub(crate) fn choice(&mut self, weights: &[u32]) -> Option<usize> {
        let total = weights.iter().sum();
        let (point, mut start) = (self.point(total)?, 0);
        for (case, &weight) in weights.iter().enumerate() {
            if point < start + weight {
                self.narrow(start, weight, total);
                return Some(case);
            }
            start += weight;
        }
        None
    }

    pub(crate) fn flag(&mut self, weights: [u32; 2]) -> Option<bool> {
        self.choice(&weights).map(|case| case == 1)
    }

    fn point(&self, total: u32) -> Option<u32> {
        let point = self.offset / (self.range / u64::from(total));
        u32::try_from(point).ok().filter(|&point| point < total)
    }

    fn narrow(&mut self, start: u32, size: u32, total: u32) {
        let unit = self.range / u64::from(total);
        self.offset -= unit * u64::from(start);
        self.range = unit * u64::from(size);
        while self.range < FIRST_BYTE {
            self.take_byte();
        }
    }

    fn take_byte(&mut self) {
        let byte = self.unread.split_off_first().copied().unwrap_or(0);
        self.offset = self.offset << 8 | u64::from(byte);
        self.range <<= 8;
    }
}
