//! Reading boards, and refusing wrong ones.

use meteorgram_fpga::{Board, FpgaError, Options, Port, Station};

/// The built-in board with one piece of its file replaced.
pub fn edited(board: &str, old: &str, new: &str) -> Result<Board, FpgaError> {
    let text = Board::find(board).unwrap().text().to_owned();
    assert!(text.contains(old), "{board} has no {old}");
    saved("mine.toml", text.replacen(old, new, 1).as_bytes())
}

fn saved(name: &str, bytes: &[u8]) -> Result<Board, FpgaError> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join(name), bytes).unwrap();
    Board::find(folder.path().join(name))
}

#[test]
fn every_file_in_the_folder_is_built_in() {
    let files = std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../../boards")).unwrap();
    let files = files.map(|file| file.unwrap().path());
    let mut stems: Vec<_> = files
        .filter(|path| !path.ends_with("Cargo.toml") && !path.ends_with("lib.rs"))
        .map(|path| Board::find(path).unwrap().name().to_owned())
        .collect();
    let mut names: Vec<_> = Board::all().iter().map(|board| board.name().to_owned()).collect();
    stems.sort();
    names.sort();
    assert_eq!((names.len(), stems), (9, names));
}

#[test]
fn aliases_and_capitals_name_the_same_boards() {
    for (given, name) in [("ecp5", "ulx3s-85f"), ("ice40", "icebreaker"), ("iCEstick", "icestick")]
    {
        assert_eq!(Board::find(given).unwrap().name(), name);
    }
}

#[test]
fn a_pin_may_be_a_number_or_in_lower_case() {
    assert_eq!(edited("icebreaker", "\"35\"", "35").unwrap().pin(Port::Clock), Some("35"));
    assert_eq!(edited("ecp5", "\"G2\"", "\" g2\"").unwrap().pin(Port::Clock), Some("G2"));
    assert_eq!(edited("ecp5", "= 25\n", "= 12.288\n").unwrap().clock_hz(), 12_288_000);
}

#[test]
fn a_file_saved_on_windows_reads_the_same() {
    let text =
        format!("\u{FEFF}{}", Board::find("orangecrab").unwrap().text()).replace('\n', "\r\n");
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let clean = saved("a.toml", Board::find("orangecrab").unwrap().text().as_bytes()).unwrap();
    assert_eq!(saved("a.toml", &utf16).unwrap(), clean);
}

#[test]
fn each_fault_is_named_with_its_line_and_what_is_allowed() {
    for (board, old, new, words) in [
        ("ice40", "version = 1", "version = 2", "line 1: this program reads only version 1"),
        ("ice40", "up5k", "xc7a35t", "line 3: the device must be one of lp1k,"),
        ("ice40", "sg48", "tq144", "line 4: the package must be one of uwg30, sg48"),
        ("ice40", "clock_mhz", "clock_hz", "unknown field `clock_hz`"),
        ("ice40", "= 12\n", "= 12000000\n", "the clock is in MHz, from 1 to 400"),
        ("ice40", "= 12\n", "= nan\n", "the clock is in MHz"),
        ("ice40", "= 12\n", "= 12\nspeed = 6\n", "iCE40 has no speed grades"),
        ("ecp5", "speed = 6", "speed = 9", "6, 7 or 8"),
        (
            "ice40",
            "uart_rx = \"6\"",
            "uart_rx = 35",
            "line 11: pin 35 is given to both clock and uart_rx",
        ),
        ("ecp5", "\"M1\"", "\"g2\"", "pin G2 is given to both"),
        ("ice40", "\"35\"", "49", "numbers from 1 to 48"),
        ("ice40", "\"35\"", "\"035\"", "numbers from 1 to 48"),
        ("ice40", "\"35\"", "true", "a pin such as 35"),
        ("ecp5", "\"G2\"", "\"I2\"", "a row letter and a column up to 20"),
        ("ecp5", "\"G2\"", "\"G21\"", "a row letter and a column up to 20"),
        ("ecp5", "\"G2\"", "\"\"", "a row letter"),
        ("ice40", "uart_rx", "uart_in", "`uart_rx`"),
        ("ice40", "uart_rx", "# uart_rx", "every station needs a pin for uart_rx"),
        ("ice40", "dac_data", "# dac_data", "add dac_data"),
        ("icestick", "slicer =", "# slicer =", "the receiver has no input"),
        ("ice40", "active = \"low\"", "active = \"lo\"", "`high` or `low`"),
        ("ice40", "active = \"low\"", "activ = \"low\"", "unknown field `activ`"),
        ("ice40", "active = \"low\"", "pull = \"down\"", "iCE40 has no pull-down"),
        ("ice40", "\"6\"", "{ pin = 6, active = \"low\" }", "have an active level"),
        ("ecp5", "\"G2\"", r#""G2\"; SYSCONFIG X=Y""#, "a row letter"),
        ("ice40", "\"35\"", r#""35\nset_io x 1""#, "numbers from 1 to 48"),
        ("orangecrab", "SSTL135_I", "LVCMOS33 DRIVE=16", "the standard must be one of"),
        ("ice40", "ice40_generic", "x; touch made", "one name from"),
        ("ecp5", "\"L2\"", "\"G2\"", "pin G2 is given to both clock and wifi_gpio0"),
        ("ecp5", "level = \"high\"", "level = \"up\"", "the level must be one of high, low"),
        ("ecp5", "wifi_gpio0 =", "\"a\\nb\" =", "only letters, digits and _"),
        ("ecp5", "{ pin = \"L2\", level = \"high\" }", "\"L2\"", "a table such as"),
        ("ice40", "ice40_generic", "--help", "one name from"),
    ] {
        let error = edited(board, old, new).expect_err(new).to_string();
        assert!(error.contains(words) && error.contains("mine.toml"), "{new}: {error}");
    }
}

#[test]
#[cfg(unix)]
fn neither_a_description_nor_a_file_name_reaches_the_files_as_code() {
    let text = Board::find("icestick").unwrap().text().replace("Lattice", "\\nendmodule `x` $(y)");
    let board = saved("-a b\n$(c)*.toml", text.as_bytes()).unwrap();
    assert_eq!(board.name(), "_a_b___c__");
    for (name, contents) in Station::new(&board, &Options::default()).unwrap().files().iter() {
        assert!(contents.contains("--board _a_b___c__.toml "), "{name}");
        assert!(!contents.contains("$(y)") && !contents.contains("$(c)"), "{name}");
    }
}

#[test]
fn a_ulx3s_has_the_dac_on_the_pmods_first_row_and_holds_its_esp32_off() {
    for board in Board::all().iter().filter(|board| board.name().starts_with("ulx3s")) {
        let dac = [Port::DacMclk, Port::DacLrck, Port::DacSclk, Port::DacData];
        let adc = [Port::AdcMclk, Port::AdcLrck, Port::AdcSclk, Port::AdcData];
        assert_eq!(dac.map(|port| board.pin(port).unwrap()), ["C10", "B10", "A11", "C11"]);
        assert_eq!(adc.map(|port| board.pin(port).unwrap()), ["B9", "A9", "A10", "B11"]);
    }
    let station = Station::new(&Board::find("ecp5").unwrap(), &Options::default()).unwrap();
    assert_eq!(station.config().pins.fixed, [Some(true), None, None, None]);
    let (_, constraints) = station.files().iter().find(|file| file.0.ends_with(".lpf")).unwrap();
    for line in [
        r#"LOCATE COMP "fixed_0" SITE "L2""#,
        r#""adc_data" IO_TYPE=LVCMOS33 PULLMODE=NONE"#,
        r#""key" IO_TYPE=LVCMOS33 PULLMODE=DOWN"#,
    ] {
        assert!(constraints.contains(line), "{line}");
    }
}
