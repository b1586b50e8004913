//! A 24-bit I2S converter pair, as a slave at a simulated board's pins.

use meteorgram_model::Sample;

/// It knows of I2S only what the parts' data sheets say, and nothing of the gateware's counters.
#[derive(Default)]
pub struct Codec {
    right: bool,
    /// The rising edges since the word clock changed.
    edges: u32,
    playing: Sample,
    pub recording: Sample,
}

impl Codec {
    /// At a rising edge of the bit clock. Gives the pair just played when a frame ends.
    pub fn rise(&mut self, word_clock: bool, dac_data: bool) -> Option<Sample> {
        if std::mem::replace(&mut self.right, word_clock) != word_clock {
            self.edges = 0;
            return (!word_clock).then_some(self.playing);
        }
        self.edges += 1;
        if self.edges <= 16 {
            let word = &mut self.playing[usize::from(self.right)];
            *word = *word << 1 | i16::from(dac_data);
        }
        None
    }

    /// The level to drive after a falling edge. The eight bits below the sixteenth are ones.
    pub fn fall(&self) -> bool {
        let word = (self.recording[usize::from(self.right)] as u32) << 16 | 0xFF00;
        word.checked_shl(self.edges).is_some_and(|word| word >> 31 == 1)
    }
}
