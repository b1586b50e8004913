//! Holds the gateware equal to the model. docs/verification.md gives the plan and the commands.

mod blocks;
mod coded;
mod collisions;
mod mismatches;
mod mutants;
mod native;
mod proofs;
mod receivers;
mod replays;
mod rules;
mod signals;
mod skies;
mod subject;
mod timing;
mod verilog;
