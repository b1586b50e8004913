//! A design of realistic shape and size: a chain of state machines, each with three memories.

use meteorgram_simulator::{Machine, Result};
use rand::{Rng, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use rust_hdl::prelude::*;

/// Sign extension, under the name that `hdl_gen` turns into `$signed`.
pub trait SignExtend {
    fn to_signed_bits<const M: usize>(self) -> Signed<M>;
}

impl<const N: usize> SignExtend for Bits<N> {
    fn to_signed_bits<const M: usize>(self) -> Signed<M> {
        let extended = (self.to_u64() << (64 - N)) as i64 >> (64 - N);
        signed_cast(bits(extended as u64 & (u64::MAX >> (64 - M))))
    }
}

#[derive(LogicInterface, Default)]
#[join = "Sink"]
pub struct Source {
    pub data: Signal<Out, Bits<8>>,
    pub valid: Signal<Out, Bit>,
    pub ready: Signal<In, Bit>,
}

#[derive(LogicInterface, Default)]
#[join = "Source"]
pub struct Sink {
    pub data: Signal<In, Bits<8>>,
    pub valid: Signal<In, Bit>,
    pub ready: Signal<Out, Bit>,
}

#[derive(Clone, Copy, Debug, PartialEq, LogicState)]
enum Phase {
    Idle,
    Filter,
    Drain,
    Check,
    Fetch,
    Vote,
    Offer,
}

/// Filters a byte, folds it into a checksum, and counts how often that checksum has come up.
#[derive(LogicBlock)]
struct Stage<const VOTE_BITS: usize> {
    clock: Signal<In, Clock>,
    reset: Signal<In, Bit>,
    sink: Sink,
    source: Source,
    phase: DFF<Phase>,
    head: DFF<Bits<5>>,
    tap: DFF<Bits<4>>,
    fetched: DFF<Bit>,
    sum: DFF<Signed<32>>,
    peak: DFF<Signed<32>>,
    octet: DFF<Bits<8>>,
    bit_count: DFF<Bits<3>>,
    checksum: DFFWithInit<Bits<16>>,
    total: DFF<Bits<16>>,
    history: RAM<Bits<8>, 5>,
    weights: SyncROM<Bits<12>, 4>,
    votes: RAM<Bits<4>, VOTE_BITS>,
    product: Signal<Local, Signed<32>>,
    sum_bits: Signal<Local, Bits<32>>,
    shifted: Signal<Local, Bits<16>>,
}

impl<const VOTE_BITS: usize> Stage<VOTE_BITS> {
    fn new(seed: u64) -> Self {
        Stage {
            clock: Signal::default(),
            reset: Signal::default(),
            sink: Sink::default(),
            source: Source::default(),
            phase: DFF::default(),
            head: DFF::default(),
            tap: DFF::default(),
            fetched: DFF::default(),
            sum: DFF::default(),
            peak: DFF::default(),
            octet: DFF::default(),
            bit_count: DFF::default(),
            checksum: DFFWithInit::new(bits(0xffff - seed)),
            total: DFF::default(),
            history: (0..32).map(bits).into(),
            weights: (0..16).map(|tap| bits((tap + seed) * 2_654_435 % 4096)).into(),
            votes: (0..1 << VOTE_BITS).map(|_| bits(0)).into(),
            product: Signal::default(),
            sum_bits: Signal::default(),
            shifted: Signal::default(),
        }
    }
}

impl<const VOTE_BITS: usize> Logic for Stage<VOTE_BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(
            self, clock, phase, head, tap, fetched, sum, peak, octet, bit_count, checksum, total
        );
        clock!(self, clock, weights);
        self.history.read_clock.next = self.clock.val();
        self.history.write_clock.next = self.clock.val();
        self.history.read_address.next = self.head.q.val() - bit_cast::<5, 4>(self.tap.q.val());
        self.history.write_address.next = self.head.q.val() + 1;
        self.history.write_data.next = self.sink.data.val();
        self.history.write_enable.next = false;
        self.weights.address.next = self.tap.q.val();
        self.votes.read_clock.next = self.clock.val();
        self.votes.write_clock.next = self.clock.val();
        self.votes.read_address.next = self.checksum.q.val().get_bits::<VOTE_BITS>(0);
        self.votes.write_address.next = self.checksum.q.val().get_bits::<VOTE_BITS>(0);
        self.votes.write_data.next = self.votes.read_data.val() + 1;
        self.votes.write_enable.next = false;
        self.product.next = self.history.read_data.val().to_signed_bits::<16>()
            * self.weights.data.val().to_signed_bits::<16>();
        self.sum_bits.next = unsigned_cast(self.sum.q.val());
        self.shifted.next = self.checksum.q.val() << 1;
        if self.checksum.q.val().get_bit(15)
            ^ self.octet.q.val().get_bit(self.bit_count.q.val().index())
        {
            self.shifted.next = self.shifted.val() ^ 0x1021;
        }
        self.sink.ready.next = false;
        self.source.valid.next = false;
        self.source.data.next = self.octet.q.val();
        self.fetched.d.next = false;
        if self.fetched.q.val() {
            self.sum.d.next = self.sum.q.val() + self.product.val();
        }
        match self.phase.q.val() {
            Phase::Idle => {
                self.sink.ready.next = true;
                if self.sink.valid.val() {
                    self.history.write_enable.next = true;
                    self.head.d.next = self.head.q.val() + 1;
                    self.sum.d.next = 0.into();
                    self.phase.d.next = Phase::Filter;
                }
            }
            Phase::Filter => {
                self.fetched.d.next = true;
                self.tap.d.next = self.tap.q.val() + 1;
                if self.tap.q.val().all() {
                    self.phase.d.next = Phase::Drain;
                }
            }
            Phase::Drain => {
                if !self.fetched.q.val() {
                    self.octet.d.next = self.sum_bits.val().get_bits::<8>(9);
                    if self.sum.q.val() > self.peak.q.val() {
                        self.peak.d.next = self.sum.q.val();
                        self.octet.d.next = 255.into();
                    }
                    self.phase.d.next = Phase::Check;
                }
            }
            Phase::Check => {
                self.checksum.d.next = self.shifted.val();
                self.bit_count.d.next = self.bit_count.q.val() + 1;
                if self.bit_count.q.val() == 7 {
                    self.phase.d.next = Phase::Fetch;
                }
            }
            Phase::Fetch => self.phase.d.next = Phase::Vote,
            Phase::Vote => {
                self.votes.write_enable.next = !self.votes.read_data.val().all();
                self.total.d.next =
                    self.total.q.val() + bit_cast::<16, 4>(self.votes.read_data.val());
                self.octet.d.next = self.octet.q.val() ^ self.total.q.val().get_bits::<8>(0);
                self.phase.d.next = Phase::Offer;
            }
            Phase::Offer => {
                self.source.valid.next = true;
                if self.source.ready.val() {
                    self.phase.d.next = Phase::Idle;
                }
            }
            _ => self.phase.d.next = Phase::Idle,
        }
        if self.reset.val() {
            self.phase.d.next = Phase::Idle;
            self.tap.d.next = 0.into();
            self.bit_count.d.next = 0.into();
            self.peak.d.next = 0.into();
        }
    }
}

#[derive(LogicBlock)]
pub struct Pipeline<const STAGES: usize, const VOTE_BITS: usize> {
    pub clock: Signal<In, Clock>,
    pub reset: Signal<In, Bit>,
    pub sink: Sink,
    pub source: Source,
    first: Stage<VOTE_BITS>,
    stages: Vec<Stage<VOTE_BITS>>,
    last: Stage<VOTE_BITS>,
}

/// `STAGES` counts the stages between the first and the last.
impl<const STAGES: usize, const VOTE_BITS: usize> Default for Pipeline<STAGES, VOTE_BITS> {
    fn default() -> Self {
        Pipeline {
            clock: Signal::default(),
            reset: Signal::default(),
            sink: Sink::default(),
            source: Source::default(),
            first: Stage::new(100),
            stages: (0..STAGES as u64).map(Stage::new).collect(),
            last: Stage::new(200),
        }
    }
}

#[allow(unused_parens, reason = "hdl_gen needs them around a loop bound")]
impl<const STAGES: usize, const VOTE_BITS: usize> Logic for Pipeline<STAGES, VOTE_BITS> {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, first, last);
        self.first.reset.next = self.reset.val();
        self.last.reset.next = self.reset.val();
        Sink::link(&mut self.sink, &mut self.first.sink);
        Source::link(&mut self.source, &mut self.last.source);
        for i in 0..STAGES {
            self.stages[i].clock.next = self.clock.val();
            self.stages[i].reset.next = self.reset.val();
        }
        Source::join(&mut self.first.source, &mut self.stages[0].sink);
        for i in 1..STAGES {
            self.stages[i].sink.data.next = self.stages[i - 1].source.data.val();
            self.stages[i].sink.valid.next = self.stages[i - 1].source.valid.val();
            self.stages[i - 1].source.ready.next = self.stages[i].sink.ready.val();
        }
        for i in (STAGES - 1)..STAGES {
            Source::join(&mut self.stages[i].source, &mut self.last.sink);
        }
    }
}

/// Offers a random byte every `gap` cycles, with a rare reset or stall. Returns the bytes that come out.
pub fn feed(machine: &mut dyn Machine, bytes: usize, gap: u64) -> Result<Vec<u8>> {
    let mut random = Xoshiro256PlusPlus::seed_from_u64(1);
    let (data, valid) = (machine.input("sink$data")?, machine.input("sink$valid")?);
    let (reset, ready) = (machine.input("reset")?, machine.input("source$ready")?);
    let (result, offered) = (machine.output("source$data")?, machine.output("source$valid")?);
    let mut results = Vec::new();
    for _ in 0..bytes {
        let (end, stalled) = (machine.cycle() + gap, random.random_ratio(1, 10));
        machine.set(data, random.random());
        machine.set(valid, 1);
        machine.set(ready, (!stalled).into());
        machine.set(reset, random.random_ratio(1, 50).into());
        while machine.cycle() < end {
            if !stalled && machine.get(offered) == 1 {
                results.push(machine.get(result) as u8);
            }
            let just_offered = machine.cycle() + gap == end;
            machine.run(if just_offered { 1 } else { end - machine.cycle() }, &[offered]);
            machine.set(valid, 0);
            machine.set(reset, 0);
        }
    }
    Ok(results)
}
