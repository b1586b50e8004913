//! Unbounded proofs on the emitted Verilog, with Yosys and ABC. The claims are in the `.vh` files,
//! whose text goes inside a module. Each proof also has a false twin, which must be refuted.

use crate::receivers::{self, config, sliced};
use crate::verilog::{RAM_READ, Workshop, edit_modules};
use meteorgram_model::{Config, Subclocks};
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::Design;

/// Induction looks back this many cycles.
const DEPTH: usize = 4;

#[derive(Clone, Copy)]
enum Method {
    /// For claims that come with their own invariants.
    Induction,
    /// Property-directed reachability, which finds them.
    Reachability,
}

#[derive(Clone)]
struct Proof {
    design: Design,
    /// The end of a module's name, and the claims that go in it.
    claims: Vec<(&'static str, &'static str)>,
    defines: Vec<(&'static str, String)>,
    /// Yosys commands that free some signals, which can only add behaviour.
    abstraction: &'static str,
}

impl Proof {
    fn new(design: &Design, module: &'static str, claims: &'static str) -> Self {
        let claims = vec![(module, claims)];
        Self { design: design.clone(), claims, defines: Vec::new(), abstraction: "" }
    }

    fn define(mut self, name: &'static str, value: impl ToString) -> Self {
        self.defines.push((name, value.to_string()));
        self
    }

    fn verilog(&self) -> String {
        let mut placed = 0;
        let verilog = edit_modules(self.design.verilog(), |name, text| {
            if text.contains(RAM_READ) {
                // A receiver's level is read from this ring. docs/verification.md states the assumption.
                let writes = if name.ends_with("$levels") { "0" } else { "write_enable" };
                let (ports, _) = text.split_once("reg[").unwrap();
                return ports.to_owned()
                    + &include_str!("any_memory.vh").replace("`WRITES", writes);
            }
            let path = name.strip_prefix(self.design.name()).unwrap();
            let claims = self.claims.iter().filter(|(module, _)| *module == path);
            claims.inspect(|_| placed += 1).fold(text.to_owned(), |text, claims| text + claims.1)
        });
        assert_eq!(placed, self.claims.len(), "a module is missing");
        let defines = self.defines.iter().map(|(name, value)| format!("`define {name} {value}\n"));
        format!("`default_nettype none\n{}{verilog}", defines.collect::<String>())
    }

    /// Runs ABC's `commands`, which must print all of `verdicts`.
    fn check(&self, commands: &str, verdicts: &[&str]) {
        let workshop = Workshop::new();
        workshop.write("design.v", &self.verilog());
        let script = format!(
            "read_verilog -formal design.v; hierarchy -top {}; proc; {}; flatten; delete -output;
             opt_clean; memory; opt -fast -keepdc; techmap; opt -fast -keepdc; dffunmap; aigmap;
             setundef -undriven -anyseq; opt_clean; write_aiger -zinit design.aig",
            self.design.name(),
            self.abstraction
        );
        workshop.run("yosys", &["-q", "-p", &script]);
        let commands = format!("read_aiger design.aig; strash; orpos; scleanup; {commands}");
        let printed = workshop.run("yosys-abc", &["-c", &commands]);
        assert!(
            verdicts.iter().all(|it| printed.contains(it)),
            "{}: {printed}",
            self.design.name()
        );
    }

    fn assert_holds(&self, method: Method) {
        match method {
            Method::Induction => self.check(
                &format!("bmc3 -F {DEPTH}; ind -F {DEPTH} -C 10000000"),
                &[&format!("No output asserted in {DEPTH} frames"), "Networks are equivalent"],
            ),
            Method::Reachability => self.check("pdr -T 120", &["Property proved"]),
        }
    }

    fn assert_refuted(&self) {
        self.check("bmc3 -T 120", &["was asserted in frame"]);
    }

    fn assert_refutes(&self, false_claim: &'static str) {
        self.clone().define(false_claim, "").assert_refuted();
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_sum_is_the_correlation_and_the_address_register_returns() {
    let design = meteorgram_gateware::matched_filter("filter").unwrap();
    let proof = Proof::new(&design, "", include_str!("matched_filter.vh"));
    proof.assert_holds(Method::Induction);
    proof.assert_refutes("FALSE_SUM");
    proof.assert_refutes("FALSE_ADDRESS");
}

#[test]
#[ignore = "needs yosys"]
fn counts_never_wrap() {
    let (voter, sums) =
        (meteorgram_gateware::voter("voter").unwrap(), include_str!("vote_memory.vh"));
    let hard = Proof::new(&voter, "$votes", sums).define("LIMIT", 7);
    hard.assert_holds(Method::Induction);
    hard.assert_refutes("FALSE_NEVER_CUT");

    let others = Proof::new(&voter, "", include_str!("voter.vh"));
    others.assert_holds(Method::Induction);
    others.assert_refutes("FALSE_NEVER_FIFTEEN");

    let combining = receivers::design(&Config::new(Profile::Standard, BitRate::R2400));
    let mut soft = Proof::new(&combining, "$sums$sides$0", sums).define("LIMIT", 127);
    soft.abstraction = "cutpoint *$sums$sides$0 %C";
    soft.assert_holds(Method::Induction);
    soft.assert_refutes("FALSE_NEVER_CUT");
}

/// Proves it, and refutes it for the design with its test of `ready` inverted.
fn assert_stream_holds(design: &Design, abort: &str, ready: &str, abstraction: &'static str) {
    let fields = design.ports().iter().map(|port| port.name.as_str());
    let fields: Vec<_> =
        fields.filter(|it| it.starts_with("m_axis") && !it.ends_with("ready")).collect();
    let mut proof = Proof::new(design, "", include_str!("stream.vh"))
        .define("BEAT", format!("{{{}}}", fields.join(", ")))
        .define("ABORT", abort);
    proof.abstraction = abstraction;
    proof.assert_holds(Method::Reachability);

    let mutations = design.mutations();
    let inverted = mutations.iter().find(|it| {
        format!("{}: {}", it.block, it.change).ends_with(&ready.replace(':', ": invert if"))
    });
    proof.design = design.mutated(inverted.expect(ready)).unwrap();
    proof.assert_refuted();
}

#[test]
#[ignore = "needs yosys"]
fn the_cores_hold_a_beat_until_it_is_taken() {
    let ready = "core: m_axis_tready";
    assert_stream_holds(&meteorgram_gateware::matched_filter("core").unwrap(), "reset", ready, "");
    assert_stream_holds(&meteorgram_gateware::voter("core").unwrap(), "reset || clear", ready, "");
    for subclocks in [Subclocks::default(), Subclocks::new(16).unwrap()] {
        let design = meteorgram_gateware::synchronizer("core", subclocks).unwrap();
        assert_stream_holds(&design, "reset", ready, "");
    }
}

/// Frees the result of every wide comparison outside the reporter. Any counter may then end at any
/// time, so that a message is a few dozen cycles from power-up and the arithmetic drops out.
const FREE_COMPARISONS: &str = "opt_expr; wreduce; cutpoint t:$eq t:$ne t:$lt t:$le t:$gt t:$ge t:$reduce_and %% \
    r:A_WIDTH>4 %i *$reporter %d";

#[test]
#[ignore = "needs yosys"]
fn the_receivers_hold_a_beat_until_it_is_taken() {
    let rate = BitRate::R2400;
    let [standard, paper] = Profile::ALL.map(|profile| Config::new(profile, rate));
    for config in [config(sliced(4), Profile::Paper, rate), paper, standard] {
        let design = receivers::design(&config);
        assert_stream_holds(&design, "reset", "reporter: m_axis_tready", FREE_COMPARISONS);
    }
}
