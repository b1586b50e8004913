//! Counts ticks since something last happened.

#[derive(Clone, Debug)]
pub struct Timeout {
    ticks: u32,
    elapsed: u32,
}

impl Timeout {
    pub fn new(ticks: u32) -> Self {
        Self { ticks, elapsed: 0 }
    }

    /// Whether this tick ends the wait. The next wait then begins.
    #[inline]
    pub fn tick(&mut self) -> bool {
        self.elapsed += 1;
        let expired = self.elapsed == self.ticks;
        if expired {
            self.restart();
        }
        expired
    }

    pub fn restart(&mut self) {
        self.elapsed = 0;
    }
}
