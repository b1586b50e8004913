use crate::exit::usage;
use meteorgram_recording::{Kind, WriteOptions, Writer};
use meteorgram_sdr::Mode;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

// Where samples go.
#[derive(Clone, clap::Args)]
pub struct OutputOptions {
    /// A .wav, .sigmf-meta, .cf32, .cs16, .cs8 or .cu8 file; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = "-", help_heading = "Output")]
    pub output: PathBuf,
}

impl OutputOptions {
    pub fn is_stdout(&self) -> bool {
        self.output == Path::new("-")
    }

    pub fn name(&self) -> String {
        if self.is_stdout() { "standard output".into() } else { self.output.display().to_string() }
    }

    /// Opens the output. `mode` gives the signal's mode once the kind of the samples is known, and
    /// the recording states it.
    pub fn create(
        &self,
        mut options: WriteOptions,
        mode: impl FnOnce(Kind) -> Mode,
    ) -> anyhow::Result<(Writer<'static>, Mode)> {
        let kind = options.kind_for((!self.is_stdout()).then_some(&self.output));
        let mode = mode(kind);
        options.comment = mode.comment(kind);
        let writer = if !self.is_stdout() {
            Writer::create(&self.output, &options)?
        } else if io::stdout().is_terminal() {
            return Err(usage("standard output is a terminal; name a file with -o, or use a pipe"));
        } else {
            Writer::to_stream(io::stdout(), &options)?
        };
        Ok((writer, mode))
    }
}

/// Refuses an `output`, given with `option`, that is one of the `inputs`.
pub fn spare<'a>(
    inputs: impl IntoIterator<Item = &'a PathBuf>,
    option: &str,
    output: &Path,
) -> anyhow::Result<()> {
    let Ok(output) = output.canonicalize() else { return Ok(()) };
    match inputs.into_iter().find(|input| input.canonicalize().is_ok_and(|it| it == output)) {
        Some(input) => Err(usage(format!("{option} would overwrite {}", input.display()))),
        None => Ok(()),
    }
}
