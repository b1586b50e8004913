//! The FPGAs that nextpnr places, and what each holds.

use std::fmt;

/// A family of FPGAs with one flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Family {
    /// Lattice iCE40.
    Ice40,
    /// Lattice ECP5.
    Ecp5,
}

impl fmt::Display for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Ice40 => "iCE40",
            Self::Ecp5 => "ECP5",
        })
    }
}

/// An FPGA, with its resources as nextpnr counts them.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Device {
    /// nextpnr's option for it, without the dashes.
    pub name: &'static str,
    /// Its family.
    pub family: Family,
    /// Logic cells on iCE40, LUT4s on ECP5.
    pub cells: u32,
    /// Block RAMs, of 4 kbit on iCE40 and 18 kbit on ECP5.
    pub rams: u32,
    /// Multipliers.
    pub dsps: u32,
    pub(crate) packages: &'static [&'static str],
}

impl Device {
    /// Whether it has the four large single-port memories.
    pub(crate) fn has_spram(self) -> bool {
        self.name == "up5k"
    }

    /// Whether it has the 200 kbit that the coded receiver needs beside its tables.
    pub(crate) fn holds_coded_memories(self) -> bool {
        self.has_spram() || self.family == Family::Ecp5
    }
}

const fn ice40(name: &'static str, size: [u32; 3], packages: &'static [&'static str]) -> Device {
    let [cells, rams, dsps] = size;
    Device { name, family: Family::Ice40, cells, rams, dsps, packages }
}

const fn ecp5(name: &'static str, size: [u32; 3], packages: &'static [&'static str]) -> Device {
    Device { family: Family::Ecp5, ..ice40(name, size, packages) }
}

const PACKAGES_1K: &[&str] = &[
    "swg16tr", "cm36", "cm49", "cm81", "cm121", "cb81", "cb121", "cb132", "qn84", "vq100", "tq144",
];
const PACKAGES_4K: &[&str] = &["cm81", "cm121", "cm225", "bg121", "cb132", "tq144"];
const PACKAGES_8K: &[&str] = &["cm81", "cm121", "cm225", "bg121", "cb132", "ct256"];
const PACKAGES_25F: &[&str] = &["TQFP144", "CABGA256", "CSFBGA285", "CABGA381"];
const PACKAGES_45F: &[&str] = &["TQFP144", "CABGA256", "CSFBGA285", "CABGA381", "CABGA554"];
const PACKAGES_85F: &[&str] = &["CSFBGA285", "CABGA381", "CABGA554", "CABGA756"];
const SIZE_25F: [u32; 3] = [24_288, 56, 28];
const SIZE_45F: [u32; 3] = [43_848, 108, 72];
const SIZE_85F: [u32; 3] = [83_640, 208, 156];

pub(crate) const DEVICES: [Device; 17] = [
    ice40("lp1k", [1280, 16, 0], PACKAGES_1K),
    ice40("hx1k", [1280, 16, 0], PACKAGES_1K),
    ice40("lp4k", [7680, 32, 0], PACKAGES_4K),
    ice40("hx4k", [7680, 32, 0], PACKAGES_4K),
    ice40("lp8k", [7680, 32, 0], PACKAGES_8K),
    ice40("hx8k", [7680, 32, 0], PACKAGES_8K),
    ice40("up5k", [5280, 30, 8], &["uwg30", "sg48"]),
    ecp5("12k", SIZE_25F, PACKAGES_25F),
    ecp5("25k", SIZE_25F, PACKAGES_25F),
    ecp5("45k", SIZE_45F, PACKAGES_45F),
    ecp5("85k", SIZE_85F, PACKAGES_85F),
    ecp5("um-25k", SIZE_25F, PACKAGES_25F),
    ecp5("um-45k", SIZE_45F, PACKAGES_45F),
    ecp5("um-85k", SIZE_85F, PACKAGES_85F),
    ecp5("um5g-25k", SIZE_25F, PACKAGES_25F),
    ecp5("um5g-45k", SIZE_45F, PACKAGES_45F),
    ecp5("um5g-85k", SIZE_85F, PACKAGES_85F),
];

/// The rows of a ball grid. Letters that look like digits are left out.
const ROWS: &str = "ABCDEFGHJKLMNPRTUVWY";

/// Checks that `pin` is written as the pins of `package` are, or says how they are.
/// Only nextpnr knows which of them carry signals.
pub(crate) fn check_pin(package: &str, pin: &str) -> Result<(), String> {
    let number = |digits: &str, most: u32| {
        !digits.starts_with(['0', '+']) && digits.parse().is_ok_and(|n| (1..=most).contains(&n))
    };
    let side = match package {
        "sg48" | "vq100" | "tq144" | "TQFP144" => {
            let leads = package.trim_start_matches(char::is_alphabetic).parse().unwrap_or(0);
            return number(pin, leads).then_some(()).ok_or(format!("numbers from 1 to {leads}"));
        }
        "qn84" => 48,
        "ct256" | "CABGA256" => 16,
        "CSFBGA285" => 18,
        "CABGA381" => 20,
        "CABGA554" => 26,
        "CABGA756" => 32,
        _ => 15,
    };
    let letters = || ROWS.chars().map(String::from);
    let rows: Vec<_> = letters().chain(letters().map(|row| format!("A{row}"))).take(side).collect();
    let (row, column) = pin.split_at(pin.find(|c: char| c.is_ascii_digit()).unwrap_or(0));
    let known = rows.iter().any(|known| known == row) && number(column, side as u32);
    known.then_some(()).ok_or(format!("a row letter and a column up to {side}, such as B2"))
}
