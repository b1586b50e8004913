// The filter's sum is the correlation, and the address register returns to its start.

// What the ports have said: the last 32 bits, and the address, which a reset makes unknown.
reg [31:0] heard = 0;
reg [31:0] loaded = 0;
reg known = 1;
always @(posedge clock) begin
  if (s_axis_tready && s_axis_tvalid) heard <= {heard[30:0], s_axis_tdata[0]};
  if (s_axis_tready && load) {known, loaded} <= {1'b1, address};
  if (reset) {known, heard} <= 0;
end

// The correlation over the oldest n bits is in bits 7n and up.
wire [7*33-1:0] correlation;
assign correlation[6:0] = 0;
genvar n;
for (n = 0; n < 32; n = n + 1)
  assign correlation[7*n+7 +: 7] = correlation[7*n +: 7] + (heard[31-n] == loaded[31-n] ? 7'd1 : -7'd1);
wire [6:0] whole = correlation[7*32 +: 7];

always @* if (known) begin
  if (m_axis_tvalid) assert (m_axis_tdata == {whole[6], whole});
  if (m_axis_tvalid || s_axis_tready) assert (register3$q == loaded);
  if (m_axis_tvalid) false_sum: assert (m_axis_tdata != 8'd32);
  false_address: assert (register3$q == loaded);
end

// How the sum gets there. These are proved too, and make the claims above inductive.
wire [63:0] rotated = {loaded, loaded} << subcycle$q;
always @* begin
  assert (register1$q == heard);
  if (known && state$q == MatchedFilterState$Accumulate) begin
    assert (register2$q == heard << subcycle$q);
    assert (register3$q == rotated[63:32]);
    assert (sum$q == correlation[7*subcycle$q +: 7]);
  end
  if (known && state$q == MatchedFilterState$Compare) assert (sum$q == whole && register3$q == loaded);
end
