//! Prints a memory inside the module that uses it, in the form from which synthesis infers block RAM.

use super::bits::literal;
use super::block::{Block, Memory, MemoryKind};
use super::symbols::{Symbol, Symbols};
use super::text::{Text, range};
use std::collections::BTreeMap;

const WORDS_A_LINE: usize = 3;
/// Where this macro is defined, memories with no initial contents go into the UP5K's SPRAM.
pub const SPRAM_MACRO: &str = "METEORGRAM_SPRAM";

impl Memory {
    fn port<'a>(&self, symbols: &'a Symbols, port: &str) -> Option<&'a Symbol> {
        symbols.find(&format!("{}${port}", self.key)).map(|id| &symbols[id])
    }

    /// The value of most of its words, if there is one.
    pub fn background(&self) -> Option<u64> {
        if matches!(self.kind, MemoryKind::UndefinedRam) {
            return None;
        }
        let mut counts = BTreeMap::<u64, usize>::new();
        self.contents.iter().for_each(|&word| *counts.entry(word).or_default() += 1);
        counts.into_iter().find(|(_, count)| 2 * count > self.contents.len()).map(|(word, _)| word)
    }

    pub fn print(&self, text: &mut Text, block: &Block, attribute: &str) {
        let Block { symbols, clock, loop_variable, .. } = block;
        let port = |port| self.port(symbols, port).map_or("", |symbol| &symbol.name);
        let word = self.port(symbols, "data").or(self.port(symbols, "read_data"));
        let (name, words) = (&self.name, self.contents.len());
        let width = word.map_or(1, |symbol| symbol.shape.width);
        text.comments(&self.doc);
        let is_undefined = matches!(self.kind, MemoryKind::UndefinedRam);
        if is_undefined {
            text.line(&format!("`ifdef {SPRAM_MACRO}"));
            text.line("(* ram_style = \"huge\" *)");
            text.line("`endif");
        }
        text.line(&format!("{attribute}reg {}{name} [0:{}];", range(width), words - 1));
        if !is_undefined {
            text.nested("initial begin", "end", |text| {
                self.print_contents(text, width, loop_variable)
            });
        }
        let edge = format!("always @(posedge {clock}) begin");
        match self.kind {
            MemoryKind::Rom => {
                text.line(&format!("assign {} = {name}[{}];", port("data"), port("address")));
            }
            MemoryKind::SyncRom => text.nested(&edge, "end", |text| {
                text.line(&format!("{} <= {name}[{}];", port("data"), port("address")));
            }),
            MemoryKind::Ram | MemoryKind::UndefinedRam => text.nested(&edge, "end", |text| {
                let [enable, address, data] =
                    ["write_enable", "write_address", "write_data"].map(port);
                text.line(&format!("if ({enable}) {name}[{address}] <= {data};"));
                text.line(&format!("{} <= {name}[{}];", port("read_data"), port("read_address")));
            }),
        }
    }

    fn print_contents(&self, text: &mut Text, width: u32, i: &str) {
        let (name, background) = (&self.name, self.background());
        if let Some(word) = background {
            let (words, word) = (self.contents.len(), literal(width, word));
            text.line(&format!(
                "for ({i} = 0; {i} < {words}; {i} = {i} + 1) {name}[{i}] = {word};"
            ));
        }
        let others =
            self.contents.iter().enumerate().filter(|(_, word)| Some(**word) != background);
        let others: Vec<_> = others
            .map(|(address, &word)| format!("{name}[{address}] = {};", literal(width, word)))
            .collect();
        others.chunks(WORDS_A_LINE).for_each(|words| text.line(&words.join(" ")));
    }
}
