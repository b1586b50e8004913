//! The transmitter's test bench: one order, swapped between frames for another that runs out.

use super::bench::Bench;
use crate::Options;
use meteorgram_model::{Transmitter, Tuning};
use meteorgram_protocol::serial::{Airtime, Order};
use meteorgram_protocol::{Body, Frame, Status};
use meteorgram_simulator::Design;

const PATIENCE: u32 = 1000;
/// At a high sample rate the bench stops here, before the orders have run out.
const MAX_SAMPLES: usize = 12_000;

pub(super) fn bench(design: &Design, options: &Options, tuning: Tuning) -> String {
    let order = |payload: &[u8], bytes| {
        let body = Body::new(Status(0x80), payload).expect("it has a payload");
        let flag = options.settings.addresses.flags()[0];
        let frame =
            Frame::in_mode(options.mode(), options.bit_rate, flag, body).expect("it is short");
        Order::new(frame, Airtime::bytes(bytes, options.bit_rate).expect("it is short"))
    };
    let (mut bench, mut model) = (Bench::new(design, PATIENCE), Transmitter::new(tuning));
    // The core works one sample ahead: the one on offer when an order comes is not changed by it.
    let mut sent = vec![model.sample()];
    bench.then("wanted = 0;");

    for (order, to_its_end) in [(order(&[0x2A], 1000), false), (order(&[0xC3, 0x01], 16), true)] {
        bench.wait_for("m_axis_tvalid");
        bench.send_packet(&order.to_bytes());
        bench.wait_for("s_axis_tready");
        model.load(order);
        sent.extend((0..20).map(|_| model.sample()));
        while to_its_end && sent.len() < MAX_SAMPLES && sent[sent.len() - 4].key {
            sent.push(model.sample());
        }
        bench.then(&format!("wanted = {};", sent.len() - 1));
        bench.wait_for("m_axis_seen == wanted");
    }
    sent.pop();
    let words = sent.iter().map(|one| {
        let [i, q] = one.sample.map(|part| u64::from(part as u16));
        u64::from(one.key) << 33 | u64::from(one.data) << 32 | q << 16 | i
    });
    bench.expect_stream(&["key", "fsk_data", "m_axis_tdata"], words.collect());
    bench.verilog()
}
