//! The meteor-burst channel: trails, noise and interference, and how long a message takes to
//! cross it.
//!
//! A [`Channel`] describes a link. [`Air`] sends a [`Transmission`] over it, [`Filter`] passes a
//! recording through it, and a [`Survey`] times deliveries over many seeded skies.
//! [`link`] has the link budget, and scales the reference sky to other links.
//!
//! ```
//! use meteorgram_channel::{Air, Channel, Transmission};
//! use meteorgram_protocol::{BitRate, Body, Flag, Frame, Profile, Status};
//!
//! let body = Body::new(Status(0), &[7])?;
//! let frame = Frame::new(Profile::Standard, BitRate::R2400, Flag::DEFAULT, body)?;
//! let mut air = Air::new(&Channel::reference_sky(), &Transmission::endless(frame), 9600.0, 1)?;
//! let mut second = [[0; 2]; 9600];
//! air.fill(&mut second);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub mod link;

mod air;
mod channel;
mod deliveries;
mod disturbance;
mod error;
mod filter;
mod gains;
mod gains_csv;
mod gaussian;
mod math;
mod mixer;
mod msk;
mod offsets;
mod per_link;
mod propagation;
mod random;
mod sky;
mod survey;
mod textbook;
mod trail;
mod transmission;

pub use air::Air;
pub use channel::{Channel, Hum, Impulses, Interferer, Path};
pub use deliveries::{Deliveries, Quantile};
pub use error::ChannelError;
pub use filter::Filter;
pub use gains::Gains;
pub use offsets::Offsets;
pub use per_link::PerLink;
pub use sky::Sky;
pub use survey::{Listener, Survey};
pub use trail::{Shape, Trail};
pub use transmission::Transmission;
