//! From the receiver's message to the log and the sound. `Attendant` in the model has the rules.

use super::flash::Flash;
use super::log::{Log, show_failure};
use super::memory::*;
use super::pad::{KEYSTREAM, Pad};
use super::sound::Sound;
use crate::standalone::assembler::*;
use crate::standalone::instruction::{Input, Output, line};
use meteorgram_protocol::standalone::{ENTRIES, header};
use meteorgram_protocol::{Format, Message, Sequence};

/// The bits of T.
const FORMAT: u8 = 0xE0;
const ENCRYPTED: u8 = 0x10;

/// Takes the message that the receiver offers and deals with it. It ends at `done`.
pub fn receive(a: &mut Assembler, flash: &Flash, pad: &Pad, log: &Log, sound: &Sound, done: Label) {
    let [unproven, pass, sounds, chime, announce, failed] = [(); 6].map(|()| a.label());
    take(a, done);

    a.check(MESSAGE.status(), ENCRYPTED)
        .jump_if(ZERO, unproven)
        .call(pad.verify)
        .jump_if(NOT_ZERO, unproven);
    a.call(pad.find_mark).call(flash.is_marked).jump_if(ZERO, done);
    // The record comes first, so that a cut before the mark leaves the page for the next copy on the air.
    a.call(log.append);
    a.call(pad.find_mark).call(flash.mark).jump_if(NOT_ZERO, failed);
    a.load(MESSAGE.payload_byte(2))
        .xor(KEYSTREAM)
        .store(ADDRESS.byte(2))
        .load(SECRET_BYTES)
        .compare(1)
        .jump(sounds);

    a.place(unproven).load(HEADER.streamed(header::ONLY_PROTECTED)).jump_if(NOT_ZERO, pass);
    jump_if_no_alert(a, pass);
    a.call(log.is_repeat).jump_if(ZERO, done);
    a.call(log.append);
    a.check(MESSAGE.status(), ENCRYPTED).jump_if(NOT_ZERO, done);
    a.set(ADDRESS.byte(2), MESSAGE.payload_byte(0)).load(MESSAGE.unused()).compare(MAX_BODY - 2);

    // `EQUAL` says that the plain INF is one byte, which is in `ADDRESS`.
    a.place(sounds)
        .jump_if(UNEQUAL, chime)
        .load(MESSAGE.status())
        .and(FORMAT)
        .jump_if(ZERO, announce);
    let [high, low] = (ENTRIES as u16 - 1).to_be_bytes();
    a.place(chime).set(ADDRESS.byte(2), low).load(high);
    a.place(announce).store(ADDRESS.byte(1)).call(sound.announce).jump(done);

    // Without a host the queue never empties, and these would only count as lost.
    a.place(pass).check(Input::Lines, line::QUEUED).when(ZERO, |a| a.call(log.hand)).jump(done);
    show_failure(a.place(failed)).jump(done);
}

/// A self-test restarts the receiver, and the message is then dropped at `abandoned`.
fn take(a: &mut Assembler, abandoned: Label) {
    let (details, flag, body) = (MESSAGE.details(), MESSAGE.flag(), MESSAGE.body());
    a.fill(body, 0).each(details.len, |a| a.set(details.indexed(), Input::Details));
    a.store(Output::Address).each(flag.len, |a| a.set(flag.indexed(), Input::Flag));
    let (wait, whole) = (a.index(body.len - 1).here(), a.label());
    a.check(Input::Lines, line::LIVE)
        .jump_if(ZERO, abandoned)
        .test(line::MESSAGE)
        .jump_if(ZERO, wait);
    a.set(body.indexed(), Input::Message)
        .check(Input::Lines, line::MESSAGE_ENDS)
        .store(Output::TakeMessage);
    a.jump_if(NOT_ZERO, whole).count_down(wait).jump(abandoned);
    a.place(whole).test(line::LIVE).jump_if(ZERO, abandoned).set(MESSAGE.unused(), Input::Index);
}

/// Trials and heartbeats.
fn jump_if_no_alert(a: &mut Assembler, target: Label) {
    let status = |format: Format| format.status(Sequence::default()).0;
    let heartbeat =
        Message::Heartbeat(0).to_body(Sequence::default(), usize::MAX).expect("it is short");
    let other = a.label();
    a.load(MESSAGE.status())
        .and(FORMAT | ENCRYPTED)
        .compare(status(Format::Trial))
        .jump_if(EQUAL, target);
    a.compare(heartbeat.status().0).jump_if(UNEQUAL, other);
    a.load(MESSAGE.payload_byte(0)).compare(heartbeat.payload()[0]).jump_if(UNEQUAL, other);
    a.load(MESSAGE.unused())
        .compare(MAX_BODY - heartbeat.as_bytes().len() as u8)
        .jump_if(EQUAL, target);
    a.place(other);
}
