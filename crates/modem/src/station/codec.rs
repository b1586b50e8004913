//! A 24-bit I2S converter pair, as a slave at a simulated board's pins.

use meteorgram_model::Sample;

/// The CS5343's data is valid from this long before the bit clock rises, until this long after.
const ADC_SETUP_NS: u64 = 10;
const ADC_HOLD_NS: u64 = 40;
/// The CS4344's data and word clock must be still for this long on each side of that edge.
const DAC_MARGIN_NS: u64 = 20;
const SECOND_NS: u64 = 1_000_000_000;

/// What the board drives.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pins {
    pub bit_clock: bool,
    pub word_clock: bool,
    pub dac_data: bool,
}

/// It knows of I2S only the worst case of the parts' data sheets, and nothing of the gateware's
/// counters. Times are the board's clock edges.
#[derive(Default)]
pub struct Codec {
    /// The edges before and after the bit clock's at which the ADC's data is valid.
    valid_before: u64,
    valid_after: u64,
    dac_margin: u64,
    pins: Pins,
    rose: u64,
    fell: u64,
    /// When the DAC's data or the word clock last changed.
    changed: u64,
    /// How long the bit clock was last low, which tells when it will rise.
    low_time: u64,
    right: bool,
    /// The rising edges since the word clock changed.
    edges: u32,
    adc_bit: bool,
    playing: Sample,
    pub recording: Sample,
}

impl Codec {
    pub fn new(clock_hz: u32) -> Self {
        let cycles = |ns: u64| ns * u64::from(clock_hz);
        Self {
            valid_before: cycles(ADC_SETUP_NS) / SECOND_NS,
            valid_after: cycles(ADC_HOLD_NS).saturating_sub(1) / SECOND_NS,
            dac_margin: cycles(DAC_MARGIN_NS).div_ceil(SECOND_NS),
            ..Self::default()
        }
    }

    /// Must see every change of the pins. Gives the pair just played when a frame ends, or the rule
    /// that the board broke.
    pub fn update(&mut self, now: u64, pins: Pins) -> Result<Option<Sample>, &'static str> {
        let before = std::mem::replace(&mut self.pins, pins);
        if (before.word_clock, before.dac_data) != (pins.word_clock, pins.dac_data) {
            self.changed = now;
            if before.bit_clock && now < self.rose + self.dac_margin {
                return Err("broke the DAC's hold time");
            }
        }
        match (before.bit_clock, pins.bit_clock) {
            (false, true) if now < self.changed + self.dac_margin => {
                Err("broke the DAC's set-up time")
            }
            (false, true) => {
                (self.rose, self.low_time) = (now, now - self.fell);
                Ok(self.rise())
            }
            (true, false) => {
                // The eight bits below the sixteenth are ones.
                let word = (self.recording[usize::from(self.right)] as u32) << 16 | 0xFF00;
                self.adc_bit = word.checked_shl(self.edges).is_some_and(|word| word >> 31 == 1);
                self.fell = now;
                Ok(None)
            }
            _ => Ok(None),
        }
    }

    fn rise(&mut self) -> Option<Sample> {
        let Pins { word_clock, dac_data, .. } = self.pins;
        if std::mem::replace(&mut self.right, word_clock) != word_clock {
            self.edges = 0;
            return (!word_clock).then_some(self.playing);
        }
        self.edges += 1;
        if self.edges <= i16::BITS {
            let word = &mut self.playing[usize::from(self.right)];
            *word = *word << 1 | i16::from(dac_data);
        }
        None
    }

    /// The level that the edge after `now` finds on `adc_data`, and when to ask again.
    pub fn adc_data(&self, now: u64) -> (bool, u64) {
        // Outside its window the line is low: garbage that owes nothing to the sample, as the
        // inverse would, and that leaves nothing to do for a zero.
        if !self.adc_bit {
            (false, u64::MAX)
        } else if self.pins.bit_clock {
            let ends = self.rose + self.valid_after;
            if now < ends { (true, ends) } else { (false, u64::MAX) }
        } else {
            let begins = (self.fell + self.low_time).saturating_sub(self.valid_before + 1);
            if now < begins { (false, begins) } else { (true, u64::MAX) }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The edges, counted from the one that raises the bit clock, at which the ADC's data is its own.
    fn window(clock_hz: u32, half_bit: u64) -> Vec<i64> {
        let heard = |sample: i16| {
            let mut codec = Codec { recording: [sample; 2], ..Codec::new(clock_hz) };
            let hear = |now| {
                let pins = Pins { bit_clock: now / half_bit % 2 == 1, ..Pins::default() };
                codec.update(now, pins).unwrap();
                codec.adc_data(now).0
            };
            (0..6 * half_bit).map(hear).collect::<Vec<_>>()
        };
        let (zeros, ones, rise) = (heard(0), heard(-1), 5 * half_bit);
        let valid = |&edge: &u64| zeros[edge as usize - 1] != ones[edge as usize - 1];
        (4 * half_bit + 1..6 * half_bit)
            .filter(valid)
            .map(|edge| edge as i64 - rise as i64)
            .collect()
    }

    #[test]
    fn the_adc_holds_its_data_no_longer_than_its_data_sheet_says() {
        assert_eq!(window(12_000_000, 4), [0]);
        assert_eq!(window(25_000_000, 4), [0]);
        assert_eq!(window(48_000_000, 8), [0, 1]);
        assert_eq!(window(100_000_000, 16), [-1, 0, 1, 2, 3]);
    }

    #[test]
    fn the_dac_refuses_data_that_changes_near_the_edge() {
        let outcome = |change: u64| {
            let mut codec = Codec::new(100_000_000);
            (0..20).try_for_each(|now| {
                let pins =
                    Pins { bit_clock: now >= 10, dac_data: now >= change, word_clock: false };
                codec.update(now, pins).map(drop)
            })
        };
        let refused: Vec<u64> = (1..20).filter(|&change| outcome(change).is_err()).collect();
        assert_eq!(refused, [9, 10, 11]);
    }
}
