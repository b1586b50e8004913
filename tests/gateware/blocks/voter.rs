//! The voter: ties, saturation, other lengths and tags, a changed message, and its three ways to forget.

use super::Pins;
use super::stream::{Beat, Streams};
use crate::subject::{Case, Outcome, Subject, random, same};
use meteorgram_model::Voter;
use meteorgram_model::parameters::VOTE_PLACES;
use meteorgram_simulator::Machine;
use proptest::prelude::*;
use rand::Rng;

#[derive(Clone, Copy, Debug)]
enum Wrong {
    /// This many bits at the start of every copy, which outvotes what was there.
    First(usize),
    /// A quarter of the bits, and this many more.
    Quarter(usize),
    /// Each bit with a chance of one in eight.
    Scattered,
}

#[derive(Clone, Debug)]
enum Action {
    Copies(usize, Wrong),
    Length(usize),
    Tag(u8),
    Clear,
    /// Sends this many bits of a copy, and discards them.
    Discard(usize),
    /// Clears after this many bits of a copy, which goes on.
    ClearWhileTaking(usize),
    /// Raises this input this many cycles after a copy's last bit.
    Abort(&'static str, usize),
}

#[derive(Debug)]
struct Script {
    length: usize,
    actions: Vec<Action>,
    stall_percent: u32,
    seed: u64,
}

struct Bench<'a> {
    streams: Streams<'a>,
    model: Voter,
    message: Vec<bool>,
    length: usize,
    tag: u8,
}

impl Bench<'_> {
    fn copy(&mut self, wrong: Wrong) -> Vec<bool> {
        let mut is_wrong = |place| match wrong {
            Wrong::First(count) => place < count,
            Wrong::Quarter(more) => place < self.length / 4 + more,
            Wrong::Scattered => self.streams.random.random_ratio(1, 8),
        };
        (0..self.length).map(|place| self.message[place] ^ is_wrong(place)).collect()
    }

    fn send(&mut self, bits: &[bool], ends: bool) -> Outcome {
        for (place, &bit) in bits.iter().enumerate() {
            let (garbage, end) =
                (self.streams.random.random::<u64>(), ends && place + 1 == bits.len());
            self.streams.send(Beat {
                data: garbage & 0xFE | u64::from(bit),
                user: if end { self.tag.into() } else { garbage >> 8 },
                last: end && self.length < VOTE_PLACES,
            })?;
        }
        Ok(())
    }

    fn expected(&mut self, copy: &[bool]) -> Vec<Beat> {
        let mut beats = Vec::new();
        for candidate in self.model.push(copy, self.tag) {
            beats.extend(candidate.bits.iter().enumerate().map(|(place, &bit)| Beat {
                user: candidate.copies.into(),
                last: place + 1 == copy.len(),
                ..Beat::of(bit)
            }));
        }
        beats
    }

    fn compare(&mut self, copy: &[bool]) -> Outcome {
        self.streams.await_ready(Some(Beat::default()))?;
        same("the candidates", std::mem::take(&mut self.streams.taken), self.expected(copy))
    }

    fn act(&mut self, action: &Action) -> Outcome {
        let plain = self.copy(Wrong::Scattered);
        match *action {
            Action::Copies(count, wrong) => {
                for _ in 0..count {
                    let copy = self.copy(wrong);
                    self.send(&copy, true)?;
                    self.compare(&copy)?;
                }
            }
            Action::Length(length) => self.length = length,
            Action::Tag(tag) => self.tag = tag,
            Action::Clear => {
                self.streams.abort("clear")?;
                self.model.clear();
            }
            Action::Discard(bits) => {
                let contrary: Vec<bool> = plain.iter().map(|bit| !bit).collect();
                self.send(&contrary[..bits % self.length], false)?;
                self.streams.await_ready(None)?;
                self.streams.machine.pulse("discard")?;
            }
            Action::ClearWhileTaking(bits) => {
                let (before, after) = plain.split_at(bits % self.length);
                self.send(before, false)?;
                self.act(&Action::Clear)?;
                self.send(after, true)?;
                self.compare(&plain)?;
            }
            Action::Abort(input, cycles) => {
                self.send(&plain, true)?;
                self.streams.idle(cycles)?;
                self.streams.abort(input)?;
                self.streams.idle(4)?;
                let (taken, mut expected) =
                    (std::mem::take(&mut self.streams.taken), self.expected(&plain));
                expected.truncate(taken.len());
                same("the beats before an abort", taken, expected)?;
                self.model.clear();
            }
        }
        Ok(())
    }
}

impl Case for Script {
    fn run(&self, machine: &mut dyn Machine) -> Outcome {
        let mut bench = Bench {
            streams: Streams::new(machine, self.stall_percent, self.seed)?,
            model: Voter::default(),
            message: random(!self.seed).random_iter().take(VOTE_PLACES).collect(),
            length: self.length,
            tag: 0,
        };
        self.actions.iter().try_for_each(|action| bench.act(action))
    }
}

pub fn subject() -> Subject {
    let length = || prop_oneof![20 => 1..40usize, 1 => 40..VOTE_PLACES, 1 => Just(VOTE_PLACES)];
    let wrong = prop_oneof![
        3 => (0..3usize).prop_map(Wrong::First),
        1 => (0..2usize).prop_map(Wrong::Quarter),
        1 => Just(Wrong::Scattered),
    ];
    let input = prop_oneof![Just("clear"), Just("reset")];
    let action = prop_oneof![
        12 => (1..12usize, wrong).prop_map(|(count, wrong)| Action::Copies(count, wrong)),
        1 => length().prop_map(Action::Length),
        1 => (0..4u8).prop_map(Action::Tag),
        1 => Just(Action::Clear),
        1 => any::<usize>().prop_map(Action::Discard),
        1 => any::<usize>().prop_map(Action::ClearWhileTaking),
        2 => (input, 0..60usize).prop_map(|(input, cycles)| Action::Abort(input, cycles)),
    ];
    let scripts = (length(), prop::collection::vec(action, 8..24), 0..60u32, any::<u64>())
        .prop_map(|(length, actions, stall_percent, seed)| Script {
            length,
            actions,
            stall_percent,
            seed,
        });
    Subject::new(meteorgram_gateware::voter("voter").unwrap(), 60, scripts)
}

#[test]
fn equals_the_model() {
    subject().assert_equals_model();
}
