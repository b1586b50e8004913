use super::*;

#[test]
fn every_key_reaches_the_network() {
    let network = load(EXAMPLE).unwrap();
    assert_eq!((network.profile, network.bit_rate), (Profile::Paper, BitRate::R1200));
    assert_eq!((network.capacity(false), network.capacity(true)), (23, 5));
    let names: Vec<&str> = network.addresses().map(|(name, _)| name).collect();
    assert_eq!(names, ["everyone", "upper-dam", "Київ"]);
    let settings = network.settings().unwrap();
    let listening: Vec<u32> = settings.addresses.flags().iter().map(|flag| flag.word()).collect();
    assert_eq!(listening, [0x63C4_38DE, 0x19E8_1DA7]);
    assert_eq!(settings.thresholds, Thresholds::new(28, -30).unwrap());
    assert_eq!((settings.lock_rule, settings.lock_threshold), (LockRule::HYBRID_TWO_OF_THREE, 50));
    assert_eq!(network.book_report().nearest.unwrap().bits, 12);
}

#[test]
fn a_bare_file_is_the_default_network() {
    assert_eq!(load("version = 1").unwrap(), Network::default());
    assert_eq!(Network::default().settings(), Ok(Settings::default()));
    assert_eq!(Network::default().capacity(false), 73);
}

#[test]
fn a_generated_book_loads_and_asks_what_to_listen_on() {
    let book = BookMethod::Bch.generate(1, 200).unwrap();
    let mut network = load(network_file_text(&book)).unwrap();
    assert!(network.addresses().map(|(_, flag)| flag).eq(book.iter().copied()));
    assert_eq!(network.settings(), Err(NetworkError::WhichToListenOn(200)));
    network.listen_on(&[network.address("station-200").unwrap()]).unwrap();
    assert_eq!(network.settings().unwrap().addresses.flags(), [book[199]]);
    assert!(network.listen_on(&[Flag::new(book[0].end_word()).unwrap()]).is_err());
    assert!(network.address("nobody").unwrap_err().to_string().ends_with("and 188 more"));
}

#[test]
fn an_error_names_the_key_and_the_line() {
    for (lines, cause) in [
        ("bitrate = 1200", "unknown field `bitrate`"),
        ("bit_rate = 9600", "1200, 2400 and 3600"),
        ("profile = 'fast'", "standard"),
        ("max_frame_ms = 301", "60 to 300 ms"),
        ("max_frame_ms = 59", "60 to 300 ms"),
        ("listen = ['dam']", "no address \"dam\""),
        ("listen = 'dam'", "a list in [ ]"),
        ("bit_rate = '2400'", "without quotes"),
        ("listen = []", "1 to 3 addresses"),
        ("accept_only_protected = true", "no [pads]"),
        ("[receiver]\nthreshold = 3", "unknown field `threshold`"),
        ("[receiver]\nstart_threshold = 26\nend_threshold = 28", "-32 to -1"),
        ("[receiver]\nstart_threshold = 33", "1 to 32"),
        ("[addresses]\na = 0x46B213E6", "15 ones"),
        ("[addresses]\nb = 0x46B213E7\na = 0x46B213E7", "already belongs to \"b\""),
        ("[addresses]\nb = 0x46B213E7\na = 0xB94DEC18", "complement"),
        ("[addresses]\n'a;b' = 0x46B213E7", "a name has"),
        ("[addresses]\n0x19E81DA7 = 0x46B213E7", "not itself a flag"),
        ("[addresses]\nupper dam = 0x46B213E7", "put the name in double quotes"),
        ("[addresses]\nSt.Mary = 0x46B213E7", "put the name in double quotes"),
        ("[addresses]\nZürich = 0x46B213E7", "put the name in double quotes"),
        ("[addresses]\nSt Mary's = 0x46B213E7", "put the name in double quotes"),
        ("[pads]\nhq.north = 'a.pad'", "put the name in double quotes"),
        ("[addresses]\n'Zürich' = 0x46B213E7\n'Zu\u{308}rich' = 0x19E81DA7", "given twice"),
        ("[addresses]\n'a\u{202E}b' = 0x46B213E7", "a name has"),
        ("```", "delete this fence"),
        ("bit_rate = 2,400", "no commas"),
        ("profile = 'FAST'", "standard"),
        ("[voice]\n256 = 'x'", "0 to 255"),
        ("[voice]\n7 = 'x'\n07 = 'y'", "given twice"),
        ("[templates]\n1 = 'at {level cm'", "a blank is"),
    ] {
        let error = load(format!("version = 1\n{lines}\n")).unwrap_err();
        assert_eq!(error.line, Some(1 + lines.lines().count()), "{error}");
        assert!(error.cause.contains(cause), "{error}");
        assert!(error.cause.contains(lines.lines().last().unwrap()), "{error}");
    }
}

#[test]
fn names_are_in_any_script_and_match_however_their_accents_are_composed() {
    for (typed, asked) in [
        ("दिल्ली", "दिल्ली"),
        ("เชียงใหม่", "เชียงใหม่"),
        ("ශ්\u{200D}රී", "ශ්\u{200D}රී"),
        ("ལྷ་ས", "ལྷ་ས"),
        ("Кам’янка", "Кам’янка"),
        ("Zu\u{308}rich", "Zürich"),
        ("Zürich", "Zu\u{308}rich"),
        ("\u{1112}\u{1161}\u{11AB}", "한"),
    ] {
        let mut network = load(format!(
            "version = 1\nprofile = 'PAPER'\nlisten = ['{asked}']\naddresses.'{typed}' = 0x19E81DA7\n\
             templates.1 = 'at {{{typed}}}'\npads.'{typed}' = 'a.pad'"
        ))
        .unwrap();
        assert_eq!(
            (network.profile, network.address(asked).unwrap().word()),
            (Profile::Paper, 0x19E8_1DA7)
        );
        assert!(network.template_message(1, &[(asked, "9")]).is_ok(), "{typed}");
        assert!(network.adopt_pad(asked.as_ref()).is_ok(), "{typed}");
    }
}

#[test]
fn the_version_is_checked_before_the_keys() {
    assert!(load("new_key = 1\nversion = 2").unwrap_err().cause.contains("only version 1"));
    assert!(load("").unwrap_err().cause.contains("`version = 1`"));
}
