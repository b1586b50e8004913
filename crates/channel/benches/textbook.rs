//! Delivery times of the textbook receiver under the reference sky.

use meteorgram_channel::{Channel, ChannelError, Quantile, Survey};
use meteorgram_protocol::Profile;

fn seconds(quantile: Quantile) -> String {
    let bound = |time_s: Option<f64>| time_s.map_or("over the limit".into(), |s| format!("{s:.1}"));
    format!("{} s ({:.1} to {})", bound(quantile.time_s), quantile.low_s, bound(quantile.high_s))
}

fn main() -> Result<(), ChannelError> {
    for payload_bytes in [76, 1] {
        let mut survey = Survey::new(Channel::reference_sky(), Profile::Paper, payload_bytes);
        survey.skies = 20_000;
        let found = survey.run_textbook(|_| ())?;
        println!(
            "{payload_bytes} bytes, {} skies: median {}, 0.9 point {}, {} wrong, {} undelivered",
            found.skies(),
            seconds(found.median()),
            seconds(found.quantile(0.9)?),
            found.wrong(),
            found.undelivered(),
        );
    }
    Ok(())
}
