//! Running a user's command line so that all that it starts can be stopped.

use std::ffi::OsStr;
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::Duration;

/// `line` for `sh -c`, with a pipe for its input. What it prints goes to standard error.
pub fn command(line: &OsStr) -> Command {
    let mut shell = Command::new("sh");
    shell.arg("-c").arg(line).stdin(Stdio::piped()).stdout(io::stderr());
    // In a group of their own, the programs that the shell starts can be stopped with it.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut shell, 0);
    shell
}

/// Asks the shell and all that it started to end, and after `grace` ends them.
#[cfg_attr(not(unix), expect(unused_variables))]
pub fn stop(shell: &mut Child, grace: Duration) -> io::Result<ExitStatus> {
    #[cfg(unix)]
    {
        use nix::sys::signal::{Signal, killpg};
        // The shell has not been waited for, so its number is still that of its group.
        let group = nix::unistd::Pid::from_raw(shell.id() as i32);
        let _ = killpg(group, Signal::SIGTERM);
        std::thread::sleep(grace);
        let _ = killpg(group, Signal::SIGKILL);
    }
    shell.kill()?;
    shell.wait()
}
