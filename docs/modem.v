// Four cores joined into a modem on a 12 MHz clock. These commands make them:
//
//   meteorgram emit --core i2s --clock 12M
//   meteorgram emit --core front-end --sample-rate 23437.5
//   meteorgram emit --core receiver
//   meteorgram emit --core transmitter --sample-rate 23437.5
module modem(
    input  wire clock,
    input  wire reset,
    // To a stereo ADC and DAC, with I on the left channel and Q on the right.
    output wire mclk, sclk, lrck, dac_data,
    input  wire adc_data,
    output wire key,
    // Transmit requests.
    input  wire [7:0] request_data,
    input  wire request_last, request_valid,
    output wire request_ready,
    // Messages.
    output wire [7:0] message_data,
    output wire message_last, message_valid,
    input  wire message_ready
);
    wire [31:0] sent, heard, baseband;
    wire sent_valid, sent_ready, heard_valid, heard_ready, baseband_valid, baseband_ready;

    meteorgram_transmitter transmitter (
        .clock(clock), .reset(reset),
        .s_axis_tdata(request_data), .s_axis_tlast(request_last),
        .s_axis_tvalid(request_valid), .s_axis_tready(request_ready),
        .m_axis_tdata(sent), .m_axis_tvalid(sent_valid), .m_axis_tready(sent_ready),
        .key(key), .fsk_data(), .busy()
    );

    // It sets the pace of both directions.
    meteorgram_i2s i2s (
        .clock(clock), .reset(reset),
        .s_axis_tdata(sent), .s_axis_tvalid(sent_valid), .s_axis_tready(sent_ready),
        .m_axis_tdata(heard), .m_axis_tvalid(heard_valid), .m_axis_tready(heard_ready),
        .overrun(),
        .mclk(mclk), .sclk(sclk), .lrck(lrck), .dac_data(dac_data), .adc_data(adc_data)
    );

    meteorgram_front_end front_end (
        .clock(clock), .reset(reset),
        .s_axis_tdata(heard), .s_axis_tvalid(heard_valid), .s_axis_tready(heard_ready),
        .m_axis_tdata(baseband), .m_axis_tvalid(baseband_valid), .m_axis_tready(baseband_ready)
    );

    // The combining receiver ignores the thresholds and the lock rule; these are the paper's.
    meteorgram_receiver receiver (
        .clock(clock), .reset(reset),
        .s_axis_tdata(baseband), .s_axis_tvalid(baseband_valid), .s_axis_tready(baseband_ready),
        .m_axis_tdata(message_data), .m_axis_tuser(), .m_axis_tlast(message_last),
        .m_axis_tvalid(message_valid), .m_axis_tready(message_ready),
        .flag0(32'h46B213E7), .flag1(32'd0), .flag2(32'd0), .listen(3'b001),
        .start_threshold(7'd26), .end_threshold(-7'd28),
        .lock_wins(6'd8), .lock_window(6'd32), .lock_strength(2'd0), .lock_threshold(8'd40),
        .idle(), .locked(), .symbol_valid(), .symbol(), .flag_found(), .flag_address(),
        .end_found(), .checksum_failed(), .repeated()
    );
endmodule
