// A beat on offer stays as it is until it is taken. `BEAT is its signals, and `ABORT what may drop it.

reg stalled = 0;
reg [63:0] offered = 0;
always @(posedge clock) begin
  stalled <= m_axis_tvalid && !m_axis_tready && !(`ABORT);
  offered <= `BEAT;
end

// An XOR, because some proofs free every comparison.
always @* if (stalled) assert (m_axis_tvalid && ~|(offered ^ `BEAT));
