use super::*;

fn send(network: &Network, options: &SendOptions) -> (u8, usize) {
    let sent = network.send(&Message::Voice(7), options).unwrap();
    (sent.frame.body().status().sequence(), sent.warnings.len())
}

fn stored_in(folder: &Path) -> SendOptions {
    options(|options| options.store = Some(SequenceStore::in_folder(folder)))
}

#[test]
fn a_send_without_a_file_gives_the_test_vector() {
    let first = options(|options| options.sequence = Sequence::new(1).ok());
    let frame = Network::default().send(&text("FLOOD"), &first).unwrap().frame;
    assert_eq!(hex(frame.bytes()), "aaaaaaaa46b213e7418d327cf88008982db2b94dec18");
}

#[test]
fn the_sequence_steps_for_each_address_and_only_when_a_frame_is_made() {
    let (folder, network) = (tempfile::tempdir().unwrap(), Network::default());
    let mut options = stored_in(&folder.path().join("not/yet"));
    let first = send(&network, &options).0;
    for step in 1..18 {
        let sent = network.send(&Message::Voice(100 + step), &options).unwrap();
        assert_eq!(
            (sent.frame.body().status().sequence(), sent.warnings),
            ((first + step) % 16, vec![])
        );
        assert!(network.send(&text(""), &options).is_err());
    }
    (options.to, options.sequence) = ("0x19E81DA7".parse().ok(), Sequence::new(9).ok());
    assert_eq!(send(&network, &options), (9, 0));
    options.sequence = None;
    assert_eq!(send(&network, &options), (10, 0));
    options.to = None;
    assert_eq!(send(&network, &options), ((first + 2) % 16, 0));
}

#[test]
fn the_same_words_get_every_other_number_first_and_then_a_warning() {
    for others_between in [0, 3, 7, 15] {
        let (folder, network) = (tempfile::tempdir().unwrap(), Network::default());
        let (options, mut numbers) = (stored_in(folder.path()), Vec::new());
        for round in 0..16 {
            let (number, warnings) = send(&network, &options);
            assert!(!numbers.contains(&number) && warnings == 0, "{number} after {numbers:?}");
            numbers.push(number);
            for other in 0..others_between {
                network.send(&Message::Data(vec![round, other]), &options).unwrap();
            }
        }
        let again = network.send(&Message::Voice(7), &options).unwrap();
        assert_eq!(again.frame.body().status().sequence(), numbers[0]);
        assert_eq!(again.warnings, [SendWarning::MayRepeat]);
    }
}

#[test]
fn new_senders_begin_at_numbers_of_their_own() {
    let first = |_| send(&Network::default(), &stored_in(tempfile::tempdir().unwrap().path())).0;
    // By chance, 64 draws from 16 give fewer than 8 numbers less than once in 10^18 times.
    assert!(std::collections::BTreeSet::from_iter((0..64).map(first)).len() >= 8);
}

#[test]
fn a_broken_store_warns_and_does_not_stop_the_alert() {
    let (folder, network) = (tempfile::tempdir().unwrap(), Network::default());
    let file = folder.path().join("sequence.toml");
    fs::write(&file, "rubbish").unwrap();
    assert_eq!(send(&network, &stored_in(&file.join("impossible"))).1, 1);
    let (guessed, warnings) = send(&network, &stored_in(folder.path()));
    assert_eq!(warnings, 1);
    assert_eq!(send(&network, &stored_in(folder.path())), ((guessed + 1) % 16, 0));
    fs::write(&file, "version = 2\nlast = 'new'").unwrap();
    assert_eq!(send(&network, &stored_in(folder.path())).1, 1);
    assert!(fs::read_to_string(&file).unwrap().starts_with("version = 2"));
}

#[test]
fn the_frame_time_limit_holds_to_the_byte() {
    for limit in [60, 61, 100, 299, 300] {
        let network = load(format!("version = 1\nmax_frame_ms = {limit}")).unwrap();
        let send = |length| network.send(&Message::Data(vec![0; length]), &SendOptions::default());
        let bits = send(network.capacity(false)).unwrap().frame.bits().len();
        assert!(bits * 1000 <= limit * 2400 && (bits + 8) * 1000 > limit * 2400);
        let refusal = send(network.capacity(false) + 1).unwrap_err();
        assert!(refusal.to_string().contains("1 byte too long"));
    }
}

#[test]
fn a_false_flag_of_any_address_in_the_network_is_refused() {
    let network = load(EXAMPLE).unwrap();
    let message = Message::Data(0x31F1_7E81_u32.to_be_bytes().into());
    let refusal = network.send(&message, &SendOptions::default()).unwrap_err();
    assert!(refusal.to_string().contains("say which address"));
    let refusal = network.send(&message, &options(|o| o.to = network.address("everyone").ok()));
    assert!(matches!(refusal, Err(SendError::Hazard(Hazard::FalseStart(at))) if at.bit == 72));
}

#[test]
fn a_stepped_sequence_passes_over_a_number_that_makes_the_frame_unsafe() {
    let (folder, mut network) = (tempfile::tempdir().unwrap(), Network::default());
    network.profile = Profile::Paper;
    // T, INF and CS are 40 + n, 55 54 and 41 ^ n: four bits from 55 55 55 55 for n = 4 and 5.
    let message = Message::Text("*U".into());
    fs::write(folder.path().join("sequence.toml"), "version = 1\nlast.0x46B213E7 = 15").unwrap();
    let stepped = |_| {
        let sent = network.send(&message, &stored_in(folder.path())).unwrap();
        sent.frame.body().status().sequence()
    };
    assert_eq!((0..5).map(stepped).collect::<Vec<_>>(), [0, 1, 2, 3, 6]);
    let fixed = network.send(&message, &options(|o| o.sequence = Sequence::new(5).ok()));
    assert_eq!(fixed, Err(SendError::Hazard(Hazard::InvertedPreamble)));
}
