//! Boards, constraints, cores, and the Yosys and nextpnr flow.
//!
//! ```
//! use meteorgram_fpga::{Board, Options, Station};
//!
//! let station = Station::new(&Board::find("icestick")?, &Options::default())?;
//! let names: Vec<_> = station.files().iter().map(|(name, _)| name).collect();
//! assert_eq!(names, ["meteorgram_station.v", "meteorgram_station.pcf", "build.sh"]);
//! # Ok::<(), meteorgram_fpga::FpgaError>(())
//! ```

mod board;
mod constraints;
mod cores;
mod device;
mod error;
mod files;
mod fit;
mod flow;
mod options;
mod station;
mod verilog;

pub use board::{Board, Port};
pub use cores::{Core, DEFAULT_PREFIX};
pub use device::{Device, Family};
pub use error::FpgaError;
pub use files::Files;
pub use fit::Contents;
pub use flow::{Loader, Report, Stage, Tool, Usage};
pub use options::{CoreKind, Options, RadioKind, ReceiverKind};
pub use station::{STATION_MODULE, Station};
