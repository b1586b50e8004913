//! A network with clips and a pad, its image, and messages for it.

use meteorgram_modem::station::Flash;
use meteorgram_network::{Network, StationPad};
use meteorgram_protocol::standalone::Area;
use meteorgram_protocol::{Body, Flag};
use meteorgram_provision::Contents;
use poly1305::Poly1305;
use poly1305::universal_hash::{KeyInit, UniversalHash};
use rand::{Rng, SeedableRng};
use std::f64::consts::TAU;
use std::fs;

pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub const CLOCK_HZ: u32 = 12_000_000;
pub const CLIP_HZ: u32 = 8000;
/// Voice numbers: a clip with the alarm, and one without.
pub const FLOOD: u8 = 7;
pub const ALL_CLEAR: u8 = 200;

pub fn area() -> Area {
    Area::new(0x10_0000, 0x10_0000).unwrap()
}

/// A vowel whose pitch glides: harmonics that fall off above two formants.
pub fn vowel(seconds: f64, pitch_hz: f64) -> Vec<f32> {
    let sample = |place: u32| {
        let time = f64::from(place) / f64::from(CLIP_HZ);
        let harmonic = |number: u32| {
            let hz = f64::from(number) * pitch_hz;
            let formant = |at: f64| 1.0 / (1.0 + ((hz - at) / 150.0).powi(2));
            (formant(600.0) + 0.4 * formant(1700.0)) * (TAU * hz * time * (1.0 + 0.1 * time)).sin()
        };
        (0.15 * (time / seconds * TAU / 2.0).sin() * (1..20).map(harmonic).sum::<f64>()) as f32
    };
    (0..(seconds * f64::from(CLIP_HZ)) as u32).map(sample).collect()
}

pub fn wav(samples: &[f32]) -> Vec<u8> {
    let data = Vec::from_iter(samples.iter().flat_map(|it| ((it * 32767.0) as i16).to_le_bytes()));
    let size = data.len() as u32;
    let format = [16, 0x1_0001, CLIP_HZ, 2 * CLIP_HZ, 0x10_0002].map(u32::to_le_bytes).concat();
    let sizes = [size + 36, size].map(u32::to_le_bytes);
    [b"RIFF", &sizes[0][..], b"WAVEfmt ", &format, b"data", &sizes[1], &data].concat()
}

#[derive(Clone, Copy, PartialEq)]
pub enum Accepts {
    All,
    OnlyProtected,
}

pub struct Village {
    pub network: Network,
    pub pad: StationPad,
    pub folder: tempfile::TempDir,
}

impl Village {
    pub fn new(accepts: Accepts, pages: usize) -> Self {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("flood.wav"), wav(&vowel(0.3, 130.0))).unwrap();
        fs::write(folder.path().join("clear.wav"), wav(&vowel(0.1, 170.0))).unwrap();
        let path = folder.path().join("village.toml");
        let text = format!(
            "version = 1\n[clips]\n{FLOOD} = 'flood.wav'\n{ALL_CLEAR} = 'clear.wav'\n\
             [standalone]\nalarm = [{FLOOD}]\nrepeats = 1\n"
        );
        fs::write(&path, text).unwrap();
        let mut network = Network::load(&path).unwrap();
        network.accept_only_protected = accepts == Accepts::OnlyProtected;
        Self { network, pad: pad(1, pages), folder }
    }

    pub fn image_for(&self, area: Area, clock_hz: u32) -> Vec<u8> {
        let (network, settings) = (&self.network, &self.network.settings().unwrap());
        Contents { network, settings, pad: Some(&self.pad), area, clock_hz }.image().unwrap().bytes
    }

    pub fn image(&self) -> Vec<u8> {
        self.image_for(area(), CLOCK_HZ)
    }

    pub fn flash_for(&self, clock_hz: u32) -> Flash {
        let mut flash = blank_flash();
        flash.load(area().whole().start, &self.image_for(area(), clock_hz));
        flash
    }

    pub fn flash(&self) -> Flash {
        self.flash_for(CLOCK_HZ)
    }

    /// Gives it another network file.
    pub fn rewrite(&mut self, keys: &str) {
        let path = self.folder.path().join("village.toml");
        fs::write(&path, format!("version = 1\n{keys}")).unwrap();
        self.network = Network::load(&path).unwrap();
    }

    /// As docs/pads.md says, with the host's crate. Past its first byte the keystream is zeros here.
    pub fn seal(&self, page: u16, plain: &Body) -> Body {
        let (key, stream) = self.pad.pages[usize::from(page)].as_ref().unwrap().split_at(32);
        let (status, mut secret) = (plain.status().0 | 0x10, plain.payload().to_vec());
        secret[0] ^= stream[0];
        let opening = [&[status][..], &page.to_be_bytes()].concat();
        let mut mac = Poly1305::new_from_slice(key).unwrap();
        let flag = Flag::DEFAULT.word().to_be_bytes();
        mac.update_padded(&[&flag[..], &opening, &[secret.len() as u8], &secret].concat());
        body(&[&opening[..], &secret, &mac.finalize()].concat())
    }
}

pub fn pad(seed: u64, pages: usize) -> StationPad {
    let mut random = Random::seed_from_u64(seed);
    StationPad { id: random.random(), pages: (0..pages).map(|_| Some(random.random())).collect() }
}

/// With something in place of a bitstream.
pub fn blank_flash() -> Flash {
    let mut flash = Flash::new(area().whole().end as usize, 1);
    flash.load(0, &vec![BITSTREAM; area().whole().start as usize]);
    flash
}

const BITSTREAM: u8 = 0x7E;

#[track_caller]
pub fn assert_bitstream_is_whole(flash: &Flash) {
    assert!(flash.bytes[..area().whole().start as usize].iter().all(|&byte| byte == BITSTREAM));
}

pub fn body(bytes: &[u8]) -> Body {
    Body::from_bytes(bytes.to_vec()).unwrap()
}

pub fn voice(number: u8) -> Body {
    body(&[0, number])
}
