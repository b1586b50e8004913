//! Any bytes, as a pipe and as a file, are read or refused: no panic, no control character in a
//! message, no sample that is not finite, and a length that is true.

#![no_main]

use std::io::Cursor;
use std::sync::LazyLock;

use libfuzzer_sys::fuzz_target;
use meteorgram_recording::{Error, ReadOptions, Recording, Result};

/// A few bytes of FLAC can hold hours of silence.
const MOST_SAMPLES: u64 = 1 << 17;

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    let samples: Vec<u8> = (0..=255).cycle().take(5000).collect();
    for name in ["input.sigmf-data", "headers.bin"] {
        std::fs::write(folder.path().join(name), &samples).unwrap();
    }
    folder
});

fn read(mut recording: Recording) -> Result<()> {
    while let Some(block) = recording.read()? {
        assert!(block.i().iter().chain(block.q()).all(|value| value.is_finite()));
        if recording.counts().samples > MOST_SAMPLES {
            return Ok(());
        }
    }
    let info = recording.info();
    if let Some(samples) = info.samples().filter(|_| !info.to_string().starts_with("FLAC")) {
        assert_eq!(samples, recording.counts().samples);
    }
    Ok(())
}

fn check(open: impl Fn(&ReadOptions) -> Result<Recording>) {
    let mut options = ReadOptions::default();
    let mut outcome = open(&options);
    if let Err(Error::SeveralChannels(last)) = outcome {
        options.channel = Some(last);
        outcome = open(&options);
    }
    if let Err(error) = outcome.and_then(read) {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
    }
}

fuzz_target!(|bytes: &[u8]| {
    check(|options| Recording::from_reader(Cursor::new(bytes.to_vec()), options));
    let is_json = bytes.iter().take(6).any(|&byte| byte == b'{');
    let path = FOLDER.path().join(if is_json { "input.sigmf-meta" } else { "recording" });
    std::fs::write(&path, bytes).unwrap();
    check(|options| Recording::open(&path, options));
    std::fs::remove_file(path).unwrap();
});
