//! Tests of the network crate through its public interface.

mod alerts;
mod files;
mod network_file;
mod pads;
mod processes;
mod repeats;
mod sending;

use meteorgram_network::*;
use meteorgram_protocol::*;
use std::{fs, path::Path};

const EXAMPLE: &str = include_str!("example.toml");

fn load(bytes: impl AsRef<[u8]>) -> Result<Network, FileError> {
    let folder = tempfile::tempdir().unwrap();
    load_in(folder.path(), bytes)
}

fn load_in(folder: &Path, bytes: impl AsRef<[u8]>) -> Result<Network, FileError> {
    fs::write(folder.join("network.toml"), bytes).unwrap();
    Network::load(&folder.join("network.toml"))
}

fn text(text: &str) -> Message {
    Message::Text(text.into())
}

fn options(change: impl FnOnce(&mut SendOptions)) -> SendOptions {
    let mut options = SendOptions::default();
    change(&mut options);
    options
}
