//! Starting the service's threads, and ending them in the right order.

use crate::drop_folder::DropFolder;
use crate::service::Service;
use crate::{Config, Radio, ServiceError, web};
use std::net::TcpListener;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle, sleep};
use std::time::{Duration, Instant};

const TICK: Duration = Duration::from_millis(100);
const RETRY_LOG: Duration = Duration::from_secs(1);
const TIDY: Duration = Duration::from_secs(60);

/// How long the end waits for a thread that cannot have the transmitter keyed.
const LAST_WAIT: Duration = Duration::from_millis(500);

struct Worker {
    thread: JoinHandle<Result<(), ServiceError>>,
    /// The end waits for it, however long that takes.
    keys: bool,
}

struct Crew {
    service: Arc<Service>,
    workers: Vec<Worker>,
}

impl Crew {
    fn start(
        &mut self,
        name: &str,
        keys: bool,
        work: impl FnOnce(&Arc<Service>) -> Result<(), ServiceError> + Send + 'static,
    ) -> Result<(), ServiceError> {
        let service = self.service.clone();
        let thread = thread::Builder::new().name(name.into()).spawn(move || work(&service));
        let thread = thread
            .map_err(|error| ServiceError::Failed(format!("cannot start the {name}: {error}")))?;
        self.workers.push(Worker { thread, keys });
        Ok(())
    }

    /// Starts a thread that does `work` again and again, with a pause between.
    fn repeat(
        &mut self,
        name: &str,
        pause: Duration,
        mut work: impl FnMut(&Arc<Service>) + Send + 'static,
    ) -> Result<(), ServiceError> {
        self.start(name, false, move |service| {
            while !service.is_stopping() {
                work(service);
                let until = Instant::now() + pause;
                while Instant::now() < until && !service.is_stopping() {
                    sleep(TICK);
                }
            }
            Ok(())
        })
    }

    /// The first fault of the workers that `is_over` chooses, which are waited for.
    fn collect(&mut self, is_over: impl Fn(&Worker) -> bool) -> Result<(), ServiceError> {
        let outcome = |Worker { thread, .. }| {
            let name = thread.thread().name().unwrap_or_default().to_owned();
            thread.join().unwrap_or(Err(ServiceError::Failed(format!("the {name} has crashed"))))
        };
        Vec::from_iter(self.workers.extract_if(.., |worker| is_over(worker)).map(outcome))
            .into_iter()
            .collect()
    }

    fn work(&mut self, radio: Radio, listener: TcpListener) -> Result<(), ServiceError> {
        let config = &self.service.config;
        let folder = config.sending.as_ref().and_then(|sending| sending.drop_folder.as_deref());
        let (folder, site) =
            (folder.map(DropFolder::open).transpose()?, web::Site::new(&self.service)?);
        let address = listener.local_addr().unwrap_or(config.listen);
        self.service.note(format!(
            "serving http://{address}/, with the secret in {}",
            config.secret_file.display()
        ));
        self.start("web server", false, move |_| site.serve(&listener))?;
        match radio {
            Radio::Board(board) => self.start("station", true, |service| board.run(service))?,
            Radio::Host(stream, player) => {
                stream
                    .map(|stream| self.start("receiver", false, |service| stream.run(service)))
                    .transpose()?;
                player
                    .map(|player| self.start("player", true, move |service| player.run(service)))
                    .transpose()?;
            }
        }
        if let Some(mut folder) = folder {
            self.repeat("drop folder", 2 * TICK, move |service| folder.scan(service))?;
        }
        self.repeat("planner", TICK, |service| service.plan_more())?;
        self.repeat("log", RETRY_LOG, |service| service.retry_log())?;
        self.repeat("housekeeping", TIDY, Service::tidy)?;
        while !self.service.is_stopping() {
            self.service.watch();
            self.collect(|worker| worker.thread.is_finished())?;
            sleep(TICK);
        }
        Ok(())
    }
}

/// However the service ends, and even in a panic, the transmitter is unkeyed first.
impl Drop for Crew {
    fn drop(&mut self) {
        self.service.stop_flag().store(true, Ordering::Relaxed);
        let _ = self.collect(|worker| worker.keys);
    }
}

/// Serves until `stop` is set, or a part fails.
pub fn run(config: Config, radio: Radio, stop: &'static AtomicBool) -> Result<(), ServiceError> {
    let listener = TcpListener::bind(config.listen)
        .map_err(|error| ServiceError::Listen(config.listen, error))?;
    let mut crew = Crew { service: Service::start(config, stop)?, workers: Vec::new() };
    let worked = crew.work(radio, listener);
    stop.store(true, Ordering::Relaxed);
    let unkeyed = crew.collect(|worker| worker.keys);
    let until = Instant::now() + LAST_WAIT;
    while Instant::now() < until && crew.workers.iter().any(|worker| !worker.thread.is_finished()) {
        sleep(TICK / 10);
    }
    unkeyed.and(worked).and(crew.service.finish())
}
