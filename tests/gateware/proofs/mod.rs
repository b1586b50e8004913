//! Unbounded proofs on the emitted Verilog, with Yosys and ABC. The claims are in the `.vh` files,
//! whose text goes inside a module. A claim labelled `false_` must be refuted.

use crate::receivers::{self, config, sliced};
use crate::verilog::{RAM_READ, Workshop, edit_modules};
use meteorgram_model::{Architecture, Config, Subclocks, Tuning};
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::Design;

const FALSE_CLAIMS: &str = "c:false_*";
/// Induction looks back this many cycles.
const DEPTH: usize = 4;

#[derive(Clone, Copy)]
enum Method {
    /// For claims that come with their own invariants.
    Induction,
    /// Property-directed reachability, which finds them.
    Reachability,
}

struct Proof {
    design: Design,
    /// The module that takes the claims. All its inputs are free.
    top: String,
    claims: String,
    /// Yosys commands that free some signals, which can only add behaviour.
    abstraction: &'static str,
}

impl Proof {
    /// `path` is the end of the module's name, after the design's.
    fn new(design: &Design, path: &str, claims: impl Into<String>) -> Self {
        let top = format!("{}{path}", design.name());
        Self { design: design.clone(), top, claims: claims.into(), abstraction: "" }
    }

    fn verilog(&self) -> String {
        let verilog = edit_modules(self.design.verilog(), |name, text| {
            if text.contains(RAM_READ) {
                // A receiver's level is read from this ring. docs/verification.md states the assumption.
                let writes = if name.ends_with("$levels") { "0" } else { "write_enable" };
                let (ports, _) = text.split_once("reg[").unwrap();
                return ports.to_owned()
                    + &include_str!("any_memory.vh").replace("`WRITES", writes);
            }
            text.to_owned() + if name == self.top { &self.claims } else { "" }
        });
        format!("`default_nettype none\n{verilog}")
    }

    /// Runs ABC's `commands` on the claims outside the selection `dropped`. It must print all of `verdicts`.
    fn check(&self, dropped: &str, commands: &str, verdicts: &[&str]) {
        let (workshop, Self { top, abstraction, .. }) = (Workshop::new(), self);
        workshop.write("design.v", &self.verilog());
        let script = format!(
            "read_verilog -formal design.v; hierarchy -top {top}; proc; chformal -remove {dropped};
             select -assert-any t:$assert; {abstraction}; flatten; delete -output; opt_clean;
             memory; opt -fast -keepdc; techmap; opt -fast -keepdc; dffunmap; aigmap;
             setundef -undriven -anyseq; opt_clean; write_aiger -zinit design.aig"
        );
        workshop.run("yosys", &["-q", "-p", &script]);
        let commands = format!("read_aiger design.aig; strash; orpos; {commands}");
        let printed = workshop.run("yosys-abc", &["-c", &commands]);
        assert!(verdicts.iter().all(|it| printed.contains(it)), "{top}: {printed}");
    }

    fn assert_holds(&self, method: Method) {
        match method {
            Method::Induction => self.check(
                FALSE_CLAIMS,
                &format!("bmc3 -F {DEPTH}; ind -F {DEPTH} -C 10000000"),
                &[&format!("No output asserted in {DEPTH} frames"), "Networks are equivalent"],
            ),
            Method::Reachability => {
                self.check(FALSE_CLAIMS, "scleanup; pdr -T 600", &["Property proved"])
            }
        }
    }

    /// Requires a run from power-up that breaks one of the claims in the selection `kept`.
    fn assert_refutes(&self, kept: &str) {
        let others = format!("t:$assert {kept} %d");
        self.check(&others, "scleanup; bmc3 -T 600", &["was asserted in frame"]);
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_sum_is_the_correlation_and_the_address_register_returns() {
    let design = meteorgram_gateware::matched_filter("filter").unwrap();
    let proof = Proof::new(&design, "", include_str!("matched_filter.vh"));
    proof.assert_holds(Method::Induction);
    proof.assert_refutes("c:false_sum");
    proof.assert_refutes("c:false_address");
}

#[test]
#[ignore = "needs yosys"]
fn counts_never_wrap() {
    let voter = meteorgram_gateware::voter("voter").unwrap();
    let combining = receivers::design(&Config::new(Profile::Standard, BitRate::R2400));
    let sums = |limit| include_str!("vote_memory.vh").replace("`LIMIT", limit);
    for proof in [
        Proof::new(&voter, "", include_str!("voter.vh")),
        Proof::new(&voter, "$votes", sums("7")),
        Proof::new(&combining, "$sums$sides$0", sums("127")),
        Proof::new(&combining, "$sums$sides$1", sums("127")),
    ] {
        proof.assert_holds(Method::Induction);
        proof.assert_refutes(FALSE_CLAIMS);
    }
}

/// That `m_axis` holds each beat, unless `abort` is high.
fn stream(design: &Design, abort: &str) -> Proof {
    let fields = design.ports().iter().map(|port| port.name.as_str());
    let fields: Vec<_> =
        fields.filter(|it| it.starts_with("m_axis") && !it.ends_with("ready")).collect();
    let beat = format!("{{{}}}", fields.join(", "));
    let claims = include_str!("stream.vh").replace("`BEAT", &beat).replace("`ABORT", abort);
    Proof::new(design, "", claims)
}

/// Proves it, and refutes it for the design with its test of `ready` inverted.
fn assert_stream_holds(mut proof: Proof, ready: &str) {
    let design = proof.design.clone();
    proof.assert_holds(Method::Reachability);

    let mutations = design.mutations();
    let inverted = mutations.iter().find(|it| {
        format!("{}: {}", it.block, it.change).ends_with(&ready.replace(':', ": invert if"))
    });
    proof.design = design.mutated(inverted.expect(ready)).unwrap();
    proof.assert_refutes("t:$assert");
}

#[test]
#[ignore = "needs yosys"]
fn the_cores_hold_a_beat_until_it_is_taken() {
    let synchronizer = |n| meteorgram_gateware::synchronizer("core", Subclocks::new(n).unwrap());
    for (design, abort) in [
        (meteorgram_gateware::matched_filter("core"), "reset"),
        (meteorgram_gateware::voter("core"), "reset || clear"),
        (synchronizer(4), "reset"),
        (synchronizer(16), "reset"),
    ] {
        assert_stream_holds(stream(&design.unwrap(), abort), "core: m_axis_tready");
    }
}

#[test]
#[ignore = "needs yosys"]
fn the_transmitter_holds_a_sample_until_it_is_taken() {
    let (profile, rate) = (Profile::Standard, BitRate::R2400);
    let tuning = Tuning::new(rate, 23_437.5, 1800.0).unwrap();
    let design = meteorgram_gateware::transmitter("core", profile, rate, tuning).unwrap();
    assert_stream_holds(stream(&design, "reset"), "modulator: sample_ready");
}

/// Frees the result of every wide comparison outside the reporter. Any counter may then end at any
/// time, so that a message is a few dozen cycles from power-up and the arithmetic drops out.
const FREE_COMPARISONS: &str = "opt_expr; wreduce; cutpoint t:$eq t:$ne t:$lt t:$le t:$gt t:$ge t:$reduce_and %% \
    r:A_WIDTH>4 %i *$reporter %d";

fn receiver_stream(architecture: Architecture, profile: Profile) -> Proof {
    let design = receivers::design(&config(architecture, profile, BitRate::R2400));
    Proof { abstraction: FREE_COMPARISONS, ..stream(&design, "reset") }
}

/// The receivers share their reporter, and the next test shows that a broken one is caught.
#[test]
#[ignore = "needs yosys"]
fn the_papers_receivers_hold_a_beat_until_it_is_taken() {
    receiver_stream(sliced(4), Profile::Paper).assert_holds(Method::Reachability);
    receiver_stream(Architecture::Published, Profile::Paper).assert_holds(Method::Reachability);
}

/// The reporter drives all of `m_axis` but `tuser`. The whole receiver is too much for the prover.
#[test]
#[ignore = "needs yosys"]
fn the_combining_receivers_reporter_holds_a_byte_until_it_is_taken() {
    let claims = include_str!("stream.vh").replace("`BEAT", "{m_axis_tdata, m_axis_tlast}");
    let reporter = |profile| {
        let design = receivers::design(&Config::new(profile, BitRate::R2400));
        Proof::new(&design, "$reporter", claims.replace("`ABORT", "reset"))
    };
    reporter(Profile::Standard).assert_holds(Method::Reachability);
    // With the XOR, a prover can find a message that passes.
    assert_stream_holds(reporter(Profile::Paper), "reporter: m_axis_tready");
}
