use meteorgram_protocol::*;

#[test]
fn flags_are_read_as_users_write_them() {
    for text in ["0x46B213E7", "46b213e7", " 0X46B2_13E7 "] {
        assert_eq!(text.parse(), Ok(Flag::DEFAULT));
    }
    for text in ["flag = 0x46B213E7", "flag = '0x46B213E7'"] {
        let table: std::collections::HashMap<String, Flag> = toml::from_str(text).unwrap();
        assert_eq!(table["flag"], Flag::DEFAULT);
    }
    assert!("0x46B213E6".parse::<Flag>().unwrap_err().to_string().contains("15 ones"));
    assert_eq!("0x55555555".parse::<Flag>(), Err(FlagError::Preamble(0x5555_5555)));
    assert!(matches!("0x146B213E7".parse::<Flag>(), Err(FlagError::Syntax(_))));
}

#[test]
fn a_receiver_refuses_a_flag_with_its_complement() {
    let complement = Flag::new(Flag::DEFAULT.end_word()).unwrap();
    assert!(matches!(
        Addresses::new(&[Flag::DEFAULT, complement]),
        Err(SettingsError::Complementary(..))
    ));
    assert!(matches!(Addresses::new(&[complement, complement]), Err(SettingsError::Repeated(_))));
    assert_eq!(Addresses::new(&[]), Err(SettingsError::AddressCount(0)));
}

#[test]
fn thresholds_stay_within_the_sum() {
    assert!(Thresholds::new(32, -32).is_ok());
    assert_eq!(Thresholds::new(33, -28), Err(SettingsError::StartThreshold(33)));
    assert_eq!(Thresholds::new(26, 28), Err(SettingsError::EndThreshold(28)));
}

#[test]
fn lock_rules_read_back_as_written() {
    for text in ["count:8", "in-a-row:4", "3-of-5", "hybrid-in-a-row", "hybrid-2-of-3"] {
        assert_eq!(text.parse::<LockRule>().unwrap().to_string(), text);
    }
    for text in ["count:0", "count:33", "4-of-3", "hybrid"] {
        assert!(text.parse::<LockRule>().is_err());
    }
}
