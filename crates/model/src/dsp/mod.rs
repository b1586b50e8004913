//! Signal processing that knows no frame.

pub mod front_end;
pub mod polar;
