//! What holds for every command.

use crate::support::{Run, Sandbox};

#[test]
fn every_command_has_help() {
    let sandbox = Sandbox::new();
    let help = sandbox.run("--help").succeeds().stdout;
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1);
    let commands: Vec<_> = listed.map_while(|line| line.split_whitespace().next()).collect();
    assert!(commands.contains(&"completions"), "{help}");
    for command in commands.iter().filter(|&&command| command != "help") {
        sandbox.run(&format!("{command} --help")).succeeds().says("Usage: meteorgram");
    }
}

#[test]
fn wrong_usage_exits_with_2_and_is_safe_for_a_terminal() {
    let run = Sandbox::new().run("\u{1b}[2J\u{202e}").fails(2, "unrecognized subcommand");
    assert!(!run.stderr.contains(['\u{1b}', '\u{202e}']) && run.stdout.is_empty(), "{run:?}");
}

#[test]
fn completions_name_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Sandbox::new().run_with("completions", shell).succeeds().says("completions");
    }
}

#[test]
fn a_closed_pipe_is_no_failure() {
    for line in ["--help", "completions bash"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(Sandbox::new().command(line).stdout(writer)).succeeds();
        assert_eq!(run.stderr, "");
    }
}
