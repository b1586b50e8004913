use super::*;
use std::path::PathBuf;
use tempfile::TempDir;

/// A new pad, and a station that holds both its copies as `out` and `in`.
pub struct Station {
    pub folder: TempDir,
    pub files: PadFiles,
    pub network: Network,
}

impl Station {
    pub fn new(pages: u32) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let files = create_pad(&folder.path().join("hq"), pages).unwrap();
        let keys = "version = 1\n[pads]\nout = 'hq.send.pad'\nin = 'hq.receive.pad'";
        Self { network: load_in(folder.path(), keys).unwrap(), folder, files }
    }

    fn send(&self, message: &Message) -> Result<Body, SendError> {
        Ok(self.network.send(message, &with_pad("out"))?.frame.body().clone())
    }

    fn refusal(&self) -> PadError {
        match self.send(&text("x")) {
            Err(SendError::Pad(error)) => error,
            other => panic!("{other:?}"),
        }
    }

    fn receive(&self, body: &Body) -> Result<Alert, Rejection> {
        self.network.receive(Flag::DEFAULT, body)
    }
}

pub fn with_pad(name: &str) -> SendOptions {
    options(|options| options.pad = Some(name.into()))
}

fn record(pad: &Path) -> PathBuf {
    pad.with_added_extension("used")
}

#[test]
fn protected_messages_arrive_in_any_order_and_once_only_even_after_a_restart() {
    let mut station = Station::new(20);
    (station.network.profile, station.network.bit_rate) = (Profile::Paper, BitRate::R3600);
    let messages = [Message::Voice(7), text("Повінь"), Message::Data(vec![0; 103])];
    let bodies = messages.each_ref().map(|message| station.send(message).unwrap());
    for (message, body) in messages.iter().zip(&bodies).rev() {
        let alert = station.receive(body).unwrap();
        assert_eq!((alert.message.as_ref(), alert.pad.as_deref()), (Ok(message), Some("in")));
        let restarted = Network::load(&station.folder.path().join("network.toml")).unwrap();
        assert!(matches!(restarted.receive(Flag::DEFAULT, body), Err(Rejection::Replay { .. })));
    }
    assert_eq!(PadStatus::read(&station.files.receive).unwrap().used, 3);
}

/// The expected body comes from the layout in docs/pads.md and a Poly1305 in Python's integers.
#[test]
fn a_known_pad_gives_the_known_body() {
    let crc = |bytes: &[u8]| crc::Crc::<u32>::new(&crc::CRC_32_BZIP2).checksum(bytes).to_be_bytes();
    let (station, id) = (Station::new(1), [7; 16]);
    let secret: Vec<u8> = (1..=136).collect();
    let header = [&b"\x01S"[..], &id, &[0, 0, 0, 1]].concat();
    let page_crc = crc(&[&id[..], &[0, 0], &secret].concat());
    fs::write(&station.files.send, [&b"MGPAD\0"[..], &header, &secret, &page_crc].concat())
        .unwrap();
    let blank = [&b"MGUSED"[..], &header, &[0]].concat();
    fs::write(record(&station.files.send), [&blank[..], &crc(&blank)].concat()).unwrap();
    let mut options = with_pad("out");
    options.sequence = Sequence::new(1).ok();
    let frame = station.network.send(&text("FLOOD"), &options).unwrap().frame;
    assert_eq!(hex(frame.body().as_bytes()), "510000ac105fdca5758d4121db54c234a1cc00484dfa7597");
}

#[test]
fn any_change_to_address_or_body_is_rejected_and_spends_nothing() {
    let station = Station::new(300);
    let body = station.send(&Message::Data(vec![1, 2, 3])).unwrap();
    let bytes = body.as_bytes();
    let flipped = (0..bytes.len() * 8).filter(|&bit| bit != 4).map(|bit| {
        let mut changed = bytes.to_vec();
        changed[bit / 8] ^= 1 << (bit % 8);
        changed
    });
    let cut = (2..bytes.len()).map(|length| bytes[..length].to_vec());
    let grown = [1, 200].map(|zeros| [&bytes[..6], &vec![0; zeros], &bytes[6..]].concat());
    for changed in flipped.chain(cut).chain(grown) {
        let changed = Body::from_bytes(changed).unwrap();
        assert_eq!(station.receive(&changed), Err(Rejection::NotAuthentic));
    }
    let elsewhere = "0x19E81DA7".parse().unwrap();
    assert_eq!(station.network.receive(elsewhere, &body), Err(Rejection::NotAuthentic));
    assert_eq!(Station::new(1).receive(&body), Err(Rejection::NotAuthentic));
    assert_eq!(Network::default().receive(Flag::DEFAULT, &body), Err(Rejection::NoPad));
    assert!(station.receive(&body).unwrap().is_protected());
}

#[test]
fn a_station_can_insist_on_protection() {
    let station = Station::new(1);
    let keys = "version = 1\naccept_only_protected = true\npads.hq = 'hq.receive.pad'";
    let strict = load_in(station.folder.path(), keys).unwrap();
    let body = station.send(&Message::Voice(7)).unwrap();
    let stripped = Body::new(Status(body.status().0 & !0x10), body.payload()).unwrap();
    assert_eq!(strict.receive(Flag::DEFAULT, &stripped), Err(Rejection::Unprotected));
    assert!(strict.receive(Flag::DEFAULT, &body).is_ok());
}

#[test]
fn a_receiving_copy_or_a_used_up_pad_does_not_send() {
    let station = Station::new(1);
    let refusal = station.network.send(&text("x"), &with_pad("in"));
    assert!(matches!(refusal, Err(SendError::Pad(PadError::ReceivingCopy(_)))));
    let refusal = station.send(&Message::Data(vec![0; 56])).unwrap_err().to_string();
    assert!(refusal.contains("1 byte too long") && refusal.contains("18 bytes"), "{refusal}");
    let last = station.network.send(&text("x"), &with_pad("out")).unwrap();
    assert_eq!(last.warnings, [SendWarning::PadLow(0)]);
    assert!(matches!(station.refusal(), PadError::UsedUp(_)));
}

#[test]
fn a_missing_damaged_foreign_or_old_record_refuses_to_send() {
    let station = Station::new(20);
    let path = record(&station.files.send);
    let old = fs::read(&path).unwrap();
    station.send(&text("x")).unwrap();
    let current = fs::read(&path).unwrap();
    let refusal_with = |bytes: &[u8]| {
        fs::write(&path, bytes).unwrap();
        station.refusal()
    };
    for at in 0..current.len() {
        let mut changed = current.clone();
        changed[at] ^= 0x80;
        match refusal_with(&changed) {
            PadError::Version(_, 0x81) => assert_eq!(at, 6),
            other => assert!(matches!(other, PadError::Damaged(_))),
        }
        assert!(matches!(refusal_with(&current[..at]), PadError::Damaged(_)));
    }
    let foreign = fs::read(record(&Station::new(20).files.send)).unwrap();
    assert!(matches!(refusal_with(&foreign), PadError::Damaged(_)));
    assert!(matches!(refusal_with(&old), PadError::StaleRecord(_)));
    fs::remove_file(&path).unwrap();
    assert!(matches!(station.refusal(), PadError::MissingRecord(_)));
}

#[test]
fn a_damaged_pad_does_not_send_and_a_lost_replay_record_does_not_accept() {
    let station = Station::new(2);
    let body = station.send(&text("x")).unwrap();
    fs::remove_file(record(&station.files.receive)).unwrap();
    assert!(matches!(station.receive(&body), Err(Rejection::Pad(PadError::MissingRecord(_)))));
    let mut pad = fs::read(&station.files.send).unwrap();
    pad[200] ^= 1;
    fs::write(&station.files.send, pad).unwrap();
    assert!(matches!(station.refusal(), PadError::Damaged(_)));
}

#[test]
fn ciphertext_that_holds_a_flag_is_sent_on_another_page() {
    let station = Station::new(200);
    // At this threshold about one in six of the longest frames hold a false flag.
    let keys = "version = 1\nprofile = 'paper'\nreceiver.start_threshold = 20\n\
        [pads]\nout = 'hq.send.pad'\nin = 'hq.receive.pad'";
    let network = load_in(station.folder.path(), keys).unwrap();
    let mut sent = 0;
    while PadStatus::read(&station.files.send).unwrap().used == sent {
        let frame = network.send(&Message::Data(vec![0; 58]), &with_pad("out")).unwrap().frame;
        assert_eq!(frame.check(&[], network.settings().unwrap().thresholds), Ok(()));
        assert!(network.receive(frame.flag(), frame.body()).is_ok());
        sent += 1;
    }
}

#[test]
fn a_new_pad_is_private_and_replaces_nothing() {
    let station = Station::new(5);
    let before = fs::read(&station.files.send).unwrap();
    let stem = station.folder.path().join("hq");
    assert!(matches!(create_pad(&stem, 5), Err(PadError::Exists(_))));
    assert_eq!(fs::read(&station.files.send).unwrap(), before);
    assert_eq!(create_pad(&stem, MAX_PAD_PAGES + 1), Err(PadError::Pages(65_537)));
    assert_eq!(create_pad(&stem, 0), Err(PadError::Pages(0)));
    station.send(&text("x")).unwrap();
    #[cfg(unix)]
    for pad in [&station.files.send, &station.files.receive] {
        use std::os::unix::fs::{MetadataExt, PermissionsExt};
        for path in [pad, &record(pad)] {
            assert_eq!(fs::metadata(path).unwrap().mode() & 0o777, 0o600);
        }
        assert!(!PadStatus::read(pad).unwrap().exposed);
        fs::set_permissions(pad, fs::Permissions::from_mode(0o644)).unwrap();
        assert!(PadStatus::read(pad).unwrap().exposed);
    }
}
