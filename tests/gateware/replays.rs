//! Vectors that equal the model, replayed in rust-hdl's own simulator, in Icarus and in netlists.

use crate::blocks::{checksum, deframer, matched_filter, notch, standalone, synchronizer, voter};
use crate::receivers::{self, Session, config, sliced};
use crate::subject::{Subject, record};
use crate::verilog::{Workshop, printed, verilated};
use meteorgram_gateware::blocks;
use meteorgram_model::{Architecture, Config, Event, Subclocks};
use meteorgram_protocol::{BitRate, Profile};
use meteorgram_simulator::{Design, Recorder, Simulator, Vectors, drive};

/// The vectors of the subject's shortest case.
fn shortest(subject: &Subject) -> Vectors {
    let cases = subject.cases().into_iter().take(8);
    cases.map(|case| record(&subject.design, &*case)).min_by_key(Vectors::cycles).unwrap()
}

/// The vectors of a session, which must give a `wanted` event.
fn reaching(design: &Design, session: &Session, wanted: fn(&Event) -> bool) -> Vectors {
    let mut recorder = Recorder::new(Simulator::new(design).unwrap(), design).unwrap();
    let events = session.events(&mut recorder).unwrap();
    assert!(events.iter().any(wanted), "{events:?}");
    recorder.finish()
}

/// The vectors of the least input that delivers a message.
fn delivery(design: &Design, config: Config) -> Vectors {
    reaching(design, &Session::shortest_delivery(config), |it| matches!(it, Event::Message(_)))
}

fn with_one_address(architecture: Architecture, profile: Profile) -> Config {
    config(architecture, profile, BitRate::R3600).with_addresses(1).unwrap()
}

fn paper() -> Config {
    with_one_address(Architecture::Published, Profile::Paper)
}

fn smallest() -> Config {
    with_one_address(sliced(2), Profile::Standard)
}

/// Replays vectors through a block's Rust code, which has a clock and these inputs.
macro_rules! in_rust_hdl {
    ($vectors:expr, $block:expr; $($input:ident)+) => {
        $vectors.replay_in_rust_hdl($block, drive!(clock, $($input),+)).unwrap()
    };
}

fn assert_receiver_in_rust_hdl(config: Config, vectors: &Vectors) {
    in_rust_hdl!(vectors, blocks::Receiver::new(&config);
        reset s_axis_tdata s_axis_tvalid m_axis_tready flag0 flag1 flag2 listen
        start_threshold end_threshold lock_wins lock_window lock_strength lock_threshold);
}

#[test]
fn rust_hdl_runs_the_blocks_alike() {
    let (profile, rate) = (Profile::Standard, BitRate::R2400);
    in_rust_hdl!(shortest(&matched_filter::subject()), blocks::MatchedFilter::default();
        reset s_axis_tdata s_axis_tvalid m_axis_tready address load start_threshold end_threshold);
    in_rust_hdl!(shortest(&synchronizer::subject(4)), blocks::Synchronizer::new(Subclocks::default());
        reset s_axis_tdata s_axis_tvalid m_axis_tready
        hold lock_wins lock_window lock_strength lock_threshold);
    in_rust_hdl!(shortest(&voter::subject()), blocks::Voter::default();
        reset s_axis_tdata s_axis_tuser s_axis_tlast s_axis_tvalid m_axis_tready discard clear);
    in_rust_hdl!(shortest(&checksum::subject(profile)), blocks::Checksum::new(profile);
        clear valid data sending);
    let config = Config::new(profile, rate);
    in_rust_hdl!(shortest(&deframer::subject(profile, rate)), blocks::Deframer::new(&config);
        reset valid starts ends);
    in_rust_hdl!(shortest(&standalone::player()), blocks::Player::default(); playing tick valid data);
    in_rust_hdl!(shortest(&standalone::alarm()), blocks::Alarm::default(); tick load start data silence);
    in_rust_hdl!(shortest(&standalone::spi(48_000_000)), blocks::SpiController::new(48_000_000);
        reset send fetch seal deselect new_sum data miso);
}

#[test]
fn rust_hdl_delivers_from_sliced_bits() {
    assert_receiver_in_rust_hdl(smallest(), &delivery(&receivers::design(&smallest()), smallest()));
}

/// The test bench fails on any X at an output.
fn assert_in_icarus(design: &Design, vectors: &Vectors) {
    let workshop = Workshop::new();
    workshop.write("all.v", &(printed(design) + &vectors.test_bench()));
    workshop.run("iverilog", &["-g2005", "-o", "bench", "all.v"]);
    assert_eq!(
        workshop.run("vvp", &["-n", "bench"]),
        format!("PASS {} cycles\n", vectors.cycles())
    );
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_runs_the_cores_alike() {
    let cores = [matched_filter::subject(), synchronizer::subject(4), voter::subject()];
    let blocks = [standalone::player(), standalone::alarm(), standalone::spi(48_000_000)];
    for subject in cores.into_iter().chain(blocks) {
        assert_in_icarus(&subject.design, &shortest(&subject));
    }
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_delivers_with_no_x_at_an_output() {
    for config in [smallest(), paper()] {
        let design = receivers::design(&config);
        assert_in_icarus(&design, &delivery(&design, config));
    }
}

/// The `fpga` crate's tests run the netlists of the combining receiver, inside whole stations.
#[test]
#[ignore = "needs yosys and verilator"]
fn the_ice40_netlist_runs_alike() {
    let config = paper();
    let subject = receivers::subject(config, 1);
    let design = subject.design.clone();
    let vectors = [delivery(&design, config), record(&design, &*subject.cases()[0])];
    let workshop = Workshop::new();
    workshop.write("design.v", &printed(&design));
    let script = format!(
        "read_verilog design.v; synth_ice40 -dsp -no-rw-check -top {}; splitnets;
             write_verilog -noattr netlist.v; write_file cells.v +/ice40/cells_sim.v",
        design.name()
    );
    workshop.run("yosys", &["-q", "-p", &script]);
    let netlist = ["cells.v", "netlist.v"].map(|name| workshop.read(name)).concat();
    vectors.iter().for_each(|it| it.replay(&mut verilated(&design, &netlist)).unwrap());
}

/// No carrier lasts long enough in the stations' netlists to be removed.
#[test]
#[ignore = "needs yosys and verilator"]
fn the_notch_runs_alike_as_yosys_reads_it() {
    let (design, workshop) = (notch::design(), Workshop::new());
    workshop.write("design.v", &printed(&design));
    let script = "read_verilog design.v; prep -flatten -top notch; write_verilog -noattr netlist.v";
    workshop.run("yosys", &["-q", "-p", script]);
    notch::assert_equals_model(verilated(&design, &workshop.read("netlist.v")));
}
