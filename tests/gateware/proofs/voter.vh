// The voter's other counts never wrap: that of the copies, and the margin of agreeing bits.

reg started = 0;
always @(posedge clock) begin
  started <= 1;
  // The count of copies falls to 0 only when it is told to, and to 1 only with a new vote.
  if (started && copies$q < $past(copies$q))
    assert (copies$q == 0 ? $past(clear || reset) : copies$q == 1 && $past(votes$clear));
end

// Each bit adds 1 or takes 3, so the margin stays well inside its 13 bits.
wire signed [15:0] bits_taken = place$q + (state$q == VoterState$Admit);
wire signed [15:0] signed_margin = $signed(margin$q);

always @* begin
  assert (signed_margin <= bits_taken && signed_margin + 3 * bits_taken >= 0);
  if (state$q != VoterState$Take && state$q != VoterState$Settle && state$q != VoterState$Admit)
    assert (margin$q == 0);
  false_never_fifteen: assert (copies$q != 15);
end
