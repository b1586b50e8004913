//! SigMF pairs and archives.

use meteorgram_recording::{ReadOptions, Recording, Warning, limits};

use crate::support::*;

fn metadata(datatype: &str, more: &str) -> String {
    format!(
        r#"{{"global": {{"core:datatype": "{datatype}", "core:sample_rate": 9600.5{more}}}, "captures": []}}"#
    )
}

fn tar(entries: &[(&str, u8, &[u8])]) -> Vec<u8> {
    let mut archive = Vec::new();
    for (name, kind, body) in entries {
        let mut head = [0; 512];
        let put = |head: &mut [u8], at: usize, text: &str| {
            head[at..][..text.len()].copy_from_slice(text.as_bytes())
        };
        put(&mut head, 0, name);
        put(&mut head, 124, &format!("{:011o}", body.len()));
        put(&mut head, 148, "        ");
        put(&mut head, 257, "ustar\x0000");
        head[156] = *kind;
        let sum: u32 = head.iter().map(|&byte| u32::from(byte)).sum();
        put(&mut head, 148, &format!("{sum:06o}\0"));
        archive.extend([&head[..], body].concat());
        archive.resize(archive.len().next_multiple_of(512), 0);
    }
    archive
}

#[test]
fn all_28_datatypes_give_the_same_values() {
    let values: [(&str, [Vec<u8>; 2]); 8] = [
        ("f64", [0.5, -0.25].map(|x: f64| x.to_le_bytes().into())),
        ("f32", [0.5, -0.25].map(|x: f32| x.to_le_bytes().into())),
        ("i32", [1 << 30, -1 << 29].map(|x: i32| x.to_le_bytes().into())),
        ("i16", [1 << 14, -1 << 13].map(|x: i16| x.to_le_bytes().into())),
        ("u32", [3 << 30, 3 << 29].map(|x: u32| x.to_le_bytes().into())),
        ("u16", [3 << 14, 3 << 13].map(|x: u16| x.to_le_bytes().into())),
        ("i8", [vec![64], vec![224]]),
        ("u8", [vec![192], vec![96]]),
    ];
    let (folder, mut count) = (Folder::new(), 0);
    for (name, mut pair) in values {
        for order in if name.len() == 2 { &[""][..] } else { &["_le", "_be"] } {
            folder.put("a.sigmf-data", pair.concat());
            let read = |kind| {
                drain(
                    &mut folder
                        .open("a.sigmf-meta", metadata(&format!("{kind}{name}{order}"), ""))
                        .unwrap(),
                )
                .unwrap()
                .0
            };
            let half_step = if name == "u8" { 1.0 / 256.0 } else { 0.0 };
            assert_eq!(read('c'), [[0.5 + half_step, -0.25 + half_step]], "{name}{order}");
            assert_eq!(read('r'), [[0.5, 0.0], [-0.25, 0.0]], "{name}{order}");
            pair.iter_mut().for_each(|value| value.reverse());
            count += 2;
        }
    }
    assert_eq!(count, 28);
}

#[test]
fn metadata_reads_however_it_was_saved() {
    let folder = Folder::new();
    folder.put("A.SIGMF-DATA", [64, 0]);
    let text = metadata("ci8", ",\r\n\"core:author\": \"Zoë [{\\\"\", \"core:num_channels\": 1.0");
    let marked = format!("\u{feff}{text}");
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(order).collect::<Vec<_>>()
    };
    let latin1 = text.chars().map(|character| character as u8).collect();
    for bytes in [
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(&text, u16::to_le_bytes),
        latin1,
    ] {
        let mut recording = folder.open("A.SIGMF-META", bytes).unwrap();
        assert_eq!(recording.signal().sample_rate(), 9600.5);
        assert_eq!(drain(&mut recording).unwrap().0, [[0.5, 0.0]]);
    }
    assert!(Recording::open(folder.path("A.SIGMF-DATA"), &ReadOptions::default()).is_ok());
}

#[test]
fn headers_and_trailers_are_left_out_of_a_picked_channel() {
    let folder = Folder::new();
    let text = r#"{"global": {"core:datatype": "ci8", "core:sample_rate": 8000, "core:num_channels": 2, "core:dataset": "x.bin",
        "core:trailing_bytes": 2}, "captures": [{"core:sample_start": 0, "core:header_bytes": 1}, {"core:sample_start": 1, "core:header_bytes": 3}]}"#;
    folder.put("x.bin", [9, 0, 0, 64, 32, 9, 9, 9, 0, 0, 32, 64, 9, 9]);
    assert_refused(folder.open("a.sigmf-meta", text), "2 channels");
    let mut second =
        Recording::open(folder.path("a.sigmf-meta"), &options(|o| o.channel = Some(2))).unwrap();
    assert_eq!(drain(&mut second).unwrap(), (vec![[0.5, 0.25], [0.25, 0.5]], vec![]));
}

#[test]
fn a_dataset_never_lies_outside_its_folder() {
    let folder = Folder::new();
    let outside = folder.put("outside.bin", [0; 8]);
    std::fs::create_dir(folder.path("in")).unwrap();
    let mut names = vec!["../outside.bin", "..\\outside.bin", "..", outside.to_str().unwrap()];
    #[cfg(unix)]
    {
        std::os::unix::fs::symlink(&outside, folder.path("in/link.bin")).unwrap();
        names.push("link.bin");
    }
    for name in names {
        assert_refused(
            folder
                .open("in/a.sigmf-meta", metadata("ci8", &format!(", \"core:dataset\": {name:?}"))),
            "own folder",
        );
    }
    let text = metadata("ci8", "");
    assert_refused(
        folder.open(
            "a.sigmf",
            tar(&[("a.sigmf-meta", b'0', text.as_bytes()), ("a.sigmf-data", b'2', b"")]),
        ),
        "lacks the dataset",
    );
}

#[test]
fn archives_read_in_any_layout() {
    let text = metadata("ci8", "");
    let (text, data) = (text.as_bytes(), &[64u8, 0, 64, 0][..]);
    let long = "d".repeat(150);
    let (gnu_name, pax_name) =
        (format!("{long}/a.sigmf-meta"), format!("173 path={long}/a.sigmf-data\n"));
    let plain = tar(&[("a.sigmf-meta", b'0', text), ("./a.sigmf-data", b'0', data)]);
    for archive in [
        plain.clone(),
        tar(&[
            ("x/", b'5', b""),
            ("x/._a.sigmf-meta", b'0', b"?"),
            ("x/a.sigmf-data", b'0', data),
            ("x/a.sigmf-meta", b'0', text),
        ]),
        tar(&[
            ("L", b'L', gnu_name.as_bytes()),
            ("cut", b'0', text),
            ("x", b'x', pax_name.as_bytes()),
            ("cut", b'0', data),
        ]),
    ] {
        assert_eq!(
            drain(&mut Folder::new().open("a.SigMF", archive).unwrap()).unwrap(),
            (vec![[0.5, 0.0]; 2], vec![])
        );
    }
    assert_eq!(
        drain(&mut Folder::new().open("a.sigmf", &plain[..1538]).unwrap()).unwrap(),
        (vec![[0.5, 0.0]], vec![Warning::Truncated])
    );
    assert_refused(Folder::new().open("a.sigmf", plain.repeat(2)), "2 recordings");
    assert_refused(
        Folder::new().open("a.sigmf", tar(&vec![("x", b'0', &[][..]); 5000])),
        "4096 entries",
    );
}

#[test]
fn faults_are_refused_by_name() {
    let folder = Folder::new();
    assert_refused(folder.open("a.sigmf-data", [0; 8]), "a.sigmf-meta");
    for (text, words) in [
        (metadata("ci24\\u001b[0m", ""), "ci24\\u{1b}[0m"),
        (metadata("ci8", ", \"core:num_channels\": 1e18"), "1 to 256"),
        (metadata("ci8", ", \"core:num_channels\": \"\\u0007\""), "not valid"),
        (metadata("ci8", ", \"core:trailing_bytes\": 9"), "smaller"),
        (metadata("ci8", &format!(", \"x\": {}", "[".repeat(100_000))), "64 levels"),
        (" ".repeat(limits::MAX_METADATA_BYTES as usize + 1), "16 MiB"),
        (r#"{"global": {"core:datatype": "ci8"}}"#.into(), "sample rate"),
        (String::new(), "empty"),
    ] {
        assert_refused(folder.open("a.sigmf-meta", text), words);
    }
}

#[test]
fn a_tone_keeps_its_place_across_a_retuning_unless_the_bands_do_not_meet() {
    let turn = |hz: f32, n: usize| std::f32::consts::TAU * (hz * n as f32 / 9600.0).fract();
    for (by_hz, followed, heard_hz) in
        [(2000, true, 2600.0), (-900, true, -300.0), (9600, false, 600.0)]
    {
        let folder = Folder::new();
        // Each half has a tone at 600 Hz, and the radio's own offset.
        let tone = |n| [0.25 * turn(600.0, n).cos() + 0.1, 0.25 * turn(600.0, n).sin()];
        let stored: Vec<_> = (0..10_000).map(tone).collect();
        folder.put("a.sigmf-data", pcm16(&stored));
        let text = format!(
            r#"{{"global": {{"core:datatype": "ci16_le", "core:sample_rate": " 9.6e3"}}, "captures": [
            {{"core:sample_start": 0, "core:frequency": "45e6"}},
            {{"core:sample_start": "5000", "core:frequency": {}}}]}}"#,
            45_000_000 + by_hz
        );
        let (samples, warnings) = drain(&mut folder.open("a.sigmf-meta", text).unwrap()).unwrap();
        assert_eq!(warnings, [Warning::Retuned { sample: 5000, by_hz, followed }]);
        assert_eq!(pcm16(&samples[..5000]), pcm16(&stored[..5000]));
        let level = |hz: f32| {
            let (mut re, mut im) = (0.0_f32, 0.0_f32);
            for (n, [i, q]) in samples[5200..].iter().enumerate() {
                let (sin, cos) = turn(hz, n).sin_cos();
                (re, im) = (re + i * cos + q * sin, im + q * cos - i * sin);
            }
            re.hypot(im) / 4800.0
        };
        assert!((level(heard_hz) - 0.25).abs() < 0.005, "{}", level(heard_hz));
        assert!(!followed || level(by_hz as f32) < 0.005, "{}", level(by_hz as f32));
    }
    let with_unit = metadata("ci8", "").replace("9600.5", "\"48 kHz\"");
    assert_refused(Folder::new().open("a.sigmf-meta", with_unit), "no unit");
}
