use std::time::Duration;

// How long the key line is up around the signal.
#[derive(Clone, clap::Args)]
pub struct KeyOptions {
    /// The milliseconds from the key line's rise to the signal, 0 to 1000 [default: 300, or as the station has it]
    #[arg(long, value_name = "MS", value_parser = milliseconds, help_heading = "Key line")]
    pub key_lead: Option<Duration>,
    /// The milliseconds from the signal's end to the key line's fall, 0 to 1000 [default: 100, or as the station has it]
    #[arg(long, value_name = "MS", value_parser = milliseconds, help_heading = "Key line")]
    pub key_tail: Option<Duration>,
}

fn milliseconds(text: &str) -> Result<Duration, &'static str> {
    let count = text.trim().parse().ok().filter(|count| (0..=1000).contains(count));
    count.map(Duration::from_millis).ok_or("give whole milliseconds, from 0 to 1000")
}
