//! The `.pcf` or `.lpf` of a board.

use crate::board::{Pin, Pull, STANDARDS};
use crate::{Board, Family, Port};
use rust_hdl::prelude::*;
use rust_hdl_fpga_support::toolchains::{ecp5::generate_lpf, icestorm::generate_pcf};

/// The ports alone, as the block that rust-hdl's generators read.
struct Pins(Vec<(String, Signal<In, Bit>)>);

impl Logic for Pins {
    fn update(&mut self) {}
}

impl Block for Pins {
    fn connect_all(&mut self) {}

    fn update_all(&mut self) {}

    fn has_changed(&self) -> bool {
        false
    }

    fn accept(&self, name: &str, probe: &mut dyn Probe) {
        probe.visit_start_scope(name, self);
        for (port, signal) in &self.0 {
            signal.accept(port, probe);
        }
        probe.visit_end_scope(name, self);
    }
}

/// The constraints for those of the board's pins that `used` accepts.
pub(crate) fn constraints(board: &Board, used: impl Fn(Port) -> bool) -> String {
    let family = board.device().family;
    let mhz = f64::from(board.clock_hz()) / 1e6;
    let signal = |(port, pin): (String, &Pin)| {
        let mut signal = Signal::default();
        let constraints = match family {
            Family::Ice40 => ice40(&port, pin, mhz),
            Family::Ecp5 => ecp5(&port, pin, mhz),
        };
        for constraint in constraints {
            signal.add_constraint(PinConstraint { index: 0, constraint });
        }
        (port, signal)
    };
    let ports = board.pins.iter().filter(|(port, _)| used(**port));
    let fixed =
        || board.fixed.iter().enumerate().map(|(place, pin)| (format!("fixed_{place}"), pin));
    let named = ports.map(|(port, pin)| (port.to_string(), pin));
    let pins =
        Pins(named.chain(fixed().map(|(port, fixed)| (port, &fixed.pin))).map(signal).collect());
    let notes = fixed().map(|(port, fixed)| {
        format!("# {port} holds {} {}\n", fixed.name, if fixed.high { "high" } else { "low" })
    });
    notes.collect::<String>()
        + &match family {
            Family::Ice40 => generate_pcf(&pins),
            Family::Ecp5 => generate_lpf(&pins),
        }
}

/// `generate_pcf` knows only locations, and panics on a timing constraint.
fn ice40(port: &str, pin: &Pin, mhz: f64) -> Vec<Constraint> {
    let mut constraints = vec![match pin.pull {
        Pull::Up => Constraint::Custom(format!("set_io -pullup yes {port} {}", pin.site)),
        _ => Constraint::Location(pin.site.clone()),
    }];
    if port == Port::Clock.name() {
        constraints.push(Constraint::Custom(format!("set_frequency {port} {mhz}")));
    }
    constraints
}

/// `generate_lpf` knows no pulls, and panics on any standard but LVCMOS33.
fn ecp5(port: &str, pin: &Pin, mhz: f64) -> Vec<Constraint> {
    let buffer = |pull| format!("IOBUF PORT \"{port}\" IO_TYPE={}{pull}", pin.standard);
    let mut constraints = vec![
        Constraint::Location(pin.site.clone()),
        match pin.pull {
            // An ECP5 pin is pulled down unless it is told otherwise.
            Pull::None if port == Port::AdcData.name() => {
                Constraint::Custom(buffer(" PULLMODE=NONE"))
            }
            Pull::None if pin.standard == STANDARDS[0] => {
                Constraint::Kind(SignalType::LowVoltageCMOS_3v3)
            }
            Pull::None => Constraint::Custom(buffer("")),
            Pull::Up => Constraint::Custom(buffer(" PULLMODE=UP")),
            Pull::Down => Constraint::Custom(buffer(" PULLMODE=DOWN")),
        },
    ];
    if port == Port::Clock.name() {
        constraints.push(Constraint::Timing(Timing::Periodic(PeriodicTiming {
            net: port.into(),
            period_nanoseconds: 1000.0 / mhz,
            duty_cycle: 50.0,
        })));
    }
    constraints
}
