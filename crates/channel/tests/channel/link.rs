use crate::*;
use meteorgram_channel::link::*;

fn link(text: &str) -> Link {
    toml::from_str(text).unwrap()
}

#[test]
fn the_formulas_give_the_papers_table() {
    let table = [(256, -130.78, -140.38), (616, -127.77, -137.37), (976, -126.01, -135.61)];
    for (rate, (bits, noisy, quiet)) in BitRate::ALL.into_iter().zip(table) {
        assert_eq!(information_bits(Profile::Paper, rate), bits);
        assert_eq!(information_bits(Profile::Standard, rate), bits - 24);
        assert_near(required_level(Megahertz(40.0), rate, Site::Noisy).unwrap().0, noisy, 0.01);
        assert_near(required_level(Megahertz(40.0), rate, Site::Quiet).unwrap().0, quiet, 0.01);
    }
    let budget = Link::default().budget(BitRate::R2400, Site::Noisy).unwrap();
    assert_eq!((budget.epmr, budget.received_level), (Decibels(47.0), [Dbw(-120.0), Dbw(-130.0)]));
    assert_eq!(format!("{:.2}, {:.2}", budget.margin[0], budget.margin[1]), "7.77 dB, -2.23 dB");
    assert_eq!(air_time(Profile::Paper, BitRate::R2400, 1).unwrap().as_millis(), 50);
    assert!(air_time(Profile::Paper, BitRate::R2400, 77).is_err());
}

#[test]
fn the_trial_link_has_the_reference_sky() {
    assert_eq!(Link::default().channel(When::default()), Ok(Channel::reference_sky()));
}

#[test]
fn the_sky_follows_the_link() {
    for (text, rate_factor, mean_tau_s) in [
        ("power_w = 100", 35.0 / 120.0, 0.32),
        ("receive_gain_dbi = -4", 35.0 / 120.0, 0.32),
        ("transmit_gain_dbi = 21", 120.0 / 35.0, 0.32),
        ("site = 'quiet'", 1.806, 0.32),
        ("frequency_mhz = 80", 0.918, 0.08),
        ("distance_km = 0", 9.054, 0.0252),
        ("distance_km = 2000", 0.2035, 0.857),
    ] {
        let sky = link(text).sky(When::default()).unwrap();
        assert_near(sky.rate_factor / rate_factor, 1.0, 0.01);
        assert_near(sky.mean_tau_s / mean_tau_s, 1.0, 0.01);
    }
}

#[test]
fn day_and_year_swing_four_to_one_about_the_mean() {
    let hour =
        |hour: u8| When { local_hour: Some(hour.into()), month: None }.rate_factor().unwrap();
    let month = |month| When { local_hour: None, month: Some(month) }.rate_factor().unwrap();
    assert_near(hour(6) / hour(18), 4.0, 1e-9);
    assert_near(month(7) / month(2), 4.0, 1e-9);
    assert_near((0..24).map(hour).sum(), 24.0, 1e-9);
    assert_near((1..=12).map(month).sum(), 12.0, 1e-9);
}

#[test]
fn the_extreme_links_give_valid_channels() {
    for (power, gain, site) in [(0.1, -20, "noisy"), (1e5, 25, "quiet")] {
        for (mhz, km) in [(20, 0), (20, 2000), (100, 0), (100, 2000)] {
            let link = link(&format!(
                "power_w = {power}\ntransmit_gain_dbi = {gain}\nreceive_gain_dbi = {gain}\n\
                 site = '{site}'\nfrequency_mhz = {mhz}\ndistance_km = {km}"
            ));
            let busiest = When { local_hour: Some(6.0), month: Some(7) };
            assert_eq!(link.channel(busiest).unwrap().validate(), Ok(()));
        }
    }
}

#[test]
fn input_outside_the_laws_is_refused() {
    for text in
        ["frequency_mhz = 19.9", "frequency_mhz = 144", "distance_km = 2001", "power_w = nan"]
    {
        let error = link(text).sky(When::default()).unwrap_err().to_string();
        assert!(error.starts_with(text.split(' ').next().unwrap()), "{error}");
    }
    assert!(When { local_hour: Some(25.0), month: None }.rate_factor().is_err());
    assert!(When { local_hour: None, month: Some(255) }.rate_factor().is_err());
}
