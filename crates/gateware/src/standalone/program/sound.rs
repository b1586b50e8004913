//! Clips, the chime, the alarm and the button.

use super::flash::Flash;
use super::memory::*;
use crate::standalone::assembler::*;
use crate::standalone::instruction::{Input, Output, line, own};
use meteorgram_protocol::standalone::{Area, DIRECTORY_AT, entry, header};

const REPEATS: Bytes = SOUND.streamed(entry::REPEATS);

#[derive(Clone, Copy)]
pub struct Sound {
    /// Sounds the directory's entry whose number is in the low two bytes of `ADDRESS`.
    pub announce: Routine,
    /// Gives the player its next byte.
    pub feed: Routine,
    /// Once a tick, which is too seldom for the button to bounce.
    pub watch_button: Routine,
}

impl Sound {
    pub fn define(a: &mut Assembler, flash: &Flash, area: Area) -> Self {
        // With no repeats left, it leaves the player off.
        let play = a.routine(|a, _| {
            a.store(Output::Quiet).copy(SOUND_AT, SOUND.streamed(entry::START));
            a.load(REPEATS).when(NOT_ZERO, |a| a.store(Output::Play));
        });
        let play_last =
            a.routine(|a, _| _ = a.set(CLIP_WAITS, 0).copy(SOUND, LAST_CLIP).call(play));
        let announce = a.routine(|a, done| {
            let [_, block, middle, _] = (area.image().start + DIRECTORY_AT).to_be_bytes();
            // An entry has eight bytes.
            a.set(ADDRESS.byte(0), 0)
                .load(3)
                .call(flash.scale)
                .increase(ADDRESS.byte(1), middle)
                .set(ADDRESS.byte(0), block);
            let found = flash.read(a, SOUND.len);
            let (kind, pattern) = (found.streamed(entry::KIND), HEADER.streamed(header::ALARM));
            a.check(kind, entry::ALARMS).when(NOT_ZERO, |a| {
                a.each(pattern.len, |a| a.set(Output::Alarm, pattern.indexed()))
            });
            a.check(kind, entry::IS_CLIP).when(ZERO, |a| {
                // The chime never cuts a clip short.
                a.check(Input::Own, own::PLAYING)
                    .when(ZERO, |a| a.copy(SOUND, found).call(play))
                    .jump(done)
            });
            // A clip does only if it alarms, and otherwise waits.
            a.copy(LAST_CLIP, found).set(CLIP_WAITS, 1);
            a.check(kind, entry::ALARMS)
                .when(ZERO, |a| a.check(Input::Own, own::PLAYING).jump_if(NOT_ZERO, done));
            a.call(play_last);
        });
        let feed = a.routine(|a, done| {
            a.compare_numbers(SOUND_AT, SOUND.streamed(entry::END)).when(BELOW, |a| {
                flash.read(a.copy(ADDRESS, SOUND_AT), 1);
                a.store(Output::Speech).count_up(SOUND_AT).jump(done)
            });
            a.decrease(REPEATS, 1).when(ZERO, |a| {
                a.load(CLIP_WAITS).when(NOT_ZERO, |a| a.call(play_last).jump(done))
            });
            a.call(play);
        });
        let watch_button = a.routine(|a, done| {
            a.load(Input::Lines).and(line::HUSH).compare(WAS_PRESSED).jump_if(EQUAL, done);
            a.store(WAS_PRESSED).test(line::HUSH).jump_if(ZERO, done);
            a.check(Input::Own, own::PLAYING | own::ALARM)
                .when(ZERO, |a| a.call(play_last).jump(done));
            a.store(Output::Quiet).store(Output::Silence).set(CLIP_WAITS, 0);
        });
        Self { announce, feed, watch_button }
    }
}
