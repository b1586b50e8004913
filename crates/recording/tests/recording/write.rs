//! Writers and annotations.

use std::path::{Path, PathBuf};

use meteorgram_recording::{
    Annotation, AnnotationFile, Kind, ReadOptions, Recording, SampleFormat, WriteOptions, Writer,
};
use serde_json::{Value, json};

use crate::support::*;

fn samples() -> Vec<[i16; 2]> {
    msk(&FRAME, 2400.0, 48e3, 1800.0)
        .iter()
        .map(|sample| sample.map(|part| (part * 32767.0) as i16))
        .collect()
}

fn write_options(set: impl FnOnce(&mut WriteOptions)) -> WriteOptions {
    let mut options = WriteOptions::new(48_000);
    set(&mut options);
    options
}

fn write(mut writer: Writer<'_>) {
    writer.write(&samples()).unwrap();
    writer.finish().unwrap();
}

fn open(path: &Path) -> Recording {
    Recording::open(path, &ReadOptions::default()).unwrap()
}

#[test]
fn what_is_written_reads_back_with_no_options() {
    let (audio, iq) = (Kind::Audio, Kind::Iq);
    for (name, asked, format, kind, tolerance) in [
        ("a.wav", None, None, audio, 0.0),
        ("a.WAV", Some(iq), None, iq, 0.0),
        ("a.sigmf-meta", None, None, iq, 0.0),
        ("a.sigmf-data", Some(audio), None, audio, 0.0),
        ("a.sigmf-meta", None, Some("cu32_be"), iq, 0.0),
        ("a.cf32", None, None, iq, 0.0),
        ("a_48k.cs16", None, None, iq, 0.0),
        ("a.bin", None, Some("cf64_be"), iq, 0.0),
        ("a.cs8", None, None, iq, 255.0),
        ("a.cu8", None, None, iq, 128.0),
    ] {
        let folder = Folder::new();
        let options = write_options(|o| {
            (o.kind, o.format) = (asked, format.map(|name| name.parse().unwrap()))
        });
        write(Writer::create(folder.path(name), &options).unwrap());
        let mut recording = open(&folder.path(name));
        assert_eq!(
            (recording.signal().kind(), recording.signal().sample_rate()),
            (kind, 48e3),
            "{name}"
        );
        let (read, warnings) = drain(&mut recording).unwrap();
        assert_eq!((read.len(), warnings), (samples().len(), vec![]));
        for (read, [i, q]) in read.iter().zip(samples()) {
            let written = [i, if kind == iq { q } else { 0 }];
            assert!(
                (0..2).all(
                    |part| (read[part] * 32768.0 - f32::from(written[part])).abs() <= tolerance
                ),
                "{name}"
            );
        }
    }
}

#[test]
fn wav_has_the_plain_header_in_a_file_and_on_a_stream() {
    let folder = Folder::new();
    write(Writer::create(folder.path("a.wav"), &write_options(|_| ())).unwrap());
    let file = std::fs::read(folder.path("a.wav")).unwrap();
    assert_eq!(file[..44], *b"RIFF\xe4\x12\0\0WAVEfmt \x10\0\0\0\x01\0\x01\0\x80\xbb\0\0\0\x77\x01\0\x02\0\x10\0data\xc0\x12\0\0");
    let stream = |options| {
        let mut bytes = Vec::new();
        write(Writer::to_stream(&mut bytes, &options).unwrap());
        bytes
    };
    let mut announced = Vec::new();
    let mut writer = Writer::to_stream(&mut announced, &write_options(|_| ())).unwrap();
    writer.announce(2400).unwrap();
    write(writer);
    assert!(announced == file);
    assert_eq!(stream(write_options(|_| ()))[40..44], [0xFF; 4]);
    assert_eq!(stream(write_options(|o| o.format = Some(SampleFormat::CU8))).len(), 4800);
}

#[test]
fn nothing_is_left_or_lost_when_writing_stops_or_is_refused() {
    let folder = Folder::new();
    let old = folder.put("a.wav", "old");
    for name in ["a.wav", "b.sigmf-meta", "c.cf32"] {
        Writer::create(folder.path(name), &write_options(|_| ()))
            .unwrap()
            .write(&samples())
            .unwrap();
    }
    for (name, options, words) in [
        ("a.wav", write_options(|o| o.format = Some(SampleFormat::CF32)), "16-bit"),
        ("a.wav", write_options(|o| o.sample_rate = 0), "sample rate"),
        ("a.mp3", write_options(|_| ()), "must end in"),
        ("a.cs16", write_options(|o| o.kind = Some(Kind::Audio)), "holds I/Q"),
        ("a_250k.cu8", write_options(|_| ()), "250000 Hz"),
        ("missing/a.wav", write_options(|_| ()), "cannot write"),
    ] {
        assert_refused(Writer::create(folder.path(name), &options), words);
    }
    let too_long = Writer::create(&old, &write_options(|_| ())).unwrap().announce(1 << 31);
    assert_refused(too_long, "4 GiB");
    assert_eq!(
        (folder.names(), std::fs::read(old).unwrap()),
        (vec!["a.wav".into()], b"old".into())
    );
}

/// Copies reference files into `folder`, and annotates the first.
fn annotate(folder: &Folder, names: &[&str]) -> (PathBuf, PathBuf) {
    for name in names {
        folder.put(name, std::fs::read(reference("files").join(name)).unwrap());
    }
    let (source, notes) = (folder.path(names[0]), folder.path("notes.sigmf-meta"));
    let mut late = Annotation::new(0.2, 0.3, "\"FLOOD\"\n");
    late.band_hz = Some([-1200.0, 1200.0]);
    AnnotationFile::create(&notes, &open(&source))
        .unwrap()
        .finish(&[late, Annotation::new(-1.0, 0.1, "early")])
        .unwrap();
    (source, notes)
}

const SOURCES: [&[&str]; 8] = [
    &["kiwi.wav"],
    &["extra_chunks.wav"],
    &["stereo_audio.wav"],
    &["truncated.wav"],
    &["g001_45.113M_250k.cu8"],
    &["archive.sigmf"],
    &["ci32.sigmf-meta", "ci32.sigmf-data"],
    &["headers.sigmf-meta", "headers.bin"],
];

#[test]
fn annotations_describe_the_same_samples_and_overwrite_nothing() {
    for names in SOURCES {
        let folder = Folder::new();
        let (source, notes) = annotate(&folder, names);
        assert!(
            drain(&mut open(&notes)).unwrap().0 == drain(&mut open(&source)).unwrap().0,
            "{names:?}"
        );
        assert_refused(AnnotationFile::create(&notes, &open(&source)), "exists already");
        assert_refused(
            AnnotationFile::create(folder.path("a.json"), &open(&source)),
            ".sigmf-meta",
        );
        assert!(
            !AnnotationFile::create(Folder::new().path("a.sigmf-meta"), &open(&source))
                .unwrap()
                .names_dataset()
        );
    }
    let folder = Folder::new();
    let written: Value =
        serde_json::from_slice(&std::fs::read(annotate(&folder, SOURCES[4]).1).unwrap()).unwrap();
    let late = json!({"core:sample_start": 50_000, "core:sample_count": 25_000, "core:label": "\"FLOOD\"\n", "core:generator": "meteorgram",
        "core:freq_lower_edge": 45_111_800.0, "core:freq_upper_edge": 45_114_200.0});
    assert_eq!(written["annotations"][1], late);
}

#[test]
#[ignore = "needs sigmf_validate"]
fn sigmf_validate_accepts_recordings_and_annotations() {
    let validate = |path: &Path| {
        let output = std::process::Command::new("sigmf_validate")
            .arg(path)
            .output()
            .expect("sigmf_validate is not installed");
        assert!(
            output.status.success(),
            "{}\n{}",
            std::fs::read_to_string(path).unwrap(),
            String::from_utf8_lossy(&output.stderr)
        );
    };
    let folder = Folder::new();
    for (name, metadata) in [("a.sigmf-meta", "a.sigmf-meta"), ("b.cu8", "b.cu8.sigmf-meta")] {
        write(Writer::create(folder.path(name), &write_options(|_| ())).unwrap());
        validate(&folder.path(metadata));
    }
    let elsewhere = folder.path("c.sigmf-meta");
    AnnotationFile::create(&elsewhere, &open(&reference("files/kiwi.wav")))
        .unwrap()
        .finish(&[Annotation::new(0.1, 0.2, "a")])
        .unwrap();
    validate(&elsewhere);
    // Python's sigmf misreads the last source itself, whose two captures each have a header.
    for names in &SOURCES[..7] {
        validate(&annotate(&Folder::new(), names).1);
    }
}
