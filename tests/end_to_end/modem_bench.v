// docs/modem.v with its DAC wired to its ADC: it must hear the message that it sends.
module bench;
  reg clock = 0, reset = 1, valid = 0;
  always #1 clock = !clock;

  // Air time in bytes, flag, T and INF.
  reg [79:0] request = {24'd100, 32'h46B213E7, 24'h80C3A5};
  integer left = 10, cycle = 0;
  wire line, ready, message_last, message_valid;
  wire [7:0] message_data;

  modem modem (
    .clock(clock), .reset(reset), .dac_data(line), .adc_data(line),
    .request_data(request[79:72]), .request_last(left == 1), .request_valid(valid), .request_ready(ready),
    .message_data(message_data), .message_last(message_last), .message_valid(message_valid), .message_ready(1'b1)
  );

  always @(posedge clock) begin
    cycle <= cycle + 1;
    reset <= cycle < 4;
    if (cycle == 10) valid <= 1;
    if (valid && ready) {request, left, valid} <= {request << 8, left - 32'd1, left != 1};
    if (message_valid) $write("%h", message_data);
    if (message_valid && message_last || cycle == 3000000) $finish;
  end
endmodule
