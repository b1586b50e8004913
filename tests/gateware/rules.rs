//! What the simulator's checks cannot see in the gateware's source.

use std::fs;
use std::path::Path;

/// The logic of every block below `folder`, with its file's name.
fn logic(folder: &Path, found: &mut Vec<(String, String)>) {
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        if path.is_dir() {
            logic(&path, found);
            continue;
        }
        for rest in fs::read_to_string(&path).unwrap().split("#[hdl_gen]").skip(1) {
            // rustfmt closes the function at this indent.
            let (function, _) = rest.split_once("\n    }").unwrap();
            found.push((path.display().to_string(), function.to_owned()));
        }
    }
}

/// rust-hdl drops the last pass of such a loop from the Verilog.
#[test]
fn no_logic_has_an_inclusive_range() {
    let mut functions = Vec::new();
    logic(&Path::new(env!("CARGO_MANIFEST_DIR")).join("../crates/gateware/src"), &mut functions);
    assert!(functions.iter().any(|(_, function)| function.contains("for i in 0..")));
    for (file, function) in functions {
        assert!(!function.contains("..="), "{file}");
    }
}
