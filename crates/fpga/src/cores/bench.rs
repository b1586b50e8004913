//! Writes a self-checking Verilog test bench that works on transfers, not on cycles.

use meteorgram_model::Sample;
use meteorgram_simulator::{Design, Direction};

/// Values that must appear in order, one in each cycle in which `when` holds.
struct Expectation {
    name: String,
    when: String,
    /// The ports that make up a value, the highest first.
    ports: Vec<&'static str>,
    values: Vec<u64>,
}

/// A bench for a core with one stream in and one out. It stalls both at random.
pub(super) struct Bench<'a> {
    design: &'a Design,
    /// The most cycles that the core may go without a transfer.
    patience: u32,
    declarations: String,
    script: String,
    expectations: Vec<Expectation>,
}

impl<'a> Bench<'a> {
    pub fn new(design: &'a Design, patience: u32) -> Self {
        let (declarations, script) = (String::new(), String::new());
        Self { design, patience, declarations, script, expectations: Vec::new() }
    }

    fn width(&self, name: &str) -> u32 {
        let port = self.design.ports().iter().find(|port| port.name == name);
        port.unwrap_or_else(|| panic!("the core has no port {name}")).width
    }

    /// A sample as its stream carries it: I in the low half.
    pub fn word([i, q]: Sample) -> u32 {
        u32::from(q as u16) << 16 | u32::from(i as u16)
    }

    fn literal(&self, port: &str, value: i64) -> String {
        let width = self.width(port);
        format!("{width}'h{:x}", value as u64 & u64::MAX >> (64 - width))
    }

    /// Adds a line to the stimulus.
    pub fn then(&mut self, statement: &str) {
        self.script += &format!("    {statement}\n");
    }

    pub fn comment(&mut self, words: &str) {
        self.then(&format!("// {words}"));
    }

    /// Adds a line beside the ports' declarations.
    pub fn declare(&mut self, line: &str) {
        self.declarations += &format!("  {line}\n");
    }

    /// Drives an input from now on. A negative value is cut to the port's width.
    pub fn set(&mut self, port: &str, value: impl Into<i64>) {
        self.then(&format!("{port} = {};", self.literal(port, value.into())));
    }

    /// Raises an input for one cycle.
    pub fn pulse(&mut self, port: &str) {
        self.then(&format!("{port} = 1; @(negedge clock) {port} = 0;"));
    }

    pub fn wait_for(&mut self, condition: &str) {
        self.then(&format!("while (({condition}) !== 1) @(negedge clock);"));
    }

    /// Offers each word on `s_axis` until it is taken.
    pub fn send<T: Into<i64>>(&mut self, words: impl IntoIterator<Item = T>) {
        let call = |word: T| format!("send({});", self.literal("s_axis_tdata", word.into()));
        let calls: Vec<_> = words.into_iter().map(call).collect();
        calls.chunks(5).for_each(|line| self.then(&line.join(" ")));
    }

    /// The same, with `s_axis_tlast` on the last word.
    pub fn send_packet<T: Into<i64> + Copy>(&mut self, words: &[T]) {
        let (most, last) = words.split_at(words.len() - 1);
        self.send(most.iter().copied());
        self.set("s_axis_tlast", true);
        self.send(last.iter().copied());
        self.set("s_axis_tlast", false);
    }

    /// Expects `ports`, joined, to have these values in the cycles in which `when` is high.
    pub fn expect(&mut self, when: &str, ports: &[&'static str], values: Vec<u64>) {
        let (name, when) = (when.into(), when.into());
        self.expectations.push(Expectation { name, when, ports: ports.into(), values });
    }

    /// Expects these transfers on `m_axis`.
    pub fn expect_stream(&mut self, ports: &[&'static str], values: Vec<u64>) {
        self.expect_stream_if("", ports, values);
    }

    /// The same, of those transfers for which `and` holds too. It begins with `&&`.
    pub fn expect_stream_if(&mut self, and: &str, ports: &[&'static str], values: Vec<u64>) {
        let (name, when) = ("m_axis".into(), format!("m_axis_tvalid && m_axis_tready{and}"));
        self.expectations.push(Expectation { name, when, ports: ports.into(), values });
    }

    /// The table of one expectation, and the statement that checks it.
    fn check(&self, Expectation { name, when, ports, values }: &Expectation) -> (String, String) {
        let width: u32 = ports.iter().map(|port| self.width(port)).sum();
        let (top, count, joined) = (width - 1, values.len(), ports.join(", "));
        let entry = |(index, value)| format!("{name}_model[{index}] = {width}'h{value:x};");
        let entries: Vec<_> = values.iter().enumerate().map(entry).collect();
        let lines: String =
            entries.chunks(3).map(|line| format!("    {}\n", line.join(" "))).collect();
        let table = format!(
            "
  // The model's {{{joined}}}.
  reg [{top}:0] {name}_model [0:{count}];
  initial begin
{lines}  end
"
        );
        let check = format!(
            r#"      if (({when}) !== 0) begin
        if (({when}) !== 1 || {name}_seen == {count} || {{{joined}}} !== {name}_model[{name}_seen]) begin
          $display("FAIL cycle %0d: {name} number %0d of {count} is %h, and the model gives %h",
                   cycle, {name}_seen + 1, {{{joined}}}, {name}_model[{name}_seen]);
          $fatal(1);
        end
        {name}_seen = {name}_seen + 1;
        waited = 0;
      end
"#
        );
        (table, check)
    }

    /// The module `<core>_bench`.
    pub fn verilog(&self) -> String {
        let Self { design, patience, declarations, script, expectations } = self;
        let (core, mut ports, mut connections) = (design.name(), String::new(), String::new());
        let mut offer = Vec::new();
        for port in design.ports() {
            let name = &*port.name;
            let range = if port.width > 1 { format!("[{}:0] ", port.width - 1) } else { "".into() };
            ports += &match port.direction {
                Direction::Input => format!("  reg {range}{name} = 0;\n"),
                Direction::Output => format!("  wire {range}{name};\n"),
            };
            connections += &format!(",\n    .{name}({name})");
            if port.direction == Direction::Output && name.starts_with("m_axis_") {
                offer.push(name);
            }
        }
        let offer_top = offer.iter().map(|port| self.width(port)).sum::<u32>() - 1;
        let (offer, data_top) = (offer.join(", "), self.width("s_axis_tdata") - 1);
        let (tables, checks): (String, String) =
            expectations.iter().map(|one| self.check(one)).unzip();
        let each = |words: fn(&Expectation) -> String| expectations.iter().map(words).collect();
        let counters: String = each(|one| format!("  integer {}_seen = 0;\n", one.name));
        let complete: String = each(|one| {
            format!("    while ({}_seen < {}) @(negedge clock);\n", one.name, one.values.len())
        });
        let total: usize = expectations.iter().map(|one| one.values.len()).sum();
        format!(
            r#"// Holds {core} to values from the golden model, with random stalls on both streams.
// It prints PASS, or prints FAIL and stops with $fatal.
`ifndef SYNTHESIS
module {core}_bench;
  reg clock = 0;
{ports}{declarations}
  {core} core(
    .clock(clock){connections}
  );

  integer cycle = 0, waited = 0, gap_seed = 1, stall_seed = 2;
  integer wanted = -1; // m_axis is not ready once this many words have been taken
{counters}  reg checking = 0, taken = 0, stalled = 0;
  reg [{offer_top}:0] offered;
{tables}
  // Inputs change as the clock falls. Outputs are read just before it rises.
  always begin
    #4 taken = s_axis_tvalid && s_axis_tready === 1;
    waited = taken ? 0 : waited + 1;
    if (waited > {patience}) begin
      $display("FAIL cycle %0d: nothing has moved for {patience} cycles", cycle);
      $fatal(1);
    end
    if (checking) begin
      if (stalled && {{{offer}}} !== offered) begin
        $display("FAIL cycle %0d: m_axis changed before it was taken", cycle);
        $fatal(1);
      end
      offered = {{{offer}}};
      stalled = m_axis_tvalid && !m_axis_tready;
{checks}    end
    #1 clock = 1;
    cycle = cycle + 1;
    #5 clock = 0;
    m_axis_tready = ($random(stall_seed) & 3) != 0 && m_axis_seen != wanted;
  end

  task send(input [{data_top}:0] word);
    begin
      while (($random(gap_seed) & 3) == 0) @(negedge clock);
      s_axis_tdata = word;
      s_axis_tvalid = 1;
      @(negedge clock) while (!taken) @(negedge clock);
      s_axis_tvalid = 0;
    end
  endtask

  initial begin
    @(posedge clock) @(negedge clock) reset = 1;
    @(negedge clock) reset = 0;
    checking = 1;
{script}{complete}    repeat (100) @(negedge clock);
    $display("PASS {core}: {total} values in %0d cycles", cycle);
    $finish;
  end
endmodule
`endif
"#
        )
    }
}
