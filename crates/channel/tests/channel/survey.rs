use crate::*;
use meteorgram_channel::{ChannelError, Listener, Path, Survey, Trail};

/// Says its words at the first loud sample.
struct Parrot(Vec<Body>);

impl Listener for Parrot {
    fn hear(&mut self, samples: &[[i16; 2]]) -> Vec<Body> {
        assert_eq!(samples.len(), 96);
        let is_loud = samples.iter().any(|sample| sample[0] > 1500);
        if is_loud { std::mem::take(&mut self.0) } else { Vec::new() }
    }
}

fn body(byte: u8) -> Body {
    Body::new(Status(0x80), &[byte]).unwrap()
}

/// A survey whose veto leaves one message.
fn survey_of_sevens(channel: Channel) -> Survey {
    let mut survey =
        Survey::new(channel, Profile::Standard, 1).with_veto(|it| it.body() != &body(7));
    (survey.skies, survey.time_limit_s) = (40, 30.0);
    survey
}

#[test]
fn times_wrong_deliveries_and_the_limit_are_counted() {
    let mut survey = survey_of_sevens(Path::Trails(vec![Trail::underdense(1.0, 40.0, 1.0)]).into());
    let found = survey.run(|| Parrot(vec![body(8), body(7)]), |_| ()).unwrap();
    assert_eq!((found.times_s(), found.wrong(), found.undelivered()), (&[1.01; 40][..], 40, 0));

    survey.time_limit_s = 2.0;
    let found = survey.run(|| Parrot(vec![body(8)]), |_| ()).unwrap();
    assert_eq!((found.wrong_skies().count(), found.undelivered()), (40, 40));
    assert_eq!((found.median().time_s, found.median().low_s), (None, 2.0));
}

#[test]
fn results_do_not_depend_on_threads() {
    let survey = survey_of_sevens(Channel::reference_sky());
    let run = |threads| {
        let (pool, mut reports) = (rayon::ThreadPoolBuilder::new().num_threads(threads), vec![]);
        let run = || survey.run(|| Parrot(vec![body(7)]), |done| reports.push(done));
        let found = pool.build().unwrap().install(run).unwrap();
        assert!(reports.into_iter().eq(1..=40));
        found
    };
    let found = run(1);
    assert!((5..35).contains(&found.undelivered()));
    assert_eq!(found, run(3));
}

#[test]
fn each_sky_has_its_own_payload_and_bad_surveys_are_refused() {
    let mut survey = Survey::new(Channel::reference_sky(), Profile::Standard, 73);
    assert_ne!(survey.replay(0).unwrap().0, survey.replay(1).unwrap().0);
    let vetoed = survey.clone().with_veto(|_| true).run_textbook(|_| ());
    assert!(matches!(vetoed, Err(ChannelError::Vetoed(_))));
    survey.payload_bytes = 74;
    assert!(survey.run_textbook(|_| ()).unwrap_err().to_string().contains("from 1 to 73"));
    survey.skies = 0;
    assert!(survey.run_textbook(|_| ()).unwrap_err().to_string().starts_with("skies"));
}

#[test]
fn the_textbook_receiver_hears_the_skies_that_air_makes() {
    let mut survey = Survey::new(Channel::reference_sky(), Profile::Paper, 76);
    survey.skies = 20;
    let found = survey.run_textbook(|_| ()).unwrap();
    for sky in 0..20 {
        let time_s = found.time_of_sky_s(sky).unwrap();
        let (_, mut air) = survey.replay(sky).unwrap();
        air.fill(&mut vec![[0; 2]; ((time_s - 0.3) * RATE_HZ) as usize]);
        assert!(level_db(power(&take(&mut air, 2880)).sqrt().into()) > 9.0, "sky {sky}");
    }
}

#[test]
fn the_textbook_receiver_gets_half_of_single_frames_at_10_9_db() {
    let mut survey = Survey::new(Channel::steady(10.9), Profile::Paper, 76);
    (survey.skies, survey.time_limit_s) = (2000, 0.31);
    let expected = (1.0 - (-10f64.powf(1.09) / 2.0).exp() / 2.0).powi(624);
    assert_near(
        survey.run_textbook(|_| ()).unwrap().times_s().len() as f64 / 2000.0,
        expected,
        0.04,
    );
}

#[test]
fn the_textbook_receiver_agrees_with_the_reference_figures() {
    for (payload_bytes, reference_s) in [(76, 174.0), (1, 38.0)] {
        let mut survey = Survey::new(Channel::reference_sky(), Profile::Paper, payload_bytes);
        survey.skies = 4000;
        let time_s = survey.run_textbook(|_| ()).unwrap().quantile(0.9).unwrap().time_s.unwrap();
        // Each figure from 4000 skies has a standard error of 2%, and their ratio one of 3%.
        assert_near(time_s / reference_s, 1.0, 0.09);
    }
}
