//! A design with seeded random cases, which the proptests, the replays and the mutants all share.

use meteorgram_simulator::{Design, Machine, Recorder, Simulator, Vectors};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};
use rand::SeedableRng;
use std::fmt::Debug;
use std::rc::Rc;

pub type Outcome<T = ()> = Result<T, Box<dyn std::error::Error>>;
pub type Random = rand_xoshiro::Xoshiro256PlusPlus;

pub fn random(seed: u64) -> Random {
    Random::seed_from_u64(seed)
}

/// Fails unless the gateware's value is the model's.
pub fn same<T: PartialEq + Debug>(what: &str, gateware: T, model: T) -> Outcome {
    if gateware == model {
        return Ok(());
    }
    Err(format!("{what}: the gateware gives {gateware:?}, and the model {model:?}").into())
}

pub trait Case: Debug {
    /// Drives a machine that is at power-up, and compares it with the model.
    fn run(&self, machine: &mut dyn Machine) -> Outcome;
}

pub struct Subject {
    pub design: Design,
    count: u32,
    strategy: BoxedStrategy<Rc<dyn Case>>,
    directed: Vec<Rc<dyn Case>>,
}

impl Subject {
    pub fn new<C: Case + 'static>(
        design: Design,
        count: u32,
        cases: impl Strategy<Value = C> + 'static,
    ) -> Self {
        let strategy = cases.prop_map(|case| Rc::new(case) as Rc<dyn Case>).boxed();
        Self { design, count, strategy, directed: Vec::new() }
    }

    /// Adds cases for what chance seldom reaches.
    pub fn with_directed<C: Case + 'static>(mut self, cases: impl IntoIterator<Item = C>) -> Self {
        self.directed.extend(cases.into_iter().map(|case| Rc::new(case) as Rc<dyn Case>));
        self
    }

    /// The seed comes from the design's name. `PROPTEST_RNG_SEED` and `PROPTEST_CASES` override.
    fn runner(&self) -> TestRunner {
        let mut config =
            Config { failure_persistence: None, max_shrink_iters: 60, ..Config::default() };
        if config.rng_seed == RngSeed::Random {
            let mix = |seed: u64, byte| seed.wrapping_mul(31).wrapping_add(u64::from(byte));
            config.rng_seed = RngSeed::Fixed(self.design.name().bytes().fold(0, mix));
        }
        if std::env::var_os("PROPTEST_CASES").is_none() {
            config.cases = self.count;
        }
        TestRunner::new(config)
    }

    /// The proptest.
    pub fn assert_equals_model(&self) {
        assert_eq!(self.design.glitch_loops(), [""; 0], "these can hang Icarus");
        let simulator = Simulator::new(&self.design).unwrap();
        let outcome = self.runner().run(&self.strategy, |case| {
            case.run(&mut simulator.clone()).map_err(|error| TestCaseError::fail(error.to_string()))
        });
        outcome.unwrap_or_else(|error| panic!("{}: {error}", self.design.name()));
        for case in &self.directed {
            let outcome = case.run(&mut simulator.clone());
            outcome.unwrap_or_else(|error| panic!("{}: {error}\n{case:#?}", self.design.name()));
        }
    }

    /// As many cases as the proptest runs, from the same strategy, and then the directed ones.
    pub fn cases(&self) -> Vec<Rc<dyn Case>> {
        let mut runner = self.runner();
        let cases = 0..runner.config().cases;
        let drawn = cases.map(|_| self.strategy.new_tree(&mut runner).unwrap().current());
        drawn.chain(self.directed.iter().cloned()).collect()
    }
}

/// The ports of `design` during a case that equals the model.
pub fn record(design: &Design, case: &dyn Case) -> Vectors {
    let mut recorder = Recorder::new(Simulator::new(design).unwrap(), design).unwrap();
    case.run(&mut recorder).unwrap();
    recorder.finish()
}
