//! WAV and raw files in their many forms.

use std::io::Read;

use meteorgram_recording::{Kind, ReadOptions, Recording, SampleFormat, Warning};

use crate::support::*;

fn read(bytes: &[u8]) -> (Vec<f32>, Vec<Warning>) {
    let (samples, warnings) = drain(&mut Folder::new().open("a.WAV", bytes).unwrap()).unwrap();
    let piped =
        drain(&mut Recording::from_reader(pipe(bytes, 3), &ReadOptions::default()).unwrap())
            .unwrap();
    assert_eq!((&samples, &warnings), (&piped.0, &piped.1));
    (samples.iter().map(|sample| sample[0]).collect(), warnings)
}

fn mono(tag: u16, bytes: u16, data: &[u8]) -> Vec<u8> {
    riff(&[format_chunk(tag, 1, 8000, bytes), chunk(b"data", data)])
}

#[test]
fn every_width_gives_the_same_values() {
    let expected = (vec![0.5, -1.0, 0.0], vec![]);
    assert_eq!(read(&mono(1, 1, &[192, 0, 128])), expected);
    for bytes in 2..=8 {
        let data = [1 << 62, i64::MIN, 0].map(|value| value.to_le_bytes()[8 - bytes..].to_vec());
        assert_eq!(read(&mono(1, bytes as u16, &data.concat())), expected);
    }
    assert_eq!(read(&mono(3, 4, &[0.5, -1.0, 0.0].map(f32::to_le_bytes).concat())), expected);
    assert_eq!(read(&mono(3, 8, &[0.5, -1.0, 0.0].map(f64::to_le_bytes).concat())), expected);
    let rifx = b"RIFX\0\0\0\x2aWAVEfmt \0\0\0\x10\0\x01\0\x01\0\0\x1f\x40\0\0\0\0\0\x02\0\x10data\0\0\0\x06\x40\0\x80\0\0\0";
    assert_eq!(read(rifx), expected);
}

#[test]
fn g711_has_its_published_end_points() {
    assert_eq!(
        read(&mono(7, 1, &[0x80, 0x00, 0xFF])).0,
        [32124.0, -32124.0, 0.0].map(|x| x / 32768.0)
    );
    assert_eq!(
        read(&mono(6, 1, &[0xAA, 0x2A, 0xD5])).0,
        [32256.0, -32256.0, 8.0].map(|x| x / 32768.0)
    );
}

#[test]
fn other_chunks_are_never_read_as_samples() {
    let (format, data) = (format_chunk(1, 1, 8000, 1), chunk(b"data", &[192; 3]));
    let unpadded = |chunk: &[u8]| chunk[..chunk.len() - 1].to_vec();
    let (odd, list) = (chunk(b"abcd", b"xyz"), chunk(b"LIST", b"INFO"));
    for chunks in [
        vec![format.clone(), unpadded(&odd), data.clone()],
        vec![format.clone(), unpadded(&data), list.clone()],
        vec![format.clone(), data.clone(), odd.clone(), list],
        vec![odd.clone(), format.clone(), data.clone(), odd],
    ] {
        assert_eq!(read(&riff(&chunks)), (vec![0.5; 3], vec![]));
    }
    assert_eq!(read(&riff(&[format, data]).repeat(2)), (vec![0.5; 6], vec![]));
}

#[test]
fn samples_that_spell_a_name_are_still_samples() {
    let bytes = [mono(1, 1, &[]), b"loud\x02\0\0\0".to_vec(), vec![128; 50]].concat();
    let (samples, warnings) = read(&bytes);
    assert_eq!((samples.len(), warnings), (58, vec![Warning::SizeTooSmall { stated: 0 }]));
}

#[test]
fn a_size_that_wrapped_past_4_gib_still_ends_at_the_next_chunk() {
    let folder = Folder::new();
    let path = folder.put("long.wav", mono(1, 2, &[0; 1000]));
    // The file is sparse, and only its length is asked for.
    let mut file = std::fs::File::options().append(true).open(&path).unwrap();
    file.set_len(44 + 1000 + (1 << 32)).unwrap();
    std::io::Write::write_all(&mut file, &chunk(b"LIST", b"INFO")).unwrap();
    assert_eq!(
        Recording::open(path, &ReadOptions::default()).unwrap().info().samples(),
        Some(500 + (1 << 31))
    );
}

#[test]
fn faults_are_refused_by_name() {
    let data = chunk(b"data", &[0; 64]);
    let with = |format| riff(&[format, data.clone()]);
    for (bytes, words) in [
        (with(format_chunk(0x55, 1, 8000, 2)), "compressed"),
        (with(format_chunk(1, 0, 8000, 2)), "0 channels"),
        (with(format_chunk(1, 4, 8000, 2)), "pick a channel from 1 to 4"),
        (with(format_chunk(1, 9000, 8000, 2)), "1 to 256"),
        (with(format_chunk(1, 1, u32::MAX, 2)), "64 MHz"),
        (with(format_chunk(1, 1, 0, 2)), "sample rate"),
        (with(format_chunk(3, 1, 8000, 3)), "24 bits"),
        (with(vec![]), "no fmt chunk"),
        (with(b"fmt \xff\xff\xff\xff0123456789abcdef".to_vec()), "ends before"),
        (b"OggS....".to_vec(), "Ogg"),
        (b"hello, world".to_vec(), "give the format"),
    ] {
        assert_refused(Folder::new().open("a.wav", bytes), words);
    }
    assert_refused(
        Recording::open("no\x1b[2Jfile.wav", &ReadOptions::default()),
        "no\\u{1b}[2Jfile.wav",
    );
}

#[test]
fn options_override_the_header_and_the_name() {
    let folder = Folder::new();
    let four = folder
        .put("four.wav", riff(&[format_chunk(1, 4, 0, 1), chunk(b"data", &[128, 160, 192, 224])]));
    let pick = |channel, kind| {
        Recording::open(
            &four,
            &options(|o| (o.channel, o.kind, o.sample_rate) = (Some(channel), kind, Some(9600.0))),
        )
    };
    assert_eq!(drain(&mut pick(2, None).unwrap()).unwrap().0, [[0.25, 0.0]]);
    assert_eq!(drain(&mut pick(3, Some(Kind::Iq)).unwrap()).unwrap().0, [[0.5, 0.75]]);
    assert_refused(pick(4, Some(Kind::Iq)), "two channels");
    assert_refused(pick(0, None), "no channel 0");

    let raw = folder.put("G1_250K.CU8", [64, 192]);
    let mut forced = Recording::open(
        &raw,
        &options(|o| (o.format, o.sample_rate) = (Some(SampleFormat::CS8), Some(1e6))),
    )
    .unwrap();
    assert_eq!(forced.signal().sample_rate(), 1e6);
    assert_eq!(drain(&mut forced).unwrap().0, [[0.5, -0.5]]);
    assert_refused(
        Recording::open(&raw, &options(|o| o.sample_rate = Some(f64::NAN))),
        "sample rate",
    );
}

#[test]
fn values_that_are_no_numbers_become_zero_and_are_counted() {
    let bytes = [f32::NAN, 2.0, f32::NEG_INFINITY, 1e30].map(f32::to_le_bytes).concat();
    let mut recording = Folder::new().open("a_48k.cf32", bytes).unwrap();
    assert_eq!(drain(&mut recording).unwrap().0, [[0.0, 2.0], [0.0, 0.0]]);
    assert_eq!(recording.counts().non_finite, 3);
}

#[test]
fn a_pipe_is_not_asked_for_more_while_samples_are_at_hand() {
    struct Stalled;
    impl Read for Stalled {
        fn read(&mut self, _: &mut [u8]) -> std::io::Result<usize> {
            panic!("this read would wait");
        }
    }
    let raw = options(|o| (o.format, o.sample_rate) = (Some(SampleFormat::CU8), Some(2.4e6)));
    let wav = mono(1, 2, &[1; 8000])[..44 + 7].to_vec();
    for (bytes, options) in [(vec![1; 7], raw), (wav, ReadOptions::default())] {
        let mut recording =
            Recording::from_reader(pipe(&bytes, 99).chain(Stalled), &options).unwrap();
        assert_eq!(recording.read().unwrap().unwrap().len(), 3);
    }
}
