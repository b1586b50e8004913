//! A running service, and a client of it.

use crate::support::{Run, Sandbox};
use serde_json::Value;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpStream;
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

pub const SECRET: &str = "a-secret-for-the-tests";

/// Options for raw audio on standard input.
pub const PIPED: &str = "--input - --format s16 --sample-rate 8k";

/// Looks until there is something. The limit only keeps a failure from hanging.
#[track_caller]
pub fn found<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let started = Instant::now();
    loop {
        if let Some(found) = look() {
            return found;
        }
        assert!(started.elapsed() < Duration::from_secs(120), "never: {what}");
        thread::sleep(Duration::from_millis(25));
    }
}

#[track_caller]
pub fn until(what: &str, mut holds: impl FnMut() -> bool) {
    found(what, || holds().then_some(()));
}

pub fn signal(child: &Child, name: &str) {
    Run::of(Command::new("sh").args(["-c", &format!("kill -{name} {}", child.id())])).succeeds();
}

/// What a program has printed so far.
pub struct Printed(Arc<Mutex<String>>, Option<JoinHandle<()>>);

impl Printed {
    pub fn of(pipe: impl Read + Send + 'static) -> Self {
        let text = Arc::new(Mutex::new(String::new()));
        let shared = text.clone();
        let lines = BufReader::new(pipe).lines().map_while(Result::ok);
        Self(
            text,
            Some(thread::spawn(move || {
                lines.for_each(|line| *shared.lock().unwrap() += &(line + "\n"))
            })),
        )
    }

    pub fn text(&self) -> String {
        self.0.lock().unwrap().clone()
    }

    /// All of it, once the pipe is closed.
    pub fn whole(&mut self) -> String {
        self.1.take().map(JoinHandle::join);
        self.text()
    }
}

#[derive(Debug)]
pub struct Reply {
    pub status: u16,
    pub head: String,
    pub body: String,
}

impl Reply {
    #[track_caller]
    pub fn json(&self) -> Value {
        assert!((200..300).contains(&self.status), "{self:?}");
        serde_json::from_str(&self.body).unwrap()
    }
}

pub struct Served {
    pub child: Child,
    pub address: String,
    pub stdout: Printed,
    pub stderr: Printed,
}

impl Served {
    /// `serve` with `options`, on a free port, with the log `log.db` unless they name another.
    pub fn command(sandbox: &Sandbox, options: &str) -> Command {
        sandbox.write("secret", SECRET);
        let log = if options.contains("--log") { "" } else { "--log log.db" };
        let mut command = sandbox
            .command(&format!("serve --listen 127.0.0.1:0 --secret-file secret {log} {options}"));
        command.stdin(Stdio::piped());
        command
    }

    pub fn start(sandbox: &Sandbox, options: &str) -> Self {
        Self::of(&mut Self::command(sandbox, options))
    }

    /// It does not wait for the service to be up.
    pub fn spawn(command: &mut Command) -> Self {
        let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
        let (stdout, stderr) =
            (Printed::of(child.stdout.take().unwrap()), Printed::of(child.stderr.take().unwrap()));
        Self { child, address: String::new(), stdout, stderr }
    }

    pub fn of(command: &mut Command) -> Self {
        let mut served = Self::spawn(command);
        served.address = found("the service is up", || {
            assert!(served.child.try_wait().unwrap().is_none(), "{}", served.stderr.whole());
            Some(served.stderr.text().split_once("http://")?.1.split_once('/')?.0.into())
        });
        served
    }

    pub fn feed(&mut self, samples: &[u8]) {
        self.child.stdin.as_mut().unwrap().write_all(samples).unwrap();
    }

    /// Sends these bytes as they are.
    pub fn raw(&self, request: &str) -> Reply {
        let mut stream = TcpStream::connect(&self.address).unwrap();
        stream.write_all(request.as_bytes()).unwrap();
        let mut answer = String::new();
        stream.read_to_string(&mut answer).unwrap();
        let (head, body) = answer.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.into(), body: body.into() }
    }

    /// `headers` are lines. A header that they lack gets the value that curl would give it.
    pub fn request(&self, start: &str, headers: &[&str], body: &str) -> Reply {
        let usual = [format!("Host: {}", self.address), "Content-Type: application/json".into()];
        let usual = usual.iter().filter(|line| {
            headers.iter().all(|own| own.split(':').next() != line.split(':').next())
        });
        let lines = String::from_iter(
            headers.iter().copied().chain(usual.map(|it| &**it)).map(|line| format!("{line}\r\n")),
        );
        self.raw(&format!(
            "{start} HTTP/1.1\r\n{lines}Content-Length: {}\r\n\r\n{body}",
            body.len()
        ))
    }

    #[track_caller]
    pub fn get(&self, path: &str) -> Value {
        self.request(&format!("GET {path}"), &[], "").json()
    }

    /// A request with the secret.
    pub fn order(&self, start: &str, body: &Value) -> Reply {
        self.request(start, &[&format!("Authorization: Bearer {SECRET}")], &body.to_string())
    }

    /// The value of `key` in each object at `path`.
    #[track_caller]
    pub fn column(&self, path: &str, key: &str) -> Vec<Value> {
        self.get(path).as_array().unwrap().iter().map(|object| object[key].clone()).collect()
    }

    pub fn alarms(&self) -> Vec<String> {
        let status = self.get("/api/status");
        status["alarms"]
            .as_array()
            .unwrap()
            .iter()
            .map(|alarm| alarm["cause"].as_str().unwrap().into())
            .collect()
    }

    pub fn on_air(&self) -> Value {
        self.get("/api/status")["transmitter"]["on_air"].clone()
    }

    /// Asks it to end as systemd would, and checks that it ends well.
    pub fn stop(mut self) {
        signal(&self.child, "TERM");
        assert!(self.child.wait().unwrap().success(), "{}", self.stderr.text());
    }
}

impl Drop for Served {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
        if thread::panicking() {
            eprintln!("{}", self.stderr.text());
        }
    }
}
