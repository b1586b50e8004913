//! Two changes to rust-hdl's Verilog that help other tools and leave its meaning alone.

use meteorgram_simulator::Design;
use std::collections::HashSet;

/// The design's Verilog, with its memories marked and its clocks as wires.
///
/// The gateware uses no word that is read in the cycle in which it is written. `no_rw_check` tells
/// Yosys so, as `-no-rw-check` would, but in any flow and for these memories alone.
///
/// rust-hdl hands the clock down inside each `always @(*)`, so an event-driven simulator runs all
/// the logic on both edges of every cycle. With wires it runs only what has changed.
pub(crate) fn verilog(design: &Design) -> String {
    let mut text = String::new();
    for module in design.verilog().trim().split_inclusive("endmodule") {
        let clocks: HashSet<_> = module.lines().filter_map(clocked).collect();
        for line in module.split_inclusive('\n').filter(|line| clocked(line).is_none()) {
            let code = line.trim();
            let indent = &line[..line.len() - line.trim_start().len()];
            match code.strip_prefix("reg").and_then(|rest| rest.trim().strip_suffix(';')) {
                Some(name) if clocks.contains(name) => {
                    text += &format!("{indent}wire {name} = clock;")
                }
                Some(rest) if rest.contains("] mem[") => {
                    text += &format!("{indent}(* no_rw_check *) {code}")
                }
                _ => text += line.trim_end(),
            }
            if line.ends_with('\n') {
                text.push('\n');
            }
        }
    }
    text + "\n"
}

/// The child's port to which this line gives the clock. [`Design`] allows no clock in a branch.
fn clocked(line: &str) -> Option<&str> {
    line.trim()
        .strip_suffix(" = clock;")
        .filter(|port| port.contains('$') && port.ends_with("clock"))
}
