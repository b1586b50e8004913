//! Boards, constraints, and the Yosys and nextpnr flow.
