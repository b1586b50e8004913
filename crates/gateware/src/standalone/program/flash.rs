//! Reading, programming and erasing. Every address that is written comes from `sector` or from a checked request.

use super::memory::{ADDRESS, BUFFER, FLASH_SCRATCH};
use crate::standalone::assembler::*;
use crate::standalone::instruction::{Input, Output, own};
use meteorgram_model::standalone::spi::{BUSY, command};
use meteorgram_protocol::standalone::{Area, BLOCK_BYTES};

/// A flash that is busy for so many ticks, over five seconds, has failed.
const PATIENCE_TICKS: u8 = 64;

/// A mark is a byte of zeros. Only so many bits of it need be, and a stray bit is not enough.
const MARK_BITS: u8 = 0x0F;

#[derive(Clone, Copy)]
pub struct Flash {
    /// Begins the command in the accumulator, at `ADDRESS`, and a new CRC.
    pub begin: Routine,
    /// The same for one that writes.
    pub begin_write: Routine,
    /// Ends the command. `NOT_ZERO` if the flash is then at work.
    pub is_busy: Routine,
    /// Ends the command, and waits until the flash is done.
    pub finish: Routine,
    read: Routine,
    /// Multiplies `ADDRESS` by two, as often as the accumulator says.
    pub scale: Routine,
    /// Sets `ADDRESS` to the start of the state's sector in the accumulator.
    pub sector: Routine,
    /// Erases that sector.
    pub erase: Routine,
    /// `ZERO` if the byte at `ADDRESS` is marked.
    pub is_marked: Routine,
    /// Marks it, and then the same.
    pub mark: Routine,
}

impl Flash {
    /// `dead` is where to go when the flash does not answer.
    pub fn define(a: &mut Assembler, area: Area, dead: Label) -> Self {
        let begin = a.routine(|a, _| {
            a.store(Output::Send);
            (0..3).for_each(|place| _ = a.set(Output::Send, ADDRESS.byte(place)));
            a.store(Output::NewSum);
        });
        let begin_write = a.routine(|a, _| {
            a.store(FLASH_SCRATCH).set(Output::Send, command::WRITE_ENABLE).store(Output::Deselect);
            a.load(FLASH_SCRATCH).call(begin);
        });
        let is_busy = a.routine(|a, _| {
            a.store(Output::Deselect).set(Output::Send, command::READ_STATUS);
            a.store(Output::Fetch).store(Output::Deselect).check(Input::Flash, BUSY);
        });
        let finish = a.routine(|a, done| {
            let again = a.set(FLASH_SCRATCH, PATIENCE_TICKS).here();
            a.call(is_busy).jump_if(ZERO, done);
            // An open line reads as all ones.
            a.compare(u8::MAX).jump_if(EQUAL, dead);
            a.check(Input::Own, own::TICK).jump_if(ZERO, again);
            a.store(Output::TakeTick)
                .decrease(FLASH_SCRATCH, 1)
                .jump_if(NOT_ZERO, again)
                .jump(dead);
        });
        let read = a.routine(|a, _| {
            let again = a.load(command::READ).call(begin).here();
            a.store(Output::Fetch)
                .set(BUFFER.indexed(), Input::Flash)
                .count_down(again)
                .store(Output::Deselect);
        });
        let scale = a.routine(|a, _| {
            let again = a.store(FLASH_SCRATCH).here();
            a.add_number(ADDRESS, ADDRESS).decrease(FLASH_SCRATCH, 1).jump_if(NOT_ZERO, again);
        });
        let sector = a.routine(|a, _| {
            // A sector is 16 times 256 bytes.
            a.store(ADDRESS.byte(1))
                .set(ADDRESS.byte(0), 0)
                .store(ADDRESS.byte(2))
                .load(4)
                .call(scale);
            a.increase(ADDRESS.byte(0), (area.image().end / BLOCK_BYTES) as u8);
        });
        let erase = a.routine(|a, _| {
            _ = a.call(sector).load(command::ERASE_SECTOR).call(begin_write).call(finish)
        });
        let is_marked = a.routine(|a, _| _ = a.index(0).call(read).test(MARK_BITS));
        let mark = a.routine(|a, _| {
            a.load(command::PROGRAM)
                .call(begin_write)
                .set(Output::Send, 0)
                .call(finish)
                .call(is_marked);
        });
        Self { begin, begin_write, is_busy, finish, read, scale, sector, erase, is_marked, mark }
    }

    /// Reads `count` bytes at `ADDRESS`, and gives where they then lie. The last is also in the accumulator.
    pub fn read(&self, a: &mut Assembler, count: u8) -> Bytes {
        a.index(count - 1).call(self.read);
        BUFFER.part(0, count)
    }

    /// Begins to program `bytes` at `ADDRESS`.
    pub fn program<'a>(&self, a: &'a mut Assembler, bytes: Bytes) -> &'a mut Assembler {
        a.load(command::PROGRAM)
            .call(self.begin_write)
            .each(bytes.len, |a| a.set(Output::Send, bytes.indexed()))
    }
}
