//! The meteorgram modem on recordings and SDR streams.
//!
//! A [`Transmitter`] writes frames as samples, and a [`Decoder`] finds them again, with any engine.
//! [`diagnose`] says why it found none, and a [`Passage`] takes a recording through a channel.
//!
//! ```no_run
//! use meteorgram_modem::Engine;
//! use meteorgram_protocol::{BitRate, Profile, Settings};
//! use meteorgram_recording::{ReadOptions, Recording};
//! use meteorgram_sdr::{Decoder, Mode};
//!
//! let mut recording = Recording::open("alert.wav", &ReadOptions::default())?;
//! let mode = Mode::new(Profile::Standard, BitRate::R2400, 1800.0);
//! let mut decoder = Decoder::new(&Engine::Model, recording.signal(), mode, &Settings::default())?;
//! while let Some(block) = recording.read()? {
//!     decoder.push(block)?.for_each(|heard| println!("{heard:?}"));
//! }
//! decoder.flush()?.for_each(|heard| println!("{heard:?}"));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod baseband;
mod board_radio;
mod carriers;
mod chain;
mod decoder;
mod diagnosis;
mod feed;
mod heard;
mod hilbert;
mod lanes;
mod marks;
mod mode;
mod opening;
mod passage;
mod playback;
mod polarity;
mod search;
mod transmitter;

pub use decoder::Decoder;
pub use diagnosis::{Suggestion, diagnose};
pub use heard::{Heard, Notice, Reception};
pub use mode::Mode;
pub use passage::{Passage, signal_power};
pub use transmitter::Transmitter;

// Parts of the commands. No stable interface.
#[doc(hidden)]
pub use {baseband::baseband, board_radio::BoardRadio, feed::Feed, marks::Marks};

/// Why samples could not be made or decoded.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The recording does not hold the band that was asked for.
    #[error(transparent)]
    Recording(#[from] meteorgram_recording::Error),
    /// The receiver could not be built or run.
    #[error(transparent)]
    Modem(#[from] meteorgram_modem::ModemError),
    /// The signal does not fit the sample rate.
    #[error(transparent)]
    Tuning(#[from] meteorgram_model::TuningError),
    /// The channel does not fit the recording.
    #[error(transparent)]
    Channel(#[from] meteorgram_channel::ChannelError),
    /// So much of an audio signal would fold over at 0 Hz that it could not be read.
    #[error("audio at this bit rate needs a centre of {least_hz} Hz or more, not {center_hz} Hz")]
    Folded {
        /// The centre that was asked for.
        center_hz: f64,
        /// The lowest that works.
        least_hz: f64,
    },
}
