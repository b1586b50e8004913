//! What nextpnr says about area and speed.

use serde::Deserialize;
use std::collections::BTreeMap;
use std::fmt;
use std::path::PathBuf;

/// nextpnr's names for each resource, on both families and in older versions.
const CELLS: [&str; 3] = ["ICESTORM_LC", "TRELLIS_COMB", "TRELLIS_SLICE"];
const RAMS: [&str; 2] = ["ICESTORM_RAM", "DP16KD"];
const DSPS: [&str; 2] = ["ICESTORM_DSP", "MULT18X18D"];

/// How much of one resource a design takes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[non_exhaustive]
pub struct Usage {
    /// What the design takes.
    pub used: u32,
    /// What the device has.
    pub available: u32,
}

impl fmt::Display for Usage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{} of {}", self.used, self.available))
    }
}

/// A bitstream that meets timing.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// The file.
    pub bitstream: PathBuf,
    /// Logic cells on iCE40, LUT4s on ECP5.
    pub cells: Usage,
    /// Block RAMs.
    pub rams: Usage,
    /// Multipliers.
    pub dsps: Usage,
    /// The fastest clock that the routed design takes.
    pub fmax_mhz: f64,
    /// nextpnr's seed.
    pub seed: u32,
}

#[derive(Deserialize)]
struct NextpnrReport {
    fmax: BTreeMap<String, Clock>,
    utilization: BTreeMap<String, Usage>,
}

#[derive(Deserialize)]
struct Clock {
    achieved: f64,
}

impl Report {
    pub(super) fn parse(json: &[u8], bitstream: PathBuf, seed: u32) -> Result<Self, String> {
        let report: NextpnrReport = serde_json::from_slice(json).map_err(|e| e.to_string())?;
        let usage = |names: &[&str]| names.iter().find_map(|name| report.utilization.get(*name));
        let slowest = report.fmax.values().map(|clock| clock.achieved).min_by(f64::total_cmp);
        Ok(Self {
            bitstream,
            cells: *usage(&CELLS).ok_or("it counts no logic cells")?,
            rams: usage(&RAMS).copied().unwrap_or_default(),
            dsps: usage(&DSPS).copied().unwrap_or_default(),
            fmax_mhz: slowest.ok_or("it times no clock")?,
            seed,
        })
    }
}

/// The first resource that a log shows as overfull, from lines like `Info: ICESTORM_LC: 1400/ 1280 109%`.
pub(super) fn shortage(log: &str) -> Option<(String, Usage)> {
    log.lines().find_map(|line| {
        let (name, figures) = line.strip_prefix("Info:")?.trim().split_once(':')?;
        let (used, rest) = figures.split_once('/')?;
        let available = rest.split_whitespace().next()?.parse().ok()?;
        let usage = Usage { used: used.trim().parse().ok()?, available };
        let resource = match name {
            _ if CELLS.contains(&name) => "logic cells",
            _ if RAMS.contains(&name) => "block RAMs",
            _ if DSPS.contains(&name) => "multipliers",
            _ => name,
        };
        (usage.used > usage.available).then(|| (resource.into(), usage))
    })
}
