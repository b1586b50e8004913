//! FLAC. The file is sox's encoding of a reference recording:
//! `sox tests/recordings/files/swapped_iq.wav -C 0 swapped_iq.flac`.

use meteorgram_recording::{ReadOptions, Recording, Warning};

use crate::support::*;

pub const FLAC: &[u8] = include_bytes!("swapped_iq.flac");

fn original() -> Samples {
    drain(&mut Recording::open(reference("files/swapped_iq.wav"), &ReadOptions::default()).unwrap())
        .unwrap()
        .0
}

#[test]
fn flac_equals_its_source_from_a_file_or_a_pipe_and_with_tags() {
    let tagged = [b"ID3\x04\0\0\0\0\0\x02ab", FLAC, b"TAG title"].concat();
    let folder = Folder::new();
    for recording in [
        folder.open("a.flac", FLAC),
        folder.open("b.flac", tagged),
        Recording::from_reader(pipe(FLAC, 5), &ReadOptions::default()),
    ] {
        assert!(drain(&mut recording.unwrap()).unwrap() == (original(), vec![]));
    }
}

#[test]
fn a_damaged_frame_becomes_silence_and_the_rest_keeps_its_time() {
    let mut bytes = FLAC.to_vec();
    bytes[FLAC.len() / 2] ^= 0x10;
    let (samples, warnings) = drain(&mut Folder::new().open("a.flac", bytes).unwrap()).unwrap();
    let [Warning::DamagedFrame { sample }] = warnings[..] else { panic!("{warnings:?}") };
    let mut expected = original();
    expected[sample as usize..][..1152].fill([0.0; 2]);
    assert!(samples == expected);
}

#[test]
fn a_truncated_file_gives_its_whole_frames() {
    let (samples, warnings) =
        drain(&mut Folder::new().open("a.flac", &FLAC[..FLAC.len() / 2]).unwrap()).unwrap();
    assert!(samples.len() >= 2000 && original().starts_with(&samples));
    assert_eq!(warnings, [Warning::Truncated]);
}
