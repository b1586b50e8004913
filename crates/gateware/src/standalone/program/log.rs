//! The alerts that wait for a host. Each has a sector of its own, so that a power cut while one
//! is written can harm no other, and is there twice, since its mark is written later.

use super::flash::Flash;
use super::memory::*;
use crate::standalone::assembler::*;
use crate::standalone::instruction::{Input, Output, line, own};
use meteorgram_protocol::standalone::{LOG_SECTORS, REMEMBERED_ALERTS, SPARE_SECTORS, State};

const KEPT: u8 = LOG_SECTORS - SPARE_SECTORS;

/// The pages of a sector: two copies, the mark that the host has it, and a mark that tests the flash.
const TAKEN_PAGE: u8 = 2;
const TEST_PAGE: u8 = 3;

/// In tenths of an hour: an alert that was not heard for a day is new when it returns.
pub const FORGOTTEN: u8 = 240;

/// An address's place in the last byte of the details.
const ONE_ADDRESS: u8 = 0x10;

#[derive(Clone, Copy)]
pub struct Log {
    /// `NOT_ZERO` if the sector in the accumulator has a record, which is then `STORED`.
    fetch: Routine,
    /// The sector of the record so many back from the next, in the accumulator.
    back: Routine,
    /// Erases one more sector ahead.
    pub erase_ahead: Routine,
    /// Adds `MESSAGE`. If that fails, it goes straight to the host's queue.
    pub append: Routine,
    /// `ZERO` if `MESSAGE` is one of the latest, and then counts as heard again.
    pub is_repeat: Routine,
    /// Puts `MESSAGE` in the host's queue.
    pub hand: Routine,
    /// With the host's queue empty, takes one step towards filling it.
    pub serve_host: Routine,
}

impl Log {
    pub fn define(a: &mut Assembler, flash: &Flash) -> Self {
        let read = a.routine(|a, _| {
            flash.read(a, BUFFER.len);
            a.check(Input::Own, own::SUM_IS_GOOD);
        });
        let fetch = a.routine(|a, _| {
            _ = a
                .call(flash.sector)
                .call(read)
                .when(ZERO, |a| a.increase(ADDRESS.byte(1), 1).call(read))
        });
        let back = a.routine(|a, _| {
            a.store(PLACE).load(HEAD).add(1).subtract(PLACE).when(BELOW, |a| a.add(LOG_SECTORS));
        });
        let erase_ahead = a.routine(|a, _| {
            a.load(LOG_SECTORS).subtract(ERASED).call(back).call(flash.erase).increase(ERASED, 1);
        });
        let write = a.routine(|a, _| {
            flash
                .program(a, MESSAGE.0)
                .each(CRC_BYTES, |a| a.store(Output::Seal))
                .call(flash.finish);
        });
        let hand = a.routine(|a, _| {
            a.each(MESSAGE.details().len, |a| a.set(Output::Hand, MESSAGE.details().indexed()));
            let (next, last) = (a.index(MAX_BODY - 1).here(), a.label());
            a.load(Input::Index).compare(MESSAGE.unused()).jump_if(EQUAL, last);
            a.set(Output::Hand, MESSAGE.body().indexed()).count_down(next);
            a.place(last).set(Output::HandLast, MESSAGE.body().indexed());
        });
        let append = a.routine(|a, _| {
            a.load(ERASED).when(ZERO, |a| a.call(erase_ahead)).decrease(ERASED, 1);
            a.load(LOG_SECTORS)
                .call(back)
                .store(HEAD)
                .count_up(LATEST)
                .copy(MESSAGE.number(), LATEST);
            a.load(LATEST.byte(2))
                .and(AGES.len - 1)
                .store(PLACE)
                .index(PLACE)
                .set(AGES.indexed(), 0);
            a.increase(UNREAD, 1).compare(KEPT + 1).when(AT_LEAST, |a| {
                // The oldest goes, unless it is in the host's queue already.
                a.set(UNREAD, KEPT)
                    .load(IS_HANDED)
                    .when(ZERO, |a| a.store(Output::Lose))
                    .set(IS_HANDED, 0)
            });
            a.load(HEAD)
                .call(flash.sector)
                .call(write)
                .increase(ADDRESS.byte(1), 1)
                .call(write)
                .load(HEAD)
                .call(fetch);
            a.when(ZERO, |a| show_failure(a).call(hand));
        });
        let is_repeat = a.routine(|a, done| {
            let (next, other) = (a.set(COUNT, REMEMBERED_ALERTS).here(), a.label());
            a.load(COUNT).call(back).call(fetch).jump_if(ZERO, other);
            let (new, old) = (MESSAGE.identity(), STORED.identity());
            a.each(new.len, |a| {
                a.load(new.indexed()).compare(old.indexed()).jump_if(UNEQUAL, other)
            });
            a.load(STORED.number().byte(2)).and(AGES.len - 1).store(PLACE).index(PLACE);
            a.load(AGES.indexed())
                .compare(FORGOTTEN)
                .when(BELOW, |a| a.set(AGES.indexed(), 0).jump(done));
            a.place(other).decrease(COUNT, 1).jump_if(NOT_ZERO, next).load(1);
        });
        let find_taken = a.routine(|a, _| {
            _ = a.load(UNREAD).call(back).call(flash.sector).increase(ADDRESS.byte(1), TAKEN_PAGE)
        });
        let serve_host = a.routine(|a, done| {
            let pass_on = a.label();
            a.load(IS_HANDED).when(NOT_ZERO, |a| a.call(find_taken).call(flash.mark).jump(pass_on));
            a.call(find_taken).call(flash.is_marked).jump_if(ZERO, pass_on);
            a.load(UNREAD).call(back).call(fetch).jump_if(ZERO, pass_on).copy(MESSAGE.0, STORED.0);
            // The host names an address by its place, which may have changed since. A record for
            // one that is no longer set waits for a later start.
            let (next, other) = (a.set(COUNT, 2 * ONE_ADDRESS).here(), a.label());
            let flag = MESSAGE.flag();
            a.store(Output::Address).each(flag.len, |a| {
                a.load(flag.indexed()).compare(Input::Flag).jump_if(UNEQUAL, other)
            });
            let last_details = MESSAGE.details().byte(0);
            a.load(last_details).and(ONE_ADDRESS - 1).or(COUNT).store(last_details);
            a.call(hand).set(IS_HANDED, 1).jump(done);
            a.place(other).decrease(COUNT, ONE_ADDRESS).jump_if(AT_LEAST, next);
            a.place(pass_on).set(IS_HANDED, 0).decrease(UNREAD, 1);
        });
        Self { fetch, back, erase_ahead, append, is_repeat, hand, serve_host }
    }

    /// Finds the latest record. It trusts no sector after that to be erased, since a cut may have left bits that only seem so.
    pub fn open(&self, a: &mut Assembler, flash: &Flash, locked: Label) {
        let next = a.set(COUNT, LOG_SECTORS - 1).store(HEAD).here();
        a.load(COUNT).call(self.fetch).when(NOT_ZERO, |a| {
            a.compare_numbers(LATEST, STORED.number())
                .when(BELOW, |a| a.copy(LATEST, STORED.number()).set(HEAD, COUNT))
        });
        a.decrease(COUNT, 1).jump_if(AT_LEAST, next).set(UNREAD, KEPT);
        a.call(self.erase_ahead);
        a.load(LOG_SECTORS).call(self.back).call(flash.sector).increase(ADDRESS.byte(1), TEST_PAGE);
        a.call(flash.is_marked).jump_if(ZERO, locked).call(flash.mark).jump_if(NOT_ZERO, locked);
    }

    /// Goes to `idle` unless the host's queue is empty and may get something.
    pub fn check_host(a: &mut Assembler, idle: Label) {
        a.load(UNREAD)
            .jump_if(ZERO, idle)
            .check(Input::Lines, line::QUEUED)
            .jump_if(NOT_ZERO, idle);
    }
}

pub fn show_failure(a: &mut Assembler) -> &mut Assembler {
    a.set(STATE, State::Failing as u8).store(Output::Standing)
}
