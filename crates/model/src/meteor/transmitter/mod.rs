//! The transmitter: repeats a frame for a set time.

pub mod modulator;

use crate::{Modulator, Sample, Tuning};
use meteorgram_protocol::serial::Order;

/// The transmitter's outputs for one sample period. Off the air they are all zero.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Transmitted {
    /// I and Q. I alone is audio.
    pub sample: Sample,
    /// The bit, for an FSK exciter.
    pub data: bool,
    /// The key line.
    pub key: bool,
}

#[derive(Clone, Debug)]
struct OnAir {
    order: Order,
    bits_sent: usize,
}

/// The golden model of the transmitter, as after reset.
///
/// A new order waits for the end of the frame on the air, or of its time if that comes first.
#[derive(Clone, Debug)]
pub struct Transmitter {
    tuning: Tuning,
    modulator: Modulator,
    next: Option<Order>,
    on_air: Option<OnAir>,
}

impl Transmitter {
    /// A transmitter that is off the air.
    pub fn new(tuning: Tuning) -> Self {
        Self { tuning, modulator: Modulator::new(tuning), next: None, on_air: None }
    }

    /// Takes an order, in place of any that still waits.
    pub fn load(&mut self, order: Order) {
        self.next = Some(order);
    }

    /// Drops the order that waits, as one of a wrong length does in the gateware.
    pub fn cancel(&mut self) {
        self.next = None;
    }

    /// The next sample.
    pub fn sample(&mut self) -> Transmitted {
        let time_is_up =
            |on_air: &mut OnAir| on_air.bits_sent / 8 == on_air.order.airtime.count() as usize;
        self.on_air.take_if(time_is_up);
        let between_frames = self.on_air.as_ref().is_none_or(|on_air| {
            on_air.bits_sent.is_multiple_of(on_air.order.frame.bits().len())
                && self.modulator.at_bit_edge()
        });
        if let Some(order) = self.next.take_if(|_| between_frames) {
            self.on_air = Some(OnAir { order, bits_sent: 0 });
            self.on_air.take_if(time_is_up);
        }
        let Some(OnAir { order, bits_sent }) = &mut self.on_air else {
            self.modulator = Modulator::new(self.tuning);
            return Transmitted::default();
        };
        let bits = order.frame.bits();
        let data = bits[*bits_sent % bits.len()];
        let (sample, ended) = self.modulator.sample(data);
        *bits_sent += usize::from(ended);
        Transmitted { sample, data, key: true }
    }
}
