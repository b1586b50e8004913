//! The pattern of the alarm pin.

/// Times in ticks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pattern {
    /// At least 1.
    pub on: u8,
    /// With 0 the pin stays high.
    pub off: u8,
    /// When it ends by itself.
    pub limit: u16,
}

impl Pattern {
    /// As an image and the gateware take it.
    pub fn to_bytes(self) -> [u8; 4] {
        let [low, high] = self.limit.to_le_bytes();
        [self.on, self.off, low, high]
    }

    /// The pin after so many ticks.
    pub fn is_high(self, ticks: u32) -> bool {
        ticks < self.limit.into()
            && ticks % (u32::from(self.on) + u32::from(self.off)) < self.on.into()
    }
}
