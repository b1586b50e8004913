//! The bit error rate of the paper's receiver.

use super::link::{air, trials};
use meteorgram_channel::{Channel, Transmission};
use meteorgram_model::{Config, Event, Receiver};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile, Settings, Status};

/// The bits of T, INF and CS in a 720-bit frame.
const CONTENT: std::ops::Range<usize> = 64..688;

/// The share of wrong bits in the content of `count` lone 720-bit frames.
///
/// Every frame counts, whether or not its flags were found. The decided bits are laid over the sent
/// ones once a frame, where they agree best, so a slip within a frame counts as errors.
pub fn rate(count: usize, eb_n0_db: f64, settings: &Settings) -> f64 {
    let config = Config::new(Profile::Paper, BitRate::R2400);
    let errors = trials(count, |dice| {
        let body = Body::new(Status(0x80), &dice.bytes(76)).expect("the payload is not empty");
        let frame =
            Frame::new(Profile::Paper, BitRate::R2400, Flag::DEFAULT, body).expect("it fits");
        let sent = Transmission::copies(frame.clone(), 1).with_lead_in(dice.between(0.05, 0.06));
        let mut samples = vec![[0; 2]; 4000];
        air(&Channel::steady(eb_n0_db), &sent, dice.seed()).fill(&mut samples);

        let mut decided = Vec::new();
        let mut receiver = Receiver::new(&config, settings).expect("three addresses fit");
        receiver.push(&samples, |_, event| {
            if let Event::Symbol(symbol) = event {
                decided.push(symbol > 0);
            }
        });
        let wrong = |window: &[bool]| {
            frame.bits()[CONTENT].iter().by_vals().zip(window).filter(|(a, b)| a != *b).count()
        };
        decided.windows(CONTENT.len()).map(wrong).min().expect("it decides a bit every period")
    });
    errors.iter().sum::<usize>() as f64 / (count * CONTENT.len()) as f64
}
