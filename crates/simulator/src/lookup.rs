//! Finds a design's ports and signals by name.

use crate::error::{Error, Result};
use crate::machine::{Input, Output};
use meteorgram_design::{Design, Direction};

pub(crate) trait Lookup {
    fn input(&self, name: &str) -> Result<Input>;
    fn output(&self, name: &str) -> Result<Output>;
    /// The path may start with the design's name.
    fn signal(&self, path: &str) -> Result<Output>;
    /// An error that lists what the deepest existing block on `path` holds.
    fn unknown_signal(&self, path: &str) -> Error;
}

fn port(design: &Design, direction: Direction, name: &str) -> Result<usize> {
    let wanted = name.replace('.', "$");
    let port = design.ports_facing(direction).find(|port| port.name == wanted);
    port.map(|port| port.signal).ok_or_else(|| Error::UnknownName {
        kind: if direction == Direction::Input { "input" } else { "output" },
        name: name.to_owned(),
        known: design.ports_facing(direction).map(|port| port.name.clone()).collect(),
    })
}

impl Lookup for Design {
    fn input(&self, name: &str) -> Result<Input> {
        port(self, Direction::Input, name).map(Input)
    }

    fn output(&self, name: &str) -> Result<Output> {
        port(self, Direction::Output, name).map(Output)
    }

    fn signal(&self, path: &str) -> Result<Output> {
        let dotted = path.replace('$', ".");
        let below_top = dotted.strip_prefix(self.name()).and_then(|rest| rest.strip_prefix('.'));
        let found = self.signal_index(&dotted).or_else(|| self.signal_index(below_top?));
        found.map(Output).ok_or_else(|| self.unknown_signal(path))
    }

    fn unknown_signal(&self, path: &str) -> Error {
        let block_ends = path.rmatch_indices('.').map(|(dot, _)| dot + 1).chain([0]);
        let members = |block: &str| {
            let member = |path: String| {
                Some(format!("{block}{}", path.strip_prefix(block)?.split('.').next()?))
            };
            let mut members: Vec<_> = self.signal_paths().filter_map(member).collect();
            members.dedup();
            members
        };
        let known = block_ends.map(|end| members(&path[..end])).find(|members| !members.is_empty());
        Error::UnknownName {
            kind: "signal",
            name: path.to_owned(),
            known: known.unwrap_or_default(),
        }
    }
}
