//! Finding the binary, running it in a folder of its own, and judging how it ended.

use serde_json::Value;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};
use std::sync::LazyLock;
use std::{env, fs};

/// The root of the checkout.
pub fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

/// The folder of other people's recordings, for ignored tests.
pub fn shared() -> PathBuf {
    let folder = env::var_os("METEORGRAM_SHARED").map_or(root().join("../shared"), PathBuf::from);
    folder.canonicalize().expect("set METEORGRAM_SHARED to the shared folder")
}

/// `$METEORGRAM_BINARY`, or else the workspace's own, brought up to date.
pub fn binary() -> &'static Path {
    static BINARY: LazyLock<PathBuf> =
        LazyLock::new(|| env::var_os("METEORGRAM_BINARY").map_or_else(build, PathBuf::from));
    &BINARY
}

/// Cargo builds no other package's binary for a test. Naming this test as well gives the
/// dependencies the features that they have just been built with.
fn build() -> PathBuf {
    let mut cargo = Command::new(env!("CARGO"));
    cargo.args(["build", "--offline", "--workspace", "--bin=meteorgram", "--test=end_to_end"]);
    cargo.arg("--message-format=json-render-diagnostics").current_dir(root());
    cargo.arg("--target-dir").arg(Path::new(env!("CARGO_TARGET_TMPDIR")).parent().unwrap());
    cargo.arg(if cfg!(debug_assertions) { "--profile=test" } else { "--profile=release" });
    let artifacts = Run::of(&mut cargo).succeeds().json();
    let program = artifacts.iter().find(|artifact| artifact["target"]["name"] == "meteorgram");
    program.and_then(|artifact| artifact["executable"].as_str()).unwrap().into()
}

/// An empty working folder, which also holds the program's state. It goes when it is dropped.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap_or_else(|error| panic!("{name}: {error}"))
    }

    /// The names in the folder, sorted, without the program's state and cache.
    pub fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let names = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap());
        let mut names: Vec<String> = names.filter(|name| name != ".state").collect();
        names.sort();
        names
    }

    /// `meteorgram` with the arguments in `line`, which is split at spaces. More can be added.
    pub fn command(&self, line: &str) -> Command {
        let mut command = Command::new(binary());
        command.args(line.split_whitespace()).current_dir(self.0.path()).stdin(Stdio::null());
        command.env("METEORGRAM_STATE_DIR", self.path(".state"));
        command.env("XDG_CACHE_HOME", self.path(".state"));
        command
    }

    pub fn run(&self, line: &str) -> Run {
        Run::of(&mut self.command(line))
    }

    /// The samples, or other bytes, that a command which must succeed writes to standard output.
    #[track_caller]
    pub fn bytes(&self, line: &str) -> Vec<u8> {
        let mut output = self.command(line).output().unwrap();
        let bytes = std::mem::take(&mut output.stdout);
        Run::from(output).succeeds();
        bytes
    }

    /// Runs `line` with a last argument that is not split: a path or a text.
    pub fn run_with(&self, line: &str, last: impl AsRef<OsStr>) -> Run {
        Run::of(self.command(line).arg(last))
    }
}

/// A program that has ended.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let (stdout, stderr) = (text(&output.stdout), text(&output.stderr));
        assert!(!stderr.contains("panicked"), "{stderr}");
        Self { code: output.status.code(), stdout, stderr }
    }
}

impl Run {
    pub fn of(command: &mut Command) -> Self {
        command.output().unwrap_or_else(|error| panic!("{command:?}: {error}")).into()
    }

    #[track_caller]
    pub fn succeeds(self) -> Self {
        assert_eq!(self.code, Some(0), "{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks for exit status `code` and an error that holds `words`.
    #[track_caller]
    pub fn fails(self, code: i32, words: &str) -> Self {
        assert_eq!(self.code, Some(code), "{}{}", self.stdout, self.stderr);
        self.notes("error: ").notes(words)
    }

    /// Checks that standard output holds `words`.
    #[track_caller]
    pub fn says(self, words: &str) -> Self {
        assert!(self.stdout.contains(words), "no {words:?} in:\n{}{}", self.stdout, self.stderr);
        self
    }

    /// Checks that standard error holds `words`.
    #[track_caller]
    pub fn notes(self, words: &str) -> Self {
        assert!(self.stderr.contains(words), "no {words:?} in:\n{}", self.stderr);
        self
    }

    /// The value of `key` in each line of JSON.
    pub fn column(&self, key: &str) -> Vec<Value> {
        self.json().iter().map(|line| line[key].clone()).collect()
    }

    /// Standard output, as one JSON value a line.
    pub fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).expect(line)).collect()
    }
}
