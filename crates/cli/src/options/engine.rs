use anyhow::Context;
use meteorgram_modem::Engine;
use std::{env, path::PathBuf};

/// What runs the receiver.
#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum EngineName {
    /// The golden model, bit-exact and fastest
    #[default]
    Model,
    /// The gateware, cycle by cycle in the built-in simulator
    Gateware,
    /// The gateware's Verilog in Verilator
    Verilator,
}

impl EngineName {
    pub fn engine(self) -> anyhow::Result<Engine> {
        Ok(match self {
            Self::Model => Engine::Model,
            Self::Gateware => Engine::Gateware,
            Self::Verilator => Engine::Verilator(cache_folder()?.join("meteorgram/verilator")),
        })
    }
}

/// What Verilator builds is loaded as code, so it must not lie in a folder that others can write to.
fn cache_folder() -> anyhow::Result<PathBuf> {
    let folder = |name| env::var_os(name).map(PathBuf::from).filter(|path| path.is_absolute());
    folder("XDG_CACHE_HOME")
        .or_else(|| folder("LOCALAPPDATA"))
        .or_else(|| Some(folder("HOME")?.join(".cache")))
        .context("set HOME or XDG_CACHE_HOME, under which Verilator's build is kept")
}
