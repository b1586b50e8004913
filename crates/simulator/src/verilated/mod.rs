//! A machine that runs a design's Verilog through Verilator.
#![allow(
    unsafe_code,
    reason = "the clock loop is C++ in a shared library, so that Verilator runs at full speed"
)]

mod build;

use crate::lookup::Lookup;
use crate::{Design, Direction, Error, Input, Machine, Output, Result, file};
use libloading::Library;
use meteorgram_design::PrintOptions;
use meteorgram_design::graph::mask;
use std::ffi::c_void;
use std::path::Path;

type Instance = *mut c_void;

/// The design's Verilog, compiled by Verilator with its fastest settings. It sees only the top's ports.
#[derive(Debug)]
pub struct Verilated {
    design: Design,
    /// For each of the design's signals, its place among the ports.
    ports: Vec<Option<usize>>,
    watched: Vec<usize>,
    cycle: u64,
    instance: Instance,
    set: unsafe extern "C" fn(Instance, usize, u64),
    get: unsafe extern "C" fn(Instance, usize) -> u64,
    run: unsafe extern "C" fn(Instance, u64, *const usize, usize) -> u64,
    destroy: unsafe extern "C" fn(Instance),
    _library: Library,
}

// SAFETY: the instance has its own Verilator context and no threads, and is reached only through `&mut self`.
unsafe impl Send for Verilated {}

impl Verilated {
    /// Builds the design's own Verilog, or reuses the library that an earlier call left in `work_dir`.
    ///
    /// The program is `$VERILATOR`, or else `verilator` on the `PATH`.
    ///
    /// # Errors
    /// Fails if Verilator or its C++ compiler is missing or fails, or `work_dir` cannot be written.
    pub fn build(design: &Design, work_dir: impl AsRef<Path>) -> Result<Verilated> {
        Verilated::load(
            design,
            &build::library(
                design,
                &[design.print(PrintOptions::default()).to_string().into()],
                &[],
                work_dir.as_ref(),
            )?,
        )
    }

    /// Builds other Verilog files with the same top module and ports, such as a netlist and its cell library.
    /// Each define is `NAME` or `NAME=value`.
    ///
    /// # Errors
    /// As for [`build`](Verilated::build), and if a file cannot be read.
    pub fn build_sources(
        design: &Design,
        sources: &[impl AsRef<Path>],
        defines: &[&str],
        work_dir: impl AsRef<Path>,
    ) -> Result<Verilated> {
        let read = |path: &Path| std::fs::read(path).map_err(file::failure(path));
        let sources: Vec<_> =
            sources.iter().map(|path| read(path.as_ref())).collect::<Result<_>>()?;
        Verilated::load(design, &build::library(design, &sources, defines, work_dir.as_ref())?)
    }

    fn load(design: &Design, path: &Path) -> Result<Verilated> {
        let failed = |error| {
            Error::Verilator(format!("{error}; delete {} to build it again", path.display()))
        };
        let place = |signal| design.ports().iter().position(|port| port.signal == signal);
        // SAFETY: the library was built from harness.cpp, which defines these functions with these
        // signatures, and it stays loaded for as long as they can be called.
        unsafe {
            let library = Library::new(path).map_err(failed)?;
            Ok(Verilated {
                design: design.clone(),
                ports: (0..design.signals().len()).map(place).collect(),
                watched: Vec::new(),
                cycle: 0,
                set: *library.get(b"harness_set").map_err(failed)?,
                get: *library.get(b"harness_get").map_err(failed)?,
                run: *library.get(b"harness_run").map_err(failed)?,
                destroy: *library.get(b"harness_destroy").map_err(failed)?,
                instance: library
                    .get::<unsafe extern "C" fn() -> Instance>(b"harness_create")
                    .map_err(failed)?(),
                _library: library,
            })
        }
    }

    fn port(&self, signal: usize) -> Option<usize> {
        *self.ports.get(signal)?
    }
}

impl Drop for Verilated {
    fn drop(&mut self) {
        // SAFETY: the instance is live, and is not used again.
        unsafe { (self.destroy)(self.instance) }
    }
}

impl Machine for Verilated {
    fn input(&self, name: &str) -> Result<Input> {
        self.design.input(name)
    }

    fn output(&self, name: &str) -> Result<Output> {
        self.design.output(name)
    }

    fn signal(&self, path: &str) -> Result<Output> {
        self.design.signal(path).ok().filter(|signal| self.port(signal.0).is_some()).ok_or_else(
            || Error::UnknownName {
                kind: "port (Verilator shows no other signals)",
                name: path.to_owned(),
                known: self.design.ports().iter().map(|port| port.name.clone()).collect(),
            },
        )
    }

    fn set(&mut self, input: Input, value: u64) {
        let Some(index) = self.port(input.0) else { return };
        let port = &self.design.ports()[index];
        if port.direction == Direction::Input {
            // SAFETY: the instance is live and has this port.
            unsafe { (self.set)(self.instance, index, value & mask(port.width)) }
        }
    }

    fn get(&mut self, output: Output) -> u64 {
        // SAFETY: the instance is live and has this port.
        self.port(output.0).map_or(0, |index| unsafe { (self.get)(self.instance, index) })
    }

    fn step(&mut self) {
        self.run(1, &[]);
    }

    fn run(&mut self, max_cycles: u64, watch: &[Output]) -> u64 {
        self.watched.clear();
        self.watched.extend(watch.iter().filter_map(|output| *self.ports.get(output.0)?));
        // SAFETY: the instance is live, and the list holds only its ports.
        let cycles = unsafe {
            (self.run)(self.instance, max_cycles, self.watched.as_ptr(), self.watched.len())
        };
        self.cycle += cycles;
        cycles
    }

    fn cycle(&self) -> u64 {
        self.cycle
    }
}
