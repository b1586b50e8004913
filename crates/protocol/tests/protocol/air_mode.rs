use meteorgram_protocol::{AirMode, AirModes, Body, Flag, Profile};

#[test]
fn every_profile_is_a_mode_of_the_same_name() {
    for profile in Profile::ALL {
        let mode: AirMode = profile.to_string().to_uppercase().parse().unwrap();
        assert_eq!((AirMode::from(profile), Profile::try_from(mode)), (mode, Ok(profile)));
    }
    let unknown = "fast".parse::<AirMode>().unwrap_err().to_string();
    assert!(AirMode::ALL.iter().all(|mode| unknown.contains(mode.name())), "{unknown}");
}

#[test]
fn a_set_holds_what_was_put_in() {
    for &mode in AirMode::ALL {
        assert_eq!(AirModes::from_iter([mode]).iter().collect::<Vec<_>>(), [mode]);
    }
}

#[test]
fn a_profile_says_truly_whether_its_checksum_covers_the_flag() {
    let (body, other) = (Body::from_bytes(vec![0, 7]).unwrap(), Flag::new(0x1ACF_F01C).unwrap());
    for profile in Profile::ALL {
        let [ours, theirs] = [Flag::DEFAULT, other].map(|it| profile.checksum(it, body.as_bytes()));
        assert_eq!(ours != theirs, profile.checksum_covers_flag());
    }
}
