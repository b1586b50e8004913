//! Checks a rust-hdl design and compiles it to a cycle-accurate simulator.
//!
//! [`Design::new`] refuses the constructs on which rust-hdl, its Verilog and Yosys disagree. A design
//! that passes runs as a [`Machine`]: in the built-in [`Simulator`], or [`Verilated`]. [`Waveform`]
//! and [`Recorder`] wrap any machine.
//!
//! ```
//! use meteorgram_simulator::{Design, Machine, Simulator};
//! use rust_hdl::prelude::*;
//!
//! #[derive(LogicBlock, Default)]
//! struct Timer {
//!     clock: Signal<In, Clock>,
//!     limit: Signal<In, Bits<16>>,
//!     done: Signal<Out, Bit>,
//!     count: DFF<Bits<16>>,
//! }
//!
//! impl Logic for Timer {
//!     #[hdl_gen]
//!     fn update(&mut self) {
//!         dff_setup!(self, clock, count);
//!         self.count.d.next = self.count.q.val() + 1;
//!         self.done.next = self.count.q.val() == self.limit.val();
//!     }
//! }
//!
//! let design = Design::new("timer", Timer::default())?;
//! let mut timer = Simulator::new(&design)?;
//! let (limit, done) = (timer.input("limit")?, timer.output("done")?);
//! timer.set(limit, 1234);
//! assert_eq!(timer.run(1_000_000, &[done]), 1234);
//! # Ok::<(), meteorgram_simulator::Error>(())
//! ```

mod error;
mod file;
mod jit;
mod lookup;
mod machine;
mod vectors;
mod verilated;
mod waveform;

pub use error::{Error, Result};
pub use jit::Simulator;
pub use machine::{Input, Machine, Output};
pub use meteorgram_design::{
    Design, DesignError, Direction, Hazard, Port, PrintOptions, Printout, Refusal,
};
#[doc(hidden)]
pub use meteorgram_design::{Mutation, SPRAM_MACRO, Twins};
pub use vectors::{Mismatch, PortValue, Recorder, Vectors};
pub use verilated::Verilated;
pub use waveform::{Format, Layout, Waveform, WaveformOptions, WaveformSummary};
