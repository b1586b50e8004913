use crate::{dawn, setup};
use meteorgram_study::trial::{Analysis, Log, LogWriter, Simulation, Stretch};
use std::fs;
use std::path::PathBuf;
use tempfile::TempDir;

const HEADER: &str = r#"{"format":"meteorgram-trial","version":1,"profile":"standard","bit_rate":2400,"flag":"0x46B213E7","payload_bytes":73,"period_s":60,"simulated":false}"#;

/// A minute with two trails, a copy with a wrong bit, and a delivery after 12.5 s.
fn minute(number: u32) -> String {
    let start = 1_803_880_800 + 60 * number;
    let trail =
        |at_s| format!(r#"{{"at_s":{at_s},"peak_db":14.0,"above_10_db_s":0.2,"tau_s":0.4}}"#);
    format!(
        r#"{{"start_unix_s":{start}.0,"length_s":60.0,"busy_s":6.0,"noise_dbfs":-51.0,"foreign":0,"trails":[{},{}],"copies":[{{"at_s":12.4,"wrong":[7]}}],"messages":[{{"at_s":12.5,"sent_unix_s":{start}}}]}}"#,
        trail("12.6"),
        trail("40.5")
    )
}

fn stretch(number: u32) -> Stretch {
    serde_json::from_str(&minute(number)).unwrap()
}

fn whole_log() -> String {
    format!("{HEADER}\n{}\n{}\n", minute(0), minute(1))
}

fn saved(contents: impl AsRef<[u8]>) -> (TempDir, PathBuf) {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("trial.jsonl");
    fs::write(&path, contents).unwrap();
    (folder, path)
}

fn analysed(contents: impl AsRef<[u8]>) -> Result<Analysis, String> {
    let log = Log::load(&saved(contents).1).map_err(|error| error.to_string())?;
    Ok(Analysis::new(&log, None, 0.9).unwrap())
}

#[test]
fn rates_are_over_the_clear_time() {
    let found = analysed(whole_log()).unwrap();
    assert!((found.whole.trails_an_hour.unwrap().value - 4.0 * 3600.0 / 108.0).abs() < 1e-9);
    assert_eq!((found.whole.delivered, found.whole.median.time_s), (2, Some(12.5)));
    assert_eq!(found.voting[0].bit_error_rate.unwrap().value, 1.0 / 552.0);
}

#[test]
fn a_log_cut_at_any_byte_is_continued_to_the_same_end() {
    let (whole, (_folder, path)) = (whole_log(), saved(""));
    let ends = whole.match_indices('\n').flat_map(|(at, _)| at - 1..=at + 1);
    for cut in (0..whole.len()).step_by(23).chain(ends) {
        for padding in [0, 40] {
            fs::write(&path, [&whole.as_bytes()[..cut], &vec![0; padding]].concat()).unwrap();
            assert_eq!(Log::load(&path).is_ok(), cut >= HEADER.len(), "{cut}");
            let mut writer = LogWriter::open(&path, setup(60)).unwrap();
            (0..2).for_each(|number| writer.append(&stretch(number)).unwrap());
            assert_eq!(fs::read_to_string(&path).unwrap(), whole, "{cut}");
        }
    }
}

#[test]
fn time_that_the_log_has_is_not_added_again() {
    let first_part = minute(0)
        .replace("60.0", "30.0")
        .replace(r#",{"at_s":40.5,"peak_db":14.0,"above_10_db_s":0.2,"tau_s":0.4}"#, "");
    let (_folder, path) = saved(format!("{HEADER}\n{first_part}\n"));
    let mut writer = LogWriter::open(&path, setup(60)).unwrap();
    writer.append(&stretch(0)).unwrap();
    assert_eq!((writer.added_s(), writer.skipped_s(), writer.trails()), (30.0, 30.0, 1));
    let whole = analysed(fs::read(&path).unwrap()).unwrap().whole;
    assert_eq!((whole.listened_s, whole.trails, whole.messages, whole.delivered), (60.0, 2, 1, 1));
}

#[test]
fn a_log_reads_the_same_however_it_was_saved_or_joined() {
    let (clean, text) = (analysed(whole_log()).unwrap().whole, whole_log());
    let utf16 = format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let joined = format!("{HEADER}\n{}\n\n{text}", minute(1));
    for bytes in [utf16, text.replace('\n', "\r\n").into(), Vec::from(joined), text.trim().into()] {
        assert_eq!(analysed(bytes).unwrap().whole, clean);
    }
}

#[test]
fn faults_are_named_with_their_line() {
    let text = whole_log();
    let cases = [
        (
            text.replace("\"version\":1", "\"version\":2"),
            "line 1: this program reads only version 1",
        ),
        (text.replace("\"period_s\":60", "\"period_s\":0"), "line 1: period_s is 0"),
        (text.replacen("\"trails\"", "\"tra", 1), "line 2: this line is damaged"),
        (text.replace("[7]", "[552]"), "line 2: a wrong bit's place"),
        (text.replace("6.0,", "61.0,"), "line 2: busy_s"),
        (text.clone() + &HEADER.replace("73", "20") + "\n", "line 4: a trial with other settings"),
        ("shopping list".into(), "no trial log"),
        (String::new(), "empty"),
    ];
    for (contents, words) in cases {
        let error = analysed(contents).unwrap_err();
        assert!(error.contains(words), "{error}");
    }
}

#[test]
fn a_clock_that_is_off_is_reported() {
    let found =
        analysed(whole_log().replace("\"sent_unix_s\":1803880800", "\"sent_unix_s\":1803884400"))
            .unwrap();
    assert_eq!((found.mistimed_messages, found.whole.delivered, found.whole.messages), (1, 1, 2));
    assert!(found.cautions[0].contains("clocks"));
}

#[test]
fn no_other_file_is_touched() {
    for (contents, words) in
        [("notes without a line end".into(), "no trial log"), (whole_log(), "period of 60 s")]
    {
        let (_folder, path) = saved(&contents);
        assert!(LogWriter::open(&path, setup(300)).unwrap_err().to_string().contains(words));
        assert_eq!(fs::read_to_string(&path).unwrap(), contents);
    }
    let (_folder, path) = saved(whole_log());
    let refusal = Simulation::new(setup(60), dawn()).run(&path, || {}).unwrap_err();
    assert!(refusal.to_string().contains("simulated"));
    let _first = LogWriter::open(&path, setup(60)).unwrap();
    assert!(LogWriter::open(&path, setup(60)).unwrap_err().to_string().contains("another program"));
}
