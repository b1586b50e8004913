//! Signal processing that knows no frame.

pub mod front_end;
pub mod front_end_core;
pub mod polar;
