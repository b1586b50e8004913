//! GTKWave save files, which open a waveform on chosen signals.

use super::dump::clock_name;
use crate::lookup::Lookup;
use crate::{Design, Result, WaveformSummary, file};
use std::ops::Range;
use std::path::Path;

/// How GTKWave shows a signal. Enums always show their names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Ones and zeros.
    Binary,
    /// Hexadecimal.
    Hex,
    /// Unsigned decimal.
    Decimal,
    /// Two's complement, in decimal.
    SignedDecimal,
    /// A plot of the unsigned value.
    Analog,
    /// A plot of the two's complement value.
    SignedAnalog,
    /// Text.
    Ascii,
}

// GTKWave's trace flags.
const HEX: u32 = 0x2;
const DECIMAL: u32 = 0x4;
const BINARY: u32 = 0x8;
const RIGHT_JUSTIFIED: u32 = 0x20;
const BLANK: u32 = 0x200;
const SIGNED: u32 = 0x400;
const ASCII: u32 = 0x800;
const ANALOG: u32 = 0x8000;
const ANALOG_EXTRA_ROW: u32 = 0x2_0000;
const GROUP_BEGIN: u32 = 0x80_0000;
const GROUP_END: u32 = 0x100_0000;

/// GTKWave's window, and the part of its width that is left for the traces, in pixels.
const WINDOW: [u32; 2] = [1400, 900];
const TRACE_PIXELS: f64 = 780.0;

impl Format {
    fn flags(self) -> u32 {
        RIGHT_JUSTIFIED
            | match self {
                Format::Binary => BINARY,
                Format::Hex => HEX,
                Format::Decimal => DECIMAL,
                Format::SignedDecimal => SIGNED,
                Format::Analog => ANALOG | DECIMAL,
                Format::SignedAnalog => ANALOG | SIGNED,
                Format::Ascii => ASCII,
            }
    }
}

/// A GTKWave layout: the clock, then titled groups of signals.
#[derive(Clone, Debug, Default)]
pub struct Layout {
    groups: Vec<(String, Vec<(String, Format)>)>,
    without_clock: bool,
    shown_ps: Option<Range<u64>>,
}

impl Layout {
    /// A layout that opens on the whole of a waveform, with the clock only if that was recorded.
    pub fn of(waveform: &WaveformSummary) -> Layout {
        let time_ps = |cycle: u64| cycle.saturating_mul(waveform.period_ps);
        let shown_ps = time_ps(waveform.cycles.start)..time_ps(waveform.cycles.end);
        Layout {
            groups: Vec::new(),
            without_clock: !waveform.clock,
            shown_ps: (!shown_ps.is_empty()).then_some(shown_ps),
        }
    }

    /// Adds a group of signals, given by their dotted paths.
    #[must_use]
    pub fn group<P: Into<String>>(
        mut self,
        title: &str,
        signals: impl IntoIterator<Item = (P, Format)>,
    ) -> Layout {
        let signals = signals.into_iter().map(|(path, format)| (path.into(), format));
        self.groups.push((title.to_owned(), signals.collect()));
        self
    }

    /// Every path in the layout, ready for [`WaveformOptions::signals`](crate::WaveformOptions::signals).
    pub fn signals(&self) -> Vec<String> {
        self.groups.iter().flat_map(|group| &group.1).map(|signal| signal.0.clone()).collect()
    }

    /// Writes the `.gtkw` file at `path`, for the waveform of `design` at `vcd`.
    ///
    /// # Errors
    /// Fails if the design lacks one of the signals, or the file cannot be written.
    pub fn write(
        &self,
        design: &Design,
        vcd: impl AsRef<Path>,
        path: impl AsRef<Path>,
    ) -> Result<()> {
        // With both places given, GTKWave finds the waveform even after their folder has moved.
        let absolute = |path: &Path| {
            std::path::absolute(path)
                .map(|path| one_line(&path.to_string_lossy()))
                .map_err(file::failure(path))
        };
        let mut text = format!(
            "[dumpfile] \"{}\"\n[savefile] \"{}\"\n[sst_expanded] 1\n",
            absolute(vcd.as_ref())?,
            absolute(path.as_ref())?
        );
        if let Some(Range { start, end }) = self.shown_ps {
            // At zoom 0 GTKWave gives a unit of time 200 pixels, and each step down halves that.
            let zoom = -((end - start) as f64 * 200.0 / TRACE_PIXELS).log2();
            let ([width, height], no_markers) = (WINDOW, " -1".repeat(27));
            text += &format!("[timestart] {start}\n[size] {width} {height}\n");
            text += &format!("*{zoom:.3}{no_markers}\n[sst_width] 220\n[signals_width] 320\n");
        }
        let mut row = |flags: u32, name: &str| text += &format!("@{flags:x}\n{name}\n");
        if !self.without_clock {
            row(Format::Binary.flags(), &format!("{}.{}", design.name(), clock_name(design)));
        }
        for (title, signals) in &self.groups {
            let title = format!("-{}", one_line(title));
            row(GROUP_BEGIN | BLANK, &title);
            for (path, format) in signals {
                let signal = &design.signals()[design.signal(path)?.0];
                // GTKWave shows only the last part of a name, which is `q` for every register.
                let path = signal.path();
                let label = path.strip_suffix(".q").unwrap_or(&path);
                let name = format!("+{{{label}}} {}.{path}", design.name());
                if signal.width() == 1 || !signal.variants.is_empty() {
                    row(Format::Binary.flags(), &name);
                    continue;
                }
                row(format.flags(), &format!("{name}[{}:0]", signal.width() - 1));
                if format.flags() & ANALOG != 0 {
                    row(ANALOG_EXTRA_ROW, "-\n-");
                }
            }
            row(GROUP_END | BLANK, &title);
        }
        file::write(path.as_ref(), text.as_bytes())
    }
}

fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
