//! Signal processing that knows no frame.

mod arithmetic;
mod blanker;
pub mod fft;
pub mod front_end;
pub mod front_end_core;
pub mod notch;
mod phasor;
pub mod polar;
mod survivors;
pub mod viterbi;
