//! Makes the flash image of a station that needs no host.
//!
//! It serves `meteorgram provision`, and is no stable interface.

#![doc(hidden)]

mod image;
mod sound;

pub use image::{Contents, Image, ImageError};
pub use sound::resample;
