//! Signal processing that knows no frame.

pub mod blanker;
pub mod fft;
pub mod front_end;
pub mod notch;
pub mod phasor;
pub mod polar;
pub mod viterbi;
