//! A simulated board under `serve` and `listen`, with other commands beside them.

use super::queue::queue;
use super::served::{Served, signal, until};
use crate::station::SimulatedBoard;
use crate::support::Sandbox;
use serde_json::json;

const SLICED: &str = "--profile paper --receiver sliced --loop-back";

fn is_transmitting(board: &SimulatedBoard, sandbox: &Sandbox) -> bool {
    board.run(sandbox, "status --json").succeeds().column("transmitting") == [true]
}

#[test]
fn status_send_and_stop_work_while_serve_holds_the_port() {
    let sandbox = Sandbox::new();
    let board = SimulatedBoard::start(&sandbox, SLICED);
    let served = Served::start(&sandbox, &format!("--port {} --turn 3000", board.port));
    let first = queue(&served, json!({"text": "QUEUED"}));
    until("the board hears itself", || served.column("/api/alerts", "text") == ["QUEUED"]);
    assert!(is_transmitting(&board, &sandbox));
    board.run(&sandbox, "self-test").fails(1, "only status, send and stop work");

    board.run(&sandbox, "stop").succeeds().says("off the air").notes("keeps its queue");
    assert!(!is_transmitting(&board, &sandbox) && served.alarms() == ["stopped"]);
    board.run(&sandbox, "send --text TYPED --repeats 4 --wait").succeeds().says("as alert 2");
    assert_eq!(served.column("/api/sent", "state"), ["queued", "sent"]);
    until("the queue goes on", || {
        served.on_air() == first && served.column("/api/alerts", "text") == ["QUEUED", "TYPED"]
    });
    served.stop();
    assert!(!is_transmitting(&board, &sandbox));
}

#[test]
fn a_board_ends_its_turn_by_itself_and_its_loss_is_an_alarm() {
    let sandbox = Sandbox::new();
    let board = SimulatedBoard::start(&sandbox, SLICED);
    let options = format!("--port {} --turn 1.5", board.port);
    let served = Served::start(&sandbox, &options);
    queue(&served, json!({"voice": 3}));
    until("it sends", || served.on_air() == 1);
    drop(served);
    until("the board leaves the air", || !is_transmitting(&board, &sandbox));

    let served = Served::start(&sandbox, &options);
    until("a whole turn", || served.column("/api/queue", "turns") != [0]);
    assert_eq!(served.column("/api/alerts", "number"), [3]);
    board.switch_off();
    until("the alarm", || served.alarms() == ["input"]);
    served.stop();
}

#[test]
fn status_send_and_stop_work_while_listen_holds_the_port() {
    let sandbox = Sandbox::new();
    let board = SimulatedBoard::start(&sandbox, SLICED);
    let mut listen =
        Served::spawn(&mut sandbox.command(&format!("station --port {} listen", board.port)));
    until("it listens", || listen.stderr.text().contains("listening on"));
    board.run(&sandbox, "send --text BESIDE --duration 3000").succeeds();
    until("it hears", || listen.stdout.text().contains("BESIDE"));
    assert!(is_transmitting(&board, &sandbox));
    board.run(&sandbox, "stop").succeeds();
    assert!(!is_transmitting(&board, &sandbox));
    signal(&listen.child, "INT");
    assert!(listen.child.wait().unwrap().success() && !listen.stderr.whole().contains("warning"));
}
