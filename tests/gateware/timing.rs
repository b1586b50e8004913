//! Draws the timing diagrams of docs/blocks.md from the simulator. `METEORGRAM_UPDATE=1` rewrites them.

use crate::blocks::Pins;
use meteorgram_model::Subclocks;
use meteorgram_protocol::Flag;
use meteorgram_simulator::{Design, Machine, Simulator};

#[derive(Clone, Copy)]
enum Shown {
    Level,
    Number,
    /// In two's complement of this many bits.
    Signed(u32),
    Hex,
    Named(&'static [&'static str]),
}

use Shown::{Hex, Level, Named, Number, Signed};

type Row = (&'static str, &'static str, Shown);

struct Diagram {
    machine: Simulator,
    rows: &'static [Row],
    /// Each with its heading, and no values where time is left out.
    columns: Vec<(String, Vec<u64>)>,
}

impl Diagram {
    fn new(design: Design, rows: &'static [Row], inputs: &[(&str, u64)]) -> Self {
        let mut machine = Simulator::new(&design).unwrap();
        inputs.iter().for_each(|&(input, value)| machine.put(input, value).unwrap());
        Self { machine, rows, columns: Vec::new() }
    }

    fn values(&mut self) -> Vec<u64> {
        let read = |row: &Row| self.machine.get(self.machine.signal(row.1).unwrap());
        self.rows.iter().map(read).collect()
    }

    /// Adds this cycle as a column, and goes on to the next.
    fn cycle(&mut self, heading: impl ToString) {
        let values = self.values();
        self.columns.push((heading.to_string(), values));
        self.machine.step();
    }

    fn skip(&mut self, cycles: u64) {
        self.columns.push(("...".into(), Vec::new()));
        (0..cycles).for_each(|_| self.machine.step());
    }

    fn await_ready(&mut self) {
        while self.machine.read("s_axis_tready").unwrap() == 0 {
            self.machine.step();
        }
    }

    fn send(&mut self, value: u64) {
        self.machine.put("s_axis_tdata", value).unwrap();
        self.machine.pulse("s_axis_tvalid").unwrap();
        self.await_ready();
    }

    fn draw(&self, heading: &str, width: usize) -> String {
        let mut text = format!("{heading:<16}");
        text.extend(self.columns.iter().map(|(heading, _)| format!(" {heading:<0$}", width - 1)));
        for (row, &(label, _, shown)) in self.rows.iter().enumerate() {
            text = format!("{}\n{label:<16}", text.trim_end());
            let mut before = None;
            for value in self.columns.iter().map(|(_, values)| values.get(row).copied()) {
                let cell = match (value, shown) {
                    (None, _) => String::new(),
                    (Some(level), Level) => ["_", "#"][level as usize].repeat(width),
                    _ if value == before => String::new(),
                    (Some(value), Number) => format!("|{value}"),
                    (Some(value), Signed(bits)) => {
                        format!("|{}", (value << (64 - bits)) as i64 >> (64 - bits))
                    }
                    (Some(value), Hex) => format!("|{value:08X}"),
                    (Some(value), Named(names)) => format!("|{}", names[value as usize]),
                };
                text += &format!("{cell:<width$}");
                before = value;
            }
        }
        text.trim_end().to_owned()
    }
}

fn matched_filter() -> String {
    const ROWS: &[Row] = &[
        ("s_axis_tvalid", "s_axis_tvalid", Level),
        ("s_axis_tready", "s_axis_tready", Level),
        ("state", "state.q", Named(&["take", "add", "compare", "offer"])),
        ("subcycle", "subcycle.q", Number),
        ("register3", "register3.q", Hex),
        ("sum", "sum.q", Signed(7)),
        ("start (F)", "start.q", Level),
        ("m_axis_tvalid", "m_axis_tvalid", Level),
    ];
    let flag = u64::from(Flag::DEFAULT.word());
    let inputs = [
        ("address", flag),
        ("start_threshold", 26),
        ("end_threshold", -28i64 as u64),
        ("m_axis_tready", 1),
    ];
    let mut diagram =
        Diagram::new(meteorgram_gateware::matched_filter("core").unwrap(), ROWS, &inputs);
    diagram.machine.pulse("load").unwrap();
    let heard = flag ^ 1 << 30;
    (1..32).rev().for_each(|place| diagram.send(heard >> place & 1));
    diagram.machine.put("s_axis_tdata", heard & 1).unwrap();
    for cycle in (0..4).chain(32..36) {
        diagram.machine.put("s_axis_tvalid", cycle == 0).unwrap();
        if cycle == 32 {
            diagram.skip(28);
        }
        diagram.cycle(cycle);
    }
    diagram.draw("cycle", 10)
}

/// A column is one value, with what the registers hold after it and the pulses that it brought.
fn synchronizer() -> String {
    const ROWS: &[Row] = &[
        ("s_axis_tdata", "s_axis_tdata", Signed(8)),
        ("sum", "sum.q", Signed(12)),
        ("leader", "leader.q", Number),
        ("winner", "rule.winner", Number),
        ("locked", "locked", Level),
        ("timing", "timing", Number),
        ("m_axis_tvalid", "m_axis_tvalid", Level),
        ("m_axis_tdata", "m_axis_tdata", Number),
    ];
    let design = meteorgram_gateware::synchronizer("core", Subclocks::default()).unwrap();
    let mut diagram =
        Diagram::new(design, ROWS, &[("lock_wins", 2), ("lock_window", 2), ("m_axis_tready", 1)]);
    for number in 0..24 {
        let level = if (number + 1) / 4 % 2 == 0 { 9 } else { -9i8 };
        diagram.machine.put("s_axis_tdata", level as u8).unwrap();
        diagram.machine.pulse("s_axis_tvalid").unwrap();
        let mut seen = diagram.values();
        while diagram.machine.read("s_axis_tready").unwrap() == 0 {
            diagram.machine.step();
            for ((seen, value), row) in seen.iter_mut().zip(diagram.values()).zip(ROWS) {
                *seen = if matches!(row.2, Level) { *seen | value } else { value };
            }
        }
        diagram.columns.push(((number % 4).to_string(), seen));
    }
    diagram.draw("interval", 4)
}

fn voter() -> String {
    const ROWS: &[Row] = &[
        ("place", "place.q", Number),
        ("votes", "votes.sum", Signed(4)),
        ("majority", "majority.q", Level),
        ("m_axis_tvalid", "m_axis_tvalid", Level),
        ("m_axis_tdata", "m_axis_tdata", Number),
        ("m_axis_tlast", "m_axis_tlast", Level),
        ("m_axis_tuser", "m_axis_tuser", Number),
    ];
    let mut diagram =
        Diagram::new(meteorgram_gateware::voter("core").unwrap(), ROWS, &[("m_axis_tready", 1)]);
    let bits = [[1, 0, 1, 1], [1, 0, 1, 1], [1, 1, 1, 1]].into_iter().flatten();
    for (number, bit) in bits.enumerate() {
        diagram.machine.put("s_axis_tlast", number % 4 == 3).unwrap();
        if number < 11 {
            diagram.send(bit);
        }
    }
    diagram.machine.put("s_axis_tdata", true).unwrap();
    diagram.machine.pulse("s_axis_tvalid").unwrap();
    diagram.machine.step();
    (2..26).for_each(|cycle| diagram.cycle(cycle));
    diagram.draw("cycle", 4)
}

#[test]
fn the_manual_draws_what_the_blocks_do() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/blocks.md");
    let page = std::fs::read_to_string(path).unwrap().replace("\r\n", "\n");
    let mut parts: Vec<String> = page.split("```").map(Into::into).collect();
    let drawn = parts.iter_mut().filter(|part| part.starts_with("text\n"));
    let diagrams = [matched_filter(), synchronizer(), voter()];
    assert_eq!(drawn.zip(diagrams).map(|(part, new)| *part = format!("text\n{new}\n")).count(), 3);
    let expected = parts.join("```");
    if std::env::var_os("METEORGRAM_UPDATE").is_some() {
        return std::fs::write(path, expected).unwrap();
    }
    assert!(page == expected, "docs/blocks.md should read:\n{expected}");
}
