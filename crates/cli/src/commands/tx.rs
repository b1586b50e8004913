use crate::console::{counted, progress};
use crate::interrupt;
use crate::options::{MessageOptions, SampleOptions, SenderOptions, units};
use anyhow::ensure;
use meteorgram_recording::Kind;
use meteorgram_study::plan::usual_air_time;

const USUAL_REPEATS: u32 = 10;

/// Write a message as audio or I/Q, with the samples of the gateware's modulator
#[derive(clap::Args)]
#[command(after_help = "Examples:
  meteorgram tx --text 'FLOOD: go to high ground' -o alert.wav
  meteorgram tx --network valley.toml --to upper-dam --voice 7 --duration 60 | aplay")]
pub struct Args {
    #[command(flatten)]
    message: MessageOptions,
    #[command(flatten)]
    sender: SenderOptions,
    /// How often the frame is sent, back to back
    #[arg(long, value_name = "N", default_value_t = USUAL_REPEATS, help_heading = "Output")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..))]
    repeats: u32,
    /// Send whole frames until this many seconds are filled
    #[arg(long, value_name = "S", conflicts_with = "repeats", value_parser = units::seconds)]
    #[arg(help_heading = "Output")]
    duration: Option<f64>,
    #[command(flatten)]
    samples: SampleOptions,
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let network = args.sender.air.load()?;
    let message = args.message.message(&network, args.sender.capacity(&network))?;
    interrupt::catch();
    let (mut transmitter, mut writer, mode) = args.samples.create(&network)?;
    let frame = args.sender.frame(&network, &message, args.message.compression())?;

    let (bits, rate) = (frame.bits().len() as u64, f64::from(mode.bit_rate.bits_per_second()));
    let repeats =
        args.duration.map_or(args.repeats.into(), |seconds| frame.copies_filling(seconds));
    writer.announce(transmitter.samples_for(repeats * bits))?;
    note!(
        "{} #{} to {}: {bits} bits, {:.1} ms on the air ({mode})",
        message.format_name(),
        frame.body().status().sequence(),
        frame.flag(),
        frame.air_time().as_secs_f64() * 1e3,
    );

    let (bar, output) = (progress("sending", Some(repeats)), &args.samples.output);
    let mut sent = 0;
    while sent < repeats && !interrupt::requested() {
        transmitter.send(&frame, &mut writer)?;
        sent += 1;
        bar.inc(1);
    }
    drop(bar);
    ensure!(sent == repeats || output.is_stdout(), "interrupted; {} is not written", output.name());
    let kind = if writer.kind() == Kind::Iq { "I/Q" } else { "audio" };
    writer.finish()?;
    note!(
        "{}: {}, {:.2} s of {kind} at {} Hz",
        output.name(),
        counted(sent, "frame"),
        (sent * bits) as f64 / rate,
        args.samples.sample_rate,
    );
    let (sent_s, needed_s) =
        ((sent * bits) as f64 / rate, usual_air_time(frame.profile()).as_secs_f64());
    if sent == repeats && sent_s < needed_s {
        let advice = format!(
            "a meteor link needs an air time of about {needed_s} s, and {sent_s:.1} s may well meet no trail: \
             give --duration {needed_s}, or see `meteorgram plan` for your link"
        );
        if args.duration.is_none() && args.repeats == USUAL_REPEATS {
            warning!("{advice}");
        } else {
            note!("{advice}");
        }
    }
    Ok(())
}
