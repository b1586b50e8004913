//! Checks a rust-hdl design and compiles it to a cycle-accurate simulator.
