//! However registers and branches are tangled, an edge must move each `d` to its `q`.

use super::{assign, binary, literal, name};
use crate::{Random, shake};
use meteorgram_simulator::{Design, DesignError, Hazard, Machine, Simulator};
use rand::{Rng, SeedableRng, seq::IndexedRandom};
use rust_hdl::core::ast::{
    VerilogBlockOrConditional as Otherwise, VerilogCase, VerilogConditional,
    VerilogExpression as Expr, VerilogMatch, VerilogOp as Op, VerilogStatement as Statement,
};
use rust_hdl::prelude::*;

const REGISTERS: [&str; 8] =
    ["plain$0", "plain$1", "plain$2", "plain$3", "plain$4", "plain$5", "preset$0", "preset$1"];
const WIRES: [&str; 5] =
    ["wires$0", "wires$1", "ram$read_address", "ram$write_address", "ram$write_data"];

#[derive(LogicBlock)]
struct Tangle {
    clock: Signal<In, Clock>,
    data: Signal<In, Bits<3>>,
    strobe: Signal<In, Bit>,
    wires: [Signal<Out, Bits<3>>; 2],
    seen: [Signal<Out, Bits<3>>; 8],
    plain: [DFF<Bits<3>>; 6],
    preset: [DFFWithInit<Bits<3>>; 2],
    ram: RAM<Bits<3>, 3>,
    /// Keeps the RAM's first output, which is X in Verilog, out of the registers.
    started: DFF<Bit>,
    word: Signal<Local, Bits<3>>,
    _code: Vec<Statement>,
}

impl Logic for Tangle {
    fn update(&mut self) {}

    fn connect(&mut self) {
        self.wires.iter_mut().chain(&mut self.seen).for_each(Logic::connect);
        let plain = self.plain.iter_mut().map(|register| (&mut register.clock, &mut register.d));
        let preset = self.preset.iter_mut().map(|register| (&mut register.clock, &mut register.d));
        let ports = [
            (&mut self.ram.read_clock, &mut self.ram.read_address),
            (&mut self.ram.write_clock, &mut self.ram.write_address),
        ];
        for (clock, data) in plain.chain(preset).chain(ports) {
            clock.connect();
            data.connect();
        }
        self.ram.write_data.connect();
        self.ram.write_enable.connect();
        self.started.clock.connect();
        self.started.d.connect();
        self.word.connect();
    }

    fn hdl(&self) -> Verilog {
        Verilog::Combinatorial(self._code.clone())
    }
}

fn operand(random: &mut Random) -> Expr {
    match random.random_range(0..3) {
        0 => name(*["data", "word", WIRES[0], WIRES[1]].choose(random).unwrap()),
        _ => name(format!("{}$q", REGISTERS.choose(random).unwrap())),
    }
}

fn value(random: &mut Random) -> Expr {
    match random.random_range(0..4) {
        0 => literal(random.random_range(0..8)),
        1 => operand(random),
        _ => binary(
            operand(random),
            [Op::Add, Op::Sub, Op::BitXor].choose(random).unwrap().clone(),
            operand(random),
        ),
    }
}

fn condition(random: &mut Random) -> Expr {
    match random.random_range(0..6) {
        0 => name("strobe"),
        1 => binary(
            condition(random),
            [Op::BitAnd, Op::LogicalOr].choose(random).unwrap().clone(),
            condition(random),
        ),
        2 => binary(operand(random), Op::Lt, operand(random)),
        _ => binary(
            operand(random),
            [Op::Eq, Op::Ne].choose(random).unwrap().clone(),
            literal(random.random_range(0..8)),
        ),
    }
}

fn when(test: Expr, then: Vec<Statement>, otherwise: Vec<Statement>) -> Statement {
    Statement::If(VerilogConditional { test, then, otherwise: Otherwise::Block(otherwise) })
}

fn statements(random: &mut Random, depth: u32, most: usize) -> Vec<Statement> {
    let statement =
        |random: &mut Random| match random.random_range(0..if depth == 0 { 6 } else { 10 }) {
            0 => assign("ram$write_enable", condition(random)),
            1 => assign(*WIRES.choose(random).unwrap(), value(random)),
            2..6 => assign(format!("{}$d", REGISTERS.choose(random).unwrap()), value(random)),
            6 => when(
                condition(random),
                statements(random, depth - 1, 3),
                statements(random, depth - 1, 3),
            ),
            7 | 8 => when(condition(random), statements(random, depth - 1, 3), Vec::new()),
            _ => {
                let patterns = ["0", "1", "2", "3", "4", "5", "6", "7", "default"];
                let case = |pattern: &str| {
                    random.random_ratio(3, 5).then(|| VerilogCase {
                        condition: pattern.into(),
                        block: statements(random, depth - 1, 2),
                    })
                };
                let mut cases: Vec<_> = patterns.into_iter().filter_map(case).collect();
                cases.insert(0, VerilogCase { condition: "3".into(), block: Vec::new() });
                Statement::Match(VerilogMatch { test: operand(random), cases })
            }
        };
    (0..random.random_range(most / 2..=most)).map(|_| statement(random)).collect()
}

fn tangle(body: Vec<Statement>) -> Result<Design, DesignError> {
    let mut code = vec![
        assign("ram$write_enable", name("strobe")),
        assign("started$d", Expr::Literal(true.into())),
    ];
    code.extend(
        ["ram$read_clock", "ram$write_clock", "started$clock"]
            .map(|clock| assign(clock, name("clock"))),
    );
    code.extend(WIRES.map(|wire| assign(wire, name("data"))));
    code.push(when(
        name("started$q"),
        vec![assign("word", name("ram$read_data"))],
        vec![assign("word", literal(0))],
    ));
    for (index, register) in REGISTERS.iter().enumerate() {
        code.push(assign(format!("{register}$clock"), name("clock")));
        code.extend(
            [format!("{register}$d"), format!("seen${index}")]
                .map(|target| assign(target, name(format!("{register}$q")))),
        );
    }
    code.extend(body);
    let block = Tangle {
        clock: Signal::default(),
        data: Signal::default(),
        strobe: Signal::default(),
        wires: Default::default(),
        seen: Default::default(),
        plain: Default::default(),
        preset: [DFFWithInit::new(bits(5)), DFFWithInit::new(bits(1))],
        ram: (0..8).map(bits).into(),
        started: DFF::default(),
        word: Signal::default(),
        _code: code,
    };
    Design::new("tangle", block)
}

pub fn design(seed: u64) -> Design {
    let mut random = Random::seed_from_u64(seed);
    let mut body = statements(&mut random, 3, 12);
    let cleared = REGISTERS
        .iter()
        .take(seed as usize % 9)
        .map(|register| assign(format!("{register}$d"), literal(seed % 8)));
    body.push(when(binary(name("data"), Op::Gt, literal(6)), cleared.collect(), Vec::new()));
    tangle(body).unwrap()
}

/// Internal signals are read from the graph, so they do not share the compiled edge's branches or order.
fn assert_edges_follow_the_graph(design: &Design) {
    let mut memory: Vec<u64> = (0..8).collect();
    let mut expected = Vec::new();
    shake(&mut Simulator::new(design).unwrap(), design, 200, |machine| {
        let mut read = |path: &str| machine.get(Machine::signal(machine, path).unwrap());
        for (path, value) in expected.drain(..) {
            let path: String = path;
            assert_eq!(read(&path), value, "{path} in\n{}", design.verilog());
        }
        expected.extend(
            REGISTERS.map(|register| (format!("{register}.q"), read(&format!("{register}.d")))),
        );
        expected.push(("ram.read_data".into(), memory[read("ram.read_address") as usize]));
        if read("ram.write_enable") == 1 {
            memory[read("ram.write_address") as usize] = read("ram.write_data");
        }
    });
}

#[test]
fn random_branches_update_every_register() {
    (0..300).for_each(|seed| assert_edges_follow_the_graph(&design(seed)));
}

#[test]
fn a_long_run_of_nested_branches_stays_small() {
    let mut random = Random::seed_from_u64(0);
    let mut stage = |_| {
        let targets = |random: &mut Random| {
            vec![
                assign("plain$0$d", value(random)),
                assign("wires$0", binary(name("wires$0"), Op::Add, operand(random))),
            ]
        };
        let inner = when(condition(&mut random), targets(&mut random), Vec::new());
        let inner = when(condition(&mut random), targets(&mut random), vec![inner]);
        when(condition(&mut random), vec![inner], Vec::new())
    };
    assert_edges_follow_the_graph(&tangle((0..60).map(&mut stage).collect()).unwrap());
}

#[test]
fn the_deepest_logic_fits_the_stack_and_deeper_is_refused() {
    let chain = |length: u64| {
        let wide = |signal: &str| Expr::Cast(name(signal).into(), 32);
        let mut code = Vec::new();
        for step in 0..length {
            let test = binary(
                binary(wide("data"), Op::Add, literal(step)),
                Op::Eq,
                binary(wide("word"), Op::Shl, literal(7)),
            );
            code.push(when(
                test,
                vec![assign("plain$0$d", binary(name("data"), Op::Add, literal(step % 8)))],
                Vec::new(),
            ));
        }
        tangle(code)
    };
    assert_edges_follow_the_graph(&chain(990).unwrap());
    assert_eq!(chain(1100).unwrap_err().refusals()[0].hazard, Hazard::Limit);
}
