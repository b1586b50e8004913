//! Transmit requests in, the bits of repeated frames out.

use meteorgram_protocol::AirMode;
use meteorgram_protocol::serial::Order;

#[derive(Clone, Debug)]
struct OnAir {
    request: Order,
    bits_sent: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Framer {
    /// It waits for the end of the frame on the air, or of its time if that comes first.
    pub waiting: Option<Order>,
    on_air: Option<OnAir>,
}

impl Framer {
    /// None while there is nothing to send.
    pub fn next_bit(&mut self) -> Option<bool> {
        let time_is_up =
            |on_air: &mut OnAir| on_air.bits_sent / 8 == on_air.request.airtime.count() as usize;
        self.on_air.take_if(time_is_up);
        let between_frames = self.on_air.as_ref().is_none_or(|on_air| {
            let frame = &on_air.request.frame;
            // Any stretch of a coded signal counts, so it gives way after any byte.
            let unit = if frame.mode() == AirMode::Coded { 8 } else { frame.bits().len() };
            on_air.bits_sent.is_multiple_of(unit)
        });
        if let Some(request) = self.waiting.take_if(|_| between_frames) {
            self.on_air = Some(OnAir { request, bits_sent: 0 });
            self.on_air.take_if(time_is_up);
        }
        let OnAir { request, bits_sent } = self.on_air.as_mut()?;
        let bits = request.frame.bits();
        let bit = bits[*bits_sent % bits.len()];
        *bits_sent += 1;
        Some(bit)
    }
}
