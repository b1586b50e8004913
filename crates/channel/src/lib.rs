//! The meteor-burst channel: trails, noise and interference.
