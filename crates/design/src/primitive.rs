//! Recognizes rust-hdl's registers and memories by the Verilog that they print.

use crate::notes::UNDEFINED_MEMORY;
use crate::refusal::Hazard;
use crate::syntax::parse_literal;

const MAX_ADDRESS_BITS: u32 = 24;

pub(crate) enum Primitive {
    Dff {
        initial: u64,
    },
    Ram(Vec<u64>),
    /// It has these contents only in the simulator.
    UndefinedRam(Vec<u64>),
    SyncRom(Vec<u64>),
    Rom(Vec<u64>),
}

/// Custom Verilog, split into its data and the rest.
#[derive(Default)]
struct Parts {
    /// The other lines, without white space.
    skeleton: String,
    words: Vec<(u64, u64)>,
    default: Option<u64>,
}

impl Parts {
    fn of(code: &str) -> Parts {
        let value = |text: &str| Some(parse_literal(text)?.1);
        let mut parts = Parts::default();
        for line in code.lines().map(str::trim).filter(|line| *line != ";") {
            let assignment = line.strip_suffix(';').and_then(|line| line.split_once(" = "));
            let stored = assignment.and_then(|(target, word)| {
                let word = value(word)?;
                if matches!(target, "q" | "default: data") {
                    parts.default = Some(word);
                } else {
                    let indexed =
                        target.strip_prefix("mem[").and_then(|rest| rest.strip_suffix(']'));
                    parts.words.push((value(indexed.or(target.strip_suffix(": data"))?)?, word));
                }
                Some(())
            });
            if stored.is_none() {
                parts.skeleton.extend(line.split_whitespace());
            }
        }
        parts.skeleton = parts.skeleton.replace("initialbeginend", "");
        parts
    }

    fn contents(&self, address_bits: u32, background: Option<u64>) -> Result<Vec<u64>, Hazard> {
        if address_bits > MAX_ADDRESS_BITS {
            return Err(Hazard::Limit);
        }
        let mut contents = vec![background; 1 << address_bits];
        for &(address, word) in &self.words {
            *contents.get_mut(address as usize).ok_or(Hazard::CustomVerilog)? = Some(word);
        }
        contents.into_iter().collect::<Option<_>>().ok_or(Hazard::UninitializedMemory)
    }
}

/// `width` gives the width of the block's port of that name.
pub(crate) fn recognize(
    code: &str,
    width: impl Fn(&str) -> Option<u32>,
) -> Result<Primitive, Hazard> {
    let undefined = code.strip_prefix(UNDEFINED_MEMORY);
    let parts = Parts::of(undefined.unwrap_or(code));
    let width = |port| width(port).ok_or(Hazard::CustomVerilog);
    let (declaration, behaviour) =
        parts.skeleton.split_once("always").ok_or(Hazard::CustomVerilog)?;
    let memory = |address, data| {
        let (address, data) = (width(address)?, width(data)?);
        if declaration != format!("reg[{}:0]mem[{}:0];", data - 1, crate::graph::mask(address)) {
            return Err(Hazard::CustomVerilog);
        }
        parts.contents(address, undefined.map(|_| 0))
    };
    match (behaviour, parts.default) {
        ("@(posedgeclock)beginq<=d;end", Some(initial)) if declaration.is_empty() => {
            Ok(Primitive::Dff { initial })
        }
        ("@*case(address)endcase", Some(_)) if declaration.is_empty() => {
            parts.contents(width("address")?, parts.default).map(Primitive::Rom)
        }
        ("@(posedgeclock)begindata<=mem[address];end", None) => {
            memory("address", "data").map(Primitive::SyncRom)
        }
        (
            "@(posedgeread_clock)beginread_data<=mem[read_address];end\
             always@(posedgewrite_clock)beginif(write_enable)beginmem[write_address]<=write_data;endend",
            None,
        ) => {
            let kind = if undefined.is_some() { Primitive::UndefinedRam } else { Primitive::Ram };
            memory("read_address", "read_data").map(kind)
        }
        _ => Err(Hazard::CustomVerilog),
    }
}
