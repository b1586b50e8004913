//! Records a running machine's signals in a VCD file.

mod dump;
mod layout;

pub use layout::{Format, Layout};

use crate::lookup::Lookup;
use crate::machine::run_in_stretches;
use crate::{Design, Error, Input, Machine, Output, Result, file};
use dump::Dump;
use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use wildmatch::WildMatch;

/// The most values that are held in memory while waiting for a trigger.
const MAX_HISTORY: u64 = 1 << 24;

/// What a [`Waveform`] records.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct WaveformOptions {
    /// Dotted paths, in which `*` stands for any text and `?` for one character. The default is `*`.
    pub signals: Vec<String>,
    /// The cycles that may be recorded; all by default.
    pub window: Range<u64>,
    /// Waits for the first cycle in the window in which this signal is not zero.
    pub trigger: Option<String>,
    /// How many cycles before the trigger to keep.
    pub pre_trigger: u64,
    /// Stops after this many cycles, counted from the trigger or else from the window's start.
    pub max_cycles: u64,
    /// Stops before the file grows past this; 256 MiB by default.
    pub max_bytes: u64,
    /// The clock frequency, which sets the time axis; 1 MHz by default.
    pub clock_hz: u32,
    /// Whether the clock has a trace, as by default. Without it, cycles in which nothing changes take no space.
    pub clock: bool,
}

impl Default for WaveformOptions {
    fn default() -> Self {
        WaveformOptions {
            signals: vec!["*".into()],
            window: 0..u64::MAX,
            trigger: None,
            pre_trigger: 0,
            max_cycles: u64::MAX,
            max_bytes: 256 << 20,
            clock_hz: 1_000_000,
            clock: true,
        }
    }
}

/// What a finished [`Waveform`] holds.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WaveformSummary {
    /// The recorded cycles. It is empty if the window or trigger was never reached.
    pub cycles: Range<u64>,
    /// The size of the file.
    pub bytes: u64,
    /// Whether the size limit cut the recording short.
    pub truncated: bool,
    /// The dotted paths of its signals.
    pub signals: Vec<String>,
    clock: bool,
    period_ps: u64,
}

/// A machine that streams its signals to a VCD file. Outside the recorded cycles it runs at full speed.
#[must_use = "the file appears only when `finish` is called"]
pub struct Waveform<M> {
    machine: M,
    path: PathBuf,
    dump: Dump,
    signals: Vec<Output>,
    options: WaveformOptions,
    /// The trigger, until it fires.
    awaited: Option<Output>,
    /// The cycles still to be sampled.
    window: Range<u64>,
    /// Stretches of cycles that are not yet written, with their values, oldest first.
    history: VecDeque<(Range<u64>, Vec<u64>)>,
    recorded: Range<u64>,
    truncated: bool,
    failure: Option<io::Error>,
}

impl<M: Machine> Waveform<M> {
    /// Starts recording `machine`, which runs `design`, for the file at `path`.
    ///
    /// # Errors
    /// Fails if a pattern or the trigger matches no signal that the machine can see, if an option is
    /// out of range, or if the folder cannot be written.
    pub fn create(
        machine: M,
        design: &Design,
        path: impl AsRef<Path>,
        options: &WaveformOptions,
    ) -> Result<Self> {
        let path = path.as_ref();
        let signals = select(&machine, design, &options.signals)?;
        let awaited =
            options.trigger.as_deref().map(|trigger| machine.signal(trigger)).transpose()?;
        let most_history = MAX_HISTORY / (signals.len() as u64 + 4);
        if options.pre_trigger > most_history {
            return Err(Error::Setting(format!(
                "with {} signals, at most {most_history} cycles can be kept before the trigger",
                signals.len()
            )));
        }
        if options.clock_hz == 0 {
            return Err(Error::Setting("the clock frequency must be 1 Hz or more".into()));
        }
        if options.window.is_empty() {
            return Err(Error::Setting(format!(
                "the window {:?} must end after it starts",
                options.window
            )));
        }
        let indices: Vec<_> = signals.iter().map(|signal| signal.0).collect();
        let period_ps = 1_000_000_000_000 / u64::from(options.clock_hz);
        let dump = Dump::new(file::draft(path)?, design, &indices, period_ps, options.clock)
            .map_err(file::failure(path))?;
        let mut window = options.window.start.max(machine.cycle())..options.window.end;
        if awaited.is_none() {
            window.end = window.end.min(window.start.saturating_add(options.max_cycles));
        }
        Ok(Waveform {
            machine,
            path: path.to_owned(),
            dump,
            signals,
            options: options.clone(),
            awaited,
            window,
            history: VecDeque::new(),
            recorded: 0..0,
            truncated: false,
            failure: None,
        })
    }

    /// Records the current cycle too, and gives the file its name.
    ///
    /// # Errors
    /// Fails, and leaves no file, if any write failed.
    pub fn finish(mut self) -> Result<WaveformSummary> {
        if let (_, Some(values)) = self.sample() {
            let cycle = self.machine.cycle();
            self.record(cycle..cycle + 1, values);
        }
        self.check()?;
        let (signals, period_ps) = (self.dump.paths(), self.dump.period_ps);
        let (draft, bytes) =
            self.dump.finish(self.recorded.end).map_err(file::failure(&self.path))?;
        draft.commit().map_err(file::failure(&self.path))?;
        let (cycles, truncated, clock) = (self.recorded, self.truncated, self.options.clock);
        Ok(WaveformSummary { cycles, bytes, truncated, signals, clock, period_ps })
    }

    /// How many cycles may pass before the next look, unless the trigger or a signal changes; and
    /// the current cycle's values, if they are wanted.
    fn sample(&mut self) -> (u64, Option<Vec<u64>>) {
        let cycle = self.machine.cycle();
        if cycle >= self.window.end {
            self.awaited = None;
            return (u64::MAX, None);
        }
        if cycle < self.window.start {
            return (self.window.start - cycle, None);
        }
        if self.awaited.take_if(|trigger| self.machine.get(*trigger) != 0).is_some() {
            self.window.end = self.window.end.min(cycle.saturating_add(self.options.max_cycles));
            self.write_history();
            return self.sample();
        }
        let wanted = self.awaited.is_none() || self.options.pre_trigger > 0;
        let values = wanted.then(|| self.signals.iter().map(|&it| self.machine.get(it)).collect());
        (self.window.end - cycle, values)
    }

    /// Runs and records from 1 to `most` cycles, never past a change in `watch`.
    fn stretch(&mut self, most: u64, watch: &[Output]) -> u64 {
        let (start, (limit, values)) = (self.machine.cycle(), self.sample());
        let cycles = if most.min(limit) == 1 {
            self.machine.step();
            1
        } else {
            let recorded = if values.is_some() { &self.signals[..] } else { &[] };
            let watch = [watch, self.awaited.as_slice(), recorded].concat();
            self.machine.run(most.min(limit), &watch)
        };
        if let Some(values) = values {
            self.record(start..start + cycles, values);
        }
        cycles
    }

    fn record(&mut self, cycles: Range<u64>, values: Vec<u64>) {
        let oldest = cycles.end.saturating_sub(self.options.pre_trigger);
        self.history.push_back((cycles, values));
        if self.awaited.is_none() {
            return self.write_history();
        }
        while self.history.pop_front_if(|(cycles, _)| cycles.end <= oldest).is_some() {}
        if let Some((cycles, _)) = self.history.front_mut() {
            cycles.start = cycles.start.max(oldest);
        }
    }

    fn write_history(&mut self) {
        for (cycles, values) in self.history.drain(..) {
            match self.dump.stretch(cycles.clone(), &values, self.options.max_bytes) {
                Ok(end) => {
                    let first = if self.recorded.is_empty() { &cycles } else { &self.recorded };
                    self.recorded = first.start..end;
                    if end == cycles.end {
                        continue;
                    }
                    self.truncated = true;
                }
                Err(error) => self.failure = Some(error),
            }
            self.window.end = 0;
            return;
        }
    }
}

/// The signals that match any pattern. Copies of the clock are left out.
fn select(machine: &dyn Machine, design: &Design, patterns: &[String]) -> Result<Vec<Output>> {
    let paths: Vec<_> = design.signal_paths().collect();
    let mut chosen = Vec::new();
    for pattern in patterns {
        let dotted = pattern.replace('$', ".");
        let below_top = dotted.strip_prefix(&format!("{}.", design.name()));
        let matching = |pattern: &str| {
            let pattern = WildMatch::new(pattern);
            let found: Vec<_> = paths.iter().filter(|path| pattern.matches(path)).collect();
            (!found.is_empty()).then_some(found)
        };
        let found = matching(&dotted)
            .or_else(|| matching(below_top?))
            .ok_or_else(|| design.unknown_signal(pattern))?;
        let visible: Vec<_> = found.iter().filter_map(|path| machine.signal(path).ok()).collect();
        if visible.is_empty() {
            machine.signal(pattern)?;
        }
        chosen.extend(visible.into_iter().filter(|signal| {
            design.signals().get(signal.0).is_some_and(|signal| !signal.is_clock)
        }));
    }
    chosen.sort_by_key(|signal| signal.0);
    chosen.dedup();
    Ok(chosen)
}

impl<M: Machine> Machine for Waveform<M> {
    fn input(&self, name: &str) -> Result<Input> {
        self.machine.input(name)
    }

    fn output(&self, name: &str) -> Result<Output> {
        self.machine.output(name)
    }

    fn signal(&self, path: &str) -> Result<Output> {
        self.machine.signal(path)
    }

    fn set(&mut self, input: Input, value: u64) {
        self.machine.set(input, value);
    }

    fn get(&mut self, output: Output) -> u64 {
        self.machine.get(output)
    }

    fn step(&mut self) {
        self.stretch(1, &[]);
    }

    fn run(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
        run_in_stretches(self, max_cycles, watch, |waveform, remaining| {
            waveform.stretch(remaining, watch)
        })
    }

    fn cycle(&self) -> u64 {
        self.machine.cycle()
    }

    fn check(&mut self) -> Result<()> {
        match &self.failure {
            Some(error) => {
                Err(file::failure(&self.path)(io::Error::new(error.kind(), error.to_string())))
            }
            None => self.machine.check(),
        }
    }
}
