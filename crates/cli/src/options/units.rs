//! Numbers as radio people type them.

const LONGEST_S: f64 = 1e7;

/// `2400000`, `2.4e6`, `2.4M` or `2400k`.
pub fn hertz(text: &str) -> Result<f64, String> {
    let text = text.trim();
    let exponent = [("k", "e3"), ("K", "e3"), ("M", "e6")]
        .iter()
        .find_map(|(suffix, exponent)| Some(format!("{}{exponent}", text.strip_suffix(suffix)?)));
    let number = exponent.as_deref().unwrap_or(text).parse().ok();
    number.filter(|hz: &f64| hz.is_finite()).ok_or("give hertz, such as 48000, 48k or 2.4M".into())
}

/// The same, for a rate that is read.
pub fn sample_rate(text: &str) -> Result<f64, String> {
    let rate = hertz(text)?;
    let checked = meteorgram_recording::Signal::new(meteorgram_recording::Kind::Iq, rate);
    checked.map(|_| rate).map_err(|error| error.to_string())
}

/// The same, for a rate that is written.
pub fn whole_sample_rate(text: &str) -> Result<u32, String> {
    let rate = sample_rate(text)?;
    if rate.fract() == 0.0 { Ok(rate as u32) } else { Err("give a whole number of hertz".into()) }
}

/// How long to send.
pub fn seconds(text: &str) -> Result<f64, String> {
    let seconds = text.trim().parse().ok().filter(|&seconds| seconds > 0.0 && seconds <= LONGEST_S);
    seconds.ok_or(format!("give seconds, above 0 and up to {LONGEST_S}"))
}

/// The same as a `Duration`.
pub fn duration(text: &str) -> Result<std::time::Duration, String> {
    seconds(text).map(std::time::Duration::from_secs_f64)
}
