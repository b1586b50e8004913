//! Runs Verilator to make a shared library of a design.

use crate::{Design, Direction, Error, Result, file};
use cranelift_codegen::settings;
use std::ffi::OsString;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

const ARGUMENTS: &[&str] = &[
    "--cc",
    "--exe",
    "--build",
    "-j",
    "0",
    "-O3",
    "--x-assign",
    "fast",
    "--x-initial",
    "fast",
    "--noassert",
    "--no-timing",
    "-Wno-fatal",
    "-Wno-lint",
    "-Wno-style",
    "--prefix",
    "Vharness",
    "--Mdir",
    "objects",
    "-o",
    "harness",
    "-CFLAGS",
    "-fPIC -fvisibility=hidden -march=native",
    "-LDFLAGS",
    "-shared",
    "-MAKEFLAGS",
    "OPT_GLOBAL=-O2",
];

/// How many lines of a failed build's messages are kept.
const LOG_LINES: usize = 20;

/// Gives the ports plain names and one type, whatever C++ would make of the design's own.
fn wrapper(design: &Design) -> String {
    let mut declarations = vec!["input wire clock".to_owned()];
    let mut connections: Vec<_> =
        design.clock().map(|clock| format!(".{clock}(clock)")).into_iter().collect();
    let mut upper_bits = String::new();
    for (index, port) in design.ports().iter().enumerate() {
        let direction = if port.direction == Direction::Input { "input" } else { "output" };
        declarations.push(format!("{direction} wire [63:0] p{index}"));
        connections.push(format!(".{}(p{index}[{}:0])", port.name, port.width - 1));
        if port.direction == Direction::Output && port.width < 64 {
            upper_bits += &format!("  assign p{index}[63:{}] = 0;\n", port.width);
        }
    }
    let (name, declarations, connections) =
        (design.name(), declarations.join(", "), connections.join(", "));
    format!(
        "module {name}_harness({declarations});\n  {name} under_test({connections});\n{upper_bits}endmodule\n"
    )
}

fn verilator(arguments: &[String], folder: &Path) -> Result<Vec<u8>> {
    let mut program =
        env::var_os("VERILATOR").filter(|name| !name.is_empty()).unwrap_or("verilator".into());
    if Path::new(&program).components().count() > 1 {
        program = std::path::absolute(&program).map_or(program, OsString::from);
    }
    let output = Command::new(&program).args(arguments).current_dir(folder).output();
    let output =
        output.map_err(|source| Error::MissingVerilator { program: program.into(), source })?;
    if !output.status.success() {
        let log = String::from_utf8_lossy(&output.stderr);
        let first_error =
            log.lines().position(|line| line.to_lowercase().contains("error")).unwrap_or(0);
        let lines: Vec<_> = log.lines().skip(first_error).take(LOG_LINES).collect();
        return Err(Error::Verilator(format!("{}\n{}", output.status, lines.join("\n"))));
    }
    Ok(output.stdout)
}

/// `-march=native` ties a library to the processor's features.
fn processor_features() -> Option<Vec<String>> {
    let isa =
        cranelift_native::builder().ok()?.finish(settings::Flags::new(settings::builder())).ok()?;
    Some(isa.isa_flags().iter().map(ToString::to_string).collect())
}

/// A temporary folder whose path has no space or sign that Verilator's makefiles trip over.
fn scratch_folder(work_dir: &Path) -> Result<tempfile::TempDir> {
    let is_plain = |path: &PathBuf| {
        !path.to_string_lossy().contains(|c: char| c.is_whitespace() || "#$'\"&;()".contains(c))
    };
    let places = [env::temp_dir(), "/tmp".into(), "/var/tmp".into(), work_dir.into()];
    let mut plain = places.iter().filter_map(|place| place.canonicalize().ok()).filter(is_plain);
    plain.find_map(|place| tempfile::tempdir_in(place).ok()).ok_or_else(|| {
        let cause =
            "Verilator needs a temporary folder with a plain path and no space; set TMPDIR to one";
        file::failure(&env::temp_dir())(std::io::Error::other(cause))
    })
}

/// Returns the library's path in `work_dir`, building it unless it is there already.
pub(super) fn library(
    design: &Design,
    sources: &[Vec<u8>],
    defines: &[&str],
    work_dir: &Path,
) -> Result<PathBuf> {
    let (wrapper, ports) =
        (wrapper(design), (0..design.ports().len()).map(|index| format!("&top.p{index},")));
    let ports = format!("#define PORTS {}\n", ports.collect::<String>());
    let mut files = vec![
        ("harness.cpp".to_owned(), &include_bytes!("harness.cpp")[..]),
        ("harness.v".to_owned(), wrapper.as_bytes()),
    ];
    files.extend(
        sources.iter().enumerate().map(|(index, source)| (format!("source{index}.v"), &source[..])),
    );
    let mut arguments: Vec<_> = ARGUMENTS.iter().map(ToString::to_string).collect();
    // Other sources are netlists, as a rule, which take far longer to optimize than to run.
    let own = design.print(meteorgram_design::PrintOptions::default()).to_string();
    let effort = if sources == [own.as_bytes()] { 3 } else { 1 };
    arguments.extend(["-MAKEFLAGS".to_owned(), format!("OPT_FAST=-O{effort}")]);
    arguments.extend(["--top-module".to_owned(), format!("{}_harness", design.name())]);
    arguments.extend(defines.iter().map(|define| format!("-D{define}")));
    arguments.extend(files.iter().map(|(name, _)| name.clone()));
    files.push(("ports.h".to_owned(), ports.as_bytes()));

    let scratch = scratch_folder(work_dir)?;
    let mut hasher = DefaultHasher::new();
    (
        verilator(&["--version".to_owned()], scratch.path())?,
        &arguments,
        &files,
        processor_features(),
    )
        .hash(&mut hasher);
    let path = work_dir.join(format!(
        "{}-{:016x}.{}",
        design.name(),
        hasher.finish(),
        env::consts::DLL_EXTENSION
    ));
    if !path.is_file() {
        fs::create_dir_all(work_dir).map_err(file::failure(work_dir))?;
        for (name, contents) in files {
            file::write(&scratch.path().join(name), contents)?;
        }
        verilator(&arguments, scratch.path())?;
        let built = scratch.path().join("objects/harness");
        file::write(&path, &fs::read(&built).map_err(file::failure(&built))?)?;
    }
    std::path::absolute(&path).map_err(file::failure(&path))
}
