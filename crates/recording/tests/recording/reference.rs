//! The reference recordings, and other people's.

use std::path::PathBuf;

use meteorgram_recording::{Error, Kind, ReadOptions, Recording, Warning};
use serde_json::Value;

use crate::support::*;

fn open(name: &str) -> Recording {
    Recording::open(reference("files").join(name), &ReadOptions::default()).unwrap()
}

#[test]
fn every_reference_file_gives_its_message_or_its_refusal() {
    let cases: Vec<Value> =
        serde_json::from_slice(&std::fs::read(reference("expected.json")).unwrap()).unwrap();
    let cases: Vec<_> =
        cases.iter().filter(|case| case["file"].as_str().unwrap().starts_with("files/")).collect();
    assert_eq!(cases.len(), 22);
    for case in cases {
        let name = case["file"].as_str().unwrap();
        let outcome = Recording::open(reference(name), &ReadOptions::default());
        if let Some(word) = case["refusal_names"].as_str() {
            assert_refused(outcome, word);
            continue;
        }
        let mut recording = outcome.unwrap();
        let center = (case["args"][0] == "--center")
            .then(|| case["args"][1].as_str().unwrap().parse().unwrap());
        let baseband = tune_recording(&mut recording, center);
        assert_eq!(recording.info().samples(), Some(recording.counts().samples), "{name}");
        let inversion = if name.contains("swapped") { u32::MAX } else { 0 };
        let body = case["bodies"][0].as_str().unwrap();
        let words =
            (0..body.len() / 8).map(|n| u32::from_str_radix(&body[8 * n..][..8], 16).unwrap());
        for word in words.chain([FLAG]) {
            assert!(!find_word(&baseband, word ^ inversion).is_empty(), "{name} lacks {word:08x}");
        }
    }
}

#[test]
fn wav_files_read_the_same_from_a_pipe() {
    for entry in reference("files").read_dir().unwrap() {
        let path = entry.unwrap().path();
        if path.extension().unwrap() == "wav" && !path.ends_with("empty.wav") {
            let mut file = Recording::open(&path, &ReadOptions::default()).unwrap();
            let mut piped = Recording::from_reader(
                pipe(&std::fs::read(&path).unwrap(), 7),
                &ReadOptions::default(),
            )
            .unwrap();
            assert!(drain(&mut file).unwrap() == drain(&mut piped).unwrap(), "{path:?}");
        }
    }
}

#[test]
fn files_are_described_in_one_line() {
    for (name, line) in [
        ("stereo_audio.wav", "WAV, 16-bit audio (both channels), 48000 Hz, 0.45 s"),
        ("kiwi.wav", "WAV, 16-bit I/Q (stereo), 12001 Hz, 0.45 s"),
        ("24_in_32.wav", "WAV, 24-bit audio, 22050 Hz, 0.45 s"),
        ("headers.bin", "SigMF, 16-bit I/Q, 12000 Hz, 0.45 s"),
        ("ci32.sigmf-data", "SigMF, 32-bit I/Q, 12000 Hz, 0.45 s"),
        (
            "g001_45.113M_250k.cu8",
            "raw, 8-bit unsigned I/Q, 250000 Hz, 0.39 s, tuned to 45.113 MHz",
        ),
    ] {
        assert_eq!(open(name).info().to_string(), line);
    }
}

#[test]
fn damage_gives_a_warning_and_nothing_else_does() {
    for (name, expected) in [
        ("sizes_zero.wav", &[Warning::SizeTooSmall { stated: 0 }][..]),
        ("size_wrapped.wav", &[Warning::SizeTooSmall { stated: 1024 }]),
        ("truncated.wav", &[Warning::Truncated, Warning::PartialSample { bytes: 1 }]),
        ("sizes_ffffffff.wav", &[]),
        ("extra_chunks.wav", &[]),
        ("kiwi.wav", &[]),
        ("rf64.wav", &[]),
        ("headers.sigmf-meta", &[]),
        ("archive.sigmf", &[]),
    ] {
        assert_eq!(drain(&mut open(name)).unwrap().1, expected, "{name}");
    }
}

#[test]
fn clipping_is_counted() {
    let share = |name| {
        let mut recording = open(name);
        drain(&mut recording).unwrap();
        recording.counts().clipped as f64 / recording.counts().values as f64
    };
    assert!(share("clipped_mistuned.wav") > 0.3);
    assert_eq!(share("quiet.wav"), 0.0);
}

#[test]
#[ignore = "needs the shared folder"]
fn foreign_recordings_are_read_to_their_full_length() {
    let shared =
        std::env::var_os("METEORGRAM_SHARED").map_or(workspace().join("../shared"), PathBuf::from);
    let read = |name: &str| {
        let path = shared.join("foreign").join(name);
        let mut recording = match Recording::open(&path, &ReadOptions::default()) {
            Err(Error::SeveralChannels(last)) => {
                Recording::open(&path, &options(|o| o.channel = Some(last)))
            }
            other => other,
        }?;
        let (samples, _) = drain(&mut recording)?;
        assert_eq!(recording.info().samples(), Some(samples.len() as u64), "{name}");
        Ok((samples, recording))
    };
    let (samples, kiwi) = read("kiwisdr_iq.wav").unwrap();
    assert_eq!((samples.len(), kiwi.signal().kind()), (687 * 512, Kind::Iq));
    assert!((kiwi.info().duration_s().unwrap() - 29.3).abs() < 0.05);
    for (name, len) in [
        ("aausat_4.wav", 153_600),
        ("acars_4_channels.wav", 53_843),
        ("gomx_1.wav", 142_968),
        ("msk144_181211_120500.wav", 180_000),
        ("msk144_181211_120800.wav", 180_000),
        ("upmsat_2.wav", 214_797),
        ("pocsag_2400.flac", 35377),
        ("sigmf_logo.sigmf-meta", 288_000),
        ("sigmf_logo.sigmf-data", 288_000),
    ] {
        assert_eq!(read(name).unwrap().0.len(), len, "{name}");
    }
    let mut names: Vec<_> = shared
        .join("foreign/scipy")
        .read_dir()
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .collect();
    names.sort();
    assert_eq!(names.len(), 22);
    for name in names {
        let outcome = read(&format!("scipy/{name}"));
        if ["no-data", "incomplete-chunk", "inconsistent"].iter().any(|fault| name.contains(fault))
        {
            assert_refused(outcome, "damaged");
            continue;
        }
        let samples = outcome.unwrap().0;
        let lengths = [
            ("-5S-", 5),
            ("-9S-", 9),
            ("-10S-", 10),
            ("ulaw", 9),
            ("early-eof", 236),
            ("4bytes", 4410),
            ("32bit", 441),
            ("wavex", 480),
            ("1byteu", 800),
        ];
        assert_eq!(
            samples.len(),
            lengths.iter().find(|(part, _)| name.contains(part)).unwrap().1,
            "{name}"
        );
        if name.contains("-be") {
            // The twins were made separately, and differ in a float's last bit.
            let twin = read(&format!("scipy/{}", name.replace("-be", "-le"))).unwrap().0;
            assert!(samples.iter().zip(twin).all(|(a, b)| (a[0] - b[0]).abs() < 1e-6), "{name}");
        }
    }
}
