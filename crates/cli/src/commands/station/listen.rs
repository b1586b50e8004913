use super::inbox::Inbox;
use super::port::{Port, settings};
use crate::alerts::AlertOptions;
use crate::console::{counted, stdout_was_closed};
use crate::interrupt;
use crate::options::ReceiverOptions;
use anyhow::ensure;
use meteorgram_modem::station::{Notice, listen};
use std::ops::ControlFlow;
use std::time::Duration;

/// How often an unplugged port is tried again.
const RETRY: Duration = Duration::from_millis(500);

/// Print each alert that the station receives, beginning with those that wait in it
#[derive(clap::Args)]
pub struct Args {
    /// End after this many alerts [default: at Ctrl-C]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..))]
    count: Option<u64>,
    #[command(flatten)]
    receiver: ReceiverOptions,
    #[command(flatten)]
    alerts: AlertOptions,
}

pub fn run(args: Args, port: &Port) -> anyhow::Result<()> {
    let mut host = port.hold()?;
    let (network, settings) = settings(args.receiver, port, &mut host)?;
    let alerts = args.alerts.start(network)?;
    ensure!(
        alerts.has_hook() || !stdout_was_closed(),
        "standard output is closed and there is no --on-alert, so the alerts stay in the station"
    );
    let mut inbox = Inbox::new(alerts, host.report().build, args.count);
    interrupt::catch();
    interrupt::watch_stdout();

    inbox.retry_held()?;
    let name = &port.name;
    let reconnect = || {
        std::thread::sleep(RETRY);
        port.holding()
    };
    let outcome = listen(host, reconnect, Some(&settings), |notice| {
        match notice {
            // The held messages may have met --count already.
            Notice::Message(_) if inbox.is_done() => return ControlFlow::Break(Ok(())),
            Notice::Message(waiting) => {
                if let Err(error) = inbox.take(waiting) {
                    return ControlFlow::Break(Err(error));
                }
            }
            Notice::Listening(report) => {
                inbox.build = report.build;
                note!(
                    "{name}: listening on {}, {} profile",
                    super::status::addresses(report),
                    report.build.mode
                );
            }
            Notice::Lost(count) => warning!("{} lost", counted(count.into(), "message")),
            Notice::Trouble(counters) if counters.overruns > 0 => {
                warning!("the receiver has fallen behind and dropped samples");
            }
            Notice::Trouble(_) => warning!("the input has clipped; a lower level leaves more room"),
            Notice::Inverted => warning!("{}", super::status::INVERTED),
            Notice::Disconnected(error) => warning!("{name}: {error}; waiting for the station"),
            _ if interrupt::requested() || inbox.is_done() => {
                return ControlFlow::Break(Ok(()));
            }
            _ => {
                if let Err(error) = inbox.retry_held() {
                    return ControlFlow::Break(Err(error));
                }
            }
        }
        ControlFlow::Continue(())
    });
    port.named(outcome)?.and(inbox.alerts.check_written())
}
