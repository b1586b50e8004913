//! A scenario's waveform: which signals, and the GTKWave layout that opens on them.

use super::rows::{Group, groups, locate};
use crate::error::ModemError;
use meteorgram_simulator::Format::Hex;
use meteorgram_simulator::{
    Design, Error, Input, Layout, Machine, Output, Simulator, Waveform, WaveformOptions,
    WaveformSummary,
};
use std::path::PathBuf;

/// The clock takes 36 bytes a cycle, so a longer waveform has it only on request.
const MOST_CLOCKED_CYCLES: u64 = 200_000;
/// More rows than this help nobody; the rest are in GTKWave's tree.
const MOST_CHOSEN_ROWS: usize = 64;

/// What to record of a scenario.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Capture {
    /// The VCD file. The layout goes beside it, with the extension `.gtkw`.
    pub path: PathBuf,
    /// Dotted paths, in which `*` and `?` are wildcards. With none, the signals that matter most.
    pub signals: Vec<String>,
    /// When the window opens.
    pub from_s: f64,
    /// When it closes.
    pub to_s: Option<f64>,
    /// Waits within the window until this signal is not zero.
    pub trigger: Option<String>,
    /// The cycles that are kept before the trigger.
    pub cycles_before: u64,
    /// The most cycles from the trigger, or else from the window's start.
    pub cycles: Option<u64>,
    /// The file stops short of this size.
    pub max_bytes: u64,
}

impl Capture {
    /// The whole run, and the signals that matter most.
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self {
            path: path.into(),
            signals: Vec::new(),
            from_s: 0.0,
            to_s: None,
            trigger: None,
            cycles_before: 0,
            cycles: None,
            max_bytes: WaveformOptions::default().max_bytes,
        }
    }

    fn layout_path(&self) -> PathBuf {
        self.path.with_extension("gtkw")
    }

    fn options(
        &self,
        design: &Design,
        clock_hz: u32,
        duration_s: f64,
    ) -> Result<WaveformOptions, Error> {
        let (from_s, to_s) = (self.from_s, self.to_s.unwrap_or(f64::INFINITY));
        if !(0.0..duration_s).contains(&from_s) || to_s.is_nan() || to_s <= from_s {
            return Err(Error::Setting(format!(
                "the window must open within the scenario's {duration_s:.3} s, and close after it opens"
            )));
        }
        if self.layout_path() == self.path {
            return Err(Error::Setting("the waveform cannot have its layout's name, .gtkw".into()));
        }
        let cycle = |time_s: f64| (time_s * f64::from(clock_hz)).round() as u64;
        let mut options = WaveformOptions::default();
        options.signals = self.signals.iter().map(|pattern| locate(design, pattern)).collect();
        if self.signals.is_empty() {
            let rows = groups(design).into_iter().flat_map(|group| group.1);
            options.signals = rows.map(|row| row.0).collect();
        }
        options.window = cycle(from_s)..cycle(to_s).max(cycle(from_s) + 1);
        options.trigger = self.trigger.as_ref().map(|trigger| locate(design, trigger));
        options.pre_trigger = self.cycles_before;
        options.max_cycles = self.cycles.unwrap_or(u64::MAX);
        (options.max_bytes, options.clock_hz) = (self.max_bytes, clock_hz);
        let in_window = cycle(to_s.min(duration_s) - from_s);
        let most = in_window.min(options.max_cycles.saturating_add(self.cycles_before));
        options.clock = most <= MOST_CLOCKED_CYCLES || self.signals.iter().any(|it| it == "clock");
        Ok(options)
    }
}

/// A waveform that has been written.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Captured {
    /// The GTKWave layout.
    pub layout: PathBuf,
    /// What the VCD file holds.
    pub summary: WaveformSummary,
}

/// The usual groups as far as they were recorded, and then the other signals.
fn layout(groups: &[Group], summary: &WaveformSummary) -> Layout {
    let (mut layout, mut others) = (Layout::of(summary), summary.signals.clone());
    for (title, rows) in groups {
        let recorded = rows.iter().filter(|row| summary.signals.contains(&row.0));
        let recorded: Vec<_> = recorded.cloned().collect();
        others.retain(|other| rows.iter().all(|row| row.0 != *other));
        if !recorded.is_empty() {
            layout = layout.group(title, recorded);
        }
    }
    if others.is_empty() {
        return layout;
    }
    layout.group("Chosen", others.into_iter().take(MOST_CHOSEN_ROWS).map(|path| (path, Hex)))
}

pub(super) struct Recording {
    waveform: Waveform<Simulator>,
    design: Design,
    capture: Capture,
}

/// The simulator, with or without a waveform.
pub(super) enum Probed {
    Plain(Simulator),
    Recorded(Box<Recording>),
}

impl Probed {
    /// The run lasts `duration_s` on a clock of `clock_hz`.
    pub fn new(
        design: &Design,
        clock_hz: u32,
        duration_s: f64,
        capture: Option<&Capture>,
    ) -> Result<Self, ModemError> {
        let simulator = Simulator::new(design)?;
        let Some(capture) = capture.cloned() else { return Ok(Self::Plain(simulator)) };
        let options = capture.options(design, clock_hz, duration_s)?;
        let waveform = Waveform::create(simulator, design, &capture.path, &options)?;
        Ok(Self::Recorded(Box::new(Recording { waveform, design: design.clone(), capture })))
    }

    pub fn finish(self) -> Result<Option<Captured>, ModemError> {
        let Self::Recorded(recording) = self else { return Ok(None) };
        let Recording { waveform, design, capture } = *recording;
        let (summary, path) = (waveform.finish()?, capture.layout_path());
        layout(&groups(&design), &summary).write(&design, &capture.path, &path)?;
        Ok(Some(Captured { layout: path, summary }))
    }
}

macro_rules! on_machine {
    ($probed:expr, $($call:tt)+) => {
        match $probed {
            Probed::Plain(simulator) => simulator.$($call)+,
            Probed::Recorded(recording) => recording.waveform.$($call)+,
        }
    };
}

impl Machine for Probed {
    fn input(&self, name: &str) -> Result<Input, Error> {
        on_machine!(self, input(name))
    }

    fn output(&self, name: &str) -> Result<Output, Error> {
        on_machine!(self, output(name))
    }

    fn signal(&self, path: &str) -> Result<Output, Error> {
        on_machine!(self, signal(path))
    }

    fn set(&mut self, input: Input, value: u64) {
        on_machine!(self, set(input, value));
    }

    fn get(&mut self, output: Output) -> u64 {
        on_machine!(self, get(output))
    }

    fn step(&mut self) {
        on_machine!(self, step());
    }

    fn run(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
        on_machine!(self, run(max_cycles, watch))
    }

    fn cycle(&self) -> u64 {
        on_machine!(self, cycle())
    }

    fn check(&mut self) -> Result<(), Error> {
        on_machine!(self, check())
    }
}
