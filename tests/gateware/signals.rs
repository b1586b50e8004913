//! Random settings, and random things for a receiver to hear.

use crate::subject::{Random, random};
use meteorgram_model::{Architecture, Config, Modulator, Sample, Tuning};
use meteorgram_protocol::{Addresses, AirMode, Body, Flag, Frame, LockRule, Settings, Thresholds};
use proptest::prelude::*;
use rand::Rng;
use rand::seq::{IndexedRandom, SliceRandom};

/// More messages than a receiver remembers.
const MESSAGES: usize = 6;
/// A coded period is far longer than most trails.
const CODED_UNIT_BITS: f64 = 400.0;
/// The coded receiver's weakest signals are so much weaker.
const CODED_GAIN_DB: f64 = 6.0;

pub fn lock_rules() -> impl Strategy<Value = LockRule> {
    prop_oneof![
        (1..=12u8).prop_map(|p| LockRule::count(p).unwrap()),
        (1..=8u8).prop_map(|m| LockRule::in_a_row(m).unwrap()),
        (1..=32u8, 0..32u8).prop_map(|(n, k)| LockRule::k_of_n(k % n + 1, n).unwrap()),
        Just(LockRule::HYBRID_IN_A_ROW),
        Just(LockRule::HYBRID_TWO_OF_THREE),
    ]
}

pub fn random_flag(random: &mut Random) -> Flag {
    let mut places: Vec<u32> = (0..32).collect();
    places.shuffle(random);
    Flag::new(places[..16].iter().map(|place| 1 << place).sum()).unwrap_or_default()
}

/// Mostly settings that receive, and now and then thresholds that noise passes.
pub fn settings(addresses: usize) -> impl Strategy<Value = Settings> {
    let listening = prop_oneof![2 => Just(addresses), 1 => 1..=addresses];
    let thresholds = prop_oneof![6 => (22..=32i64, -32..=-22i64), 1 => (12..22i64, -22..-8i64)];
    (any::<u64>().no_shrink(), listening, thresholds, lock_rules(), any::<u8>()).prop_map(
        |(seed, listening, (start, end), lock_rule, lock_threshold)| {
            let random = &mut random(seed);
            let flags: Vec<_> = (0..listening).map(|_| random_flag(random)).collect();
            let mut settings = Settings::from(Addresses::new(&flags).unwrap());
            settings.thresholds = Thresholds::new(start, end).unwrap();
            (settings.lock_rule, settings.lock_threshold) = (lock_rule, lock_threshold / 3);
            settings
        },
    )
}

/// What is wrong with each copy of a frame before it is sent.
#[derive(Clone, Copy, Debug)]
pub enum Damage {
    None,
    /// This many random bits between the flags are wrong.
    Content(usize),
    /// This many random bits are wrong anywhere.
    Anywhere(usize),
    /// This many bits before F* are missing.
    Shorter(usize),
    /// This many random bits come before F*.
    Longer(usize),
}

/// A stretch of one repeating frame.
#[derive(Clone, Debug)]
pub struct Burst {
    pub message: usize,
    /// A position among the receiver's addresses; past them, another station's.
    pub address: usize,
    /// Where it begins and how long it lasts, in frames. A coded one lasts so many [`CODED_UNIT_BITS`].
    pub start: f64,
    pub frames: f64,
    pub damage: Damage,
    /// Its amplitude over the noise's deviation. It may clip.
    pub level_db: f64,
    pub fade_db: f64,
    pub offset_hz: f64,
    pub clock_error_ppm: f64,
    pub inverted: bool,
}

impl Burst {
    pub fn clean(message: usize, start: f64, frames: f64) -> Self {
        Self {
            message,
            address: 0,
            start,
            frames,
            damage: Damage::None,
            level_db: 20.0,
            fade_db: 0.0,
            offset_hz: 60.0,
            clock_error_ppm: 0.0,
            inverted: false,
        }
    }
}

/// A part of the input. Lengths are in samples.
#[derive(Clone, Debug)]
pub enum Segment {
    Burst(Burst),
    Noise(usize),
    /// A squelch's zeros.
    Silence(usize),
    /// The ends of the range and the smallest values, in any order.
    Extremes(usize),
    /// The same sample throughout.
    Constant(Sample, usize),
    /// Noise with a full-scale sample now and then.
    Impulses(usize),
}

fn bursts() -> impl Strategy<Value = Burst> {
    let message = prop_oneof![3 => Just(0), 2 => 0..MESSAGES];
    let damage = prop_oneof![
        8 => Just(Damage::None),
        4 => (1..4usize).prop_map(Damage::Content),
        2 => (1..8usize).prop_map(Damage::Anywhere),
        1 => prop_oneof![Just(8), 1..16usize].prop_map(Damage::Shorter),
        1 => prop_oneof![Just(8), 1..16usize].prop_map(Damage::Longer),
    ];
    let content = (message, prop_oneof![2 => Just(0), 1 => 0..4usize], damage);
    let extent = (0.0..1.0, prop_oneof![0.6..2.0, 2.0..5.0]);
    let level = (prop_oneof![-2.0..6.0, 6.0..20.0, 20.0..70.0], prop_oneof![Just(0.0), 0.0..30.0]);
    let errors = (-280.0..280.0, prop_oneof![-100.0..100.0, -3e3..3e3], prop::bool::weighted(0.15));
    (content, extent, level, errors).prop_map(|(content, extent, level, errors)| Burst {
        message: content.0,
        address: content.1,
        damage: content.2,
        start: extent.0,
        frames: extent.1,
        level_db: level.0,
        fade_db: level.1,
        offset_hz: errors.0,
        clock_error_ppm: errors.1,
        inverted: errors.2,
    })
}

pub fn segments() -> impl Strategy<Value = Segment> {
    prop_oneof![
        12 => bursts().prop_map(Segment::Burst),
        2 => (1..3000usize).prop_map(Segment::Noise),
        1 => (1..500usize).prop_map(Segment::Silence),
        1 => (1..500usize).prop_map(Segment::Extremes),
        1 => (any::<Sample>(), 1..500usize).prop_map(|(sample, n)| Segment::Constant(sample, n)),
        1 => (1..500usize).prop_map(Segment::Impulses),
    ]
}

/// Turns segments into samples.
pub struct Source {
    config: Config,
    /// The deviation of the noise in I and in Q.
    noise: f64,
    bodies: Vec<Vec<u8>>,
    random: Random,
}

impl Source {
    /// Message 0 has `payload_bytes`. Most others nearly equal it, or are cases of their own.
    pub fn new(config: Config, noise: f64, payload_bytes: usize, seed: u64) -> Self {
        let mut random = random(seed);
        let first: Vec<u8> = (0..=payload_bytes).map(|_| random.random()).collect();
        let changed = |place: usize| {
            let mut body = first.clone();
            body[place] ^= 1;
            body
        };
        let bodies: [Vec<u8>; MESSAGES] = [
            first.clone(),
            changed(payload_bytes),
            first.iter().map(|_| random.random()).collect(),
            first[..payload_bytes.max(2)].to_vec(),
            // Head and tail agree at many lengths.
            vec![0; payload_bytes.min(12) + 1],
            // Three to six bits from an inverted preamble, with its XOR.
            vec![0x55, 0x55, 0x55 ^ random.random_range(1..8u8)],
        ];
        Self { config, noise, bodies: bodies.into(), random }
    }

    pub fn samples(&mut self, segment: &Segment, flags: &[Flag]) -> Vec<Sample> {
        const EXTREMES: [i16; 7] = [i16::MIN, -i16::MAX, -1, 0, 1, 1 << 14, i16::MAX];
        match *segment {
            Segment::Burst(ref burst) => {
                let bits = self.bits(burst, flags.get(burst.address).copied().unwrap_or_default());
                self.modulate(burst, &bits)
            }
            Segment::Noise(length) => (0..length).map(|_| self.with_noise([0.0; 2])).collect(),
            Segment::Silence(length) => vec![[0; 2]; length],
            Segment::Constant(sample, length) => vec![sample; length],
            Segment::Extremes(length) => (0..length)
                .map(|_| [(); 2].map(|()| *EXTREMES.choose(&mut self.random).unwrap()))
                .collect(),
            Segment::Impulses(length) => (0..length)
                .map(|n| self.with_noise([if n % 29 == 0 { -1e5 } else { 0.0 }; 2]))
                .collect(),
        }
    }

    fn bits(&mut self, burst: &Burst, flag: Flag) -> Vec<bool> {
        let body = Body::from_bytes(self.bodies[burst.message].clone()).unwrap();
        let frame = Frame::in_mode(self.config.mode(), self.config.bit_rate(), flag, body).unwrap();
        let (random, mut bits) = (&mut self.random, Vec::new());
        for _ in 0..(burst.start + burst.frames).ceil() as usize {
            let mut copy: Vec<bool> = frame.bits().iter().by_vals().collect();
            let end = copy.len() - 32;
            let mut flip = |count, places: std::ops::Range<usize>| {
                (0..count).for_each(|_| copy[random.random_range(places.clone())] ^= true)
            };
            match burst.damage {
                Damage::None => {}
                Damage::Content(count) => flip(count, 64..end),
                Damage::Anywhere(count) => flip(count, 0..end + 32),
                Damage::Shorter(count) => drop(copy.drain(end - count..end)),
                Damage::Longer(count) => {
                    drop(copy.splice(end..end, (0..count).map(|_| random.random())));
                }
            }
            bits.extend(copy);
        }
        let in_bits = |frames: f64| (frames * frame.bits().len() as f64) as usize;
        let length = if frame.mode() == AirMode::Coded {
            (burst.frames * CODED_UNIT_BITS) as usize
        } else {
            in_bits(burst.frames)
        };
        bits.into_iter().skip(in_bits(burst.start)).take(length).collect()
    }

    fn modulate(&mut self, burst: &Burst, bits: &[bool]) -> Vec<Sample> {
        let (rate, stretch) = (self.config.bit_rate(), 1.0 - burst.clock_error_ppm * 1e-6);
        let mut clean = Vec::new();
        if let Architecture::Sliced(subclocks) = self.config.architecture() {
            let per_bit = subclocks.get() as f64 * stretch;
            let sliced = |n| if bits[(n as f64 / per_bit) as usize] { 16383 } else { -16383 };
            clean.extend((0..(bits.len() as f64 * per_bit) as usize).map(|n| [sliced(n), 0]));
        } else {
            let sample_rate_hz = f64::from(self.config.sample_rate_hz()) * stretch;
            let tuning = Tuning::new(rate, sample_rate_hz, burst.offset_hz).unwrap();
            let mut modulator = Modulator::new(tuning);
            bits.iter().for_each(|&bit| modulator.push(bit, |sample| clean.push(sample)));
        }
        let length = clean.len() as f64;
        let less_db = if self.config.mode() == AirMode::Coded { CODED_GAIN_DB } else { 0.0 };
        let heard = clean.into_iter().enumerate().map(|(n, [i, q])| {
            let level_db = burst.level_db - less_db - burst.fade_db * n as f64 / length;
            let gain = self.noise * 10f64.powf(level_db / 20.0) / 16383.0;
            let q = if burst.inverted { -q } else { q };
            self.with_noise([i, q].map(|part| f64::from(part) * gain))
        });
        heard.collect()
    }

    /// Three uniform values from -1 to 1 add up to a deviation of 1. The cast clips.
    fn with_noise(&mut self, signal: [f64; 2]) -> Sample {
        signal.map(|part| {
            let noise: f64 = (0..3).map(|_| self.random.random_range(-1.0..1.0)).sum();
            (part + self.noise * noise).round() as i16
        })
    }
}
