//! The image: checking it after reset, and writing it for a host.

use super::Target;
use super::flash::Flash;
use super::memory::*;
use crate::standalone::assembler::*;
use crate::standalone::instruction::{Input, Output, line, own};
use meteorgram_model::standalone::spi::command;
use meteorgram_protocol::standalone::{
    Action, BLOCK_BYTES, CHUNK_BYTES, PAD_BLOCKS, REQUEST_BYTES, Standing, State, header,
};

/// No flash has so many address bits, and an open line seems to.
const TOO_LARGE: u8 = 0x40;

const TICKET: u8 = u8::MAX << Standing::TICKET_SHIFT;

/// Where each fault is dealt with.
pub struct Faults {
    pub no_flash: Label,
    pub blank: Label,
    pub foreign: Label,
    pub damaged: Label,
}

fn blocks(bytes: u32) -> u8 {
    (bytes / BLOCK_BYTES) as u8
}

/// Checks the image, whose header is then `HEADER`.
pub fn check(a: &mut Assembler, flash: &Flash, target: &Target, faults: &Faults) {
    let (area, image) = (target.area, target.area.image());
    // In a flash that is too small, addresses would wrap round onto the bitstream.
    a.call(flash.finish)
        .set(Output::Send, command::IDENTIFY)
        .each(3, |a| a.store(Output::Fetch))
        .store(Output::Deselect);
    let address_bits = area.whole().end.next_power_of_two().ilog2() as u8;
    a.load(Input::Flash)
        .subtract(address_bits)
        .compare(TOO_LARGE - address_bits)
        .jump_if(AT_LEAST, faults.no_flash);

    let read = flash.read(a.set(ADDRESS.byte(0), blocks(image.start)), HEADER.len);
    a.copy(HEADER, read).load(HEADER.streamed(0..1)).compare(u8::MAX).jump_if(EQUAL, faults.blank);
    for (place, byte) in header::STAMP.zip(area.stamp(target.bit_rate, target.clock_hz)) {
        a.load(HEADER.streamed(place..place + 1)).compare(byte).jump_if(UNEQUAL, faults.foreign);
    }
    a.check(Input::Own, own::SUM_IS_GOOD).jump_if(ZERO, faults.damaged);
    a.check(HEADER.streamed(header::MODE_BIT), target.held_modes).jump_if(ZERO, faults.foreign);
    a.load(target.addresses)
        .compare(HEADER.streamed(header::ADDRESSES))
        .jump_if(BELOW, faults.foreign);

    // The high byte of the length counts blocks.
    let (length, counted) = (HEADER.streamed(header::LENGTH), SUM.part(0, 2));
    a.load(length.byte(0))
        .compare(blocks(image.end - image.start))
        .jump_if(AT_LEAST, faults.foreign);
    let next_page = a.load(command::READ).call(flash.begin).here();
    a.each(0, |a| a.store(Output::Fetch))
        .count_up(counted)
        .compare_numbers(counted, length)
        .jump_if(BELOW, next_page);
    a.store(Output::Deselect).check(Input::Own, own::SUM_IS_GOOD).jump_if(ZERO, faults.damaged);
}

/// Sets the receiver as the header says, once the self-test has ended.
pub fn apply_settings(a: &mut Assembler) {
    let wait = a.here();
    a.check(Input::Lines, line::LIVE)
        .jump_if(ZERO, wait)
        .set(Output::Mode, HEADER.streamed(header::MODE));
    // A register's place in its command is two more than its number. The two places before are no register's.
    let places = HEADER.streamed(header::REGISTERS.start..header::REGISTERS.end + 2);
    a.each(places.len, |a| a.set(Output::Setting, places.indexed()));
}

/// Takes the request that the host offers, and carries it out.
///
/// Nothing is written until the blocks that may hold a pad are erased. Else a host could learn a
/// pad's bits from whether a write succeeds, or from the CRC of an image that it has made end there.
pub fn serve_request(a: &mut Assembler, flash: &Flash, target: &Target, done: Label) {
    let (request, image) = (BUFFER.part(0, REQUEST_BYTES as u8), target.area.image());
    let (head, block, chunk) =
        (request.streamed(0..1), request.streamed(1..2), request.part(0, CHUNK_BYTES as u8));
    let [whole, write, failed, answer] = [(); 4].map(|()| a.label());
    let wait = a.index(request.len - 1).here();
    a.check(Input::Lines, line::REQUEST).jump_if(ZERO, wait);
    a.set(request.indexed(), Input::Request)
        .check(Input::Lines, line::REQUEST_ENDS)
        .store(Output::TakeRequest);
    a.jump_if(NOT_ZERO, whole).count_down(wait).index(0).jump(wait);
    a.place(whole).load(Input::Index).jump_if(NOT_ZERO, failed);

    a.load(head)
        .and(!TICKET)
        .compare(Action::Restart as u8)
        .when(EQUAL, |a| a.store(Output::Restart));
    a.store(COUNT).load(STATE).compare(State::NoFlash as u8).jump_if(EQUAL, failed);
    a.load(block).compare(blocks(image.end - image.start)).jump_if(AT_LEAST, failed);
    a.add(blocks(image.start)).store(ADDRESS.byte(0));
    a.set(ADDRESS.byte(1), request.streamed(2..3)).set(ADDRESS.byte(2), request.streamed(3..4));
    a.load(COUNT)
        .compare(Action::Write as u8)
        .jump_if(EQUAL, write)
        .compare(Action::Erase as u8)
        .jump_if(UNEQUAL, failed);

    // A locked flash does not begin the erase.
    a.load(BLOCKS).compare(block).jump_if(BELOW, failed);
    a.load(command::ERASE_BLOCK).call(flash.begin_write).call(flash.is_busy).jump_if(ZERO, failed);
    a.store(Output::Bypass).set(STATE, State::Provisioning as u8);
    a.load(block).add(1).store(BLOCKS).call(flash.finish).load(0).jump(answer);

    a.place(write).load(BLOCKS).compare(PAD_BLOCKS).jump_if(BELOW, failed);
    a.load(block).compare(BLOCKS).jump_if(AT_LEAST, failed);
    flash.program(a, chunk).call(flash.finish).load(command::READ).call(flash.begin);
    a.each(chunk.len, |a| {
        a.store(Output::Fetch).load(Input::Flash).compare(chunk.indexed()).jump_if(UNEQUAL, failed)
    });
    a.load(0).jump(answer);

    a.place(failed).load(Standing::FAILED);
    a.place(answer).store(Output::Deselect).or(STATE).store(COUNT);
    a.load(head).and(TICKET).or(COUNT).store(Output::Standing).jump(done);
}
