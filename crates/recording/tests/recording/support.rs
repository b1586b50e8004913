//! Signals and files with known contents.

use std::f64::consts::TAU;
use std::io::Read;
use std::path::{Path, PathBuf};

use meteorgram_recording::{
    Block, Kind, ReadOptions, Recording, Result, Signal, TuneOptions, Tuner, Warning,
};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub const FLAG: u32 = 0x46B2_13E7;
/// The shortest frame: 120 bits.
pub const FRAME: [u8; 15] =
    [0xAA, 0xAA, 0xAA, 0xAA, 0x46, 0xB2, 0x13, 0xE7, 0, 7, 7, 0xB9, 0x4D, 0xEC, 0x18];

pub type Samples = Vec<[f32; 2]>;

pub fn workspace() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub fn reference(name: &str) -> PathBuf {
    workspace().join("tests/recordings").join(name)
}

pub fn options(set: impl FnOnce(&mut ReadOptions)) -> ReadOptions {
    let mut options = ReadOptions::default();
    set(&mut options);
    options
}

/// MSK of magnitude 1.
pub fn msk(bytes: &[u8], bit_rate: f64, rate: f64, center_hz: f64) -> Samples {
    let slopes: Vec<f64> = (0..8 * bytes.len())
        .map(|n| if bytes[n / 8] << (n % 8) & 0x80 != 0 { 0.25 } else { -0.25 })
        .collect();
    let starts: Vec<f64> = slopes
        .iter()
        .scan(0.1, |turns, slope| Some(std::mem::replace(turns, *turns + slope)))
        .collect();
    let sample = |n: usize| {
        let bit = n as f64 * bit_rate / rate;
        phasor(
            starts[bit as usize] + slopes[bit as usize] * bit.fract() + center_hz * n as f64 / rate,
        )
    };
    (0..(slopes.len() as f64 * rate / bit_rate) as usize).map(sample).collect()
}

pub fn phasor(turns: f64) -> [f32; 2] {
    [(TAU * turns).cos() as f32, (TAU * turns).sin() as f32]
}

/// Independent noise of deviation `sigma` in each part.
pub fn noise(len: usize, sigma: f32, seed: u64) -> Samples {
    let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
    let box_muller = |_| {
        let radius = (-2.0 * (1.0 - rng.random::<f64>()).ln()).sqrt() as f32;
        phasor(rng.random()).map(|part| sigma * radius * part)
    };
    (0..len).map(box_muller).collect()
}

pub fn add(to: &mut [[f32; 2]], signal: &[[f32; 2]], gain: f32) {
    for (to, sample) in to.iter_mut().zip(signal) {
        *to = [to[0] + gain * sample[0], to[1] + gain * sample[1]];
    }
}

pub fn in_blocks(samples: &[[f32; 2]], kind: Kind, len: usize, mut take: impl FnMut(Block<'_>)) {
    for part in samples.chunks(len) {
        let (i, q): (Vec<f32>, Vec<f32>) = part.iter().map(|&[i, q]| (i, q)).unzip();
        take(if kind == Kind::Iq { Block::iq(&i, &q) } else { Block::audio(&i) });
    }
}

pub fn tuner(signal: Signal, output_rate: u32, center_hz: Option<f64>) -> Result<Tuner> {
    let mut options = TuneOptions::new(output_rate);
    options.center_hz = center_hz;
    Tuner::new(signal, &options)
}

pub fn tune_recording(recording: &mut Recording, center_hz: Option<f64>) -> Vec<[i16; 2]> {
    let mut tuner = tuner(recording.signal(), 9600, center_hz).unwrap();
    let mut out = Vec::new();
    while let Some(block) = recording.read().unwrap() {
        tuner.push(block, &mut out);
    }
    tuner.flush(&mut out);
    out
}

/// Where `word` ends in baseband of 4 samples a bit, by the turn of phase over each bit.
pub fn find_word(baseband: &[[i16; 2]], word: u32) -> Vec<usize> {
    let smooth: Vec<[f64; 2]> = baseband
        .windows(3)
        .map(|near| [0, 1].map(|part| near.iter().map(|s| f64::from(s[part])).sum()))
        .collect();
    let mut registers = [0u32; 4];
    let mut found: Vec<usize> = Vec::new();
    for (n, span) in smooth.windows(5).enumerate() {
        let bit = span[0][0] * span[4][1] > span[0][1] * span[4][0];
        registers[n % 4] = registers[n % 4] << 1 | u32::from(bit);
        if registers[n % 4] == word && found.last().is_none_or(|&last| n > last) {
            found.push(n + 5);
        }
    }
    found
}

pub fn drain(recording: &mut Recording) -> Result<(Samples, Vec<Warning>)> {
    let mut samples = Vec::new();
    while let Some(block) = recording.read()? {
        assert!(!block.is_empty());
        samples.extend(
            (0..block.len()).map(|n| [block.i()[n], block.q().get(n).copied().unwrap_or(0.0)]),
        );
    }
    Ok((samples, recording.take_warnings()))
}

/// A pipe that gives `step` bytes at a time.
pub fn pipe(bytes: &[u8], step: usize) -> impl Read + Send + 'static {
    struct Trickle(std::io::Cursor<Vec<u8>>, usize);
    impl Read for Trickle {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let len = buffer.len().min(self.1);
            self.0.read(&mut buffer[..len])
        }
    }
    Trickle(std::io::Cursor::new(bytes.to_vec()), step)
}

pub struct Folder(tempfile::TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn put(&self, name: &str, bytes: impl AsRef<[u8]>) -> PathBuf {
        std::fs::write(self.path(name), bytes).unwrap();
        self.path(name)
    }

    pub fn open(&self, name: &str, bytes: impl AsRef<[u8]>) -> Result<Recording> {
        Recording::open(self.put(name, bytes), &ReadOptions::default())
    }

    pub fn names(&self) -> Vec<String> {
        let mut names: Vec<_> = self
            .0
            .path()
            .read_dir()
            .unwrap()
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }
}

pub fn chunk(name: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [name, &(body.len() as u32).to_le_bytes()[..], body, &[0][..body.len() % 2]].concat()
}

pub fn format_chunk(tag: u16, channels: u16, rate: u32, bytes: u16) -> Vec<u8> {
    let frame = channels * bytes;
    let fields = [tag, channels, rate as u16, (rate >> 16) as u16, 0, 0, frame, 8 * bytes];
    chunk(b"fmt ", &fields.map(u16::to_le_bytes).concat())
}

pub fn riff(chunks: &[Vec<u8>]) -> Vec<u8> {
    let body = chunks.concat();
    [b"RIFF", &(4 + body.len() as u32).to_le_bytes()[..], b"WAVE", &body].concat()
}

pub fn pcm16(samples: &[[f32; 2]]) -> Vec<u8> {
    samples
        .as_flattened()
        .iter()
        .flat_map(|value| ((value * 32768.0).round() as i16).to_le_bytes())
        .collect()
}

pub fn stereo_wav(samples: &[[f32; 2]], rate: u32) -> Vec<u8> {
    riff(&[format_chunk(1, 2, rate, 2), chunk(b"data", &pcm16(samples))])
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T>, words: &str) {
    let Err(error) = outcome else { panic!("accepted, where \"{words}\" was expected") };
    let message = error.to_string();
    assert!(message.contains(words), "\"{message}\" lacks \"{words}\"");
    assert!(!message.contains(char::is_control), "{message:?}");
}
