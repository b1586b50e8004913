//! The whole station: the receivers, a transmitter, the way to the radio and the way to the host.

mod config;
mod host;
mod panel;
mod radio;
mod receivers;

pub use config::{FIXED_PINS, OptionalPins, Polarity, RadioSignal, StationConfig, StationError};
pub use radio::i2s_core::I2sCore;

use crate::kit::*;
use crate::meteor::transmitter::keyer::KeyedTransmitter;
use crate::standalone::speaker::Speaker;
use config::{Path, Plan};
use host::HostLink;
use meteorgram_model::Config;
use panel::Panel;
use radio::Radio;
use receivers::Receivers;

/// The whole modem: receivers, a transmitter, the way to the radio and a serial port for the host.
///
/// Every port is a pin. Inputs may be asynchronous, and outputs to the radio come from registers.
#[derive(LogicBlock, Documented, Default)]
pub struct Station {
    pub clock: Signal<In, Clock>,
    pub button: Pin<In>,
    pub uart_rx: Pin<In>,
    pub uart_tx: Pin<Out>,
    pub led_flag: Pin<Out>,
    pub led_message: Pin<Out>,
    pub led_transmit: Pin<Out>,
    pub dac_mclk: Pin<Out>,
    pub dac_lrck: Pin<Out>,
    pub dac_sclk: Pin<Out>,
    pub dac_data: Pin<Out>,
    pub adc_mclk: Pin<Out>,
    pub adc_lrck: Pin<Out>,
    pub adc_sclk: Pin<Out>,
    pub adc_data: Pin<In>,
    pub slicer: Pin<In>,
    pub key: Pin<Out>,
    pub fsk_data: Pin<Out>,
    /// Pins that the board needs at a fixed level. The constraints say what each is for.
    pub fixed_0: Pin<Out>,
    pub fixed_1: Pin<Out>,
    pub fixed_2: Pin<Out>,
    pub fixed_3: Pin<Out>,
    /// Of a standalone station.
    pub flash_cs: Pin<Out>,
    pub flash_sck: Pin<Out>,
    pub flash_mosi: Pin<Out>,
    pub flash_miso: Pin<In>,
    pub flash_wp: Pin<Out>,
    pub flash_hold: Pin<Out>,
    pub alarm: Pin<Out>,
    pub hush: Pin<In>,
    pub speaker: Pin<Out>,
    pub jack_left_0: Pin<Out>,
    pub jack_left_1: Pin<Out>,
    pub jack_left_2: Pin<Out>,
    pub jack_left_3: Pin<Out>,
    pub jack_right_0: Pin<Out>,
    pub jack_right_1: Pin<Out>,
    pub jack_right_2: Pin<Out>,
    pub jack_right_3: Pin<Out>,
    panel: Panel,
    host: HostLink,
    radio: Radio,
    receivers: Receivers,
    /// Empty in a station that only listens.
    transmitter: Vec<KeyedTransmitter>,
    /// Empty in a station that needs a host.
    dac: Vec<Speaker>,
    hush_low: Value<1>,
    ladder: Signal<Local, Bits<4>>,
    fixed_levels: Value<FIXED_PINS>,
    keyed: DFF<Bit>,
    keyed_bit: DFF<Bit>,
    /// What the transmitter says, or would if it were there and idle.
    request_ready: Signal<Local, Bit>,
    busy: Signal<Local, Bit>,
    sent_key: Signal<Local, Bit>,
    sent_bit: Signal<Local, Bit>,
    sent_sample: Signal<Local, Bits<32>>,
}

impl Station {
    pub fn new(config: &StationConfig) -> Result<Self, StationError> {
        let plan = Plan::new(config)?;
        let (pins, receiver) = (config.pins, &config.receiver);
        let adc = matches!(plan.path, Path::Converters { .. });
        let standalone = config.standalone.is_some();
        let (dac, jack) = (adc && (config.transmitter || standalone), standalone && pins.jack);
        let modes: Vec<_> = config.receivers().map(Config::mode).collect();
        let transmitter =
            |tuning| KeyedTransmitter::new(&modes, receiver.bit_rate(), tuning, config.ramp && dac);
        let high = |levels, &level: &Option<bool>| levels << 1 | usize::from(level == Some(true));
        Ok(Self {
            button: Pin::input(pins.button.is_some()),
            uart_rx: Pin::input(config.commands),
            led_flag: Pin::output(pins.led_flag.is_some()),
            led_message: Pin::output(pins.led_message.is_some()),
            led_transmit: Pin::output(pins.led_transmit.is_some()),
            dac_mclk: Pin::output(dac),
            dac_lrck: Pin::output(dac),
            dac_sclk: Pin::output(dac),
            dac_data: Pin::output(dac),
            adc_mclk: Pin::output(adc),
            adc_lrck: Pin::output(adc),
            adc_sclk: Pin::output(adc),
            adc_data: Pin::input(adc),
            slicer: Pin::input(!adc),
            key: Pin::output(pins.key),
            fsk_data: Pin::output(pins.fsk_data && config.transmitter),
            fixed_0: Pin::output(pins.fixed[0].is_some()),
            fixed_1: Pin::output(pins.fixed[1].is_some()),
            fixed_2: Pin::output(pins.fixed[2].is_some()),
            fixed_3: Pin::output(pins.fixed[3].is_some()),
            flash_cs: Pin::output(standalone),
            flash_sck: Pin::output(standalone),
            flash_mosi: Pin::output(standalone),
            flash_miso: Pin::input(standalone),
            flash_wp: Pin::output(standalone && pins.flash_guards),
            flash_hold: Pin::output(standalone && pins.flash_guards),
            alarm: Pin::output(standalone && pins.alarm),
            hush: Pin::input(standalone && pins.hush.is_some()),
            speaker: Pin::output(standalone && pins.speaker),
            jack_left_0: Pin::output(jack),
            jack_left_1: Pin::output(jack),
            jack_left_2: Pin::output(jack),
            jack_left_3: Pin::output(jack),
            jack_right_0: Pin::output(jack),
            jack_right_1: Pin::output(jack),
            jack_right_2: Pin::output(jack),
            jack_right_3: Pin::output(jack),
            dac: Vec::from_iter(standalone.then(Speaker::default)),
            hush_low: Value::new((standalone && pins.hush == Some(Polarity::ActiveLow)).into()),
            fixed_levels: Value::new(pins.fixed.iter().rev().fold(0, high)),
            panel: Panel::new(&plan),
            host: HostLink::new(&plan),
            radio: Radio::new(&plan),
            receivers: Receivers::new(&plan),
            transmitter: plan.tuning.map(transmitter).into_iter().collect(),
            ..Self::default()
        })
    }
}

#[documented]
impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, keyed, keyed_bit);
        clock!(self, clock, panel, host, radio, receivers);
        self.fixed_0.next = self.fixed_levels.val().get_bit(0);
        self.fixed_1.next = self.fixed_levels.val().get_bit(1);
        self.fixed_2.next = self.fixed_levels.val().get_bit(2);
        self.fixed_3.next = self.fixed_levels.val().get_bit(3);

        self.request_ready.next = true;
        self.busy.next = false;
        self.sent_key.next = false;
        self.sent_bit.next = false;
        // Without a transmitter the converter plays the speech, on both channels.
        self.sent_sample.next = (bit_cast::<32, 16>(self.host.speech.val()) << 16)
            | bit_cast::<32, 16>(self.host.speech.val());
        for i in 0..self.transmitter.len() {
            self.transmitter[i].clock.next = self.clock.val();
            self.transmitter[i].reset.next = self.host.transmitter_reset.val();
            self.transmitter[i].mode.next = self.host.mode.val();
            self.transmitter[i].lead.next = self.host.key_lead.val();
            self.transmitter[i].tail.next = self.host.key_tail.val();
            self.transmitter[i].s_axis_tdata.next = self.host.request_data.val();
            self.transmitter[i].s_axis_tlast.next = self.host.request_last.val();
            self.transmitter[i].s_axis_tvalid.next = self.host.request_valid.val();
            self.transmitter[i].m_axis_tready.next = self.radio.sent.val();
            self.request_ready.next = self.transmitter[i].s_axis_tready.val();
            self.busy.next = self.transmitter[i].busy.val();
            self.sent_key.next = self.transmitter[i].key.val();
            self.sent_bit.next = self.transmitter[i].fsk_data.val();
            self.sent_sample.next = self.transmitter[i].m_axis_tdata.val();
        }
        // A self-test never reaches the pins.
        self.keyed.d.next = self.sent_key.val() & !self.host.testing.val();
        self.keyed_bit.d.next = self.sent_bit.val() & !self.host.testing.val();
        self.key.next = self.keyed.q.val();
        self.fsk_data.next = self.keyed_bit.q.val();

        self.panel.button.next = self.button.val();
        self.panel.wants_reset.next = self.host.wants_reset.val();
        self.panel.fault.next = self.host.fault.val();
        self.panel.flash_in_use.next = self.host.flash_in_use.val();
        self.panel.flag_found.next = self.receivers.flag_found.val();
        self.panel.delivering.next = self.receivers.message_valid.val();
        self.panel.keyed.next = self.keyed.q.val();
        self.led_flag.next = self.panel.leds.val().get_bit(0);
        self.led_message.next = self.panel.leds.val().get_bit(1);
        self.led_transmit.next = self.panel.leds.val().get_bit(2);

        self.radio.phase.next = self.panel.phase.val();
        self.radio.phase_ends.next = self.panel.phase_ends.val();
        // A station has one of these pins, and the other reads as zero.
        self.radio.pin.next = self.adc_data.val() | self.slicer.val();
        self.radio.testing.next = self.host.testing.val();
        self.radio.sent_sample.next = self.sent_sample.val();
        self.radio.sent_bit.next = self.sent_bit.val();
        self.dac_mclk.next = self.radio.mclk.val();
        self.dac_lrck.next = self.radio.lrck.val();
        self.dac_sclk.next = self.radio.sclk.val();
        self.dac_data.next = self.radio.dac_data.val();
        self.adc_mclk.next = self.radio.mclk.val();
        self.adc_lrck.next = self.radio.lrck.val();
        self.adc_sclk.next = self.radio.sclk.val();

        self.receivers.reset.next = self.host.receiver_reset.val();
        self.receivers.mode.next = self.host.mode.val();
        for i in 0..18 {
            self.receivers.settings[i].next = self.host.settings[i].val();
        }
        self.receivers.sample.next = self.radio.sample.val();
        self.receivers.fresh.next = self.radio.fresh.val();
        self.receivers.stale.next = self.radio.stale.val();
        self.receivers.message_ready.next = self.host.message_ready.val();

        self.host.reset.next = self.panel.reset.val();
        self.host.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.host.uart_tx.val();
        self.host.heartbeat.next = self.panel.heartbeat.val();
        self.host.flag_found.next = self.receivers.flag_found.val();
        self.host.checksum_failed.next = self.receivers.checksum_failed.val();
        self.host.repeated.next = self.receivers.repeated.val();
        self.host.inverted.next = self.receivers.inverted.val();
        self.host.overrun.next = self.receivers.overrun.val();
        self.host.clipped.next = self.radio.clipped.val();
        self.host.carriers.next = self.radio.carriers.val();
        self.host.frequencies.next = self.radio.frequencies.val();
        self.radio.hold_carriers.next = self.host.reads_carriers.val();
        self.host.message_data.next = self.receivers.message_data.val();
        self.host.message_details.next = self.receivers.message_details.val();
        self.host.message_last.next = self.receivers.message_last.val();
        self.host.message_valid.next = self.receivers.message_valid.val();
        self.host.request_ready.next = self.request_ready.val();
        self.host.transmitter_busy.next = self.busy.val();

        self.host.tick.next = self.panel.ticked.val();
        self.host.speech_tick.next = self.panel.speech_tick.val();
        self.host.hush.next = self.hush.val() ^ self.hush_low.val().any();
        self.host.flash_miso.next = self.flash_miso.val();
        self.flash_cs.next = self.host.flash_cs.val();
        self.flash_sck.next = self.host.flash_sck.val();
        self.flash_mosi.next = self.host.flash_mosi.val();
        self.flash_wp.next = true;
        self.flash_hold.next = true;
        self.alarm.next = self.host.alarm.val();
        self.speaker.next = false;
        self.ladder.next = 0.into();
        for i in 0..self.dac.len() {
            self.dac[i].clock.next = self.clock.val();
            self.dac[i].cycles.next = self.panel.recent_cycles.val();
            self.dac[i].sample.next = self.host.speech.val();
            self.speaker.next = self.dac[i].pin.val();
            self.ladder.next = self.dac[i].ladder.val();
        }
        self.jack_left_0.next = self.ladder.val().get_bit(0);
        self.jack_left_1.next = self.ladder.val().get_bit(1);
        self.jack_left_2.next = self.ladder.val().get_bit(2);
        self.jack_left_3.next = self.ladder.val().get_bit(3);
        self.jack_right_0.next = self.ladder.val().get_bit(0);
        self.jack_right_1.next = self.ladder.val().get_bit(1);
        self.jack_right_2.next = self.ladder.val().get_bit(2);
        self.jack_right_3.next = self.ladder.val().get_bit(3);
    }
}
