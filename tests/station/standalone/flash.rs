//! The simulated flash keeps to its data sheet.

use meteorgram_model::standalone::spi::{BUSY, command::*, half_periods};
use meteorgram_modem::station::{Flash, FlashPins};
use std::time::Duration;

struct Bus {
    flash: Flash,
    now: Duration,
}

impl Bus {
    fn awake(seed: u64) -> Self {
        let mut bus = Self { flash: Flash::new(1 << 20, seed), now: Duration::ZERO };
        bus.wake();
        bus
    }

    fn wake(&mut self) {
        self.exchange(&[WAKE], 0);
        self.now += Duration::from_micros(20);
    }

    fn drive(&mut self, selected: bool, clock: bool, data: bool) {
        self.now += Duration::from_nanos(50);
        self.flash.update(self.now, FlashPins { selected, clock, data }).unwrap();
    }

    /// Sends `bytes`, and then reads `count`.
    fn exchange(&mut self, bytes: &[u8], count: usize) -> Vec<u8> {
        let mut answer = Vec::new();
        self.drive(true, false, false);
        for &byte in bytes.iter().chain(&vec![0; count]) {
            answer.push(half_periods(byte).fold(0, |read, (clock, data)| {
                self.drive(true, clock, data);
                if clock { read << 1 | u8::from(self.flash.data_out) } else { read }
            }));
        }
        self.drive(true, false, false);
        self.drive(false, false, false);
        answer.split_off(bytes.len())
    }

    fn write(&mut self, bytes: &[u8]) {
        self.exchange(&[WRITE_ENABLE], 0);
        self.exchange(bytes, 0);
    }

    fn is_busy_after(&mut self, microseconds: u64) -> bool {
        self.now += Duration::from_micros(microseconds);
        self.exchange(&[READ_STATUS], 1)[0] & BUSY != 0
    }

    fn first(&mut self, count: usize) -> Vec<u8> {
        self.exchange(&[READ, 0, 0, 0], count)
    }
}

#[test]
fn it_starts_asleep_and_wakes_slowly() {
    let mut bus = Bus { flash: Flash::new(1 << 20, 0), now: Duration::ZERO };
    assert_eq!(bus.exchange(&[IDENTIFY], 3), [0xFF; 3]);
    bus.exchange(&[WAKE], 0);
    assert_eq!(bus.exchange(&[IDENTIFY], 3), [0xFF; 3]);
    bus.now += Duration::from_micros(20);
    assert_eq!(bus.exchange(&[IDENTIFY], 3), [0xEF, 0x40, 20]);
}

#[test]
fn a_write_needs_leave_takes_its_time_and_wraps_in_its_page() {
    let mut bus = Bus::awake(0);
    bus.exchange(&[PROGRAM, 0, 0, 0, 0], 0);
    assert!(!bus.is_busy_after(0));
    bus.write(&[PROGRAM, 0, 0, 0xFF, 1, 2, 3]);
    assert!(bus.is_busy_after(2900) && !bus.is_busy_after(100));
    assert_eq!(bus.first(3), [2, 3, 0xFF]);
    bus.write(&[ERASE_SECTOR, 0, 0x10, 0]);
    assert_eq!(bus.first(1), [0xFF], "it is deaf while it is busy");
    assert!(bus.is_busy_after(399_000) && !bus.is_busy_after(1000));
    bus.flash.is_locked = true;
    bus.write(&[ERASE_SECTOR, 0, 0, 0]);
    assert!(!bus.is_busy_after(0));
    assert_eq!(bus.first(2), [2, 3]);
}

#[test]
fn a_cut_leaves_garbage_and_bits_that_flicker() {
    for command in [&[ERASE_SECTOR, 0, 0, 0][..], &[&[PROGRAM, 0, 0, 0][..], &[0; 256]].concat()] {
        let (mut partial, mut flickering) = (0, 0);
        for seed in 0..20 {
            let mut bus = Bus::awake(seed);
            bus.flash.load(0, &[0x5A; 256]);
            bus.write(command);
            bus.flash.cut_power(bus.now);
            bus.wake();
            let read = bus.first(256);
            partial += u32::from(read.iter().any(|&byte| byte != read[0]));
            flickering += u32::from(bus.first(256) != read);
        }
        assert!(partial > 5 && flickering > 2, "{partial} {flickering}");
    }
}
