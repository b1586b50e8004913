//! Writes sampled cycles as VCD.

use crate::Design;
use meteorgram_design::signal::Signal;
use meteorgram_files::Draft;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use vcd::{IdCode, ReferenceIndex, TimescaleUnit, Value, VarType, Writer};

/// The longest timestamp, with its `#` and line end.
const TIMESTAMP_BYTES: u64 = 22;

pub(super) struct Dump {
    file: BufWriter<Draft>,
    /// One cycle's text, held back until it is known to fit.
    text: Writer<Vec<u8>>,
    bytes: u64,
    design: Design,
    clock: Option<IdCode>,
    variables: Vec<(usize, IdCode)>,
    previous: Option<Vec<u64>>,
    pub period_ps: u64,
}

/// The name of the clock's trace.
pub(super) fn clock_name(design: &Design) -> &str {
    design.clock().unwrap_or("$clock")
}

impl Dump {
    /// `signals` are in the order of their declaration, which keeps each scope in one piece.
    pub fn new(
        file: Draft,
        design: &Design,
        signals: &[usize],
        period_ps: u64,
        with_clock: bool,
    ) -> io::Result<Dump> {
        let mut text = Writer::new(Vec::new());
        text.timescale(1, TimescaleUnit::PS)?;
        text.add_module(design.name())?;
        let clock = with_clock.then(|| text.add_wire(1, clock_name(design))).transpose()?;
        let (mut open, mut variables) = (Vec::<String>::new(), Vec::new());
        for &index in signals {
            let signal = &design.signals()[index];
            let mut scopes: Vec<_> = signal.path().split('.').map(str::to_owned).collect();
            let name = scopes.pop().unwrap_or_default();
            let shared = open.iter().zip(&scopes).take_while(|(a, b)| a == b).count();
            (shared..open.len()).try_for_each(|_| text.upscope())?;
            scopes[shared..].iter().try_for_each(|scope| text.add_module(scope))?;
            open = scopes;
            let code = match signal.width() {
                _ if !signal.variants.is_empty() => {
                    text.add_var(VarType::String, 1, &name, None)?
                }
                1 => text.add_wire(1, &name)?,
                width => text.add_var(
                    VarType::Wire,
                    width,
                    &name,
                    Some(ReferenceIndex::Range(width as i32 - 1, 0)),
                )?,
            };
            variables.push((index, code));
        }
        (0..=open.len()).try_for_each(|_| text.upscope())?;
        text.enddefinitions()?;
        let mut dump = Dump {
            file: BufWriter::new(file),
            text,
            bytes: 0,
            design: design.clone(),
            clock,
            variables,
            previous: None,
            period_ps,
        };
        dump.commit(u64::MAX)?;
        Ok(dump)
    }

    pub fn paths(&self) -> Vec<String> {
        self.variables.iter().map(|&(signal, _)| self.design.signals()[signal].path()).collect()
    }

    /// Writes `cycles`, which all have the same values, as far as they fit. Returns where it stopped.
    pub fn stretch(
        &mut self,
        cycles: Range<u64>,
        values: &[u64],
        max_bytes: u64,
    ) -> io::Result<u64> {
        let end = cycles.end.min(u64::MAX / self.period_ps).max(cycles.start);
        // Without a clock, only the first cycle has any text, and a timestamp closes the file.
        let (with_text, max_bytes) = match self.clock {
            Some(_) => (usize::MAX, max_bytes),
            None => (1, max_bytes.saturating_sub(TIMESTAMP_BYTES)),
        };
        for cycle in (cycles.start..end).take(with_text) {
            if !self.cycle(cycle, values, max_bytes)? {
                return Ok(cycle);
            }
        }
        Ok(end)
    }

    /// Writes one cycle, from the edge that begins it. Returns false, and writes nothing, if it does not fit.
    fn cycle(&mut self, cycle: u64, values: &[u64], max_bytes: u64) -> io::Result<bool> {
        if self.clock.is_none() && self.previous.as_deref() == Some(values) {
            return Ok(true);
        }
        self.text.timestamp(cycle * self.period_ps)?;
        for (position, (&(signal, code), &value)) in self.variables.iter().zip(values).enumerate() {
            if self.previous.as_ref().is_none_or(|previous| previous[position] != value) {
                change(&mut self.text, &self.design.signals()[signal], code, value)?;
            }
        }
        if let Some(clock) = self.clock {
            self.text.change_scalar(clock, true)?;
            self.text.timestamp((cycle + 1) * self.period_ps - self.period_ps / 2)?;
            self.text.change_scalar(clock, false)?;
        }
        values.clone_into(self.previous.get_or_insert_default());
        self.commit(max_bytes)
    }

    fn commit(&mut self, max_bytes: u64) -> io::Result<bool> {
        let text = self.text.writer();
        let fits = self.bytes + text.len() as u64 <= max_bytes;
        if fits {
            self.file.write_all(text)?;
            self.bytes += text.len() as u64;
        }
        text.clear();
        Ok(fits)
    }

    /// The file, which ends before the cycle `end`, and its size.
    pub fn finish(mut self, end: u64) -> io::Result<(Draft, u64)> {
        if self.clock.is_none() {
            self.text.timestamp(end.saturating_mul(self.period_ps))?;
            self.commit(u64::MAX)?;
        }
        Ok((self.file.into_inner().map_err(io::IntoInnerError::into_error)?, self.bytes))
    }
}

fn change(text: &mut Writer<Vec<u8>>, signal: &Signal, code: IdCode, value: u64) -> io::Result<()> {
    match signal.variants.get(value as usize) {
        Some(variant) => text.change_string(code, variant),
        None if !signal.variants.is_empty() => text.change_string(code, &value.to_string()),
        None if signal.width() == 1 => text.change_scalar(code, value == 1),
        // VCD fills in leading zeros.
        None => text.change_vector(
            code,
            (0..=(value | 1).ilog2()).rev().map(|bit| Value::from(value >> bit & 1 == 1)),
        ),
    }
}
