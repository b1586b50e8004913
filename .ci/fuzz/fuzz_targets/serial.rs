//! No bytes upset the host's reader, and the frame after them comes through whole.

#![no_main]

use libfuzzer_sys::fuzz_target;
use meteorgram_protocol::serial::{Command, Report, Unframer, frame};

fuzz_target!(|bytes: &[u8]| {
    let mut unframer = Unframer::default();
    let mut last_frame = |line: &[u8]| line.iter().filter_map(|&byte| unframer.push(byte)).last();
    last_frame(bytes);
    let content = &bytes[..bytes.len().min(250)];
    assert_eq!(last_frame(&frame(content)), Some(Ok(content.to_vec())));

    // The fuzzer cannot guess a checksum, so reports are read from the bytes themselves.
    let Ok(report) = Report::from_bytes(content) else { return };
    let flags = report.settings.addresses.flags();
    assert!(report.waiting.is_none_or(|waiting| flags.contains(&waiting.flag)));
    let registers = &Command::Configure(report.settings.clone()).to_bytes(0)[2..];
    let again = Report::from_bytes(&[&content[..14], registers].concat());
    assert_eq!(again.map(|again| again.settings), Ok(report.settings));
});
