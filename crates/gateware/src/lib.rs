//! The meteorgram modem as rust-hdl blocks.
