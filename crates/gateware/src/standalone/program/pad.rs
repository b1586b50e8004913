//! The pad: whether a message is authentic, and the marks of spent pages.

use super::flash::Flash;
use super::memory::*;
use super::poly1305::{BLOCK, BLOCK_BYTES, INPUT, Poly1305, TAG};
use crate::standalone::assembler::*;
use crate::standalone::instruction::Input;
use meteorgram_protocol::standalone::{
    Area, LOG_SECTORS, MAX_PADS, PAD_AT, PAD_PAGE_BYTES, USABLE, header,
};

/// T, the page's number and the tag.
const OVERHEAD: u8 = 3 + BLOCK_BYTES;

/// The flag, T and the page's number, which the message and Poly1305's input begin with.
const OPENING: usize = 7;

/// The register of pads has this as its first entry.
const REGISTER_MARK: u8 = 0x5A;

/// An entry is a pad's if so many of its 16 bytes have no zero where the identifier has a one. That holds
/// while it is blank, half written or whole, and in spite of stray bits. For another pad's the chance is 1e-9.
const ENOUGH_FITTING: u8 = 12;

/// An entry that was ever written to the end has at least so many right bytes.
const ENOUGH_RIGHT: u8 = 8;

const _: () = assert!(PAD_PAGE_BYTES == 2 * (16 + 1) && PAGE.len as u32 == PAD_PAGE_BYTES);

pub const KEYSTREAM: Bytes = PAGE.streamed(32..33);
pub const PAGES: Bytes = HEADER.streamed(header::PAD_PAGES);

/// The page's number goes on the air high byte first.
const PAGE_HIGH: Bytes = MESSAGE.payload_byte(0);
const PAGE_LOW: Bytes = MESSAGE.payload_byte(1);

#[derive(Clone, Copy)]
pub struct Pad {
    /// `ZERO` if the pad authenticates `MESSAGE`.
    pub verify: Routine,
    /// Sets `ADDRESS` to the mark of its page.
    pub find_mark: Routine,
}

impl Pad {
    pub fn define(a: &mut Assembler, flash: &Flash, area: Area) -> Self {
        let poly = Poly1305::define(a);
        let verify = a.routine(|a, done| {
            let forged = a.label();
            a.load(MAX_BODY - OVERHEAD - 1).subtract(MESSAGE.unused()).jump_if(BELOW, forged);
            a.add(1).store(SECRET_BYTES);
            read_page(a, flash, area, forged);
            lay_out_input(a);

            a.fill(SUM, 0).load(SECRET_BYTES).add(OPENING as u8).store(COUNT);
            let next_block = a.here();
            let rest = INPUT.len - BLOCK_BYTES;
            a.set(BLOCK.byte(0), 1).copy(BLOCK.part(1, BLOCK_BYTES), INPUT.part(rest, BLOCK_BYTES));
            a.call(poly.absorb).copy(INPUT.part(BLOCK_BYTES, rest), INPUT.part(0, rest));
            a.decrease(COUNT, BLOCK_BYTES).jump_if(AT_LEAST, next_block).call(poly.finish);

            // The tag ends the body. Every byte is compared, wherever the first difference is.
            a.set(BITS, 0).store(PLACE).set(COUNT, MESSAGE.unused());
            let next_byte = a.here();
            a.index(COUNT)
                .load(MESSAGE.body().indexed())
                .index(PLACE)
                .xor(TAG.indexed())
                .or(BITS)
                .store(BITS);
            a.increase(COUNT, 1).increase(PLACE, 1).compare(TAG.len).jump_if(BELOW, next_byte);
            a.load(BITS).jump(done).place(forged).load(1);
        });
        let find_mark = a.routine(|a, _| {
            a.load(MARKS).call(flash.sector).set(ADDRESS.byte(2), PAGE_LOW);
            a.load(ADDRESS.byte(1)).or(PAGE_HIGH).store(ADDRESS.byte(1));
        });
        Self { verify, find_mark }
    }
}

fn read_page(a: &mut Assembler, flash: &Flash, area: Area, forged: Label) {
    let number = PRODUCT.part(0, 3);
    a.set(number.byte(0), 0).set(number.byte(1), PAGE_HIGH).set(number.byte(2), PAGE_LOW);
    a.compare_numbers(number.part(1, 2), PAGES).jump_if(AT_LEAST, forged);
    a.copy(ADDRESS, number)
        .load(4)
        .call(flash.scale)
        .add_number(ADDRESS, number)
        .load(1)
        .call(flash.scale);
    let [_, block, middle, _] = (area.image().start + PAD_AT).to_be_bytes();
    a.increase(ADDRESS.byte(1), middle)
        .load(ADDRESS.byte(0))
        .add_with_carry(block)
        .store(ADDRESS.byte(0));
    let page = flash.read(a, PAGE.len);
    a.compare(USABLE).jump_if(UNEQUAL, forged).copy(PAGE, page);
}

/// The opening, the length of the ciphertext, the ciphertext, and zeros.
fn lay_out_input(a: &mut Assembler) {
    let (signed, room) =
        (MESSAGE.identity().streamed(1..INPUT.len as usize), INPUT.len - OPENING as u8 - 1);
    a.fill(INPUT, 0).copy(INPUT.streamed(0..OPENING), signed.streamed(0..OPENING));
    a.set(INPUT.streamed(OPENING..OPENING + 1), SECRET_BYTES);
    a.each(room, |a| {
        a.load(Input::Index)
            .add(SECRET_BYTES)
            .compare(room)
            .when(AT_LEAST, |a| a.set(INPUT.indexed(), signed.indexed()))
    });
}

/// Sets `MARKS` to the sector that the register gives the image's pad, and enters a new pad. No
/// entry is ever erased, so a pad that comes back finds its spent pages.
pub fn enrol(a: &mut Assembler, flash: &Flash, past: Label, no_room: Label) {
    let (wanted, begin) = (SUM.part(0, 16), a.label());
    a.jump(begin);
    // `MARKS` counts the entries here.
    let find_entry = a.routine(|a, _| {
        a.load(LOG_SECTORS).call(flash.sector).load(MARKS);
        a.each(4, |a| a.store(PLACE).add(PLACE)).store(ADDRESS.byte(2));
    });
    // Counts the entry's right bytes in `COUNT`, and those that fit in `BITS`.
    let examine = a.routine(|a, _| {
        let entry = flash.read(a.call(find_entry), wanted.len);
        a.set(COUNT, 0).store(BITS).each(entry.len, |a| {
            a.load(entry.indexed()).compare(wanted.indexed()).when(EQUAL, |a| a.increase(COUNT, 1));
            a.load(entry.indexed()).and(wanted.indexed()).compare(wanted.indexed());
            a.when(EQUAL, |a| a.increase(BITS, 1))
        });
    });
    // An entry that a cut left half written is finished before it is used, so that it never changes its owner.
    let claim = a.routine(|a, done| {
        a.load(COUNT).compare(wanted.len).jump_if(EQUAL, done).compare(ENOUGH_RIGHT);
        a.when(BELOW, |a| a.load(MARKS).add(LOG_SECTORS).call(flash.erase).call(find_entry));
        flash.program(a, wanted).call(flash.finish);
    });

    a.place(begin).load(PAGES.byte(0)).or(PAGES.byte(1)).jump_if(ZERO, past);
    a.fill(wanted, REGISTER_MARK).call(examine).call(claim);
    let next = a.copy(wanted, HEADER.streamed(header::PAD_ID)).here();
    a.increase(MARKS, 1).compare(MAX_PADS + 1).jump_if(AT_LEAST, no_room);
    a.call(examine).load(BITS).compare(ENOUGH_FITTING).jump_if(BELOW, next);
    a.call(claim).increase(MARKS, LOG_SECTORS);
}
