//! The three commands that make a bitstream, for `build` and for the script alike.

use super::shell::{TEMPORARY_FOLDER, quote};
use super::{Loader, Tool};
use crate::{Board, Family, STATION_MODULE};
use std::path::Path;

pub(crate) const NETLIST: &str = "netlist.json";
pub(crate) const REPORT: &str = "nextpnr.json";
/// The packer's output until it is whole.
pub(super) const PARTIAL: &str = "bitstream.part";
/// Placements tried before timing counts as failed.
pub(super) const SEEDS: [u32; 3] = [1, 2, 3];

pub(super) struct Step {
    pub tool: Tool,
    pub arguments: Vec<String>,
}

impl Step {
    fn new(tool: Tool, words: &str) -> Self {
        Self { tool, arguments: words.split_whitespace().map(Into::into).collect() }
    }
}

impl Family {
    pub(crate) fn constraints_file(self) -> String {
        format!("{STATION_MODULE}.{}", if self == Self::Ice40 { "pcf" } else { "lpf" })
    }

    pub(crate) fn bitstream_file(self) -> String {
        format!("{STATION_MODULE}.{}", if self == Self::Ice40 { "bin" } else { "bit" })
    }

    fn routed_file(self) -> String {
        format!("{STATION_MODULE}.{}", if self == Self::Ice40 { "asc" } else { "config" })
    }
}

pub(super) fn synthesize(board: &Board) -> Step {
    let pass = match board.device().family {
        Family::Ice40 if board.device().dsps > 0 => "synth_ice40 -dsp",
        Family::Ice40 => "synth_ice40",
        Family::Ecp5 => "synth_ecp5",
    };
    // A newer Yosys leaves these cells as notes of the hierarchy, and an older nextpnr stops at them.
    let script = format!(
        "read_verilog {STATION_MODULE}.v; {pass} -top {STATION_MODULE}; delete t:$scopeinfo; write_json {NETLIST}"
    );
    Step { tool: Tool::Yosys, arguments: vec!["-p".into(), script] }
}

/// The caller adds `--seed`.
pub(super) fn place(board: &Board) -> Step {
    let (device, package, family) = (board.device().name, board.package, board.device().family);
    let (constraints, routed) = (family.constraints_file(), family.routed_file());
    let speed = board.speed.map(|speed| format!("--speed {speed}")).unwrap_or_default();
    let mhz = f64::from(board.clock_hz()) / 1e6;
    let (tool, files) = match family {
        Family::Ice40 => (Tool::NextpnrIce40, format!("--pcf {constraints} --asc {routed}")),
        // On these roomy parts the second router halves the time, for a few megahertz of Fmax.
        Family::Ecp5 => {
            (Tool::NextpnrEcp5, format!("--router router2 --lpf {constraints} --textcfg {routed}"))
        }
    };
    let part = format!("--{device} --package {package} {speed} --freq {mhz}");
    Step::new(tool, &format!("{part} --json {NETLIST} {files} --report {REPORT}"))
}

pub(super) fn pack(board: &Board) -> Step {
    let routed = board.device().family.routed_file();
    match board.device().family {
        Family::Ice40 => Step::new(Tool::Icepack, &format!("{routed} {PARTIAL}")),
        Family::Ecp5 => Step::new(Tool::Ecppack, &format!("--compress {routed} {PARTIAL}")),
    }
}

/// A shell script that runs the steps in its own folder.
pub(crate) fn script(board: &Board) -> String {
    let steps = [synthesize(board), place(board), pack(board)];
    let find = |Step { tool, .. }: &Step| {
        let variable = tool.variable();
        format!(
            "{variable}=$(tool {tool} {variable} \"${{{variable}:-}}\" {})\n",
            quote(tool.install())
        )
    };
    let tools: String = steps.iter().map(find).collect();
    let [synthesize, place, pack] = steps.map(|step| {
        let arguments: Vec<_> = step.arguments.iter().map(|word| quote(word)).collect();
        format!("\"${}\" {}", step.tool.variable(), arguments.join(" "))
    });
    let bitstream = board.device().family.bitstream_file();
    let seeds = SEEDS.map(|seed| seed.to_string()).join(" ");
    let loader = Loader::new(board, Path::new(""), false);
    let load = loader.map(|loader| format!("; load it with: {loader}")).unwrap_or_default();
    let (variable, folder) = TEMPORARY_FOLDER;
    format!(
        r#"# Builds {bitstream} with Yosys and nextpnr alone, and fails if timing fails.
set -eu

# The override if there is one, else the tool on the PATH, else YoWASP's.
tool() {{
    if [ -n "$3" ]; then
        found=$(command -v "$3") || found=
    else
        found=$(command -v "$1" || command -v "yowasp-$1") || found=
    fi
    case $found in
        "") echo "cannot find ${{3:-$1}}; install $1 with $4, or set $2 to its path" >&2; exit 1 ;;
        /*) echo "$found" ;;
        *) echo "$PWD/$found" ;;
    esac
}}
{tools}
CDPATH= cd -- "$(dirname -- "$0")"
rm -f {bitstream} {REPORT}
# Yosys fails in a temporary folder with a space in its path.
export {variable}={folder}

{synthesize}
for seed in {seeds}; do
    if {place} --seed "$seed"; then
        {pack}
        mv {PARTIAL} {bitstream}
        echo "Made {bitstream}{load}"
        exit 0
    fi
done
echo "place and route failed, so there is no bitstream" >&2
exit 1
"#
    )
}
