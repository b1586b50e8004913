//! Ending cleanly on Ctrl-C, or when nobody reads the output any more.

use std::sync::atomic::{AtomicBool, Ordering};

static STOP: AtomicBool = AtomicBool::new(false);

/// Set by Ctrl-C alone, once it is caught.
pub static PRESSED: AtomicBool = AtomicBool::new(false);

/// What a shell reports for a program that Ctrl-C has killed.
const INTERRUPTED: i32 = 130;

/// From now on Ctrl-C sets the flag that this returns. A second Ctrl-C ends the program at once.
pub fn catch() -> &'static AtomicBool {
    // If this fails, Ctrl-C ends the program as it always does.
    let _ = ctrlc::set_handler(|| {
        STOP.store(true, Ordering::Relaxed);
        if PRESSED.swap(true, Ordering::Relaxed) {
            std::process::exit(INTERRUPTED);
        }
    });
    &STOP
}

/// Whether the flag is set.
pub fn requested() -> bool {
    STOP.load(Ordering::Relaxed)
}

/// Also sets the flag when standard output's reader goes away. The next write would show that, but
/// the next alert may be days off.
pub fn watch_stdout() {
    #[cfg(unix)]
    let _ = std::thread::Builder::new().spawn(|| {
        use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
        let stdout = std::io::stdout();
        let mut watched = [PollFd::new(std::os::fd::AsFd::as_fd(&stdout), PollFlags::empty())];
        while poll(&mut watched, PollTimeout::NONE) == Err(nix::errno::Errno::EINTR) {}
        let gone = PollFlags::POLLERR | PollFlags::POLLHUP;
        if watched[0].revents().is_some_and(|events| events.intersects(gone)) {
            STOP.store(true, Ordering::Relaxed);
        }
    });
}
