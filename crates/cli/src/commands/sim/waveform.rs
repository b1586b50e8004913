use crate::console::counted;
use meteorgram_modem::scenario::{Capture, Captured};
use meteorgram_protocol::terminal_safe;
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
#[command(next_help_heading = "Waveform")]
pub struct WaveformArgs {
    /// Write a waveform, and a GTKWave layout beside it [default: sim.vcd]
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "sim.vcd")]
    pub vcd: Option<PathBuf>,
    /// The signals to record, with * and ? as wildcards [default: those that matter most]
    #[arg(long, value_name = "PATTERN,...", value_delimiter = ',', requires = "vcd")]
    signals: Vec<String>,
    /// Print the design's signals, and run nothing
    #[arg(long, conflicts_with = "vcd")]
    pub list_signals: bool,
    /// Record from this second on
    #[arg(long, value_name = "S", default_value_t = 0.0, requires = "vcd")]
    from: f64,
    /// Record until this second
    #[arg(long, value_name = "S", requires = "vcd")]
    until: Option<f64>,
    /// Wait until this signal is not zero, such as flag_found
    #[arg(long, value_name = "SIGNAL", requires = "vcd")]
    trigger: Option<String>,
    /// Keep this many cycles before the trigger
    #[arg(long, value_name = "N", default_value_t = 0, requires = "trigger")]
    before: u64,
    /// Record this many cycles from the trigger, or else from --from
    #[arg(long, value_name = "N", requires = "vcd")]
    #[arg(value_parser = clap::value_parser!(u64).range(1..))]
    cycles: Option<u64>,
    /// Stop recording at this size [default: 256]
    #[arg(long, value_name = "MIB", requires = "vcd")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    max_size: Option<u32>,
}

impl WaveformArgs {
    pub fn capture(&self) -> Option<Capture> {
        let mut capture = Capture::new(self.vcd.as_ref()?);
        capture.signals = self.signals.iter().map(|pattern| pattern.trim().into()).collect();
        capture.trigger.clone_from(&self.trigger);
        (capture.from_s, capture.to_s) = (self.from, self.until);
        (capture.cycles_before, capture.cycles) = (self.before, self.cycles);
        capture.max_bytes = self.max_size.map_or(capture.max_bytes, |mib| u64::from(mib) << 20);
        Some(capture)
    }
}

pub fn note_waveform(vcd: &Path, Captured { layout, summary, .. }: &Captured) {
    let [vcd, layout] = [vcd, layout].map(|path| terminal_safe(&path.to_string_lossy()));
    if summary.truncated {
        warning!(
            "the waveform stops at its size limit; choose fewer signals or cycles, or raise --max-size"
        );
    }
    if summary.cycles.is_empty() {
        return warning!("{vcd} is empty: its trigger or window was never reached");
    }
    note!(
        "Wrote {vcd}: {}, cycles {} to {}, {:.1} MiB. View it with: gtkwave {layout}",
        counted(summary.signals.len() as u64, "signal"),
        summary.cycles.start,
        summary.cycles.end - 1,
        summary.bytes as f64 / f64::from(1 << 20)
    );
}
