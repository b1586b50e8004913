use super::port::{Port, settings};
use super::status;
use crate::exit::usage;
use crate::options::{KeyOptions, ReceiverOptions};
use meteorgram_modem::station::{Host, HostError, SharedLine};
use meteorgram_protocol::serial::KeyTimes;

/// Set the profile, addresses, thresholds, lock rule and key times, until the station is next reset
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    receiver: ReceiverOptions,
    #[command(flatten)]
    key: KeyOptions,
}

/// The station's key times with the user's put over them. None if the user gave none.
fn key_times(
    key: &KeyOptions,
    port: &Port,
    host: &mut Host<SharedLine>,
) -> anyhow::Result<Option<KeyTimes>> {
    if key.key_lead.or(key.key_tail).is_none() {
        return Ok(None);
    }
    port.named(host.check_transmitter())?;
    if host.report().transmitting {
        return port.named(Err(HostError::Transmitting));
    }
    let details = port.named(host.details().and_then(|page| page.ok_or(HostError::NoKeyTimes)))?;
    let bit_rate = host.report().build.bit_rate;
    let [lead, tail] = details.key_times.durations(bit_rate);
    let times = KeyTimes::new(key.key_lead.unwrap_or(lead), key.key_tail.unwrap_or(tail), bit_rate);
    times.map(Some).map_err(usage)
}

pub fn run(args: Args, port: &Port) -> anyhow::Result<()> {
    let mut host = port.connect()?;
    let (_, settings) = settings(args.receiver, port, &mut host)?;
    let key_times = key_times(&args.key, port, &mut host)?;
    port.advised(host.configure(&settings))?;
    if let Some(times) = key_times {
        port.named(host.set_key_times(times))?;
    }
    let details = port.named(host.details())?;
    status::print_settings(host.report(), details.as_ref())
}
