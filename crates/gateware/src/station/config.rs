//! What a station is built from, and the constants that follow from it.

use crate::kit::Value;
use crate::standalone::program::Target;
use meteorgram_design::DesignError;
use meteorgram_model::{Config, ConfigError, ReceiverChoice, Tuning, TuningError, front_end};
use meteorgram_protocol::serial::wire::{
    REGISTERS, description, held_modes, register_masks, to_registers,
};
use meteorgram_protocol::serial::{Command, KeyTimes, Order};
use meteorgram_protocol::standalone::Area;
use meteorgram_protocol::{AirMode, AirModes, Settings};
use std::ops::RangeInclusive;

const CLOCKS_HZ: RangeInclusive<u32> = 4_000_000..=200_000_000;
/// The rates at which both the PCM1808 and the ADC of a Pmod I2S2 take 256 master clocks a sample.
const CONVERTER_RATES_HZ: [RangeInclusive<f64>; 2] = [43_000.0..=54_000.0, 8_000.0..=24_000.0];
/// The CS4344 of a Pmod I2S2 is specified up to this rate, at 256 master clocks a sample.
const DAC_LIMIT_HZ: f64 = 50_000.0;
/// The slowest clock at which the coded receiver is known to keep up.
const CODED_CLOCK_HZ: u32 = 12_000_000;
/// The least leaves time to carry out a command before the next byte has arrived.
const CYCLES_PER_BIT: RangeInclusive<u32> = 40..=65_534;
/// Below these a sample of speech is too short for the speaker's pulses. Above them the flash is selected again too soon.
const STANDALONE_CLOCKS_HZ: RangeInclusive<u32> = 9_000_000..=100_000_000;
const BAUD_TOLERANCE: f64 = 0.02;

/// How many pins a station can hold at a fixed level.
pub const FIXED_PINS: usize = 4;

/// Which level of a pin means "on".
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Polarity {
    /// High.
    ActiveHigh,
    /// Low.
    ActiveLow,
}

/// The pins that a board may lack. Those that it lacks are no ports of the station.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OptionalPins {
    /// Resets the station.
    pub button: Option<Polarity>,
    /// Flashes when a flag is found.
    pub led_flag: Option<Polarity>,
    /// Lights when a message arrives or the self-test passes. It also stands in for the other two.
    pub led_message: Option<Polarity>,
    /// Follows the key line.
    pub led_transmit: Option<Polarity>,
    /// The key line, active high. Without a transmitter it stays low.
    pub key: bool,
    /// The bit on the air, of a station with a transmitter.
    pub fsk_data: bool,
    /// The levels of the ports `fixed_0` and up, which never change. True is high.
    pub fixed: [Option<bool>; FIXED_PINS],
    /// Of a standalone station: the pin for a siren, active high.
    pub alarm: bool,
    /// Its button that silences and repeats.
    pub hush: Option<Polarity>,
    /// Its one-pin DAC.
    pub speaker: bool,
    /// Its two resistor ladders of four bits.
    pub jack: bool,
    /// Its flash's WP and HOLD, which are held high.
    pub flash_guards: bool,
}

/// What the converters carry.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum RadioSignal {
    /// I on the left channel and Q on the right.
    Iq {
        /// The carrier's frequency, which may be negative.
        center_hz: f64,
    },
    /// The audio of an SSB radio: in on the left channel, out on both.
    Audio {
        /// The frequency midway between the tones.
        center_hz: f64,
    },
}

impl RadioSignal {
    /// Where the signal is in the samples.
    pub const fn center_hz(self) -> f64 {
        let (Self::Iq { center_hz } | Self::Audio { center_hz }) = self;
        center_hz
    }
}

/// The build-time parameters of a station.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct StationConfig {
    /// The receiver after reset, and the transmitter's profile and rate. A sliced receiver has no I2S.
    pub receiver: Config,
    /// The receivers that the host may choose in its place, each of another mode. That needs `commands`.
    pub other_receivers: Vec<Config>,
    /// The board's clock.
    pub clock_hz: u32,
    /// The serial port's rate.
    pub baud: u32,
    /// What I2S carries.
    pub signal: RadioSignal,
    /// Whether carriers and hum are removed from what I2S brings. No iCE40 has room for that.
    pub notch: bool,
    /// The settings after reset.
    pub settings: Settings,
    /// Whether it can send and test itself. That needs `commands`.
    pub transmitter: bool,
    /// The key line's lead and tail after reset.
    pub key_times: KeyTimes,
    /// Whether the DAC's signal rises and falls gradually.
    pub ramp: bool,
    /// Whether it takes commands. Without, it has no `uart_rx`, and reports each message once.
    pub commands: bool,
    /// The pins that the board has.
    pub pins: OptionalPins,
    /// The flash that it keeps its image and its alerts in, if it works without a host. That needs `commands`.
    #[doc(hidden)]
    pub standalone: Option<Area>,
}

/// A station that cannot be built.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum StationError {
    /// The clock is out of range.
    #[error("a clock of {0} Hz is out of range: it must be from 4 to 200 MHz")]
    Clock(u32),
    /// No power of two divides the clock to a rate that the converters take.
    #[error(
        "a clock of {clock_hz} Hz gives no I2S rate above {needed_hz} Hz: divided by 512 or a higher power of two, it must come to 24 kHz or less, or to 43 to 54 kHz"
    )]
    ConverterRate {
        /// The clock.
        clock_hz: u32,
        /// The receiver's sample rate.
        needed_hz: u32,
    },
    /// The clock cannot be divided to the serial port's rate.
    #[error(
        "{baud} baud cannot be made from {clock_hz} Hz: a bit must last an even number of cycles from 40 to 65534, within 2%"
    )]
    Baud {
        /// The rate asked for.
        baud: u32,
        /// The clock.
        clock_hz: u32,
    },
    /// The lower tone would be too near 0 Hz, or below it.
    #[error(
        "audio centred on {center_hz} Hz is too low: this bit rate needs {least_hz} Hz or more"
    )]
    AudioCenter {
        /// The centre asked for.
        center_hz: f64,
        /// Half the bit rate.
        least_hz: u32,
    },
    /// Nothing could give the transmitter a message.
    #[error("a station that takes no commands cannot have a transmitter")]
    TransmitterWithoutCommands,
    /// The receivers cannot share one station.
    #[error("a station with several receivers needs {0}")]
    Receivers(&'static str),
    /// It cannot work without a host.
    #[error("a standalone station needs commands, and a clock of 9 to 100 MHz")]
    Standalone,
    /// The settings do not fit the receiver.
    #[error(transparent)]
    Receiver(#[from] ConfigError),
    /// The signal does not fit the I2S rate.
    #[error(transparent)]
    Tuning(#[from] TuningError),
    /// The module's name is not allowed.
    #[error(transparent)]
    Design(#[from] DesignError),
}

impl StationConfig {
    /// A whole station at 115200 baud, on I/Q at 0 Hz, with none of the optional pins, and a
    /// signal that starts and stops with the key line.
    pub fn new(receiver: Config, clock_hz: u32) -> Self {
        Self {
            receiver,
            other_receivers: Vec::new(),
            clock_hz,
            baud: 115_200,
            signal: RadioSignal::Iq { center_hz: 0.0 },
            notch: false,
            settings: Settings::default(),
            transmitter: true,
            key_times: KeyTimes::default(),
            ramp: false,
            commands: true,
            pins: OptionalPins::default(),
            standalone: None,
        }
    }

    /// Every receiver that it holds, the one after reset first.
    pub fn receivers(&self) -> impl Iterator<Item = &Config> {
        std::iter::once(&self.receiver).chain(&self.other_receivers)
    }

    /// What can be built, and may not work with the usual converters or at this clock.
    pub fn warnings(&self) -> Vec<String> {
        let has_dac = self.transmitter && self.receiver.slicer().is_none();
        let too_fast = self.sample_rate_hz().ok().filter(|&rate| has_dac && rate > DAC_LIMIT_HZ);
        let warn = |rate_hz| {
            format!(
                "this clock gives I2S at {rate_hz:.0} Hz, and the DAC of a Pmod I2S2 (CS4344) is specified only up to {DAC_LIMIT_HZ} Hz"
            )
        };
        let holds_coded = self.receivers().any(|receiver| receiver.mode() == AirMode::Coded);
        let too_slow = (holds_coded && self.clock_hz < CODED_CLOCK_HZ).then(|| {
            format!(
                "below {} MHz the coded receiver may fall behind and lose samples, which `station status` counts as overruns",
                CODED_CLOCK_HZ / 1_000_000
            )
        });
        too_fast.map(warn).into_iter().chain(too_slow).collect()
    }

    fn modes(&self) -> Result<AirModes, StationError> {
        let modes: AirModes = self.receivers().map(Config::mode).collect();
        let input = |config: &Config| (config.bit_rate(), config.slicer(), config.addresses());
        if modes.iter().count() != self.receivers().count() {
            Err(StationError::Receivers("a different profile for each"))
        } else if self.receivers().any(|other| input(other) != input(&self.receiver)) {
            Err(StationError::Receivers("the same bit rate, input and room for addresses in each"))
        } else if !self.commands && !self.other_receivers.is_empty() {
            Err(StationError::Receivers("commands, to choose between them"))
        } else {
            Ok(modes)
        }
    }

    /// The rate of I2S, or that at which the `slicer` pin is read.
    pub fn sample_rate_hz(&self) -> Result<f64, StationError> {
        Ok(match self.phase_shift()? {
            Some(shift) => f64::from(self.clock_hz) / f64::from(512 << shift),
            None => self.receiver.sample_rate_hz().into(),
        })
    }

    /// Half a master clock of I2S lasts two to this power cycles. None if there is no I2S.
    pub(crate) fn phase_shift(&self) -> Result<Option<usize>, StationError> {
        let (clock_hz, needed_hz) = (self.clock_hz, self.receiver.sample_rate_hz());
        if !CLOCKS_HZ.contains(&clock_hz) {
            return Err(StationError::Clock(clock_hz));
        }
        if self.receiver.slicer().is_some() {
            return Ok(None);
        }
        let suits = |shift: &usize| {
            let rate = f64::from(clock_hz) / f64::from(512 << shift);
            rate > f64::from(needed_hz + 1)
                && CONVERTER_RATES_HZ.iter().any(|rates| rates.contains(&rate))
        };
        (0..6).find(suits).map(Some).ok_or(StationError::ConverterRate { clock_hz, needed_hz })
    }

    fn cycles_per_bit(&self) -> Result<u32, StationError> {
        let exact = f64::from(self.clock_hz) / f64::from(self.baud);
        let cycles = ((exact / 2.0).round() * 2.0) as u32;
        if CYCLES_PER_BIT.contains(&cycles)
            && (f64::from(cycles) / exact - 1.0).abs() <= BAUD_TOLERANCE
        {
            return Ok(cycles);
        }
        Err(StationError::Baud { baud: self.baud, clock_hz: self.clock_hz })
    }
}

/// How samples come and go.
pub enum Path {
    Converters { front_end: front_end::Plan, audio: bool },
    Slicer { samples_per_cycle: f64 },
}

/// A checked configuration, with the constants of its blocks.
pub struct Plan<'a> {
    pub config: &'a StationConfig,
    pub phase_shift: usize,
    pub cycles_per_bit: u32,
    pub path: Path,
    /// None without a transmitter.
    pub tuning: Option<Tuning>,
    /// Each held mode has the bit of its number.
    pub held_modes: u8,
    pub registers: [u8; REGISTERS],
    pub register_masks: [u8; REGISTERS],
    /// The command that the station gives itself.
    pub after_reset: Vec<u8>,
}

impl<'a> Plan<'a> {
    pub fn new(config: &'a StationConfig) -> Result<Self, StationError> {
        let (receiver, flags) = (&config.receiver, config.settings.addresses.flags());
        let (mode, bit_rate) = (receiver.mode(), receiver.bit_rate());
        receiver.check_addresses(flags.len())?;
        if config.transmitter && !config.commands {
            return Err(StationError::TransmitterWithoutCommands);
        }
        if config.standalone.is_some()
            && !(config.commands && STANDALONE_CLOCKS_HZ.contains(&config.clock_hz))
        {
            return Err(StationError::Standalone);
        }
        let (phase_shift, rate_hz) = (config.phase_shift()?, config.sample_rate_hz()?);
        let sliced = phase_shift.is_none();
        let (center_hz, audio) = match config.signal {
            _ if sliced => (0.0, false),
            RadioSignal::Iq { center_hz } => (center_hz, false),
            RadioSignal::Audio { center_hz } => (center_hz, true),
        };
        let tuning = Tuning::new(bit_rate, rate_hz, center_hz)?;
        let least_hz = bit_rate.bits_per_second() / 2;
        if audio && center_hz < least_hz.into() {
            return Err(StationError::AudioCenter { center_hz, least_hz });
        }
        let thresholds = config.receivers().any(Config::uses_thresholds);
        let test = Order::self_test_in(mode, bit_rate, flags[0]).filter(|_| config.transmitter);
        Ok(Self {
            config,
            phase_shift: phase_shift.unwrap_or(0),
            cycles_per_bit: config.cycles_per_bit()?,
            path: if sliced {
                Path::Slicer { samples_per_cycle: rate_hz / f64::from(config.clock_hz) }
            } else {
                let front_end = front_end::Plan::new(bit_rate, rate_hz, center_hz, audio);
                Path::Converters { front_end, audio }
            },
            tuning: config.transmitter.then_some(tuning),
            held_modes: held_modes(config.modes()?),
            registers: to_registers(&config.settings),
            register_masks: register_masks(receiver.addresses(), thresholds),
            after_reset: test.map_or(Command::Poll, Command::SelfTest).to_bytes(0),
        })
    }

    /// What the program of a standalone station is made for.
    pub fn target(&self) -> Option<Target> {
        let StationConfig { standalone, clock_hz, receiver, .. } = *self.config;
        let (bit_rate, addresses) = (receiver.bit_rate(), receiver.addresses() as u8);
        Some(Target {
            area: standalone?,
            clock_hz,
            bit_rate,
            held_modes: self.held_modes,
            addresses,
        })
    }

    /// A report's second byte, while `receiver` is in use.
    pub fn description(&self, receiver: &Config) -> u8 {
        let [combining, sliced] = match receiver.choice() {
            ReceiverChoice::Combining | ReceiverChoice::Coded => [true, false],
            ReceiverChoice::Paper => [false, false],
            ReceiverChoice::Sliced(_) => [false, true],
        };
        let parts = [combining, sliced, self.config.transmitter];
        description(receiver.profile(), receiver.bit_rate(), parts, receiver.addresses())
    }
}

/// The number of `receiver`'s mode, as a constant of the logic.
pub fn mode_number(receiver: &Config) -> Value<2> {
    Value::new(receiver.mode().number().into())
}
