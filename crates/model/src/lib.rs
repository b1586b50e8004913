//! The golden model of the meteorgram modem, in plain integer Rust.
