//! Drives Yosys, nextpnr and the packer.

mod loader;
mod program;
mod report;
mod shell;
mod steps;
mod tool;

pub use loader::Loader;
pub use report::{Report, Usage};
pub(crate) use steps::script;
pub use tool::Tool;

use crate::verilog::verilog;
use crate::{Board, FpgaError, Station};
use program::{Program, read_log};
use std::fs::{self, File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;
use std::{fmt, io};
use steps::{NETLIST, PARTIAL, REPORT, SEEDS, Step};

/// Says what `netlist.json` was made from.
const STAMP: &str = "netlist.stamp";
/// Another seed gains a few percent, so a placement under this share of the clock is the last.
const WORTH_RETRYING: f64 = 0.8;

/// What a build is about to do.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Stage {
    /// Run Yosys.
    Synthesize,
    /// Keep the netlist in the folder, which the same Yosys made from the same Verilog.
    Reuse,
    /// Run nextpnr.
    Place,
    /// Run it again, because the last seed missed timing.
    PlaceAgain {
        /// The new seed.
        seed: u32,
        /// What the last one reached.
        reached_mhz: f64,
    },
    /// Pack the bitstream.
    Pack,
}

impl fmt::Display for Stage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Synthesize => f.write_str("Synthesizing"),
            Self::Reuse => f.write_str("Keeping the netlist, since the Verilog is the same"),
            Self::Place => f.write_str("Placing and routing"),
            Self::PlaceAgain { seed, reached_mhz } => {
                write!(f, "Placing again with seed {seed}, since {reached_mhz:.2} MHz is too slow")
            }
            Self::Pack => f.write_str("Packing"),
        }
    }
}

struct Build<'a> {
    board: &'a Board,
    folder: &'a Path,
    progress: &'a mut dyn FnMut(Stage),
}

impl Station {
    /// Writes the files into `folder` and makes the bitstream and `nextpnr.json` there.
    ///
    /// A missing tool is found before anything is written. Any later failure leaves the logs and no
    /// bitstream, not even an older one.
    pub fn build(
        &self,
        folder: &Path,
        mut progress: impl FnMut(Stage),
    ) -> Result<Report, FpgaError> {
        let board = self.board();
        let (synthesize, place, pack) =
            (steps::synthesize(board), steps::place(board), steps::pack(board));
        let (yosys, nextpnr, packer) =
            (synthesize.tool.find()?, place.tool.find()?, pack.tool.find()?);
        fs::create_dir_all(folder).map_err(FpgaError::io(folder))?;
        // Where a folder cannot be opened or locked, the build goes on unguarded.
        let lock = File::open(folder);
        if let Ok(Err(TryLockError::WouldBlock)) = lock.as_ref().map(File::try_lock) {
            return Err(FpgaError::Busy(folder.into()));
        }
        self.emit(folder)?;

        let mut build = Build { board, folder, progress: &mut progress };
        build.remove(&board.device().family.bitstream_file())?;
        build.remove(REPORT)?;
        build.synthesize(&yosys, &synthesize, &verilog(self.design()))?;
        let report = build.place(&nextpnr, &place)?;
        (build.progress)(Stage::Pack);
        build.remove(PARTIAL)?;
        packer.run(&pack.arguments, folder, &folder.join("pack.log"))?;
        fs::rename(folder.join(PARTIAL), &report.bitstream)
            .map_err(FpgaError::io(&report.bitstream))?;
        Ok(report)
    }
}

impl Build<'_> {
    fn remove(&self, name: &str) -> Result<(), FpgaError> {
        let path = self.folder.join(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                Err(FpgaError::io(&path)(error))
            }
            _ => Ok(()),
        }
    }

    fn synthesize(&mut self, yosys: &Program, step: &Step, verilog: &str) -> Result<(), FpgaError> {
        let (folder, stamp_file) = (self.folder, self.folder.join(STAMP));
        // The netlist is hashed too, since the script or a stopped build may have replaced it.
        let stamp = || {
            let mut hasher = DefaultHasher::new();
            (verilog, &step.arguments, yosys.identity()).hash(&mut hasher);
            fs::read(folder.join(NETLIST)).ok().hash(&mut hasher);
            format!("{:016x}\n", hasher.finish())
        };
        if fs::read_to_string(&stamp_file).is_ok_and(|last| last == stamp()) {
            (self.progress)(Stage::Reuse);
            return Ok(());
        }
        (self.progress)(Stage::Synthesize);
        self.remove(NETLIST)?;
        self.remove(STAMP)?;
        yosys.run(&step.arguments, folder, &folder.join("yosys.log"))?;
        fs::write(&stamp_file, stamp()).map_err(FpgaError::io(&stamp_file))
    }

    fn place(&mut self, nextpnr: &Program, step: &Step) -> Result<Report, FpgaError> {
        let clock_mhz = f64::from(self.board.clock_hz()) / 1e6;
        let mut missed: Vec<f64> = Vec::new();
        for seed in SEEDS {
            (self.progress)(match missed.last() {
                None => Stage::Place,
                Some(&reached_mhz) if reached_mhz < WORTH_RETRYING * clock_mhz => break,
                Some(&reached_mhz) => Stage::PlaceAgain { seed, reached_mhz },
            });
            let report = self.place_once(nextpnr, step, seed)?;
            if report.fmax_mhz >= clock_mhz {
                return Ok(report);
            }
            missed.push(report.fmax_mhz);
        }
        let reached_mhz = missed.into_iter().fold(0.0, f64::max);
        Err(FpgaError::Timing { reached_mhz, clock_mhz, log: self.folder.join("nextpnr.log") })
    }

    fn place_once(&self, nextpnr: &Program, step: &Step, seed: u32) -> Result<Report, FpgaError> {
        let log = self.folder.join("nextpnr.log");
        // Timing is judged from the report, to tell a slow design from every other failure.
        let more = ["--seed".into(), seed.to_string(), "--timing-allow-fail".into()];
        self.remove(REPORT)?;
        nextpnr.run(&[&step.arguments[..], &more].concat(), self.folder, &log).map_err(
            |failure| {
                report::shortage(&read_log(&log)).map_or(failure, |(resource, usage)| {
                    FpgaError::DoesNotFit { board: self.board.name().into(), resource, usage }
                })
            },
        )?;
        let bitstream = self.folder.join(self.board.device().family.bitstream_file());
        let json = fs::read(self.folder.join(REPORT)).map_err(|error| error.to_string());
        json.and_then(|json| Report::parse(&json, bitstream, seed)).map_err(|cause| {
            let cause = format!("cannot use its report, {REPORT}: {cause}");
            FpgaError::ToolFailed { tool: nextpnr.tool, cause, log: Some(log) }
        })
    }
}
