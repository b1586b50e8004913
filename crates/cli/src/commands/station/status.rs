use super::port::Port;
use meteorgram_protocol::AirMode;
use meteorgram_protocol::serial::{Build, Details, Report, SelfTest};
use serde_json::json;

pub const INVERTED: &str = "the signal's spectrum is inverted, and the paper profile cannot receive it; swap I and Q, or use the other sideband";

/// Show what the station is, its settings and its counters
#[derive(clap::Args)]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Zero the counters afterwards
    #[arg(long)]
    clear: bool,
}

fn flags(report: &Report) -> Vec<String> {
    report.settings.addresses.flags().iter().map(ToString::to_string).collect()
}

pub fn addresses(report: &Report) -> String {
    flags(report).join(", ")
}

/// What JSON calls the paper's receiver.
const PAPER: &str = "published";

fn receiver(report: &Report) -> &'static str {
    match report.build {
        Build { mode: AirMode::Standard, combining: true, .. } => "combining",
        build if build.sliced => "sliced",
        // The paper's receiver can check either checksum.
        Build { mode: AirMode::Standard | AirMode::Paper, .. } => PAPER,
        build => build.mode.name(),
    }
}

fn self_test(report: &Report) -> &'static str {
    match report.self_test {
        SelfTest::Running => "running",
        SelfTest::Passed => "passed",
        SelfTest::Failed => "failed",
        _ => "none",
    }
}

/// Each counter's name, value and the value at which it sticks.
fn counters(report: &Report) -> [(&'static str, u16, u16); 6] {
    let narrow = |name, count: u8| (name, count.into(), u8::MAX.into());
    let counters = report.counters;
    [
        ("flags_seen", counters.flags, u16::MAX),
        ("checksums_failed", counters.checksums_failed, u16::MAX),
        narrow("overruns", counters.overruns),
        narrow("samples_clipped", counters.clipped),
        narrow("messages_lost", counters.lost),
        narrow("bad_commands", counters.bad_commands),
    ]
}

fn row(name: &str, value: impl std::fmt::Display) -> anyhow::Result<()> {
    say!("{name:18}{value}")
}

/// The key line's lead and tail, in milliseconds.
fn key_times(report: &Report, details: Option<&Details>) -> Option<[f64; 2]> {
    let times = details.filter(|_| report.build.transmitter)?.key_times;
    Some(times.durations(report.build.bit_rate).map(|time| (time.as_secs_f64() * 1e3).round()))
}

pub fn print_settings(report: &Report, details: Option<&Details>) -> anyhow::Result<()> {
    let build = report.build;
    row("network", format!("{} profile, {} bit/s", build.mode, build.bit_rate))?;
    row("profiles held", build.modes)?;
    row("receiver", if receiver(report) == PAPER { "the paper's" } else { receiver(report) })?;
    row("addresses", format!("{} (room for {})", addresses(report), report.build.addresses))?;
    if build.has_thresholds() {
        let (settings, thresholds) = (&report.settings, report.settings.thresholds);
        row("thresholds", format!("{} and {}", thresholds.start(), thresholds.end()))?;
        row("lock rule", format!("{}, threshold {}", settings.lock_rule, settings.lock_threshold))?;
    }
    if let Some([lead, tail]) = key_times(report, details) {
        row("key line", format!("{lead} ms lead, {tail} ms tail"))?;
    }
    Ok(())
}

fn print_table(report: &Report, details: Option<&Details>) -> anyhow::Result<()> {
    let build = report.build;
    print_settings(report, details)?;
    let transmitter = match (build.transmitter, report.transmitting) {
        (false, _) if !build.commands => "none; the station takes no commands",
        (false, _) => "none",
        (true, false) => "off the air",
        (true, true) => "on the air",
    };
    row("transmitter", transmitter)?;
    row("self-test", self_test(report))?;
    if let Some(carriers) = details.and_then(|details| details.carriers) {
        let offsets = carriers.offsets_hz(build.bit_rate);
        let list: Vec<String> = offsets.iter().map(|hz| format!("{hz:+.0} Hz")).collect();
        let (count, list) = (carriers.count, list.join(", "));
        let removed = match usize::from(count) {
            0 => "none".into(),
            all if all == offsets.len() => format!("{list} from the centre"),
            _ => format!("{count}, among them {list} from the centre"),
        };
        row("carriers removed", removed)?;
    }
    if let Some(standing) = details.and_then(|details| details.standalone) {
        row(
            "standalone",
            format!("{}{}", if standing.state.is_fault() { "FAULT: " } else { "" }, standing.state),
        )?;
    }
    row("messages waiting", if report.waiting.is_some() { "yes" } else { "no" })?;
    counters(report).into_iter().try_for_each(|(name, count, most)| {
        row(
            &name.replace('_', " "),
            format!("{count}{}", if count == most { " or more" } else { "" }),
        )
    })
}

fn print_json(report: &Report, details: Option<&Details>) -> anyhow::Result<()> {
    let (build, settings) = (report.build, &report.settings);
    let mut object = json!({
        "profile": build.mode.name(),
        "profiles_held": build.modes.iter().map(|mode| mode.name()).collect::<Vec<_>>(),
        "bit_rate": build.bit_rate,
        "receiver": receiver(report),
        "address_room": build.addresses,
        "addresses": flags(report),
        "commands": build.commands,
        "transmitter": build.transmitter,
        "transmitting": report.transmitting,
        "self_test": self_test(report),
        "messages_waiting": report.waiting.is_some(),
        "inverted": report.inverted,
    });
    if let Some([lead, tail]) = key_times(report, details) {
        (object["key_lead_ms"], object["key_tail_ms"]) = (lead.into(), tail.into());
    }
    if let Some(carriers) = details.and_then(|details| details.carriers) {
        object["carriers_removed"] = carriers.count.into();
        object["carrier_offsets_hz"] = carriers.offsets_hz(build.bit_rate).into();
    }
    if let Some(standing) = details.and_then(|details| details.standalone) {
        object["standalone"] = standing.state.name().into();
    }
    if build.has_thresholds() {
        object["start_threshold"] = settings.thresholds.start().into();
        object["end_threshold"] = settings.thresholds.end().into();
        object["lock_rule"] = settings.lock_rule.to_string().into();
        object["lock_threshold"] = settings.lock_threshold.into();
    }
    counters(report).into_iter().for_each(|(name, count, _)| object[name] = count.into());
    say!("{object}")
}

pub fn run(args: &Args, port: &Port) -> anyhow::Result<()> {
    let mut host = port.visit()?;
    port.named(host.settle())?;
    let report = host.report().clone();
    let details = port.named(host.details())?;
    if report.inverted {
        warning!("{INVERTED}");
    }
    if args.clear {
        port.named(host.clear_counters())?;
    }
    if args.json {
        print_json(&report, details.as_ref())
    } else {
        print_table(&report, details.as_ref())
    }
}
