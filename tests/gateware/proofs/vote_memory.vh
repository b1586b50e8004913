// A count never wraps: whatever the memory held, what is written is the true sum, cut at `LIMIT.

wire signed [15:0] exact = $signed(sum) + $signed(vote);
wire signed [15:0] written = $signed(sums$write_data);

always @* if (sums$write_enable) begin
  assert (written == (exact > `LIMIT ? `LIMIT : exact < -`LIMIT ? -`LIMIT : exact));
  false_never_cut: assert (written == exact);
end
