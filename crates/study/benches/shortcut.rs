//! A plan's delivery times, and their cost, beside surveys that hear every sample.

use meteorgram_channel::link::Link;
use meteorgram_protocol::BitRate;
use meteorgram_study::Contender;
use meteorgram_study::plan::{Effort, Plan, Request};
use std::error::Error;
use std::time::Instant;

fn main() -> Result<(), Box<dyn Error>> {
    for (contender, skies) in
        [(Contender::Standard, 600), (Contender::Paper, 200), (Contender::Coded, 600)]
    {
        let (mut request, mut effort) = (Request::default(), Effort::default());
        request.set_mode(contender.mode());
        effort.skies = Some(skies);
        let (mut plan, started) = (Plan::new(&request, None)?, Instant::now());
        plan.simulate(effort, || {})?;
        let (plan_s, forecast) =
            (started.elapsed().as_secs_f64(), plan.delivery.ok_or("no times")?);
        let outlooks = [forecast.asked, forecast.busiest, forecast.quietest];
        for (name, outlook) in ["mean", "best", "worst"].into_iter().zip(outlooks) {
            let bytes = contender.mode().max_payload_bytes(BitRate::R2400);
            let mut survey = contender.survey(Link::default().channel(outlook.when)?, bytes);
            (survey.skies, survey.time_limit_s) = (skies, 1e4);
            let started = Instant::now();
            let direct = contender.measure(&survey, |_| {})?.quantile(request.probability)?;
            let [planned_s, direct_s, high_s] = [outlook.time.time_s, direct.time_s, direct.high_s]
                .map(|it| it.unwrap_or(f64::NAN));
            println!(
                "{contender}, {name}: plan {planned_s:.1} s, survey {direct_s:.1} s ({:.1} to \
                 {high_s:.1}), which took {:.2} times as long as the whole plan",
                direct.low_s,
                started.elapsed().as_secs_f64() / plan_s
            );
        }
    }
    Ok(())
}
