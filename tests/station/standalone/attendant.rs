//! The attendant alone with its flash. The bench stands in for the receiver, the timers and the host's queue.

use super::village::{CLOCK_HZ, area};
use meteorgram_gateware::blocks::Attendant;
use meteorgram_gateware::blocks::program::{self, Target};
use meteorgram_model::standalone::{speech_shift, tick_shift};
use meteorgram_modem::station::{Flash, Surroundings};
use meteorgram_protocol::standalone::{Action, Standing, State};
use meteorgram_protocol::{BitRate, Body, Flag};
use meteorgram_simulator::{Design, Input, Machine, Output, Simulator};
use std::collections::VecDeque;
use std::time::Duration;

/// Erases take a millisecond.
pub const HASTE: u32 = 400;

/// Five seconds, in which any one piece of work ends.
const PATIENCE: u64 = 5 * CLOCK_HZ as u64;

/// A stream into the attendant.
struct Feed {
    data: Input,
    last: Input,
    valid: Input,
    ready: Output,
    bytes: VecDeque<u8>,
}

impl Feed {
    fn new(machine: &Simulator, name: &str) -> Self {
        let input = |port| machine.input(&format!("{name}_{port}")).unwrap();
        let ready = machine.output(&format!("{name}_ready")).unwrap();
        let bytes = VecDeque::new();
        Self { data: input("data"), last: input("last"), valid: input("valid"), ready, bytes }
    }

    fn show(&self, machine: &mut Simulator) {
        machine.set(self.data, self.bytes.front().map_or(0, |&byte| byte.into()));
        machine.set(self.last, (self.bytes.len() == 1).into());
        machine.set(self.valid, (!self.bytes.is_empty()).into());
    }
}

pub struct Bench {
    fresh: Simulator,
    machine: Simulator,
    pub parts: Surroundings,
    /// Messages and requests.
    feeds: [Feed; 2],
    watched: Vec<Output>,
    ticks: [Input; 2],
    hands: Output,
    /// The bytes of the message that is being handed, with its details.
    pub handed: Vec<u8>,
    /// What waits in the host's queue.
    pub queue: VecDeque<Body>,
    pub lost: usize,
}

impl Bench {
    pub fn of_program(program: &[u16], flash: Flash) -> Self {
        let design = Design::new("attendant", Attendant::new(program, CLOCK_HZ)).unwrap();
        assert_eq!(design.glitch_loops(), [""; 0]);
        Self::power_up(Simulator::new(&design).unwrap(), flash)
    }

    /// Powers up, and waits until it has nothing to do.
    pub fn new(mut flash: Flash) -> Self {
        let (area, bit_rate) = (area(), BitRate::default());
        let target = Target { area, clock_hz: CLOCK_HZ, bit_rate, held_modes: 0xF, addresses: 1 };
        flash.haste = HASTE;
        let mut bench = Self::of_program(&program::attendant(&target), flash);
        bench.settle();
        bench
    }

    fn power_up(fresh: Simulator, flash: Flash) -> Self {
        let machine = fresh.clone();
        let parts = Surroundings::new(&machine, CLOCK_HZ, flash, &[]).unwrap();
        let mut watched = parts.watched();
        let others = ["message_ready", "request_ready", "hands", "lost", "busy"];
        watched.extend(others.map(|name| machine.output(name).unwrap()));
        let mut bench = Self {
            feeds: ["message", "request"].map(|name| Feed::new(&machine, name)),
            ticks: ["tick", "speech_tick"].map(|name| machine.input(name).unwrap()),
            hands: machine.output("hands").unwrap(),
            fresh,
            machine,
            parts,
            watched,
            handed: Vec::new(),
            queue: VecDeque::new(),
            lost: 0,
        };
        bench.put("flag_0", Flag::DEFAULT.word().into());
        bench.put("live", 1);
        bench.put("reset", 1);
        bench.machine.step();
        bench.put("reset", 0);
        bench
    }

    pub fn now(&self) -> Duration {
        Duration::from_secs(self.machine.cycle()) / CLOCK_HZ
    }

    /// Takes the power away and gives it back.
    pub fn cut_power(&mut self) {
        let (now, mut flash) = (self.now(), Flash::new(0, 0));
        std::mem::swap(&mut flash, &mut self.parts.flash);
        flash.cut_power(now);
        *self = Self::power_up(self.fresh.clone(), flash);
    }

    pub fn restart(&mut self) {
        self.cut_power();
        self.settle();
    }

    pub fn put(&mut self, name: &str, value: u64) {
        self.machine.set(self.machine.input(name).unwrap(), value);
    }

    pub fn get(&mut self, name: &str) -> u64 {
        self.machine.get(self.machine.output(name).unwrap())
    }

    pub fn is_playing(&mut self) -> bool {
        self.machine.get(self.machine.signal("playing.q").unwrap()) == 1
    }

    pub fn has_alarmed(&self) -> bool {
        self.parts.alarm_changes.iter().any(|&(_, is_high)| is_high)
    }

    pub fn standing(&mut self) -> Standing {
        Standing::from_byte(self.get("standing") as u8).unwrap()
    }

    /// Runs for `cycles`, or until `is_done`, and says whether that came.
    pub fn run_until(&mut self, cycles: u64, mut is_done: impl FnMut(&mut Self) -> bool) -> bool {
        let periods = [tick_shift(CLOCK_HZ), speech_shift(CLOCK_HZ)].map(|shift| 1u64 << shift);
        let (end, lost) = (self.machine.cycle() + cycles, self.machine.output("lost").unwrap());
        while self.machine.cycle() < end {
            self.parts.update(&mut self.machine).unwrap();
            if is_done(self) {
                return true;
            }
            let now = self.machine.cycle();
            if self.machine.get(self.hands) == 1 {
                self.take_byte();
            }
            self.lost += self.machine.get(lost) as usize;
            let taken = self.feeds.each_ref().map(|feed| self.machine.get(feed.ready) == 1);
            let place = now % periods[1];
            if place < 2 {
                for (tick, period) in self.ticks.into_iter().zip(periods) {
                    self.machine.set(tick, now.is_multiple_of(period).into());
                }
            }
            let most = if place == 0 { 1 } else { periods[1] - place };
            self.machine.run(most.min(end - now), &self.watched);
            for (feed, _) in self.feeds.iter_mut().zip(taken).filter(|(_, taken)| *taken) {
                feed.bytes.pop_front();
                feed.show(&mut self.machine);
            }
        }
        false
    }

    fn take_byte(&mut self) {
        const DETAILS: usize = 3;
        let byte = self.get("value") as u8;
        self.handed.push(byte);
        if self.get("hands_last") == 1 {
            let bytes = std::mem::take(&mut self.handed).split_off(DETAILS);
            self.queue.push_back(Body::from_bytes(bytes).unwrap());
            self.put("queued", 1);
        }
    }

    pub fn run(&mut self, cycles: u64) {
        self.run_until(cycles, |_| false);
    }

    /// Runs until it has been free for longer than it takes to find work.
    pub fn settle(&mut self) {
        let busy = self.machine.output("busy").unwrap();
        loop {
            assert!(self.run_until(PATIENCE, |it| it.machine.get(busy) == 0), "it stays busy");
            if !self.run_until(2000, |it| it.machine.get(busy) == 1) {
                return;
            }
        }
    }

    pub fn offer(&mut self, body: &Body) {
        self.feeds[0].bytes.extend(body.as_bytes());
        self.feeds[0].show(&mut self.machine);
    }

    pub fn offer_request(&mut self, bytes: &[u8]) {
        self.feeds[1].bytes.extend(bytes);
        self.feeds[1].show(&mut self.machine);
    }

    /// Gives it a message. Says whether the alarm started, and whether anything plays; then silences both.
    pub fn deliver(&mut self, body: &Body) -> (bool, bool) {
        self.parts.alarm_changes.clear();
        self.offer(body);
        self.settle();
        let sounds = (self.has_alarmed(), self.is_playing());
        while self.get("alarm") == 1 || self.is_playing() {
            self.press();
        }
        sounds
    }

    /// Moves the button, and gives a tick early so that it is seen.
    pub fn hold_button(&mut self, is_pressed: bool) {
        self.put("hush", is_pressed.into());
        self.run(10);
        self.machine.set(self.ticks[0], 1);
        self.parts.update(&mut self.machine).unwrap();
        self.machine.step();
        self.machine.set(self.ticks[0], 0);
    }

    pub fn press(&mut self) {
        for is_pressed in [true, false] {
            self.hold_button(is_pressed);
            self.settle();
        }
    }

    /// The host takes the oldest message.
    pub fn acknowledge(&mut self) -> Option<Body> {
        let body = self.queue.pop_front();
        self.put("queued", (!self.queue.is_empty()).into());
        body
    }

    /// A host connects, and takes all that waits.
    pub fn read_all(&mut self) -> Vec<Body> {
        std::iter::from_fn(|| {
            self.settle();
            self.acknowledge()
        })
        .collect()
    }

    /// Whether it was carried out.
    pub fn request(&mut self, action: Action, offset: u32, chunk: &[u8]) -> bool {
        let ticket = self.standing().ticket % 7 + 1;
        self.offer_request(&action.request(ticket, offset, chunk));
        self.settle();
        assert_eq!(self.standing().ticket, ticket);
        !self.standing().has_failed
    }

    #[track_caller]
    pub fn assert_ready(&mut self) {
        assert_eq!(self.standing().state, State::Ready);
    }
}
