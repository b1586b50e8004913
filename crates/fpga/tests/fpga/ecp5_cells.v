// Simulation models of the two ECP5 cells for which Yosys has none, in the modes that it maps to:
// no output registers, one clock. A word read while the other port writes it comes out inverted,
// so a design that relies on such a read fails.

`define BITS4(p) p``3, p``2, p``1, p``0
`define BITS14(p) p``13, p``12, p``11, p``10, p``9, p``8, p``7, p``6, p``5, p``4, `BITS4(p)
`define BITS18(p) p``17, p``16, p``15, p``14, `BITS14(p)
`define BITS36(p) p``35, p``34, p``33, p``32, p``31, p``30, p``29, p``28, p``27, \
  p``26, p``25, p``24, p``23, p``22, p``21, p``20, p``19, p``18, `BITS18(p)
`define ROWS16(p, x) p``F x, p``E x, p``D x, p``C x, p``B x, p``A x, p``9 x, p``8 x, \
  p``7 x, p``6 x, p``5 x, p``4 x, p``3 x, p``2 x, p``1 x, p``0 x
`define ROWS(x) `ROWS16(INITVAL_3, x), `ROWS16(INITVAL_2, x), `ROWS16(INITVAL_1, x), `ROWS16(INITVAL_0, x)

module MULT18X18D(
  input `BITS18(A), `BITS18(B), `BITS18(C), SIGNEDA, SIGNEDB, SOURCEA, SOURCEB,
  output `BITS36(P)
);
  assign {`BITS36(P)} = {{18{SIGNEDA & A17}}, `BITS18(A)} * {{18{SIGNEDB & B17}}, `BITS18(B)};
endmodule

module DP16KD(
  input CLKA, CEA, OCEA, WEA, RSTA, CSA0, CSA1, CSA2, `BITS14(ADA), `BITS18(DIA),
  input CLKB, CEB, OCEB, WEB, RSTB, CSB0, CSB1, CSB2, `BITS14(ADB), `BITS18(DIB),
  output `BITS18(DOA), `BITS18(DOB)
);
  parameter DATA_WIDTH_A = 18, DATA_WIDTH_B = 18;
  parameter REGMODE_A = "", REGMODE_B = "", WRITEMODE_A = "", WRITEMODE_B = "";
  parameter CSDECODE_A = "", CSDECODE_B = "", CLKAMUX = "", CLKBMUX = "";
  parameter RESETMODE = "", ASYNC_RESET_RELEASE = "", GSR = "";
  parameter [319:0] `ROWS(= 0);

  // Rows of 36 bits. Ports of 1, 2 and 4 bits skip every ninth bit.
  reg [35:0] rows [0:511];
  // The top bit is set, or Verilator 5.006 writes past the end of a constant that begins with zeros.
  reg [64 * 320:0] contents;
  integer row;
  initial begin
    contents = {1'b1, `ROWS()};
    for (row = 0; row < 512; row = row + 1)
      rows[row] = {contents[40 * row + 20 +: 18], contents[40 * row +: 18]};
  end

  function [5:0] offset(input integer width, input [4:0] address);
    offset = width == 36 ? 0 : width == 18 ? 18 * address[4]
      : 9 * address[4:3] + (width == 9 ? 0 : address[2:0] & ~(width - 1));
  endfunction

  // The wide modes take their byte enables from the low address bits.
  function [35:0] lanes(input integer width, input [3:0] enables);
    lanes = ~(~36'd0 << width)
      & (width < 18 ? ~36'd0 : {{9{enables[3]}}, {9{enables[2]}}, {9{enables[1]}}, {9{enables[0]}}});
  endfunction

  wire [13:0] a = {`BITS14(ADA)}, b = {`BITS14(ADB)};
  wire [5:0] offset_a = offset(DATA_WIDTH_A, a[4:0]), offset_b = offset(DATA_WIDTH_B, b[4:0]);
  wire [35:0] write_a = CEA && WEA ? lanes(DATA_WIDTH_A, a[3:0]) << offset_a : 0;
  wire [35:0] write_b = CEB && WEB ? lanes(DATA_WIDTH_B, b[3:0]) << offset_b : 0;
  wire [35:0] in_a = {`BITS18(DIB), `BITS18(DIA)} << offset_a, in_b = {18'd0, `BITS18(DIB)} << offset_b;
  wire same_row = a[13:5] == b[13:5];
  reg [35:0] out_a = 0, out_b = 0;

  always @(posedge CLKA) begin
    if (CEA) out_a <= RSTA ? 0 : (rows[a[13:5]] ^ (same_row ? write_b : 0)) >> offset_a;
    if (|write_a) rows[a[13:5]] <= rows[a[13:5]] & ~write_a | in_a & write_a;
  end

  always @(posedge CLKB) begin
    if (CEB) out_b <= RSTB ? 0 : (rows[b[13:5]] ^ (same_row ? write_a : 0)) >> offset_b;
    if (|write_b) rows[b[13:5]] <= rows[b[13:5]] & ~write_b | in_b & write_b;
  end

  assign {`BITS18(DOB), `BITS18(DOA)} = DATA_WIDTH_B == 36 ? out_b : {out_b[17:0], out_a[17:0]};
endmodule
