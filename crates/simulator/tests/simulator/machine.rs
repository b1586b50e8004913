//! Running, watching, skipping and replaying.

use crate::pipeline::feed;
use crate::{SmallPipeline, pipeline_design, pipeline_vectors};
use meteorgram_simulator::{Design, Direction, Error, Machine, Simulator};
use rust_hdl::prelude::*;

#[derive(LogicBlock, Default)]
struct Timer {
    clock: Signal<In, Clock>,
    limit: Signal<In, Bits<12>>,
    done: Signal<Out, Bit>,
    count: DFF<Bits<12>>,
}

impl Logic for Timer {
    #[hdl_gen]
    fn update(&mut self) {
        dff_setup!(self, clock, count);
        self.done.next = self.count.q.val() == self.limit.val();
        if !self.done.val() {
            self.count.d.next = self.count.q.val() + 1;
        }
    }
}

pub fn timer(limit: u64) -> (Design, Simulator) {
    let design = Design::new("timer", Timer::default()).unwrap();
    let mut simulator = Simulator::new(&design).unwrap();
    simulator.set(simulator.input("limit").unwrap(), limit);
    (design, simulator)
}

#[test]
fn run_stops_on_the_very_edge_that_changes_a_watched_signal() {
    let (_, start) = timer(0);
    let (input, done) = (start.input("limit").unwrap(), start.output("done").unwrap());
    for skipping in [true, false] {
        for (limit, most) in (1..130).flat_map(|limit| {
            [0, limit - 1, limit, limit + 1, limit + 3, 5000].map(|most| (limit, most))
        }) {
            let mut timer = start.clone();
            timer.set_skipping(skipping);
            timer.set(input, limit | 1 << 12);
            assert_eq!(timer.run(most, &[done]), limit.min(most));
            assert_eq!(
                (timer.cycle(), timer.get(timer.signal("count.q").unwrap())),
                (limit.min(most), limit.min(most))
            );
        }
    }
}

#[test]
fn a_design_at_rest_skips_until_an_input_changes() {
    let (_, mut timer) = timer(100);
    assert_eq!(timer.run(1 << 60, &[]), 1 << 60);
    timer.set(timer.input("limit").unwrap(), 150);
    assert_eq!(timer.run(1000, &[timer.output("done").unwrap()]), 50);
    assert_eq!(timer.cycle(), (1 << 60) + 50);
}

#[derive(LogicBlock)]
struct Echo {
    clock: Signal<In, Clock>,
    data: Signal<Out, Bit>,
    timer: Timer,
    ram: RAM<Bit, 1>,
    delay: Signal<In, Bits<12>>,
}

impl Logic for Echo {
    #[hdl_gen]
    fn update(&mut self) {
        clock!(self, clock, timer);
        self.timer.limit.next = self.delay.val();
        self.ram.read_clock.next = self.clock.val();
        self.ram.write_clock.next = self.clock.val();
        self.ram.read_address.next = 0.into();
        self.ram.write_address.next = 0.into();
        self.ram.write_data.next = true;
        self.ram.write_enable.next = self.timer.done.val();
        self.data.next = self.ram.read_data.val();
    }
}

#[test]
fn an_edge_that_changes_only_a_memory_is_not_taken_for_rest() {
    let ram = [false; 2].into_iter().into();
    let block = Echo {
        clock: Signal::default(),
        data: Signal::default(),
        timer: Timer::default(),
        ram,
        delay: Signal::default(),
    };
    let start = Simulator::new(&Design::new("echo", block).unwrap()).unwrap();
    for delay in 0..130 {
        let mut echo = start.clone();
        echo.set(echo.input("delay").unwrap(), delay);
        assert_eq!(echo.run(10_000, &[echo.output("data").unwrap()]), delay + 2);
    }
}

#[test]
fn skipping_changes_no_result() {
    let mut skipping = Simulator::new(&pipeline_design()).unwrap();
    let mut plain = skipping.clone();
    plain.set_skipping(false);
    let results = std::thread::spawn(move || feed(&mut plain, 100, 700).unwrap()).join().unwrap();
    assert!(results.len() > 50);
    assert_eq!(feed(&mut skipping, 100, 700).unwrap(), results);
}

#[test]
fn internal_signals_can_be_watched() {
    let mut pipeline = Simulator::new(&pipeline_design()).unwrap();
    pipeline.set(pipeline.input("sink.valid").unwrap(), 1);
    let enable = pipeline.signal("pipeline.first.votes.write_enable").unwrap();
    // One cycle to take the byte, 16 taps, 2 to drain, 8 bits and 1 to fetch.
    assert_eq!(pipeline.run(1000, &[enable]), 28);
    assert_eq!(pipeline.get(enable), 1);
}

#[test]
fn unknown_names_list_the_choices() {
    let (_, timer) = timer(0);
    assert_eq!(
        timer.input("done").unwrap_err().to_string(),
        "there is no input \"done\"; the choices are: limit"
    );
    assert_eq!(
        timer.signal("count.x").unwrap_err().to_string(),
        "there is no signal \"count.x\"; the choices are: count.d, count.q, count.clock"
    );
}

#[test]
fn the_verilog_is_rust_hdls_own() {
    let mut block = SmallPipeline::default();
    block.connect_all();
    let expected = generate_verilog(&block);
    assert_eq!(Design::new("top", block).unwrap().verilog(), expected);
    let design = pipeline_design();
    assert!(design.verilog().contains("module pipeline$stages$1$votes("));
    let port = &design.ports()[1];
    assert_eq!(
        (port.name.as_str(), port.direction, port.width, design.clock()),
        ("sink$data", Direction::Input, 8, Some("clock"))
    );
}

#[test]
fn replay_names_the_first_mismatch() {
    let design = pipeline_design();
    let vectors = pipeline_vectors(&design);
    assert_eq!(vectors.cycles(), 80 * 45);
    vectors.replay(&mut Simulator::new(&design).unwrap()).unwrap();

    // A stage passes a byte on after 29 cycles and shows it after 19, so one more stage makes it late.
    let longer = Design::new("pipeline", crate::pipeline::Pipeline::<3, 4>::default()).unwrap();
    let Err(Error::Mismatch(mismatch)) = vectors.replay(&mut Simulator::new(&longer).unwrap())
    else {
        panic!("no mismatch")
    };
    assert_eq!(
        (mismatch.cycle, mismatch.signal.as_str(), mismatch.actual),
        (3 * 29 + 19, "source$data", 0)
    );
}
