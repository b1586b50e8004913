//! An SPI flash, as a slave at a simulated board's pins. It keeps to the worst case of the W25Q128JV's
//! and the GD25B16C's data sheets, and knows nothing of what the gateware stores.

use meteorgram_model::standalone::spi::{BUSY, command};
use meteorgram_protocol::standalone::{BLOCK_BYTES, PAGE_BYTES, SECTOR_BYTES};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Duration;

const WAKE: Duration = Duration::from_micros(20);
const PROGRAM: Duration = Duration::from_millis(3);
const ERASE_SECTOR: Duration = Duration::from_millis(400);
const ERASE_BLOCK: Duration = Duration::from_secs(2);
const LEAST_DESELECTED: Duration = Duration::from_nanos(50);

const POWER_DOWN: u8 = 0xB9;
const WRITE_ENABLED: u8 = 2;
const MAKER_AND_KIND: [u8; 2] = [0xEF, 0x40];

/// The bits elsewhere in its sector that an interrupted program clears. No data sheet gives a number.
const DISTURBED_BITS: usize = 4;

/// What the board drives.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Pins {
    /// The chip select is low.
    pub selected: bool,
    /// SCK.
    pub clock: bool,
    /// MOSI.
    pub data: bool,
}

#[derive(Clone)]
enum Work {
    Program(BTreeMap<usize, u8>),
    Erase(Range<usize>),
}

/// A flash that has just got its power. An iCE40 leaves it in deep power-down, and so it starts.
#[derive(Clone)]
pub struct Flash {
    /// Its contents, a power of two of bytes.
    pub bytes: Vec<u8>,
    /// Whether its protection bits are set, so that writes do nothing.
    pub is_locked: bool,
    /// How many times faster than the data sheet it erases, for tests that need thousands.
    pub haste: u32,
    /// How often each sector has been erased, by its address.
    pub erasures: BTreeMap<usize, u32>,
    /// Bits that an interruption has left half-written, and that read as chance has it.
    weak: BTreeMap<usize, u8>,
    random: Xoshiro256PlusPlus,
    work: Option<(Work, Duration)>,
    /// None in deep power-down.
    awake_from: Option<Duration>,
    is_write_enabled: bool,
    pins: Pins,
    deselected_at: Option<Duration>,
    /// Whether it heeds the command that is coming in.
    heeds: bool,
    incoming: Vec<u8>,
    bytes_in: usize,
    shifter: u8,
    bits_in: u32,
    outgoing: u8,
    /// MISO.
    pub data_out: bool,
}

impl Flash {
    /// A blank one. `seed` fixes what interruptions leave.
    pub fn new(size: usize, seed: u64) -> Self {
        Self {
            bytes: vec![u8::MAX; size.next_power_of_two()],
            is_locked: false,
            haste: 1,
            erasures: BTreeMap::new(),
            weak: BTreeMap::new(),
            random: Xoshiro256PlusPlus::seed_from_u64(seed),
            work: None,
            awake_from: None,
            is_write_enabled: false,
            pins: Pins::default(),
            deselected_at: None,
            heeds: false,
            incoming: Vec::new(),
            bytes_in: 0,
            shifter: 0,
            bits_in: 0,
            outgoing: u8::MAX,
            data_out: true,
        }
    }

    /// Puts `bytes` at `address`, as a loader does. What does not fit is left out.
    pub fn load(&mut self, address: u32, bytes: &[u8]) {
        self.bytes
            .iter_mut()
            .skip(address as usize)
            .zip(bytes)
            .for_each(|(held, new)| *held = *new);
    }

    /// When the write that is under way will end.
    pub fn busy_until(&self) -> Option<Duration> {
        self.work.as_ref().map(|(_, end)| *end)
    }

    /// Takes its power away at `now`, and gives it back. Its time starts again.
    pub fn cut_power(&mut self, now: Duration) {
        self.settle(now);
        match self.work.take().map(|(work, _)| work) {
            Some(Work::Program(bytes)) => self.interrupt_program(&bytes),
            Some(Work::Erase(range)) => self.interrupt_erase(range),
            None => {}
        }
        (self.awake_from, self.deselected_at, self.is_write_enabled, self.pins, self.heeds) =
            Default::default();
        self.data_out = true;
    }

    /// A mask in which each bit is set with the probability `share`.
    fn some_bits(&mut self, share: f64) -> u8 {
        (0..8).fold(0, |mask, _| mask << 1 | u8::from(self.random.random_bool(share)))
    }

    fn interrupt_program(&mut self, bytes: &BTreeMap<usize, u8>) {
        let progress = self.random.random_range(0.0..1.5_f64).min(1.0);
        let weakness = [0.0, 0.001, 0.1][self.random.random_range(0..3)];
        for (&address, &byte) in bytes {
            let due = self.bytes[address] & !byte;
            self.bytes[address] &= !(due & self.some_bits(progress));
            let weak = due & self.some_bits(weakness);
            *self.weak.entry(address).or_default() |= weak;
        }
        let sector =
            bytes.keys().next().map_or(0, |address| address - address % SECTOR_BYTES as usize);
        for _ in 0..DISTURBED_BITS {
            let (offset, bit) = (
                self.random.random_range(0..SECTOR_BYTES as usize),
                self.random.random_range(0..8),
            );
            self.bytes[sector + offset] &= !(1 << bit);
        }
    }

    /// An erase writes zeros, lifts them, and then mends. It may have got to any point of that.
    fn interrupt_erase(&mut self, range: Range<usize>) {
        let (stage, progress) =
            (self.random.random_range(0..3), self.random.random_range(0.0..1.2_f64).min(1.0));
        for address in range {
            let (some, few) = (self.some_bits(progress), self.some_bits(0.002));
            self.bytes[address] = [self.bytes[address] & !some, some, u8::MAX][stage];
            self.weak.extend((few != 0).then_some((address, few)));
        }
    }

    fn settle(&mut self, now: Duration) {
        match self.work.take_if(|(_, end)| *end <= now).map(|(work, _)| work) {
            Some(Work::Program(bytes)) => {
                for (address, byte) in bytes {
                    self.bytes[address] &= byte;
                    self.weak.entry(address).and_modify(|weak| *weak &= byte);
                }
            }
            Some(Work::Erase(range)) => {
                self.weak.retain(|address, _| !range.contains(address));
                self.bytes[range].fill(u8::MAX);
            }
            None => return,
        }
        self.is_write_enabled = false;
    }

    /// Must see every change of the pins. Gives the rule that the board broke.
    pub fn update(&mut self, now: Duration, pins: Pins) -> Result<(), &'static str> {
        let before = std::mem::replace(&mut self.pins, pins);
        self.settle(now);
        match (before.selected, pins.selected, before.clock, pins.clock) {
            (false, true, ..) if pins.clock => {
                return Err("selected the flash with its clock high");
            }
            (false, true, ..)
                if self.deselected_at.is_some_and(|at| now < at + LEAST_DESELECTED) =>
            {
                return Err("selected the flash again too soon");
            }
            (false, true, ..) => {
                (self.incoming, self.bytes_in, self.bits_in, self.outgoing) =
                    (Vec::new(), 0, 0, u8::MAX)
            }
            (true, false, ..) => {
                (self.deselected_at, self.data_out) = (Some(now), true);
                self.carry_out(now);
            }
            (true, true, false, true) if before.data != pins.data => {
                return Err("broke the flash's set-up time");
            }
            (true, true, false, true) => self.take_bit(now, pins.data),
            (true, true, true, false) => self.data_out = self.outgoing << self.bits_in & 0x80 != 0,
            _ => {}
        }
        Ok(())
    }

    fn take_bit(&mut self, now: Duration, bit: bool) {
        (self.shifter, self.bits_in) = (self.shifter << 1 | u8::from(bit), (self.bits_in + 1) % 8);
        if self.bits_in != 0 {
            return;
        }
        if self.bytes_in == 0 {
            self.heeds = match self.awake_from {
                None => self.shifter == command::WAKE,
                Some(from) => {
                    from <= now && (self.work.is_none() || self.shifter == command::READ_STATUS)
                }
            };
        }
        self.bytes_in += 1;
        if self.incoming.first() != Some(&command::READ) || self.bytes_in <= 4 {
            self.incoming.push(self.shifter);
        }
        self.outgoing = match self.incoming[0] {
            _ if !self.heeds => u8::MAX,
            command::READ_STATUS => {
                u8::from(self.work.is_some()) * BUSY
                    + u8::from(self.is_write_enabled) * WRITE_ENABLED
            }
            command::IDENTIFY => {
                *MAKER_AND_KIND.get(self.bytes_in - 1).unwrap_or(&(self.bytes.len().ilog2() as u8))
            }
            command::READ if self.bytes_in >= 4 => {
                let address = (self.address() + self.bytes_in - 4) % self.bytes.len();
                self.bytes[address]
                    ^ self.weak.get(&address).map_or(0, |weak| weak & self.random.random::<u8>())
            }
            _ => u8::MAX,
        };
    }

    /// The upper bits of an address are ignored.
    fn address(&self) -> usize {
        self.incoming[1..4].iter().fold(0, |address, &byte| address << 8 | usize::from(byte))
            % self.bytes.len()
    }

    /// A command counts only if it ends at a whole byte.
    fn carry_out(&mut self, now: Duration) {
        if !std::mem::take(&mut self.heeds) || self.bits_in != 0 {
            return;
        }
        let may_write = self.is_write_enabled && !self.is_locked;
        let (size, time) = match self.incoming[..] {
            [command::WAKE] => return self.awake_from = self.awake_from.or(Some(now + WAKE)),
            [POWER_DOWN] => return self.awake_from = None,
            [command::WRITE_ENABLE] => return self.is_write_enabled = true,
            [command::PROGRAM, _, _, _, ref data @ ..] if may_write && !data.is_empty() => {
                let (address, page) = (self.address(), PAGE_BYTES as usize);
                let wrapped = (address..).map(|next| address - address % page + next % page);
                return self.work = Some((
                    Work::Program(wrapped.zip(data.iter().copied()).collect()),
                    now + PROGRAM,
                ));
            }
            [command::ERASE_SECTOR, _, _, _] if may_write => (SECTOR_BYTES as usize, ERASE_SECTOR),
            [command::ERASE_BLOCK, _, _, _] if may_write => (BLOCK_BYTES as usize, ERASE_BLOCK),
            _ => return,
        };
        let start = self.address() - self.address() % size;
        for sector in (start..start + size).step_by(SECTOR_BYTES as usize) {
            *self.erasures.entry(sector).or_default() += 1;
        }
        self.work = Some((Work::Erase(start..start + size), now + time / self.haste.max(1)));
    }
}
