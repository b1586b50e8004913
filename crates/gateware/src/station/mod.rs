//! The whole station: a receiver, a transmitter, the way to the radio and the way to the host.

mod config;
mod host;
mod panel;
mod radio;

pub use config::{OptionalPins, Polarity, RadioSignal, StationConfig, StationError};

use crate::kit::*;
use crate::meteor::receiver::Receiver;
use crate::meteor::transmitter::Transmitter;
use config::{Path, Plan};
use host::HostLink;
use panel::Panel;
use radio::Radio;

/// Every port is a pin. Inputs may be asynchronous, and outputs to the radio come from registers.
#[derive(LogicBlock, Default)]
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
    panel: Panel,
    host: HostLink,
    radio: Radio,
    receiver: Receiver,
    /// Empty in a station that only listens.
    transmitter: Vec<Transmitter>,
    sample_waits: DFF<Bit>,
    /// The receiver has taken a sample since its reset. Until then, one dropped is no overrun.
    listening: DFF<Bit>,
    keyed: DFF<Bit>,
    keyed_bit: DFF<Bit>,
    flags: [Signal<Local, Bits<32>>; 3],
    octet: Signal<Local, Bits<8>>,
    order_ready: Signal<Local, Bit>,
    busy: Signal<Local, Bit>,
    sent_key: Signal<Local, Bit>,
    sent_bit: Signal<Local, Bit>,
    sent_sample: Signal<Local, Bits<32>>,
    taken: Signal<Local, Bit>,
}

impl Station {
    pub fn new(config: &StationConfig) -> Result<Self, StationError> {
        let plan = Plan::new(config)?;
        let (pins, receiver) = (config.pins, &config.receiver);
        let adc = matches!(plan.path, Path::Converters { .. });
        let dac = adc && config.transmitter;
        let transmitter =
            |tuning| Transmitter::new(receiver.profile(), receiver.bit_rate(), tuning);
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
            key: Pin::output(pins.key && config.transmitter),
            fsk_data: Pin::output(pins.fsk_data && config.transmitter),
            panel: Panel::new(&plan),
            host: HostLink::new(&plan),
            radio: Radio::new(&plan),
            receiver: Receiver::new(receiver),
            transmitter: plan.tuning.map(transmitter).into_iter().collect(),
            ..Self::default()
        })
    }
}

impl Logic for Station {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, sample_waits, listening, keyed, keyed_bit);
        clock!(self, clock, panel, host, radio, receiver);
        self.order_ready.next = true;
        self.busy.next = false;
        self.sent_key.next = false;
        self.sent_bit.next = false;
        self.sent_sample.next = 0.into();
        for i in 0..self.transmitter.len() {
            self.transmitter[i].clock.next = self.clock.val();
            self.transmitter[i].reset.next = self.host.transmitter_reset.val();
            self.transmitter[i].s_axis_tdata.next = self.host.order_data.val();
            self.transmitter[i].s_axis_tlast.next = self.host.order_last.val();
            self.transmitter[i].s_axis_tvalid.next = self.host.order_valid.val();
            self.transmitter[i].m_axis_tready.next = self.radio.sent.val();
            self.order_ready.next = self.transmitter[i].s_axis_tready.val();
            self.busy.next = self.transmitter[i].busy.val();
            self.sent_key.next = self.transmitter[i].key.val();
            self.sent_bit.next = self.transmitter[i].fsk_data.val();
            self.sent_sample.next = self.transmitter[i].m_axis_tdata.val();
        }
        self.keyed.d.next = self.sent_key.val() & !self.host.testing.val();
        self.keyed_bit.d.next = self.sent_bit.val() & !self.host.testing.val();
        self.key.next = self.keyed.q.val();
        self.fsk_data.next = self.keyed_bit.q.val();

        self.panel.button.next = self.button.val();
        self.panel.flag_found.next = self.receiver.flag_found.val();
        self.panel.delivering.next = self.receiver.m_axis_tvalid.val();
        self.panel.keyed.next = self.keyed.q.val();
        self.led_flag.next = self.panel.leds.val().get_bit(0);
        self.led_message.next = self.panel.leds.val().get_bit(1);
        self.led_transmit.next = self.panel.leds.val().get_bit(2);

        self.radio.phase.next = self.panel.phase.val();
        self.radio.phase_ends.next = self.panel.phase_ends.val();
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

        self.taken.next = self.sample_waits.q.val() & self.receiver.s_axis_tready.val();
        self.sample_waits.d.next = self.radio.fresh.val()
            | (self.sample_waits.q.val() & !self.taken.val() & !self.radio.stale.val());
        self.listening.d.next =
            (self.listening.q.val() | self.taken.val()) & !self.host.receiver_reset.val();
        self.receiver.reset.next = self.host.receiver_reset.val();
        self.receiver.s_axis_tdata.next = self.radio.sample.val();
        self.receiver.s_axis_tvalid.next = self.sample_waits.q.val();
        self.receiver.m_axis_tready.next = self.host.message_ready.val();
        for i in 0..3 {
            self.flags[i].next = 0.into();
            for j in 0..4 {
                self.octet.next = self.host.settings[4 * i + j].val();
                self.flags[i].next =
                    (self.flags[i].val() << 8) | bit_cast::<32, 8>(self.octet.val());
            }
        }
        self.receiver.flag0.next = self.flags[0].val();
        self.receiver.flag1.next = self.flags[1].val();
        self.receiver.flag2.next = self.flags[2].val();
        self.receiver.listen.next = self.host.settings[12].val().get_bits::<3>(0);
        self.receiver.start_threshold.next = self.host.settings[13].val().get_bits::<7>(0);
        self.receiver.end_threshold.next = self.host.settings[14].val().get_bits::<7>(0);
        self.receiver.lock_wins.next = self.host.settings[15].val().get_bits::<6>(0);
        self.receiver.lock_strength.next = self.host.settings[15].val().get_bits::<2>(6);
        self.receiver.lock_window.next = self.host.settings[16].val().get_bits::<6>(0);
        self.receiver.lock_threshold.next = self.host.settings[17].val();

        self.host.reset.next = self.panel.reset.val();
        self.host.uart_rx.next = self.uart_rx.val();
        self.uart_tx.next = self.host.uart_tx.val();
        self.host.heartbeat.next = self.panel.heartbeat.val();
        self.host.flag_found.next = self.receiver.flag_found.val();
        self.host.checksum_failed.next = self.receiver.checksum_failed.val();
        self.host.overrun.next = self.radio.stale.val()
            & self.sample_waits.q.val()
            & !self.taken.val()
            & self.listening.q.val();
        self.host.clipped.next = self.radio.clipped.val();
        self.host.message_data.next = self.receiver.m_axis_tdata.val();
        self.host.message_details.next = self.receiver.m_axis_tuser.val();
        self.host.message_last.next = self.receiver.m_axis_tlast.val();
        self.host.message_valid.next = self.receiver.m_axis_tvalid.val();
        self.host.order_ready.next = self.order_ready.val();
        self.host.transmitter_busy.next = self.busy.val();
    }
}
