use crate::support::Sandbox;

#[test]
fn a_study_gives_a_table_csv_and_a_plot() {
    let sandbox = Sandbox::new();
    sandbox.run("study voting --effort 0.01").succeeds().says("XOR wrong");
    assert!(sandbox.read("studies/voting.csv").starts_with(b"Copies,BER in,"));
    assert!(sandbox.read("studies/voting.svg").starts_with(b"<svg"));

    let mut one_thread = sandbox.command("study voting --effort 0.01 -o again");
    assert!(one_thread.env("RAYON_NUM_THREADS", "1").output().unwrap().status.success());
    assert_eq!(sandbox.read("again/voting.csv"), sandbox.read("studies/voting.csv"));
    sandbox.run("study voting --effort 0").fails(2, "from 0.01 to 100");
}
