// The voter's other counts never wrap: that of the copies, and that of the contradicted bits.

reg started = 0;
always @(posedge clock) begin
  started <= 1;
  // The count of copies falls to 0 only when it is told to, and to 1 only with a new vote.
  if (started && copies$q < $past(copies$q))
    assert (copies$q == 0 ? $past(clear || reset) : copies$q == 1 && $past(votes$clear));
end

always @* begin
  assert (contradicted$q <= place$q + (state$q == VoterState$Admit));
  if (state$q != VoterState$Take && state$q != VoterState$Settle && state$q != VoterState$Admit)
    assert (contradicted$q == 0);
  false_never_fifteen: assert (copies$q != 15);
end
