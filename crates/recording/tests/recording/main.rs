//! The crate's integration tests.

mod flac;
mod inspect;
mod properties;
mod reference;
mod sdriq;
mod sigmf;
mod stereo;
mod support;
mod tuner;
mod wav;
mod write;
