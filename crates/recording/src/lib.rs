//! Reads and writes SDR recordings, and tunes them to baseband.
//!
//! Everything streams, in memory that does not depend on a recording's length.
//!
//! ```no_run
//! use meteorgram_recording::{ReadOptions, Recording, TuneOptions, Tuner};
//!
//! let mut recording = Recording::open("alert.wav", &ReadOptions::default())?;
//! eprintln!("{}", recording.info());
//! let mut tuner = Tuner::new(recording.signal(), &TuneOptions::new(9600))?;
//! let mut baseband = Vec::new();
//! while let Some(block) = recording.read()? {
//!     tuner.push(block, &mut baseband);
//! }
//! tuner.flush(&mut baseband);
//! # Ok::<(), meteorgram_recording::Error>(())
//! ```

mod blanker;
mod error;
mod format;
pub mod limits;
mod names;
mod picture;
mod read;
mod signal;
mod simd;
mod spectrum;
mod survey;
mod text;
mod tune;
mod write;

pub use error::{Error, Result};
pub use format::SampleFormat;
pub use picture::{Mark, MarkKind, PictureFormat, Spectrogram};
pub use read::{Counts, Info, ReadOptions, Recording, Warning};
pub use signal::{Block, Kind, Signal};
#[doc(hidden)]
pub use survey::Scout;
pub use survey::{Burst, Findings, Survey};
pub use tune::{TuneOptions, Tuner};
pub use write::{Annotation, AnnotationFile, WriteOptions, Writer};
