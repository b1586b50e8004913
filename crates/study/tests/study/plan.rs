use meteorgram_channel::link::{Kilometres, Megahertz, Watts};
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_study::plan::{Effort, Plan, Request};

fn simulated(skies: usize, change: impl FnOnce(&mut Request)) -> Plan {
    let (mut request, mut effort) = (Request::default(), Effort::default());
    change(&mut request);
    effort.skies = Some(skies);
    let mut plan = Plan::new(&request, None).unwrap();
    plan.simulate(effort, || {}).unwrap();
    plan
}

#[test]
fn the_papers_table_follows_from_its_formulas() {
    let mut request = Request::default();
    request.profile = Profile::Paper;
    let table = [(256, [-130.78, -140.38]), (616, [-127.77, -137.37]), (976, [-126.01, -135.61])];
    for (budget, (bits, levels)) in Plan::new(&request, None).unwrap().budgets.iter().zip(table) {
        assert_eq!((budget.epmr_db, budget.information_bits), (47.0, bits));
        for (level, expected) in budget.required_level_dbw.into_iter().zip(levels) {
            assert!((level - expected).abs() < 0.01, "{level}");
        }
    }
}

#[test]
fn times_follow_the_hour_the_month_and_the_power() {
    let forecast = simulated(100, |_| {}).delivery.unwrap();
    let time = |outlook: &meteorgram_study::plan::Outlook| outlook.time.time_s.unwrap();
    let day = time(&forecast.by_hour[18]) / time(&forecast.by_hour[6]);
    let year = time(&forecast.by_month[1]) / time(&forecast.by_month[6]);
    assert!((3.8..4.05).contains(&day) && (3.8..4.05).contains(&year), "{day} {year}");
    assert_eq!(
        (forecast.quietest.when.local_hour, forecast.quietest.when.month),
        (Some(18.0), Some(2))
    );
    let asked = forecast.asked;
    assert_eq!(asked.repeats, Some((asked.time.high_s.unwrap() / 0.3).ceil() as u64));
    assert!(forecast.receivers[1].time.low_s > 2.0 * time(&asked));
    let rates: Vec<_> = forecast.rates.iter().map(|rate| rate.bit_rate).collect();
    assert_eq!(rates, [BitRate::R2400, BitRate::R3600], "73 bytes do not fit at 1200 bit/s");

    // The law gives 3.4 times fewer trails for 10 dB less.
    let weak = simulated(100, |it| it.link.power_w = Watts(100.0)).delivery.unwrap();
    assert!((2.8..4.2).contains(&(time(&weak.asked) / time(&asked))));
}

#[test]
fn a_hopeless_link_says_so() {
    let plan = simulated(10, |it| {
        (it.link.power_w, it.link.frequency_mhz) = (Watts(0.1), Megahertz(100.0));
        it.link.distance_km = Kilometres(0.0);
    });
    let forecast = plan.delivery.as_ref().unwrap();
    assert_eq!(
        (forecast.asked.time.time_s, forecast.asked.repeats, forecast.best_bit_rate),
        (None, None, None)
    );
    let page = plan.report(true).html().unwrap();
    for words in ["distance laws flatter", "beyond the 10 dB", "given up"] {
        assert!(page.contains(words), "{words}");
    }
    assert!(!page.contains("NaN"));
}
