//! `boards`, and the constraints that the repository keeps.

use crate::support::{Sandbox, root};
use std::{env, fs};

#[test]
fn the_list_names_each_board_and_its_station() {
    let sandbox = Sandbox::new();
    let list = sandbox.run("boards").succeeds().says("ulx3s-85f (ecp5)").says("icebreaker (ice40)");
    assert_eq!(list.stdout.lines().count(), 10);
    let stick = &sandbox.run("boards icestick --json").succeeds().json()[0];
    assert_eq!((&stick["receiver"], &stick["clock_hz"]), (&"sliced".into(), &12_000_000.into()));
}

#[test]
fn a_printed_board_file_gives_the_same_station() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.toml", sandbox.run("boards icestick").succeeds().stdout);
    sandbox.run("emit --board mine.toml").succeeds();
    sandbox.run("emit --board icestick").succeeds();
    for file in ["meteorgram_station.v", "meteorgram_station.pcf", "build.sh"] {
        let read =
            |board| String::from_utf8(sandbox.read(&format!("build/{board}/{file}"))).unwrap();
        assert!(read("mine").replace("mine.toml", "icestick") == read("icestick"), "{file}");
    }
}

#[test]
fn the_constraints_are_current() {
    let (sandbox, folder) = (Sandbox::new(), root().join("constraints"));
    let boards = sandbox.run("boards --json").succeeds().json();
    for board in &boards {
        let name = board["name"].as_str().unwrap();
        let kind = if board["family"] == "ECP5" { "lpf" } else { "pcf" };
        sandbox.run(&format!("emit -o . --board {name}")).succeeds();
        let (fresh, kept) = (
            sandbox.read(&format!("meteorgram_station.{kind}")),
            folder.join(format!("{name}.{kind}")),
        );
        if env::var_os("METEORGRAM_UPDATE").is_some() {
            fs::write(&kept, &fresh).unwrap();
        }
        let hint = "run this test with METEORGRAM_UPDATE=1";
        assert!(
            fs::read(&kept).is_ok_and(|kept| kept == fresh),
            "{} is stale: {hint}",
            kept.display()
        );
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), boards.len());
}
