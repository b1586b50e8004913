//! Telling the operator when a live input stops giving samples.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// Far longer than any radio's buffer.
const PATIENCE: Duration = Duration::from_secs(5);
const LOOK_EVERY: Duration = Duration::from_millis(250);

#[derive(Default)]
struct Wait {
    since: Option<Instant>,
    reported: bool,
}

/// Warns when a read takes too long, and says when samples come again.
pub struct StallWatch {
    name: String,
    wait: Arc<Mutex<Wait>>,
}

fn lock(wait: &Mutex<Wait>) -> MutexGuard<'_, Wait> {
    wait.lock().unwrap_or_else(PoisonError::into_inner)
}

impl StallWatch {
    pub fn new(name: String) -> Self {
        let watch = Self { name: name.clone(), wait: Arc::default() };
        let watched = Arc::downgrade(&watch.wait);
        // Reception goes on without the watch.
        let _ = thread::Builder::new().spawn(move || {
            while let Some(wait) = watched.upgrade() {
                thread::sleep(LOOK_EVERY);
                let mut wait = lock(&wait);
                if !wait.reported && wait.since.is_some_and(|since| since.elapsed() > PATIENCE) {
                    wait.reported = true;
                    warning!(
                        "{name} has stalled: no samples for {} s, and no alert can arrive until they come",
                        PATIENCE.as_secs()
                    );
                }
            }
        });
        watch
    }

    /// Runs `read`, which gives `None` at the end of the input.
    pub fn read<T, E>(&self, read: impl FnOnce() -> Result<Option<T>, E>) -> Result<Option<T>, E> {
        self.during(read, |outcome| matches!(outcome, Ok(Some(_))))
    }

    pub fn during<T>(&self, read: impl FnOnce() -> T, has_samples: fn(&T) -> bool) -> T {
        let since = Instant::now();
        lock(&self.wait).since = Some(since);
        let outcome = read();
        if std::mem::take(&mut *lock(&self.wait)).reported && has_samples(&outcome) {
            note!("{} gives samples again, after {} s", self.name, since.elapsed().as_secs());
        }
        outcome
    }
}
