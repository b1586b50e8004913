//! Single cores for other designs, each with a FuseSoC file and a test bench.

mod bench;
mod blocks;
mod converters;
mod receiver;
mod transmitter;
mod viterbi;

use crate::options::receiver_arguments;
use crate::verilog::verilog;
use crate::{CoreKind, Files, FpgaError, Options};
use meteorgram_gateware as gateware;
use meteorgram_model::Tuning;
use meteorgram_protocol::MAX_ADDRESSES;
use meteorgram_simulator::Design;

/// What a core's module names start with, unless the user chooses.
pub const DEFAULT_PREFIX: &str = "meteorgram";
/// Leaves room in a file name, and under Verilog's 1024 characters for the deepest module.
const MAX_PREFIX: usize = 64;

const DEFAULT_SAMPLE_RATE_HZ: f64 = 48_000.0;

/// A core, ready to write.
#[derive(Clone, Debug)]
pub struct Core {
    design: Design,
    files: Files,
}

impl Core {
    /// The core as the module `<prefix>_<kind>`. Every module under it has that name and a `_`
    /// before its own, so cores of another kind or prefix never collide with it.
    pub fn new(kind: CoreKind, prefix: &str, options: &Options) -> Result<Self, FpgaError> {
        check_prefix(prefix)?;
        let name = format!("{prefix}_{}", kind.to_string().replace('-', "_"));
        let allow_only = |allowed| options.allow_only(&format!("the {kind} core"), allowed);
        let settings = &options.settings;
        let (design, bench, arguments);
        match kind {
            CoreKind::Receiver => {
                allow_only(&["--receiver", "--subclocks", "--addresses"])?;
                let addresses = options.addresses.unwrap_or(MAX_ADDRESSES);
                let config = options.config(options.receivers()[0], addresses)?;
                design = gateware::receiver(&name, &config)?;
                bench = receiver::bench(&design, &config, settings)?;
                arguments = receiver_arguments(&config);
            }
            CoreKind::Transmitter => {
                allow_only(&["--sample-rate", "--center"])?;
                let rate_hz = options.sample_rate_hz.unwrap_or(DEFAULT_SAMPLE_RATE_HZ);
                let center_hz = options.center_hz.unwrap_or(0.0);
                let tuning = Tuning::new(options.bit_rate, rate_hz, center_hz)
                    .map_err(|error| FpgaError::Options(error.to_string()))?;
                design = gateware::transmitter_in(&name, options.mode(), options.bit_rate, tuning)?;
                bench = transmitter::bench(&design, options, tuning);
                arguments = format!(" --sample-rate {rate_hz} --center {center_hz}");
            }
            CoreKind::MatchedFilter => {
                allow_only(&[])?;
                design = gateware::matched_filter(&name)?;
                bench = blocks::matched_filter(&design, settings);
                arguments = String::new();
            }
            CoreKind::Synchronizer => {
                allow_only(&["--subclocks"])?;
                let subclocks = options.checked_subclocks()?;
                design = gateware::synchronizer(&name, subclocks)?;
                bench = blocks::synchronizer(&design, subclocks, settings);
                arguments = format!(" --subclocks {}", subclocks.get());
            }
            CoreKind::Voter => {
                allow_only(&[])?;
                design = gateware::voter(&name)?;
                bench = blocks::voter(&design);
                arguments = String::new();
            }
            CoreKind::FrontEnd => {
                allow_only(&["--sample-rate", "--center", "--radio"])?;
                let rate_hz = options.sample_rate_hz.unwrap_or(DEFAULT_SAMPLE_RATE_HZ);
                (design, bench, arguments) = converters::front_end(&name, options, rate_hz)?;
            }
            CoreKind::I2s => {
                allow_only(&["--clock"])?;
                (design, bench, arguments) = converters::i2s(&name, options)?;
            }
            CoreKind::Viterbi => {
                allow_only(&["--generators"])?;
                let code = options.code.clone().unwrap_or_default();
                design = gateware::viterbi(&name, &code)?;
                bench = viterbi::bench(&design, &code);
                arguments = format!(" --generators {code}");
            }
        }
        let network = options.network_arguments();
        let mut files = Files::new(format!(
            "meteorgram emit --core {kind} --prefix {prefix}{network}{arguments}"
        ));
        files.add(format!("{name}.v"), &verilog(&design));
        files.add(format!("{name}_bench.v"), &bench);
        files.add(format!("{name}.core"), &fusesoc(&name, kind));
        Ok(Self { design, files })
    }

    /// The gateware, whose name is that of the top module.
    pub fn design(&self) -> &Design {
        &self.design
    }

    /// The Verilog, the test bench and the FuseSoC file.
    pub fn files(&self) -> &Files {
        &self.files
    }
}

fn check_prefix(prefix: &str) -> Result<(), FpgaError> {
    let plain = prefix.starts_with(|c: char| c.is_ascii_alphabetic())
        && prefix.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !plain || prefix.len() > MAX_PREFIX {
        return Err(FpgaError::Options(format!(
            "the prefix must be a letter and then letters, digits or _, {MAX_PREFIX} at most"
        )));
    }
    Ok(())
}

fn fusesoc(name: &str, kind: CoreKind) -> String {
    let version = env!("CARGO_PKG_VERSION");
    format!(
        r#"name: "::{name}:{version}"
description: The {kind} core of the meteorgram modem

filesets:
  rtl:
    files: [{name}.v]
    file_type: verilogSource
  bench:
    files: [{name}_bench.v]
    file_type: verilogSource

targets:
  default:
    filesets: [rtl]
  sim:
    description: Run the self-checking test bench
    filesets: [rtl, bench]
    toplevel: {name}_bench
    flow: sim
    flow_options:
      tool: icarus
"#
    )
}
