//! Numbers as a report writes them.

use meteorgram_channel::Quantile;

const MONTHS: [&str; 12] = [
    "January",
    "February",
    "March",
    "April",
    "May",
    "June",
    "July",
    "August",
    "September",
    "October",
    "November",
    "December",
];

/// The name of month 1 to 12.
pub fn month(number: u8) -> &'static str {
    MONTHS[(usize::from(number) + 11) % 12]
}

/// `06:30` for 6.5.
pub fn clock(hour: f64) -> String {
    let minutes = (hour * 60.0).round() as u32;
    format!("{:02}:{:02}", minutes / 60, minutes % 60)
}

/// Three significant digits, or all before the point.
pub fn rounded(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if size < 1e-3 => scientific(value),
        // The factor makes 0.9996 count as the 1.00 that it rounds to.
        size => format!("{value:.*}", (2.0 - (1.0005 * size).log10().floor()).max(0.0) as usize),
    }
}

/// For probabilities that span decades.
pub fn scientific(value: f64) -> String {
    if value == 0.0 { "0".into() } else { format!("{value:.2e}") }
}

/// `43.1 s (40.2 to 46.9)`: a time and its 95% interval.
pub fn seconds(time: &Quantile) -> String {
    let low = rounded(time.low_s);
    match (time.time_s.map(rounded), time.high_s.map(rounded)) {
        (Some(time), Some(high)) => format!("{time} s ({low} to {high})"),
        (Some(time), None) if low == "0" => format!("{time} s (too few)"),
        (Some(time), None) => format!("{time} s (at least {low})"),
        (None, _) if time.low_s > 0.0 => format!("over {low} s"),
        (None, _) => "unknown".into(),
    }
}
