use super::*;
use proptest::{collection::vec, prelude::*, test_runner::RngSeed};

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let clean = load(EXAMPLE).unwrap();
    for line_end in ["\n", "\r\n", "\r"] {
        for mark in ["", "\u{FEFF}"] {
            let saved = format!("{mark}{}", EXAMPLE.replace('\n', line_end));
            assert_eq!(load(&saved).unwrap(), clean);
            for order in [u16::to_le_bytes, u16::to_be_bytes] {
                let bytes: Vec<u8> = saved.encode_utf16().flat_map(order).collect();
                assert_eq!(load(bytes).unwrap(), clean);
            }
        }
    }
}

#[test]
fn what_cannot_be_read_is_refused_with_path_line_and_cause() {
    for (bytes, line, cause) in [
        (&b"version = 1\r\n# caf\xE9\r\n"[..], Some(2), "save it as UTF-8"),
        (b"\xFF\xFEa\0\n\0b", Some(2), "save it as UTF-8"),
        (b"\xFF\xFE\0\0a\0\0\0", None, "UTF-32"),
        (b"version = 1\n\0\0\0\0", Some(2), "NUL"),
        ("version = 1\nprofile = “paper”".as_bytes(), Some(2), "straight quotes"),
        (&vec![b' '; (1 << 20) + 1], None, "over the limit of 1048576 bytes"),
    ] {
        let error = load(bytes).unwrap_err();
        assert_eq!(error.line, line, "{error}");
        assert!(error.cause.contains(cause), "{error}");
        assert!(error.to_string().contains("network.toml"));
    }
    let error = load("version = 1\n\"\\u001b\" = 1 # \u{202e}").unwrap_err().to_string();
    assert_eq!(terminal_safe(&error), error);
}

#[cfg(unix)]
#[test]
fn an_atomic_write_keeps_links_and_permissions_and_leaves_nothing_else() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = tempfile::tempdir().unwrap();
    let (file, link) = (folder.path().join("file"), folder.path().join("link"));
    write_atomic(&file, b"old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink(&file, &link).unwrap();
    write_atomic(&link, b"new").unwrap();
    assert_eq!(read_text(&file, 3).unwrap().text(), "new");
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert!(write_atomic(&folder.path().join("absent/file"), b"").is_err());
    assert!(write_atomic(folder.path(), b"").is_err());
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::with_cases(500)
    })]

    #[test]
    fn a_damaged_file_loads_or_gives_a_printable_error(
        edits in vec((0..EXAMPLE.len(), prop_oneof![any::<u8>(), 32..127_u8]), 1..4)
    ) {
        let mut bytes = EXAMPLE.as_bytes().to_vec();
        edits.into_iter().for_each(|(at, byte)| bytes[at] = byte);
        match load(bytes) {
            Ok(network) => prop_assert!(network.capacity(false) > 0),
            Err(error) => prop_assert!(!error.to_string().contains(char::is_control)),
        }
    }
}
