use crate::{dawn, setup};
use meteorgram_channel::Sky;
use meteorgram_channel::link::Link;
use meteorgram_protocol::{Message, Profile, Settings};
use meteorgram_study::plan::{Plan, Request};
use meteorgram_study::trial::{Analysis, Log, LogWriter, Recorder, Sender, Simulation, UtcTime};

fn logged(simulation: &Simulation) -> Log {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trial.jsonl");
    simulation.run(&path, || {}).unwrap();
    Log::load(&path).unwrap()
}

#[test]
fn a_blind_analysis_returns_what_was_put_in() {
    let (an_hour, mean_tau_s) = (500.0, 0.2);
    let mut simulation = Simulation::new(setup(60), dawn());
    (simulation.trails_an_hour, simulation.mean_tau_s) = (Some(an_hour), Some(mean_tau_s));
    (simulation.spells, simulation.minutes, simulation.every_hours) = (4, 15, 24);
    let log = logged(&simulation);
    let found = Analysis::new(&log, Some(-30.0), 0.9).unwrap();

    let mut sky = Sky::default();
    sky.mean_tau_s = mean_tau_s;
    // Peaks exceed a level by 1 / 0.535 nepers of power on average, and power falls by two each tau.
    let mean_duration_s = mean_tau_s / 0.535 / 2.0;
    let truths = [
        (found.whole.trails_an_hour, an_hour),
        (found.mean_duration_s, mean_duration_s),
        (found.median_tau_s, sky.median_tau_s()),
        (found.level_exponent, 0.535),
    ];
    for (estimate, truth) in truths {
        let estimate = estimate.unwrap();
        assert!(estimate.contains(truth), "{estimate} for {truth}");
        assert!(estimate.high < 1.35 * estimate.low, "{estimate} says too little");
    }
    assert_eq!((found.whole.listened_s, found.whole.messages), (3600.0, 60));
    assert_eq!((found.by_hour[4].messages, found.by_month[2].messages), (60, 60));
    assert_eq!((found.other_messages, found.mistimed_messages), (0, 0));
    let errors: Vec<_> = found.voting.iter().map(|it| it.bit_error_rate.unwrap()).collect();
    assert!(errors[0].low > errors[1].high && errors[1].value > errors[3].value, "{errors:?}");

    // A plan for the trial's own hour and month has the trial's sky, and its delivery times.
    let mut request = Request::default();
    (request.local_hour, request.month) = (Some(4.125), Some(3));
    let measured = log.measured_sky(Link::default(), -30.0).unwrap();
    let mut plan = Plan::new(&request, Some(measured)).unwrap();
    let mut effort = meteorgram_study::plan::Effort::default();
    effort.skies = Some(100);
    plan.simulate(effort, || {}).unwrap();
    let forecast = plan.delivery.unwrap();
    let counted = found.whole.trails_an_hour.unwrap().value;
    assert!((forecast.asked.trails_an_hour / counted - 1.0).abs() < 0.01);
    assert!((plan.sky.mean_tau_s / mean_tau_s - 1.0).abs() < 0.1);
    let (planned, seen) = (forecast.receivers[0].median, found.whole.median);
    assert!(planned.low_s < seen.high_s.unwrap() && seen.low_s < planned.high_s.unwrap());
}

#[test]
fn a_silent_sky_counts_as_listening_with_nothing_delivered() {
    let mut simulation = Simulation::new(setup(20), dawn());
    simulation.setup.profile = Profile::Paper;
    (simulation.trails_an_hour, simulation.spells, simulation.minutes) = (Some(0.0), 1, 2);
    let log = logged(&simulation);
    let whole = Analysis::new(&log, None, 0.5).unwrap().whole;
    assert_eq!((whole.listened_s, whole.trails, whole.messages, whole.delivered), (120.0, 0, 6, 0));
    assert_eq!((whole.time.time_s, whole.time.low_s), (None, 20.0));
    assert!(log.measured_sky(Link::default(), 0.0).unwrap_err().to_string().contains("needs 50"));
}

#[test]
fn the_sender_dates_each_period() {
    let mut sender =
        Sender::new(setup(10), "2027-03-01T08:00:09.5+02:00".parse().unwrap()).unwrap();
    let mut next =
        |clock| Message::from_body(sender.next_frame(clock).unwrap().body()).unwrap().to_string();
    let sent = [next(None), next(None), next(None), next(Some(dawn()))];
    assert_eq!(
        sent,
        ["00", "00", "10", "00"].map(|it| format!("trial sent 2027-03-01 06:00:{it} UTC"))
    );
    for wrong in
        ["2027-02-29T00:00:00Z", "2027-03-01T06:00:00", "1969-12-31T23:59:59Z", "06:00:00", ""]
    {
        assert!(wrong.parse::<UtcTime>().is_err(), "{wrong}");
    }
}

#[test]
fn a_live_recorder_leaves_a_gap_for_lost_samples_and_drops_early_ones() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trial.jsonl");
    let mut log = LogWriter::open(&path, setup(10)).unwrap();
    let mut recorder = Recorder::new(setup(10), &Settings::default(), dawn()).unwrap();
    // 15 s in time, a stall of 10 s, then 25 s of which the first 5 come at once.
    for (seconds, clock) in [(15, "15"), (0, "25"), (5, "25"), (20, "45")] {
        let mut stretches = recorder.push(&vec![[0; 2]; 9600 * seconds], 1.0).unwrap();
        let now = format!("2027-03-01T06:00:{clock}Z").parse().unwrap();
        stretches.extend(recorder.follow_clock(now).unwrap());
        stretches.iter().for_each(|stretch| log.append(stretch).unwrap());
    }
    log.append(&recorder.finish().unwrap()).unwrap();
    let whole = Analysis::new(&Log::load(&path).unwrap(), None, 0.9).unwrap().whole;
    // Only the periods from 0 and from 30 s were heard whole, and silence is no clear time.
    assert_eq!((whole.listened_s, whole.messages), (35.0, 2));
    assert!(whole.clear_s < 0.1);
}
