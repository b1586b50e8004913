mod notices;
mod products;
mod summary;

use crate::alerts::{AlertOptions, Alerts};
use crate::console::{counted, progress};
use crate::interrupt;
use crate::options::{EngineName, InputOptions, ReceiverOptions};
use anyhow::ensure;
use meteorgram_recording::Survey;
use meteorgram_sdr::{Decoder, Feed, Heard};
use notices::SignCheck;
use products::{ProductOptions, Products};

/// Decode a recording or a live stream, and print each alert once
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram rx alert.wav
  rtl_sdr -f 45.073M -s 250k - | meteorgram rx - --format cu8 --sample-rate 250k --center 40k")]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    /// What runs the receiver; all give the same result
    #[arg(long, value_enum, default_value_t)]
    engine: EngineName,
    #[command(flatten)]
    alerts: AlertOptions,
    #[command(flatten)]
    products: ProductOptions,
    #[command(flatten)]
    receiver: ReceiverOptions,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (network, settings) = args.receiver.load()?;
    let mut alerts = args.alerts.start(network.clone())?;
    let recording = args.input.open_live()?;
    let (name, signal, length) =
        (args.input.name(), recording.signal(), recording.info().samples());
    let mode = args.input.mode(&recording, &args.receiver.air, &network);
    note!("{name}: {}", recording.info());

    let bar = progress("starting the receiver", None);
    let mut decoder = Decoder::new(&args.engine.engine()?, signal, mode, &settings)?;
    drop(bar);
    let stop = interrupt::catch();
    let mut products = args.products.start(&recording, mode)?;
    let flags: Vec<String> = settings.addresses.flags().iter().map(ToString::to_string).collect();
    note!("listening for {} ({mode})", flags.join(", "));
    if length.is_none() {
        interrupt::watch_stdout();
    }

    // The survey serves only to explain a recording without a message.
    let mut survey = Some(Survey::new(signal));
    let mut sign_check = SignCheck::new(recording.info());
    let mut feed = Feed::new(recording, stop)?;
    let bar = progress("receiving", length);
    let watch = args.input.watch();
    let ending = loop {
        let block = match watch.read(|| feed.read()) {
            Ok(Some(block)) => block,
            Ok(None) => break Ok(()),
            Err(damage) => break Err(args.input.explain(damage)),
        };
        products.push(block);
        let before = alerts.heard();
        sign_check.push(block);
        let heard: Vec<Heard> = decoder.push(block)?.collect();
        notices::tell(decoder.take_notices(), mode);
        if let Err(unread) = show(heard, &mut alerts, &mut products) {
            break Err(unread);
        }
        if alerts.heard() > before {
            survey = None;
            bar.set_message(counted(alerts.shown, "alert"));
        }
        survey.iter_mut().for_each(|survey| survey.push(block));
        bar.inc(block.len() as u64);
        feed.take_warnings().iter().for_each(|warning| warning!("{warning}"));
    };
    drop(bar);
    feed.take_warnings().iter().for_each(|warning| warning!("{warning}"));
    let heard: Vec<Heard> = decoder.flush()?.collect();
    notices::tell(decoder.take_notices(), mode);
    let flushed = show(heard, &mut alerts, &mut products);

    summary::print(&decoder, &alerts, feed.counts());
    if let Some(survey) = survey.filter(|_| alerts.heard() == 0) {
        summary::explain(&decoder, &survey.finish(), signal, mode, &settings);
    }
    products.save(&name)?;
    ending.and(flushed).and(alerts.check_written())?;
    let is_cut_short = length.is_some_and(|length| feed.counts().samples < length);
    ensure!(!(is_cut_short && interrupt::requested()), "interrupted before the end of {name}");
    Ok(())
}

fn show(heard: Vec<Heard>, alerts: &mut Alerts, products: &mut Products) -> anyhow::Result<()> {
    for heard in heard {
        match heard {
            Heard::Message(it) => {
                let alert = alerts.show(it.flag, &it.body, it.arrival())?;
                products.delivery(&it, alert.as_ref().map_or("(no alert)", |alert| &alert.display));
            }
            Heard::Flag(time_s) => products.flag(time_s),
            _ => {}
        }
    }
    Ok(())
}
