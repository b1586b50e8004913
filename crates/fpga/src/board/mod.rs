//! Boards: the built-in ones and users' own.

mod file;
mod find;
mod flash;
mod pin;

pub use pin::Port;
pub(crate) use pin::{Active, FixedPin, Pin, Pull, STANDARDS};

use crate::{Device, FpgaError};
use meteorgram_protocol::standalone::Area;
use std::collections::BTreeMap;

const ALIASES: [(&str, &str); 2] = [("ecp5", "ulx3s-85f"), ("ice40", "icebreaker")];

/// A board whose file has passed every check.
#[derive(Clone, Debug, PartialEq)]
pub struct Board {
    name: String,
    built_in: bool,
    description: String,
    text: String,
    device: Device,
    pub(crate) package: &'static str,
    pub(crate) speed: Option<u8>,
    clock_hz: u32,
    pub(crate) loader: Option<String>,
    pub(crate) pins: BTreeMap<Port, Pin>,
    /// On the ports `fixed_0` and up.
    pub(crate) fixed: Vec<FixedPin>,
    flash: Option<Area>,
}

impl Board {
    /// Its name, which for a file is the file's own, in letters, digits, `-` and `_`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The shorter name that stands for it.
    pub fn alias(&self) -> Option<&'static str> {
        ALIASES.iter().find(|alias| self.built_in && alias.1 == self.name).map(|alias| alias.0)
    }

    /// What its file says it is. This is the user's text, and goes into no generated file.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The text of its file.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// Its FPGA.
    pub fn device(&self) -> Device {
        self.device
    }

    /// The frequency of its oscillator, which clocks the whole station.
    pub fn clock_hz(&self) -> u32 {
        self.clock_hz
    }

    /// The package pin of `port`, if the board has one.
    pub fn pin(&self, port: Port) -> Option<&str> {
        self.pins.get(&port).map(|pin| &*pin.site)
    }

    /// The part of its flash that a standalone station may write.
    #[doc(hidden)]
    pub fn standalone_area(&self) -> Result<Area, FpgaError> {
        let lack =
            || format!("a standalone station needs a [flash] table, which {} lacks", self.name);
        self.flash.ok_or_else(|| FpgaError::Options(lack()))
    }

    /// What follows `--board` in the command that a generated file names.
    pub(crate) fn argument(&self) -> String {
        format!("{}{}", self.name, if self.built_in { "" } else { ".toml" })
    }
}
