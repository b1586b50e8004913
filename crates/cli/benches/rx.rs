//! Processor time and peak memory of the whole `rx` command on a reference sky and on a steady
//! signal, at a usual length and at ten times that, beside minimodem on the same audio.
//! It fails if a long run is slower than its bound, or on a wrong alert. Needs Linux and minimodem.

use anyhow::{Context, Result, ensure};
use std::path::Path;
use std::process::{Command, Stdio};
use std::{fs, thread, time::Duration};

const METEORGRAM: &str = env!("CARGO_BIN_EXE_meteorgram");
const TICKS_PER_S: f64 = 100.0;
const TEXT: &str = "BENCHMARK";
/// On another address there is no message, so the search, the survey and the diagnosis run too.
const OPTIONS: [&str; 4] = ["", "--flag 0x06DADCE1", "--profile paper", "--picture p.png"];

fn command(program: &str, line: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.args(line.split_whitespace()).current_dir(folder).env("METEORGRAM_STATE_DIR", folder);
    command.stdout(Stdio::null()).stderr(Stdio::null());
    command
}

/// The number in field `index` after the text `after`, in a file of /proc.
fn proc_field(path: &str, after: &str, index: usize) -> Option<f64> {
    let text = fs::read_to_string(path).ok()?;
    text.rsplit_once(after)?.1.split_whitespace().nth(index)?.parse().ok()
}

fn children_cpu_s() -> Result<f64> {
    let ticks = |index| proc_field("/proc/self/stat", ")", index).context("this needs Linux");
    Ok((ticks(13)? + ticks(14)?) / TICKS_PER_S)
}

/// Processor seconds and peak megabytes.
fn measure(mut command: Command) -> Result<(f64, f64)> {
    let (before, mut peak_kb) = (children_cpu_s()?, 0.0);
    let mut child = command.spawn().with_context(|| format!("cannot run {command:?}"))?;
    let status = format!("/proc/{}/status", child.id());
    while child.try_wait()?.is_none() {
        peak_kb = proc_field(&status, "VmHWM:", 0).unwrap_or(peak_kb);
        thread::sleep(Duration::from_millis(5));
    }
    ensure!(child.wait()?.success(), "{command:?} failed");
    Ok((children_cpu_s()? - before, peak_kb / 1e3))
}

/// Writes `seconds` of a channel to `name`.
fn record(folder: &Path, name: &str, layout: &str, link: &str, seconds: u32) -> Result<()> {
    let line = format!("tx --text {TEXT} --duration {seconds} {layout}");
    let mut tx = command(METEORGRAM, &line, folder).stdout(Stdio::piped()).spawn()?;
    let line = format!("channel - {layout} {link} --noise-dbfs -30 --seed 3 -o {name}");
    let mut channel = command(METEORGRAM, &line, folder);
    let passed = channel.stdin(tx.stdout.take().context("no pipe")?).status()?;
    ensure!(tx.wait()?.success() && passed.success(), "cannot make {name}");
    Ok(())
}

fn main() -> Result<()> {
    let scratch = tempfile::tempdir()?;
    let folder = scratch.path();
    println!("input       rx options           seconds  x real time  x minimodem  peak MB");
    let mut met = true;
    // A bound is in times minimodem on audio, and in times real time on I/Q.
    for (name, layout, link, usual_s, bounds) in [
        ("sky.wav", "--sample-rate 48k", "", 120, [5.0, 3.0, 3.0, 2.5]),
        ("steady.wav", "--sample-rate 48k", "--eb-n0 20", 120, [3.0, 2.0, 2.0, 2.0]),
        (
            "2400k.cu8",
            "--sample-rate 2.4M --format cu8 --center 40k",
            "",
            3,
            [30.0, 30.0, 20.0, 20.0],
        ),
    ] {
        for seconds in [usual_s, 10 * usual_s] {
            record(folder, name, layout, link, seconds)?;
            let minimodem = format!("--rx -q -M 2400 -S 1200 2400 -f {name}");
            let peer =
                name.ends_with(".wav").then(|| measure(command("minimodem", &minimodem, folder)));
            let peer = peer.transpose()?;
            for (options, bound) in OPTIONS.into_iter().zip(bounds) {
                let line = format!("rx {name} {options}");
                let mut rx = command(METEORGRAM, &line, folder);
                rx.stdout(fs::File::create(folder.join("alerts"))?);
                let (cpu_s, peak_mb) = measure(rx)?;
                // The XOR of `paper` passes one `standard` frame in 256, so its alerts say nothing.
                let is_right = |alert: &str| alert.contains(TEXT) && !options.contains("--flag");
                let alerts = fs::read_to_string(folder.join("alerts"))?;
                ensure!(
                    options.contains("paper") || alerts.lines().all(is_right),
                    "a wrong alert: {alerts}"
                );
                let ratio = peer.map_or("-".into(), |(peer_s, _)| format!("{:.1}", peer_s / cpu_s));
                let speed = f64::from(seconds) / cpu_s;
                let is_met =
                    seconds == usual_s || peer.map_or(speed, |(peer_s, _)| peer_s / cpu_s) >= bound;
                met &= is_met;
                let verdict = if is_met { String::new() } else { format!("  MISSED {bound}") };
                println!(
                    "{name:<12}{options:<20}{seconds:>8}{speed:>13.0}{ratio:>13}{peak_mb:>9.1}{verdict}"
                );
            }
        }
    }
    ensure!(met, "a figure is worse than its bound");
    Ok(())
}
