use crate::console::{counted, progress};
use crate::exit::usage;
use crate::interrupt;
use crate::options::{AirOptions, ChannelOptions, InputOptions, OutputOptions};
use anyhow::{Context, ensure};
use meteorgram_recording::{Recording, SampleFormat, WriteOptions};
use meteorgram_sdr::{Feed, Mode, Passage, signal_power};

/// The modulator's half of full scale.
const TX_POWER: f64 = 0.25;

/// Pass a recording through a simulated meteor-burst channel
#[derive(clap::Args)]
#[command(after_help = "Example:
  meteorgram tx --text FLOOD --duration 120 | meteorgram channel - --seed 3 | meteorgram rx -")]
pub struct Args {
    #[command(flatten)]
    input: InputOptions,
    #[command(flatten)]
    channel: ChannelOptions,
    /// The seed of noise and trails
    #[arg(long, value_name = "N", default_value_t = 1, help_heading = "Channel")]
    seed: u64,
    /// The input's signal against a full-scale tone [default: measured; on a pipe -6, as from tx]
    #[arg(long, value_name = "DB", allow_negative_numbers = true, help_heading = "Recording")]
    signal_dbfs: Option<f64>,
    #[command(flatten)]
    output: OutputOptions,
    /// Raw or SigMF samples to write, named as for --format
    #[arg(long, value_name = "FORMAT", help_heading = "Output")]
    output_format: Option<SampleFormat>,
    #[command(flatten)]
    air: AirOptions,
}

impl Args {
    fn signal_power(&self, recording: &Recording) -> anyhow::Result<f64> {
        if let Some(level) = self.signal_dbfs {
            ensure!(level.abs() <= 140.0, usage("--signal-dbfs must be from -140 to 140"));
            return Ok(10f64.powf(level / 10.0));
        }
        if recording.info().samples().is_none() {
            return Ok(TX_POWER);
        }
        let _bar = progress("measuring the level", None);
        let power =
            signal_power(&mut self.input.open()?).map_err(|error| self.input.explain(error))?;
        power.with_context(|| format!("{}: it holds no signal", self.input.name()))
    }
}

pub fn run(args: Args) -> anyhow::Result<()> {
    let (channel, network) = (args.channel.load()?, args.air.load()?);
    let recording = args.input.open()?;
    note!("{}: {}", args.input.name(), recording.info());
    let (signal, length) = (recording.signal(), recording.info().samples());
    let (mode, power) =
        (args.input.mode(&recording, &args.air, &network), args.signal_power(&recording)?);

    let stop = interrupt::catch();
    let mut options = WriteOptions::new(signal.sample_rate().round() as u32);
    (options.format, options.usual_kind) = (args.output_format, Some(signal.kind()));
    let (mut writer, placed) = args.output.create(options, |kind| {
        let center_hz =
            if kind == signal.kind() { mode.center_hz } else { kind.default_center_hz() };
        Mode::of(mode.air_mode(), mode.bit_rate, center_hz)
    })?;
    let output = (writer.kind(), placed.center_hz);
    let mut passage = Passage::new(&channel, args.seed, (signal, mode, power), output)?;
    note!(
        "signal at {:.1} dBFS ({mode}); this link's carrier is off by {:+.1} Hz, its clock by {:+.1} ppm",
        10.0 * power.log10(),
        passage.offsets().carrier_offset_hz,
        passage.offsets().clock_error_ppm,
    );

    let (mut feed, bar) = (Feed::new(recording, stop)?, progress("passing", length));
    while let Some(block) = feed.read().map_err(|error| args.input.explain(error))? {
        writer.write(passage.push(Some(block)))?;
        bar.inc(block.len() as u64);
    }
    drop(bar);
    feed.take_warnings().iter().for_each(|warning| warning!("{warning}"));
    let name = args.output.name();
    ensure!(length.is_none() || !interrupt::requested(), "interrupted; {name} is not written");
    writer.write(passage.push(None))?;
    writer.finish()?;
    if passage.clipped() > 0 {
        warning!(
            "{} clipped; a lower --noise-dbfs leaves room",
            counted(passage.clipped(), "sample")
        );
    }
    note!("{name}: {:.2} s", feed.counts().samples as f64 / signal.sample_rate());
    Ok(())
}
