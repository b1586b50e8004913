//! A station on a simulated board, with a radio that plays what it is given and records the rest.

use meteorgram_gateware::{Polarity, StationConfig};
use meteorgram_model::{Architecture, Config, Modulator, Sample, Subclocks, Tuning};
use meteorgram_modem::station::{Board, Host, Outgoing, Surroundings};
use meteorgram_protocol::serial::{Airtime, Order, Waiting};
use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile};
use meteorgram_simulator::Simulator;
use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

pub type TestBoard = Board<Simulator, Box<dyn FnMut(Outgoing) -> Sample>>;

pub const STANDARD: Config = Config::new(Profile::Standard, BitRate::R3600);
pub const PAPER: Config = Config::new(Profile::Paper, BitRate::R3600);
/// Near the slowest that serves 3600 bit/s, which keeps the tests short.
pub const SLOW_CLOCK_HZ: u32 = 8_000_000;

pub fn sliced() -> Config {
    PAPER.with_architecture(Architecture::Sliced(Subclocks::default())).unwrap()
}

/// With every optional pin.
pub fn config(receiver: Config, clock_hz: u32) -> StationConfig {
    let mut config = StationConfig::new(receiver, clock_hz);
    config.baud = if clock_hz < SLOW_CLOCK_HZ { 100_000 } else { 115_200 };
    (config.pins.key, config.pins.fsk_data) = (true, true);
    (config.pins.button, config.pins.led_flag) =
        (Some(Polarity::ActiveLow), Some(Polarity::ActiveLow));
    config.pins.led_message = Some(Polarity::ActiveHigh);
    config.pins.led_transmit = Some(Polarity::ActiveLow);
    config
}

/// The combining receiver after reset, and the paper's beside it.
pub fn both_receivers() -> StationConfig {
    let mut config = config(STANDARD, SLOW_CLOCK_HZ);
    config.other_receivers = vec![PAPER];
    config
}

pub fn milliseconds(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub struct Bench {
    pub config: StationConfig,
    pub host: Host<TestBoard>,
    pub to_play: Rc<RefCell<VecDeque<Sample>>>,
    pub recorded: Rc<RefCell<Vec<Outgoing>>>,
}

impl Bench {
    /// Powers up, and waits for the self-test to end.
    pub fn new(config: &StationConfig) -> Self {
        Self::on(config, |_| None)
    }

    /// The same, with the parts round a standalone station.
    pub fn on(
        config: &StationConfig,
        parts: impl FnOnce(&Simulator) -> Option<Surroundings>,
    ) -> Self {
        let design = meteorgram_gateware::station("station", config).unwrap();
        assert_eq!(design.glitch_loops(), [""; 0]);
        let (to_play, recorded) =
            (Rc::new(RefCell::new(VecDeque::new())), Rc::new(RefCell::new(Vec::new())));
        let (source, sink) = (to_play.clone(), recorded.clone());
        let radio: Box<dyn FnMut(Outgoing) -> Sample> = Box::new(move |outgoing| {
            sink.borrow_mut().push(outgoing);
            source.borrow_mut().pop_front().unwrap_or_default()
        });
        let machine = Simulator::new(&design).unwrap();
        let parts = parts(&machine);
        let mut board = Board::new(machine, config, radio).unwrap();
        parts.into_iter().for_each(|parts| board.surround(parts));
        board.run(milliseconds(1)).unwrap();
        let mut host = Host::connect(board).unwrap();
        host.settle().unwrap();
        Self { config: config.clone(), host, to_play, recorded }
    }

    pub fn board(&mut self) -> &mut TestBoard {
        self.host.line()
    }

    pub fn frame(&self, flag: Flag, body: &[u8]) -> Frame {
        let (build, body) = (self.host.report().build, Body::from_bytes(body.to_vec()).unwrap());
        Frame::in_mode(build.mode, build.bit_rate, flag, body).unwrap()
    }

    pub fn tuning(&self) -> Tuning {
        let center_hz = self.config.signal.center_hz();
        let rate_hz = self.config.sample_rate_hz().unwrap();
        Tuning::new(self.config.receiver.bit_rate(), rate_hz, center_hz).unwrap()
    }

    /// Queues copies of `frame` for the receiver, as samples or as a slicer's output.
    pub fn play(&self, frame: &Frame, copies: usize) {
        self.play_bits(
            frame.bits().iter().cycle().map(|bit| *bit).take(copies * frame.bits().len()),
        );
    }

    pub fn play_bits(&self, bits: impl Iterator<Item = bool>) {
        let sliced = self.config.receiver.slicer().is_some();
        let (mut modulator, mut queue) = (Modulator::new(self.tuning()), self.to_play.borrow_mut());
        for bit in bits {
            let level = [if bit { 1 } else { -1 }, 0];
            modulator.push(bit, |sample| queue.push_back(if sliced { level } else { sample }));
        }
    }

    pub fn play_out(&mut self) {
        while !self.to_play.borrow().is_empty() {
            self.board().run(milliseconds(5)).unwrap();
        }
        self.board().run(milliseconds(20)).unwrap();
    }

    /// Takes the next message, which must come within four reports.
    #[track_caller]
    pub fn message(&mut self) -> Waiting {
        for _ in 0..4 {
            if let Some(waiting) = self.host.waiting().cloned() {
                self.host.acknowledge().unwrap();
                return waiting;
            }
            self.host.refresh().unwrap();
        }
        panic!("no message: {:?}", self.host.report());
    }

    /// Checks that a new message on the air reaches the host.
    #[track_caller]
    pub fn receives(&mut self, flag: Flag, body: &[u8]) {
        self.play(&self.frame(flag, body), 3);
        self.play_out();
        let waiting = self.message();
        assert_eq!((waiting.flag, waiting.body.as_bytes()), (flag, body));
    }

    pub fn is_keyed(&self) -> bool {
        self.recorded.borrow().last().unwrap().key
    }
}

pub fn order(frame: &Frame, copies: u64) -> Order {
    Order::new(frame.clone(), Airtime::copies(frame, copies).unwrap())
}
