//! The transmitter core against its model, and the model against the air interface.

use meteorgram_gateware::blocks;
use meteorgram_model::blocks::KeyedTransmitter;
use meteorgram_model::{Transmitter, Tuning};
use meteorgram_protocol::serial::{Airtime, KeyTimes, Order};
use meteorgram_protocol::{AirMode, BitRate, Body, Flag, Frame, Profile};
use meteorgram_simulator::{Design, Machine, Simulator};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use std::f64::consts::TAU;
use std::time::Duration;

#[derive(Clone, Debug)]
enum Action {
    /// The body is cut to the longest that fits.
    Order {
        flag: u32,
        body: Vec<u8>,
        bytes: u64,
    },
    /// So many bytes too few, or too many.
    BadOrder(isize),
    Take {
        samples: usize,
        stall: u64,
    },
    Reset,
}

fn action() -> impl Strategy<Value = Action> {
    let length = prop_oneof![4 => 2..6usize, 2 => 2..120usize, 1 => Just(200usize)];
    let body = length.prop_flat_map(|length| prop::collection::vec(any::<u8>(), length));
    let bytes = prop_oneof![0..3u64, 0..60u64, Just(0xFF_FFFF), Just(0x01_0001), Just(0x0100)];
    prop_oneof![
        4 => (0..32u32, body, bytes).prop_map(|(flag, body, bytes)| Action::Order { flag, body, bytes }),
        1 => prop_oneof![-8..0isize, 1..300isize].prop_map(Action::BadOrder),
        6 => (prop_oneof![0..4usize, 0..900usize, Just(9000), Just(25_000)], 0..4u64)
            .prop_map(|(samples, stall)| Action::Take { samples, stall }),
        1 => Just(Action::Reset),
    ]
}

/// A transmitter, and the cycles within which it must offer a sample.
struct Core(Simulator, usize);

impl Core {
    fn set(&mut self, port: &str, value: u64) {
        self.0.set(self.0.input(port).unwrap(), value);
    }

    fn get(&mut self, port: &str) -> u64 {
        self.0.get(self.0.output(port).unwrap())
    }

    fn pulse(&mut self, port: &str) {
        self.set(port, 1);
        self.0.step();
        self.set(port, 0);
    }

    fn wait_for(&mut self, port: &str) {
        for _ in 0..self.1 {
            if self.get(port) == 1 {
                return;
            }
            self.0.step();
        }
        panic!("{port} stays low");
    }

    fn load(&mut self, bytes: &[u8]) {
        for (index, &byte) in bytes.iter().enumerate() {
            self.set("s_axis_tdata", byte.into());
            self.set("s_axis_tlast", (index + 1 == bytes.len()).into());
            self.wait_for("s_axis_tready");
            self.pulse("s_axis_tvalid");
        }
        // A coded request is complete when its CRC has been added.
        self.wait_for("s_axis_tready");
    }

    fn offered(&mut self) -> ([i16; 2], bool, bool) {
        self.wait_for("m_axis_tvalid");
        let both = self.get("m_axis_tdata");
        ([both as i16, (both >> 16) as i16], self.get("fsk_data") == 1, self.get("key") == 1)
    }
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 72, rng_seed: RngSeed::Fixed(4), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn gateware_equals_model(
        mode in prop::sample::select(AirMode::ALL),
        bit_rate in prop::sample::select(&BitRate::ALL[..]),
        sample_rate_hz in prop_oneof![Just(9600.0), Just(23_437.5), 9600.0..20_000.0],
        center_hz in prop_oneof![Just(0.0), Just(1800.0), -2000.0..2000.0],
        actions in prop::collection::vec(action(), 1..30),
    ) {
        let tuning = Tuning::new(bit_rate, sample_rate_hz, center_hz).unwrap();
        let design = meteorgram_gateware::transmitter_in("core", mode, bit_rate, tuning).unwrap();
        prop_assert!(design.glitch_loops().is_empty());
        let (mut core, mut model) = (Core(Simulator::new(&design).unwrap(), if mode == AirMode::Coded { 80 } else { 17 }), Transmitter::new(tuning));
        let longest = 1 + mode.max_payload_bytes(bit_rate);
        let mut expected = model.sample();
        for action in actions {
            prop_assert_eq!(core.offered(), (expected.sample, expected.data, expected.key));
            match action {
                Action::Order { flag, mut body, bytes } => {
                    body.truncate(longest);
                    let flag = Flag::new(Flag::DEFAULT.word().rotate_left(flag)).unwrap();
                    let frame = Frame::in_mode(mode, bit_rate, flag, Body::from_bytes(body).unwrap()).unwrap();
                    let order = Order::new(frame, Airtime::bytes(bytes, bit_rate).unwrap());
                    core.load(&order.to_bytes());
                    model.load(order);
                }
                Action::BadOrder(excess) => {
                    let limit = if excess < 0 { 9 } else { 7 + longest };
                    core.load(&vec![0x33; limit.strict_add_signed(excess)]);
                    model.cancel();
                }
                Action::Take { samples, stall } => {
                    for _ in 0..samples {
                        core.0.run(stall, &[]);
                        core.pulse("m_axis_tready");
                        expected = model.sample();
                        prop_assert_eq!(core.offered(), (expected.sample, expected.data, expected.key));
                    }
                }
                Action::Reset => {
                    core.pulse("m_axis_tready");
                    core.pulse("reset");
                    prop_assert_eq!(["key", "busy", "m_axis_tdata"].map(|port| core.get(port)), [0; 3]);
                    model = Transmitter::new(tuning);
                    expected = model.sample();
                }
            }
        }
    }

    #[test]
    fn a_stations_transmitter_equals_its_model(
        mode in prop::sample::select(AirMode::ALL),
        sample_rate_hz in 9600.0..30_000.0,
        center_hz in -2000.0..2000.0,
        [lead_ms, tail_ms] in prop::array::uniform2(prop_oneof![Just(0), 0..40u64, Just(1000)]),
        ramp in prop::bool::weighted(0.8),
        actions in prop::collection::vec(action(), 1..20),
    ) {
        let (bit_rate, milliseconds) = (BitRate::R3600, Duration::from_millis);
        let tuning = Tuning::new(bit_rate, sample_rate_hz, center_hz).unwrap();
        let times = KeyTimes::new(milliseconds(lead_ms), milliseconds(tail_ms), bit_rate).unwrap();
        let block = blocks::KeyedTransmitter::new(AirMode::ALL, bit_rate, tuning, ramp);
        let mut core = Core(Simulator::new(&Design::new("keyed", block).unwrap()).unwrap(), if mode == AirMode::Coded { 100 } else { 40 });
        core.set("mode", mode.number().into());
        core.set("lead", times.steps()[0].into());
        core.set("tail", times.steps()[1].into());
        let mut model = KeyedTransmitter::new(tuning, times, ramp);
        let mut expected = model.sample();
        for action in actions {
            prop_assert_eq!(core.offered(), (expected.sample, expected.data, expected.key));
            match action {
                Action::Order { mut body, bytes, .. } => {
                    body.truncate(1 + mode.max_payload_bytes(bit_rate));
                    let frame = Frame::in_mode(mode, bit_rate, Flag::DEFAULT, Body::from_bytes(body).unwrap()).unwrap();
                    let order = Order::new(frame, Airtime::bytes(bytes, bit_rate).unwrap());
                    core.load(&order.to_bytes());
                    model.load(order);
                }
                Action::BadOrder(_) => {}
                Action::Take { samples, stall } => {
                    for _ in 0..samples {
                        core.0.run(stall, &[]);
                        core.pulse("m_axis_tready");
                        expected = model.sample();
                        prop_assert_eq!(core.offered(), (expected.sample, expected.data, expected.key));
                    }
                }
                Action::Reset => {
                    core.pulse("reset");
                    model = KeyedTransmitter::new(tuning, times, ramp);
                    expected = model.sample();
                }
            }
        }
    }
}

fn order(body: &[u8], bytes: u64) -> Order {
    let body = Body::from_bytes(body.to_vec()).unwrap();
    let frame = Frame::new(Profile::Paper, BitRate::R2400, Flag::DEFAULT, body).unwrap();
    Order::new(frame, Airtime::bytes(bytes, BitRate::R2400).unwrap())
}

#[test]
fn a_message_is_swapped_between_frames_and_the_key_drops_on_time() {
    let mut model = Transmitter::new(Tuning::new(BitRate::R2400, 9600.0, 0.0).unwrap());
    let (first, second) = (order(&[0, 7], 1000), order(&[1, 2, 3], 20));
    model.load(first.clone());
    let mut sent: Vec<_> = (0..4 * 120 + 1).map(|_| model.sample()).collect();
    model.load(second.clone());
    sent.extend((0..3000).map(|_| model.sample()));
    let bits: Vec<bool> =
        sent.iter().take_while(|sent| sent.key).step_by(4).map(|sent| sent.data).collect();
    let repeated = |order: &Order, bits| {
        order.frame.bits().iter().cycle().map(|bit| *bit).take(bits).collect::<Vec<_>>()
    };
    assert_eq!(bits, [repeated(&first, 240), repeated(&second, 160)].concat());
    assert!(sent[1600..].iter().all(|sent| *sent == Default::default()));
}

#[test]
fn the_waveform_is_msk_to_within_its_table() {
    for (sample_rate_hz, center_hz) in [(23_437.5, 1800.0), (48_828.125, -700.0), (2.4e6, 1e5)] {
        let tuning = Tuning::new(BitRate::R2400, sample_rate_hz, center_hz).unwrap();
        let (mut model, order) = (Transmitter::new(tuning), order(&[0x41, 0xA7, 0, 0xFF], 17));
        model.load(order.clone());
        let quarters = |bit: usize| if order.frame.bits()[bit] { 0.25 } else { -0.25 };
        for (n, sent) in
            std::iter::repeat_with(|| model.sample()).take_while(|sent| sent.key).enumerate()
        {
            let (time_s, [i, q]) = (n as f64 / sample_rate_hz, sent.sample.map(f64::from));
            let bit = ((time_s * 2400.0) as usize).min(135);
            let turned = (0..bit).map(quarters).sum::<f64>()
                + quarters(bit) * (time_s * 2400.0 - bit as f64);
            let error =
                (q.atan2(i) / TAU - turned - center_hz * time_s + 0.5).rem_euclid(1.0) - 0.5;
            // Half a table step, two guard-bit truncations, and 1 ppm of the phase so far.
            let bound = 0.5 / 1024.0 + 2.0 / 4096.0 + 1e-6 * (center_hz.abs() + 600.0) * time_s;
            assert!(error.abs() <= bound, "sample {n} at {sample_rate_hz} Hz: {error}");
            assert!((i.hypot(q) - 16383.0).abs() < 2.5);
        }
    }
}
