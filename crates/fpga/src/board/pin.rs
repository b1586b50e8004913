//! The station's ports, and how each is wired.

use crate::Family;
use serde::Deserialize;
use std::fmt;

macro_rules! ports {
    ($($(#[$doc:meta])* $port:ident = $name:literal,)+) => {
        /// A one-bit port of the station.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Deserialize)]
        #[non_exhaustive]
        pub enum Port {
            $($(#[$doc])* #[serde(rename = $name)] $port,)+
        }

        impl Port {
            /// Its name in the Verilog and in a board file.
            pub const fn name(self) -> &'static str {
                match self {
                    $(Self::$port => $name,)+
                }
            }
        }
    };
}

ports! {
    /// The board's oscillator.
    Clock = "clock",
    /// Resets the station.
    Button = "button",
    /// From the host.
    UartRx = "uart_rx",
    /// To the host.
    UartTx = "uart_tx",
    /// Lights when a flag is found.
    LedFlag = "led_flag",
    /// Lights when a message arrives.
    LedMessage = "led_message",
    /// Lights while the station sends.
    LedTransmit = "led_transmit",
    /// The DAC's master clock.
    DacMclk = "dac_mclk",
    /// The DAC's word clock.
    DacLrck = "dac_lrck",
    /// The DAC's bit clock.
    DacSclk = "dac_sclk",
    /// Samples to the DAC.
    DacData = "dac_data",
    /// The ADC's master clock.
    AdcMclk = "adc_mclk",
    /// The ADC's word clock.
    AdcLrck = "adc_lrck",
    /// The ADC's bit clock.
    AdcSclk = "adc_sclk",
    /// Samples from the ADC.
    AdcData = "adc_data",
    /// Bits from an external FSK demodulator.
    Slicer = "slicer",
    /// Keys the radio.
    Key = "key",
    /// Bits for an FSK exciter.
    FskData = "fsk_data",
    /// Selects the flash, when low.
    FlashCs = "flash_cs",
    /// The flash's clock. On ECP5 it has no pin to name.
    FlashSck = "flash_sck",
    /// To the flash.
    FlashMosi = "flash_mosi",
    /// From the flash.
    FlashMiso = "flash_miso",
    /// The flash's WP, which is held high.
    FlashWp = "flash_wp",
    /// The flash's HOLD, likewise.
    FlashHold = "flash_hold",
    /// Works a siren.
    Alarm = "alarm",
    /// Silences the alarm and the speech, or repeats the last clip.
    Hush = "hush",
    /// Speech, as pulses.
    Speaker = "speaker",
    /// Bit 0 of the left resistor ladder.
    JackLeft0 = "jack_left_0",
    /// Bit 1 of the left resistor ladder.
    JackLeft1 = "jack_left_1",
    /// Bit 2 of the left resistor ladder.
    JackLeft2 = "jack_left_2",
    /// Bit 3 of the left resistor ladder.
    JackLeft3 = "jack_left_3",
    /// Bit 0 of the right resistor ladder.
    JackRight0 = "jack_right_0",
    /// Bit 1 of the right resistor ladder.
    JackRight1 = "jack_right_1",
    /// Bit 2 of the right resistor ladder.
    JackRight2 = "jack_right_2",
    /// Bit 3 of the right resistor ladder.
    JackRight3 = "jack_right_3",
}

impl Port {
    pub(crate) const I2S: [Self; 8] = [
        Self::DacMclk,
        Self::DacLrck,
        Self::DacSclk,
        Self::DacData,
        Self::AdcMclk,
        Self::AdcLrck,
        Self::AdcSclk,
        Self::AdcData,
    ];

    pub(crate) const JACK: [Self; 8] = [
        Self::JackLeft0,
        Self::JackLeft1,
        Self::JackLeft2,
        Self::JackLeft3,
        Self::JackRight0,
        Self::JackRight1,
        Self::JackRight2,
        Self::JackRight3,
    ];

    pub(crate) fn has_polarity(self) -> bool {
        matches!(
            self,
            Self::Button | Self::Hush | Self::LedFlag | Self::LedMessage | Self::LedTransmit
        )
    }

    /// Inputs that may be left open are pulled up, so that a bare board hears no noise. `adc_data`
    /// is not: a CS5343 that finds a pull-up there at power-up becomes a second master.
    pub(crate) fn default_pull(self, family: Family) -> Pull {
        match self {
            Self::UartRx | Self::Slicer | Self::FlashMiso => Pull::Up,
            Self::Key | Self::Alarm if family == Family::Ecp5 => Pull::Down,
            _ => Pull::None,
        }
    }
}

impl fmt::Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

/// The level at which a button is pressed or an LED lit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Active {
    High,
    Low,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Pull {
    None,
    Up,
    Down,
}

/// The single-ended standards of ECP5. The first is the default.
pub(crate) const STANDARDS: [&str; 13] = [
    "LVCMOS33",
    "LVCMOS25",
    "LVCMOS18",
    "LVCMOS15",
    "LVCMOS12",
    "LVTTL33",
    "SSTL135_I",
    "SSTL135_II",
    "SSTL15_I",
    "SSTL15_II",
    "SSTL18_I",
    "SSTL18_II",
    "HSUL12",
];

/// Where a port leaves the package. Every field has been checked, and is safe in any file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Pin {
    pub site: String,
    pub active: Active,
    pub pull: Pull,
    pub standard: &'static str,
}

/// A pin that the board needs at one level, whatever the station does.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct FixedPin {
    /// What the board calls it, in letters, digits and `_`.
    pub name: String,
    pub pin: Pin,
    pub high: bool,
}
