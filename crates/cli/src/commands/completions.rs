/// Print a script that completes commands and options in a shell
#[derive(clap::Args)]
#[command(after_help = "Example:
  meteorgram completions bash > ~/.local/share/bash-completion/completions/meteorgram")]
pub struct Args {
    /// The shell
    shell: clap_complete::Shell,
}

pub fn run(args: Args, mut program: clap::Command) -> anyhow::Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "meteorgram", &mut script);
    crate::console::write_stdout(&script)
}
