//! Alerts as 16-bit audio at 8 kHz, made without a process for each.

use meteorgram_network::{Network, SendOptions};
use meteorgram_protocol::{Message, Sequence};
use meteorgram_recording::{Kind, WriteOptions, Writer};
use meteorgram_sdr::{Mode, Transmitter};
use std::path::Path;

/// Two frames of `message`, with the sequence number 1, and then a pause in which a receiver finishes.
pub fn audio(message: &Message, pad: Option<&Path>) -> Vec<u8> {
    let (mut network, mut options) = (Network::default(), SendOptions::default());
    (options.sequence, options.pad) =
        (Some(Sequence::wrapping(1)), pad.map(|pad| network.adopt_pad(pad).unwrap()));
    let frame = network.send(message, &options).unwrap().frame;
    let (mut bytes, mut layout) = (Vec::new(), WriteOptions::new(8000));
    layout.format = "s16".parse().ok();
    let mut writer = Writer::to_stream(&mut bytes, &layout).unwrap();
    let mut transmitter = Transmitter::new(Kind::Audio, 8000, Mode::usual(Kind::Audio)).unwrap();
    (0..2).for_each(|_| transmitter.send(&frame, &mut writer).unwrap());
    writer.finish().unwrap();
    [bytes, hiss(1.0)].concat()
}

pub fn text(words: &str) -> Vec<u8> {
    audio(&Message::Text(words.into()), None)
}

/// A quiet receiver's noise.
pub fn hiss(seconds: f64) -> Vec<u8> {
    use rand::{Rng, SeedableRng};
    let mut random = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    (0..(8000.0 * seconds) as usize)
        .flat_map(|_| random.random_range(-100_i16..=100).to_le_bytes())
        .collect()
}
