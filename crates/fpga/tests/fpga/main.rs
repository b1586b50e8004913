//! Tests of board files, cores and bitstreams.

mod bitstreams;
mod board_files;
mod cores;
mod equivalence;
mod fit;
mod verilog;

use std::path::Path;
use std::process::Command;

/// Whether the program succeeds, and all that it prints.
fn run(folder: &Path, program: &str, arguments: &[&str]) -> (bool, String) {
    let output = Command::new(program).args(arguments).current_dir(folder).output();
    let output = output.unwrap_or_else(|error| panic!("{program}: {error}"));
    let printed = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    (output.status.success(), printed)
}

#[track_caller]
fn succeed(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let (succeeded, printed) = run(folder, program, arguments);
    assert!(succeeded, "{program} {arguments:?}: {printed}");
    printed
}
