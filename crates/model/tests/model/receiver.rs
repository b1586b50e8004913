//! Each message is reported once, by every receiver.

use meteorgram_model::{Architecture, Config, Event, Modulator, Receiver, Subclocks, Tuning};
use meteorgram_protocol::{Addresses, BitRate, Body, Flag, Frame, Profile, Status};
use std::time::Duration;

fn group() -> Flag {
    Flag::new(0x1D2E_8B74).unwrap()
}

#[derive(Clone, Copy)]
enum Sent {
    /// Three copies of a voice message.
    Voice(u8, Flag),
    /// One copy, with this bit of the frame wrong.
    Damaged(u8, usize),
    /// This many bits without a frame.
    Pause(usize),
}

fn voice(number: u8) -> Sent {
    Sent::Voice(number, Flag::DEFAULT)
}

fn configs() -> [Config; 4] {
    let [standard, paper] = Profile::ALL.map(|profile| Config::new(profile, BitRate::R2400));
    let sliced = paper.with_architecture(Architecture::Sliced(Subclocks::default())).unwrap();
    [standard, paper, sliced, standard.with_architecture(Architecture::Published).unwrap()]
}

/// The number and address of each message that is delivered.
fn delivered(config: &Config, sent: &[Sent]) -> Vec<(u8, usize)> {
    let frame = |number, flag| -> Vec<bool> {
        let body = Body::new(Status(0), &[number]).unwrap();
        let frame = Frame::new(config.profile(), config.bit_rate(), flag, body).unwrap();
        frame.bits().iter().by_vals().collect()
    };
    let bits = sent.iter().chain([&Sent::Pause(900)]).flat_map(|sent| match *sent {
        Sent::Voice(number, flag) => frame(number, flag).repeat(3),
        Sent::Damaged(number, place) => {
            let mut bits = frame(number, Flag::DEFAULT);
            bits[place] ^= true;
            bits
        }
        Sent::Pause(length) => vec![true; length],
    });
    let mut modulator = Modulator::new(Tuning::new(config.bit_rate(), 9600.0, 0.0).unwrap());
    let mut samples = Vec::new();
    for bit in bits {
        match config.architecture() {
            Architecture::Sliced(_) => samples.extend([[if bit { 1 } else { -1 }, 0]; 4]),
            _ => modulator.push(bit, |sample| samples.push(sample)),
        }
    }
    let settings = Addresses::new(&[Flag::DEFAULT, group()]).unwrap().into();
    let mut found = Vec::new();
    Receiver::new(config, &settings).unwrap().push(&samples, |_, event| {
        if let Event::Message(delivery) = event {
            found.push((delivery.body.payload()[0], delivery.address));
        }
    });
    found
}

#[test]
fn the_last_three_messages_are_not_reported_again() {
    for config in configs() {
        let numbers = delivered(&config, &[1, 1, 2, 3, 1, 4, 2, 1].map(voice));
        assert_eq!(numbers, [1, 2, 3, 4, 1].map(|number| (number, 0)), "{config:?}");
    }
}

#[test]
fn the_same_words_to_another_address_are_new_and_a_stranger_is_ignored() {
    let stranger = Flag::new(0x9C5A_0F63).unwrap();
    for config in configs() {
        let sent = [voice(1), Sent::Voice(2, stranger), Sent::Voice(1, group())];
        assert_eq!(delivered(&config, &sent), [(1, 0), (1, 1)], "{config:?}");
    }
}

#[test]
fn a_message_is_new_again_after_a_long_silence() {
    for config in configs() {
        let config = config.with_lives(Duration::from_secs(1), Duration::from_secs(1));
        let across = |pause| delivered(&config, &[voice(1), Sent::Pause(pause), voice(1)]).len();
        assert_eq!((across(1200), across(3600)), (1, 2), "{config:?}");
    }
}

#[test]
fn three_damaged_copies_outvote_their_errors_unless_the_votes_grow_old() {
    for config in &configs()[1..] {
        let config = config.with_lives(Duration::from_secs(1), Duration::from_secs(1));
        let [first, second, third] = [65, 70, 75].map(|place| Sent::Damaged(9, place));
        let across = |pause| delivered(&config, &[first, second, Sent::Pause(pause), third]);
        assert_eq!((across(1200), across(2500)), (vec![(9, 0)], vec![]), "{config:?}");
    }
}
