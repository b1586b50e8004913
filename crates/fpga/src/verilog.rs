//! The Verilog of the files that users get.

use crate::{Port, STATION_MODULE};
use meteorgram_simulator::{Design, Direction, PrintOptions};

/// The name of a station that the top module only wraps.
pub(crate) const WRAPPED_MODULE: &str = "meteorgram_station_logic";

/// The gateware uses no word that is read in the cycle in which it is written. `no_rw_check` tells
/// Yosys so, as `-no-rw-check` would, but in any flow and for these memories alone.
pub(crate) fn verilog(design: &Design) -> String {
    let mut options = PrintOptions::default();
    options.no_rw_check = true;
    design.print(options).to_string()
}

/// A top module round `design`, which gives the flash's clock to the one primitive that reaches an ECP5's pad for it.
pub(crate) fn with_flash_clock(design: &Design) -> String {
    let clock = Port::FlashSck.name();
    let declare = |port: &meteorgram_simulator::Port| {
        format!(
            "    {} wire {}",
            if port.direction == Direction::Input { "input" } else { "output" },
            port.name
        )
    };
    let mut ports = vec!["    input wire clock".into()];
    ports.extend(design.ports().iter().filter(|port| port.name != clock).map(declare));
    let names = ["clock"].into_iter().chain(design.ports().iter().map(|port| &*port.name));
    let joins = Vec::from_iter(names.map(|name| format!("        .{name}({name})")));
    format!(
        "
// The station, with its flash's clock on the pad that configuration uses.
module {STATION_MODULE} (
{}
);
    wire {clock};

    USRMCLK flash_clock (.USRMCLKI({clock}), .USRMCLKTS(1'b0));

    {WRAPPED_MODULE} station (
{}
    );
endmodule
",
        ports.join(",\n"),
        joins.join(",\n")
    )
}
