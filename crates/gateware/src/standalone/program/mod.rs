//! The attendant's program.

mod alerts;
mod flash;
mod image;
mod log;
mod memory;
mod pad;
mod poly1305;
mod sound;

use super::assembler::*;
use super::instruction::{Input, Output, line, own};
use flash::Flash;
use log::{FORGOTTEN, Log};
use memory::*;
use meteorgram_model::standalone::spi::command;
use meteorgram_protocol::BitRate;
use meteorgram_protocol::standalone::{Area, SPARE_SECTORS, State};

/// A tenth of an hour is about this many times 256 ticks.
const AGE_STEP: u8 = 16;

/// What the program must know of its station.
#[derive(Clone, Copy, Debug)]
pub struct Target {
    pub area: Area,
    pub clock_hz: u32,
    pub bit_rate: BitRate,
    /// Each held mode has the bit of its number.
    pub held_modes: u8,
    /// The addresses that it has room for.
    pub addresses: u8,
}

/// The program of a station.
pub fn attendant(target: &Target) -> Vec<u16> {
    let mut assembler = Assembler::default();
    let a = &mut assembler;
    let [start, no_flash, blank, foreign, damaged, locked, no_room, show, idle] =
        [(); 9].map(|()| a.label());
    a.jump(start);
    let flash = Flash::define(a, target.area, no_flash);
    let (pad, log) = (pad::Pad::define(a, &flash, target.area), Log::define(a, &flash));
    let sound = sound::Sound::define(a, &flash, target.area);

    a.place(start).set(Output::Standing, State::Starting as u8);
    // The flash wakes in 20 microseconds at most. Clearing the memory takes longer, at any clock.
    a.set(Output::Send, command::WAKE).store(Output::Deselect);
    a.load(0).each(ALL[0].len, |a| a.store(ALL[0].indexed()).store(ALL[1].indexed()));
    image::check(a, &flash, target, &image::Faults { no_flash, blank, foreign, damaged });
    log.open(a, &flash, locked);
    let enrolled = a.label();
    pad::enrol(a, &flash, enrolled, no_room);
    image::apply_settings(a.place(enrolled));
    a.load(State::Ready as u8).jump(show);

    let bypass = a.label();
    for (label, state) in [
        (no_flash, State::NoFlash),
        (blank, State::Blank),
        (foreign, State::Foreign),
        (damaged, State::Damaged),
        (locked, State::Locked),
        (no_room, State::NoRoom),
    ] {
        a.place(label).load(state as u8).jump(bypass);
    }
    a.place(bypass).store(Output::Bypass);
    a.place(show).store(STATE).store(Output::Standing);

    a.place(idle);
    serve(a, &flash, &pad, &log, &sound, target, idle);
    assembler.finish()
}

/// Does the most pressing piece of work, and goes back to `idle`.
fn serve(
    a: &mut Assembler,
    flash: &Flash,
    pad: &pad::Pad,
    log: &Log,
    sound: &sound::Sound,
    target: &Target,
    idle: Label,
) {
    let [look, request, message, no_host, works] = [(); 5].map(|()| a.label());
    a.store(Output::Free).place(look);
    a.check(Input::Lines, line::REQUEST).jump_if(NOT_ZERO, request);
    a.load(STATE).compare(State::Ready as u8).jump_if(EQUAL, works);
    a.compare(State::Failing as u8)
        .when(UNEQUAL, |a| a.store(Output::Quiet).store(Output::Silence).jump(look));
    a.place(works).check(Input::Lines, line::MESSAGE).jump_if(NOT_ZERO, message);
    Log::check_host(a, no_host);
    a.store(Output::Busy).call(log.serve_host).jump(idle);
    a.place(no_host)
        .check(Input::Own, own::WANTS_SPEECH)
        .when(NOT_ZERO, |a| a.call(sound.feed).jump(look));
    a.test(own::TICK)
        .when(NOT_ZERO, |a| age(a.store(Output::TakeTick).call(sound.watch_button), look));
    // The flash cannot be read while it erases, so that waits for silence.
    a.test(own::PLAYING)
        .jump_if(NOT_ZERO, look)
        .load(ERASED)
        .compare(SPARE_SECTORS)
        .jump_if(AT_LEAST, look);
    a.store(Output::Busy).call(log.erase_ahead).jump(idle);

    alerts::receive(a.place(message).store(Output::Busy), flash, pad, log, sound, idle);
    image::serve_request(a.place(request).store(Output::Busy), flash, target, idle);
}

fn age(a: &mut Assembler, done: Label) -> &mut Assembler {
    a.count_up(TICKS).compare(AGE_STEP).jump_if(BELOW, done).set(TICKS.byte(0), 0);
    a.each(AGES.len, |a| {
        a.load(AGES.indexed()).compare(FORGOTTEN).when(BELOW, |a| a.add(1).store(AGES.indexed()))
    });
    a.jump(done)
}

/// A program for tests of the attendant's Poly1305. Through the port for requests it takes a key,
/// a count of blocks, and each block with the byte above it. It hands out the tag.
pub fn poly1305_alone() -> Vec<u16> {
    let mut assembler = Assembler::default();
    let a = &mut assembler;
    let start = a.label();
    let poly = poly1305::Poly1305::define(a.jump(start));
    let take = |a: &mut Assembler, bytes: Bytes| {
        a.each(bytes.len, |a| {
            let wait = a.here();
            a.check(Input::Lines, line::REQUEST).jump_if(ZERO, wait);
            a.set(bytes.indexed(), Input::Request).store(Output::TakeRequest)
        });
    };
    take(a.place(start), poly1305::KEY);
    take(a.fill(SUM, 0), COUNT);
    let next = a.here();
    take(a, poly1305::BLOCK);
    a.call(poly.absorb).decrease(COUNT, 1).jump_if(NOT_ZERO, next).call(poly.finish);
    a.each(poly1305::TAG.len, |a| a.set(Output::Hand, poly1305::TAG.indexed())).jump(start);
    assembler.finish()
}
