//! Holds the model to its figures, with the benchmark's own trials at a small size.

#[path = "../../benches/figures/trials/mod.rs"]
mod trials;

mod awkward_signals;
mod delivery;
mod figures;
