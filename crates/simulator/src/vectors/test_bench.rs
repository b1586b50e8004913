//! Writes vectors as a self-checking Verilog test bench.

use super::Vectors;
use crate::Direction;

impl Vectors {
    /// A Verilog-2005 module `<name>_bench` that drives the design's top module with these vectors.
    ///
    /// It prints `PASS`, or `FAIL` with the cycle and signal and then stops with `$fatal`. An X is a
    /// failure, except before the first edge, when no memory has been read yet.
    pub fn test_bench(&self) -> String {
        let name = self.design.name();
        let (mut wires, mut arguments, mut drive, mut compare) =
            (String::new(), String::new(), String::new(), String::new());
        let mut connections: Vec<_> =
            self.design.clock().map(|clock| format!(".{clock}(clock)")).into_iter().collect();
        let ports: Vec<_> = [Direction::Input, Direction::Output]
            .into_iter()
            .flat_map(|direction| self.design.ports_facing(direction))
            .collect();
        for port in &ports {
            let (port_name, range) = (&port.name, format!("[{}:0]", port.width - 1));
            let (wire, value) = (format!("port_{port_name}"), format!("value_{port_name}"));
            connections.push(format!(".{port_name}({wire})"));
            arguments += &format!(", input {range} {value}");
            if port.direction == Direction::Input {
                wires += &format!("  reg {range} {wire};\n");
                drive += &format!("      {wire} = {value};\n");
            } else {
                wires += &format!("  wire {range} {wire};\n");
                compare += &format!(
                    "        if (cycle == 0 ? ({wire} != {value}) === 1'b1 : {wire} !== {value}) begin
          $display(\"FAIL cycle %0d: {port_name} is 0x%0h, but 0x%0h was expected\", cycle, {wire}, {value});
          $fatal(1);
        end\n"
                );
            }
        }
        let mut calls = String::new();
        for stretch in &self.stretches {
            calls += &format!("    hold(64'd{}", stretch.cycles);
            for (port, value) in ports.iter().zip(stretch.inputs.iter().chain(&stretch.outputs)) {
                calls += &format!(", {}'h{value:x}", port.width);
            }
            calls += ");\n";
        }
        let connections = connections.join(", ");
        format!(
            "module {name}_bench;
  reg clock = 0;
  reg [63:0] cycle = 0;
  reg [63:0] last;
{wires}
  {name} under_test({connections});

  task hold(input [63:0] cycles{arguments});
    begin
{drive}      for (last = cycle + cycles; cycle < last; cycle = cycle + 1) begin
        #1;
{compare}        clock = 1;
        #1 clock = 0;
      end
    end
  endtask

  initial begin
    #1;
{calls}    $display(\"PASS %0d cycles\", cycle);
    $finish;
  end
endmodule
"
        )
    }
}
