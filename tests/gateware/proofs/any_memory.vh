// Stands for a RAM and all its possible contents. It reads any word at all, but the same word again
// as long as the address stays and is not written. It compares by XOR, because some proofs free every ==.

wire [63:0] any_word = $anyseq;
wire collides = `WRITES && ~|(write_address ^ read_address);
reg [23:0] last_address = 0;
reg collided = 1;
always @(posedge read_clock) begin
  last_address <= read_address;
  collided <= collides;
  if (|(read_address ^ last_address) || collides || collided) read_data <= any_word;
end
