//! A simulated board: a station's gateware with a UART, converters and a button on its pins.

use super::codec::{Codec, Pins};
use super::uart::Uart;
use super::{Line, Surroundings};
use crate::ModemError;
use meteorgram_gateware::{Polarity, StationConfig};
use meteorgram_model::Sample;
use meteorgram_simulator::{Input, Machine, Output};
use std::time::Duration;

/// What a board gives its radio in one sample period.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outgoing {
    /// The DAC's left and right channel.
    pub sample: Sample,
    /// The `key` pin.
    pub key: bool,
    /// The `fsk_data` pin.
    pub data: bool,
}

/// Which LEDs are lit.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Leds {
    /// A flag was found.
    pub flag: bool,
    /// A message came, or the self-test passed.
    pub message: bool,
    /// The key line is up.
    pub transmit: bool,
}

enum Coupling {
    I2s { sclk: Output, lrck: Output, adc: Input, dac: Option<Output>, codec: Codec },
    Slicer { pin: Input, period: f64, due: f64 },
}

/// Works a station through its top-level pins alone, on any machine.
///
/// Once a sample period, `radio` takes what the board sends and gives what it hears: the ADC's two
/// channels, or for the `slicer` pin a first value that is negative for a zero.
pub struct Board<M, R> {
    machine: M,
    radio: R,
    config: StationConfig,
    uart: Uart,
    uart_rx: Option<Input>,
    uart_tx: Output,
    coupling: Coupling,
    key: Option<Output>,
    fsk_data: Option<Output>,
    watched: Vec<Output>,
    surroundings: Option<Box<Surroundings>>,
}

impl<M: Machine, R: FnMut(Outgoing) -> Sample> Board<M, R> {
    /// Powers up the station that `machine` runs, which was built from `config`.
    pub fn new(machine: M, config: &StationConfig, radio: R) -> Result<Self, ModemError> {
        let (clock_hz, uart_tx) = (f64::from(config.clock_hz), machine.output("uart_tx")?);
        let mut watched = vec![uart_tx];
        let coupling = match machine.input("slicer") {
            Ok(pin) => {
                Coupling::Slicer { pin, period: clock_hz / config.sample_rate_hz()?, due: 0.0 }
            }
            Err(_) => {
                let (sclk, lrck) = (machine.output("adc_sclk")?, machine.output("adc_lrck")?);
                let (adc, dac) = (machine.input("adc_data")?, machine.output("dac_data").ok());
                watched.extend([sclk, lrck].into_iter().chain(dac));
                Coupling::I2s { sclk, lrck, adc, dac, codec: Codec::new(config.clock_hz) }
            }
        };
        let mut board = Self {
            radio,
            config: config.clone(),
            uart: Uart::new(clock_hz / f64::from(config.baud)),
            uart_rx: machine.input("uart_rx").ok(),
            uart_tx,
            coupling,
            key: machine.output("key").ok(),
            fsk_data: machine.output("fsk_data").ok(),
            watched,
            surroundings: None,
            machine,
        };
        board.uart_rx.into_iter().for_each(|pin| board.machine.set(pin, 1));
        board.hold_button(false);
        board.hold_hush(false);
        Ok(board)
    }

    /// Gives a standalone station its flash, its loudspeaker and its siren.
    #[doc(hidden)]
    pub fn surround(&mut self, surroundings: Surroundings) {
        self.watched.extend(surroundings.watched());
        self.surroundings = Some(surroundings.into());
    }

    /// Those parts.
    #[doc(hidden)]
    pub fn surroundings(&mut self) -> Option<&mut Surroundings> {
        self.surroundings.as_deref_mut()
    }

    /// Presses or releases the button, if the board has one.
    pub fn hold_button(&mut self, pressed: bool) {
        self.hold("button", self.config.pins.button, pressed);
    }

    /// The same for a standalone station's button that silences and repeats.
    #[doc(hidden)]
    pub fn hold_hush(&mut self, pressed: bool) {
        self.hold("hush", self.config.pins.hush, pressed);
    }

    fn hold(&mut self, name: &str, polarity: Option<Polarity>, pressed: bool) {
        if let Ok(pin) = self.machine.input(name) {
            self.machine.set(pin, (pressed == (polarity == Some(Polarity::ActiveHigh))).into());
        }
    }

    /// The LEDs, whatever their polarity.
    pub fn leds(&mut self) -> Leds {
        let pins = self.config.pins;
        let mut lit = |name, polarity| {
            let on = u64::from(polarity == Some(Polarity::ActiveHigh));
            self.machine.output(name).is_ok_and(|pin| self.machine.get(pin) == on)
        };
        Leds {
            flag: lit("led_flag", pins.led_flag),
            message: lit("led_message", pins.led_message),
            transmit: lit("led_transmit", pins.led_transmit),
        }
    }

    /// Lets `time` pass by the board's clock.
    pub fn run(&mut self, time: Duration) -> Result<(), ModemError> {
        let mut now = self.machine.cycle();
        let end = now + (time.as_secs_f64() * f64::from(self.config.clock_hz)) as u64;
        while now < end {
            let high = self.machine.get(self.uart_tx) == 1;
            if let Some((level, pin)) = self.uart.update(now, high).zip(self.uart_rx) {
                self.machine.set(pin, level.into());
            }
            self.surroundings.as_mut().map_or(Ok(()), |parts| parts.update(&mut self.machine))?;
            let next = self.serve_radio(now)?.min(self.uart.next_event()).min(end);
            now += self.machine.run(next.saturating_sub(now).max(1), &self.watched);
        }
        Ok(self.machine.check()?)
    }

    /// Returns the next cycle at which it must be called, if no watched pin changes.
    fn serve_radio(&mut self, now: u64) -> Result<u64, ModemError> {
        let Self { machine, radio, key, fsk_data, .. } = self;
        let level =
            |machine: &mut M, pin: Option<Output>| pin.is_some_and(|pin| machine.get(pin) == 1);
        let mut exchange = |machine: &mut M, sample| {
            radio(Outgoing { sample, key: level(machine, *key), data: level(machine, *fsk_data) })
        };
        match &mut self.coupling {
            Coupling::I2s { sclk, lrck, adc, dac, codec } => {
                let pins = Pins {
                    bit_clock: machine.get(*sclk) == 1,
                    word_clock: machine.get(*lrck) == 1,
                    dac_data: level(machine, *dac),
                };
                let broken = |fault| ModemError::Gateware { fault, cycle: now };
                if let Some(played) = codec.update(now, pins).map_err(broken)? {
                    codec.recording = exchange(machine, played);
                }
                let (data, until) = codec.adc_data(now);
                machine.set(*adc, data.into());
                Ok(until)
            }
            Coupling::Slicer { pin, period, due } => {
                if now as f64 >= *due {
                    *due += *period;
                    let [value, _] = exchange(machine, [0, 0]);
                    machine.set(*pin, (value >= 0).into());
                }
                Ok(due.ceil() as u64)
            }
        }
    }
}

/// The board's serial port. Waiting for bytes is what moves its time on.
impl<M: Machine, R: FnMut(Outgoing) -> Sample> Line for Board<M, R> {
    fn send(&mut self, bytes: &[u8]) -> std::io::Result<()> {
        self.uart.send(bytes, self.machine.cycle());
        Ok(())
    }

    fn receive(&mut self) -> std::io::Result<Vec<u8>> {
        if self.uart.received.is_empty() {
            self.run(Duration::from_millis(2)).map_err(std::io::Error::other)?;
        }
        Ok(std::mem::take(&mut self.uart.received))
    }

    fn elapsed(&self) -> Duration {
        Duration::from_secs(self.machine.cycle()) / self.config.clock_hz
    }
}
