//! The Verilog of the files that users get.

use meteorgram_simulator::{Design, PrintOptions};

/// The gateware uses no word that is read in the cycle in which it is written. `no_rw_check` tells
/// Yosys so, as `-no-rw-check` would, but in any flow and for these memories alone.
pub(crate) fn verilog(design: &Design) -> String {
    let mut options = PrintOptions::default();
    options.no_rw_check = true;
    design.print(options).to_string()
}
