//! The flash's bus: SPI in mode 0, most significant bit first.

/// The fastest that its clock runs. Every board's flash takes twice this.
const MOST_HZ: u32 = 12_500_000;

/// The commands that a station gives.
#[expect(missing_docs, reason = "the names are the data sheets'")]
pub mod command {
    pub const PROGRAM: u8 = 0x02;
    pub const READ: u8 = 0x03;
    pub const READ_STATUS: u8 = 0x05;
    pub const WRITE_ENABLE: u8 = 0x06;
    pub const ERASE_SECTOR: u8 = 0x20;
    pub const IDENTIFY: u8 = 0x9F;
    pub const WAKE: u8 = 0xAB;
    pub const ERASE_BLOCK: u8 = 0xD8;
}

/// In the status: a write is under way.
pub const BUSY: u8 = 1;

/// The board's cycles in half a period of the bus.
pub fn half_period(clock_hz: u32) -> u32 {
    clock_hz.div_ceil(2 * MOST_HZ)
}

/// The levels of SCK and MOSI in each half period while `byte` is sent.
pub fn half_periods(byte: u8) -> impl Iterator<Item = (bool, bool)> {
    (0..8).rev().flat_map(move |place| [false, true].map(|clock| (clock, byte >> place & 1 == 1)))
}
