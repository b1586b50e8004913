//! The model as a receiver under test.

use meteorgram_channel::{Channel, Survey};
use meteorgram_model::{Architecture, Config, Subclocks};
use meteorgram_protocol::{BitRate, Profile, Settings};
use meteorgram_study::{DeliveryError, measure_model};

#[test]
fn a_receiver_of_sliced_bits_is_measured_at_any_n() {
    let mut survey = Survey::new(Channel::steady(25.0), Profile::Standard, 10);
    (survey.skies, survey.time_limit_s) = (3, 1.0);
    for n in [2, 3, 4, 7, 16] {
        let sliced = Architecture::Sliced(Subclocks::new(n).unwrap());
        let config = Config::new(Profile::Standard, BitRate::R2400).with_architecture(sliced);
        let found = measure_model(&survey, &config.unwrap(), &Settings::default(), |_| ());
        assert_eq!(found.unwrap().undelivered(), 0, "N = {n}");
    }
}

#[test]
fn a_receiver_that_could_never_hear_the_survey_is_refused() {
    let survey = Survey::new(Channel::reference_sky(), Profile::Standard, 1);
    let config = Config::new(Profile::Standard, BitRate::R1200);
    let found = measure_model(&survey, &config, &Settings::default(), |_| ());
    assert_eq!(found, Err(DeliveryError::Mismatch));
}
