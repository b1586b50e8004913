use super::port::{Port, settings};
use crate::alerts::{AlertOptions, Alerts, Arrival};
use crate::console::counted;
use crate::interrupt;
use crate::options::ReceiverOptions;
use meteorgram_model::Delivery;
use meteorgram_modem::station::{Notice, listen};
use meteorgram_protocol::serial::{Build, Waiting};
use std::ops::ControlFlow;
use std::time::{Duration, Instant};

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

fn show(alerts: &mut Alerts, waiting: &Waiting, build: Build, time_s: f64) -> anyhow::Result<()> {
    let delivery = Delivery::from_details(waiting.body.clone(), waiting.details);
    let arrival = Arrival {
        time_s,
        level_dbfs: (!build.sliced).then(|| delivery.level.dbfs()),
        offset_hz: build.combining.then(|| delivery.offset_hz(build.bit_rate)),
        fragments: delivery.fragments,
        inverted: delivery.inverted,
    };
    alerts.show(waiting.flag, &waiting.body, arrival).map(drop)
}

pub fn run(args: Args, port: &Port) -> anyhow::Result<()> {
    let mut host = port.connect()?;
    let (network, settings) = settings(args.receiver, port, &mut host)?;
    let (mut alerts, mut build) = (args.alerts.start(network)?, host.report().build);
    interrupt::catch();
    interrupt::watch_stdout();

    let (started, name) = (Instant::now(), &port.name);
    let reconnect = || {
        std::thread::sleep(RETRY);
        port.open()
    };
    let outcome = listen(host, reconnect, Some(&settings), |notice| {
        match notice {
            Notice::Message(waiting) => {
                if let Err(error) =
                    show(&mut alerts, waiting, build, started.elapsed().as_secs_f64())
                {
                    return ControlFlow::Break(Err(error));
                }
            }
            Notice::Listening(report) => {
                build = report.build;
                note!(
                    "{name}: listening on {}, {} profile",
                    super::status::addresses(report),
                    build.mode
                );
            }
            Notice::Lost(count) => warning!("{} lost", counted(count.into(), "message")),
            Notice::Trouble(counters) if counters.overruns > 0 => {
                warning!("the receiver has fallen behind and dropped samples");
            }
            Notice::Trouble(_) => warning!("the input has clipped; a lower level leaves more room"),
            Notice::Inverted => warning!("{}", super::status::INVERTED),
            Notice::Disconnected(error) => warning!("{name}: {error}; waiting for the station"),
            _ if interrupt::requested() || args.count == Some(alerts.shown) => {
                return ControlFlow::Break(Ok(()));
            }
            _ => {}
        }
        ControlFlow::Continue(())
    });
    port.named(outcome)?
}
