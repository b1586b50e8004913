//! Seeded properties of the parsers, and of all that takes their samples.

use meteorgram_recording::{Kind, ReadOptions, Recording, Signal, Spectrogram, Survey};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::support::*;

fn config(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(0x46B2_13E7),
        failure_persistence: None,
        ..Config::default()
    }
}

const SEEDS: [&str; 8] = [
    "kiwi.wav",
    "rf64.wav",
    "24_in_32.wav",
    "float_44100.wav",
    "extra_chunks.wav",
    "archive.sigmf",
    "headers.sigmf-meta",
    "a.flac",
];

proptest! {
    #![proptest_config(config(600))]

    #[test]
    fn damaged_files_are_read_or_refused_cleanly(
        name in select(&SEEDS[..]),
        edits in vec((0..260usize, prop_oneof![any::<u8>(), select(&[0, 1, 0x1B, 0x7F, 0xFF][..])]), 0..4),
        cut in proptest::option::of(any::<Index>()),
    ) {
        let mut bytes = if name == "a.flac" { crate::flac::FLAC.to_vec() } else { std::fs::read(reference("files").join(name)).unwrap() };
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        bytes.truncate(cut.map_or(usize::MAX, |cut| cut.index(bytes.len())));
        let folder = Folder::new();
        folder.put("headers.bin", [1; 5000]);
        match folder.open(name, bytes).and_then(|mut recording| Ok((drain(&mut recording)?.0, recording))) {
            Ok((samples, recording)) => {
                prop_assert!(samples.as_flattened().iter().all(|value| value.is_finite()));
                prop_assert!(name == "a.flac" || recording.info().samples() == Some(samples.len() as u64));
            }
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }

    #[test]
    fn samples_survive_any_chunking_and_any_wrong_size(
        values in vec(any::<i16>(), 1..300),
        split in 1..200usize,
        between in proptest::option::of(vec(any::<u8>(), 0..20)),
        stated in proptest::option::of(prop_oneof![0..700u32, any::<u32>()]),
        step in 1..64usize,
    ) {
        let data: Vec<u8> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        let mut chunks = vec![format_chunk(1, 1, 8000, 2)];
        match stated {
            // A size one short of the truth cannot be told from an odd size and its padding.
            Some(size) => chunks.push([b"data", &(size & !1).to_le_bytes()[..], &data].concat()),
            None => for part in data.chunks(split) {
                chunks.push(chunk(b"data", part));
                chunks.extend(between.as_ref().map(|body| chunk(b"note", body)));
            },
        }
        let mut recording = Recording::from_reader(pipe(&riff(&chunks), step), &ReadOptions::default()).unwrap();
        let read: Vec<i16> = drain(&mut recording).unwrap().0.iter().map(|sample| (sample[0] * 32768.0) as i16).collect();
        prop_assert_eq!(read, values);
    }
}

proptest! {
    #![proptest_config(config(60))]

    #[test]
    fn any_samples_at_any_rate_are_tuned_to_their_full_length(
        kind in select(&[Kind::Audio, Kind::Iq][..]),
        rate in (3.0..7.8).prop_map(|exponent| 10f64.powf(exponent)),
        output_rate in select(&[2400, 4800, 9600, 14_400, 96_000][..]),
        center in -0.5..0.5,
        runs in vec((proptest::array::uniform2(proptest::num::f32::ANY), 1..400usize), 0..60),
    ) {
        let samples: Samples = runs.into_iter().flat_map(|(sample, len)| vec![sample; len]).collect();
        let signal = Signal::new(kind, rate).unwrap();
        let (mut survey, mut spectrogram) = (Survey::new(signal), Spectrogram::new(signal));
        in_blocks(&samples, kind, 999, |block| {
            survey.push(block);
            spectrogram.push(block);
        });
        prop_assert!(survey.finish().bursts.iter().all(|burst| burst.center_hz.abs() <= rate && burst.level_db.is_finite()));
        if let Ok(mut tuner) = tuner(signal, output_rate, Some(center * rate)) {
            let mut out = Vec::new();
            in_blocks(&samples, kind, 999, |block| tuner.push(block, &mut out));
            tuner.flush(&mut out);
            prop_assert_eq!(out.len() as f64, (samples.len() as f64 * f64::from(output_rate) / rate).ceil());
        }
    }
}
