//! The sizes of real alerts and their text. `-- --ignored --nocapture` prints the figures of docs/cap.md.

use crate::geometry::{Area, contents};
use meteorgram_cap::{Choice, Document, to_xml};
use meteorgram_protocol::compression::TextTable;
use std::path::{Path, PathBuf};
use std::{env, fs};

const SAMPLES: &str = include_str!("../../../protocol/text/samples.txt");

fn shared() -> PathBuf {
    let beside = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared");
    env::var_os("METEORGRAM_SHARED").map_or(beside, PathBuf::from).join("cap")
}

/// Each file's text, and its alerts.
fn alerts() -> Vec<(String, Document)> {
    let paths = fs::read_dir(shared()).unwrap().map(|entry| entry.unwrap().path());
    let read = |path: PathBuf| {
        (String::from_utf8_lossy(&fs::read(&path).unwrap()).into(), Document::load(&path).unwrap())
    };
    let alerts = Vec::from_iter(paths.filter(|path| path.extension().unwrap() == "xml").map(read));
    assert_eq!(alerts.len(), 40);
    alerts
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// Only its ASCII letters and digits, so that neither markup nor an encoding hides a line.
fn skeleton(text: &str) -> String {
    let bare = ["&lt;", "&gt;", "&amp;", "&apos;", "&quot;"]
        .iter()
        .fold(text.to_owned(), |it, name| it.replace(name, ""));
    bare.chars().filter(char::is_ascii_alphanumeric).collect()
}

/// A table that has seen no line that any of the alerts holds.
fn table_without(alerts: &[(String, Document)], samples: &str) -> TextTable {
    let held_out = String::from_iter(alerts.iter().map(|(xml, _)| skeleton(xml)));
    let train = fs::read_to_string(shared().join("train.txt")).unwrap();
    TextTable::train(
        train.lines().filter(|line| !held_out.contains(&skeleton(line))).chain(samples.lines()),
    )
}

#[test]
#[ignore = "needs ../shared"]
fn the_table_is_what_its_samples_give() {
    let train = fs::read_to_string(shared().join("train.txt")).unwrap();
    assert!(TextTable::train(train.lines().chain(SAMPLES.lines())) == *TextTable::first());
}

#[test]
#[ignore = "needs ../shared"]
fn unseen_alerts_and_their_headlines_are_small() {
    let alerts = alerts();
    for samples in [SAMPLES, ""] {
        let table = table_without(&alerts, samples);
        let (mut sizes, mut headlines) = (Vec::new(), Vec::new());
        for (xml, document) in &alerts {
            let compact = |choice: &Choice| document.compact_with(choice, 1000, &table);
            sizes.push(compact(&Choice::default()).unwrap().bytes as f64);
            for number in 1..10 {
                let mut choice = Choice::default();
                choice.info = Some(number);
                let Some(info) = compact(&choice).ok().and_then(|it| it.alert.info) else { break };
                // One file has nine languages, and declares none.
                let is_english =
                    info.language.primary() == "en" && !xml.contains("Gefahrendurchsage");
                let is_declared = is_english || info.language.primary() != "en";
                headlines.extend(
                    (is_declared && !info.headline.is_empty())
                        .then_some((is_english, info.headline)),
                );
            }
        }
        headlines.sort();
        headlines.dedup();
        let [english, other] = [true, false].map(|wanted| {
            let texts =
                Vec::from_iter(headlines.iter().filter(|it| it.0 == wanted).map(|it| &*it.1));
            (texts.len(), bits_a_character(&table, &texts))
        });
        let fitting =
            [28.0, 73.0, 118.0].map(|most| sizes.iter().filter(|&&size| size <= most).count());
        let size = median(sizes);
        println!(
            "{} own lines: median {size} bytes, whole in 28, 73, 118: {fitting:?}, English {english:.2?}, other {other:.2?}",
            samples.lines().count()
        );
        assert!(size <= 50.0 && english.1 <= 3.4 && other.1 <= 6.3 || samples.is_empty());
    }
}

#[test]
#[ignore = "needs ../shared"]
fn unseen_short_lines_are_small() {
    let train = fs::read_to_string(shared().join("train.txt")).unwrap();
    // In runs of 20, so that the sentences of one alert mostly stay together.
    let lines = |is_held_out: bool| {
        let numbered = train.lines().enumerate();
        numbered.filter(move |(number, _)| (number / 20 % 10 == 5) == is_held_out).map(|it| it.1)
    };
    let table = TextTable::train(lines(false).chain(SAMPLES.lines()));
    let short = |line: &&str| line.chars().count() <= 90;
    let (ascii, other): (Vec<_>, Vec<_>) = lines(true).filter(short).partition(|it| it.is_ascii());
    let [ascii, other] =
        [ascii, other].map(|texts| (texts.len(), bits_a_character(&table, &texts)));
    println!("lines in ASCII {ascii:.2?}, others {other:.2?}");
    assert!(ascii.1 <= 3.4 && other.1 <= 6.3);
}

fn bits_a_character(table: &TextTable, texts: &[&str]) -> f64 {
    let bytes: usize = texts.iter().map(|text| table.pack_text(text).len()).sum();
    8.0 * bytes as f64 / texts.concat().chars().count() as f64
}

#[test]
#[ignore = "needs ../shared"]
fn the_area_sent_covers_the_true_one_and_little_more() {
    let mut ratios = Vec::new();
    for (xml, document) in alerts() {
        let sent = Area::of(&to_xml(&document.compact(&Choice::default(), 118).unwrap().alert));
        let original = Area::of(xml.split_inclusive("info>").take(2).last().unwrap());
        let missed = original.outline().into_iter().find(|&place| !sent.contains(place));
        assert_eq!(missed, None, "{:?}", contents(&xml, "identifier"));
        ratios
            .extend((original.square_km() > 0.0).then(|| sent.square_km() / original.square_km()));
    }
    let (count, most) = (ratios.len(), ratios.iter().copied().fold(0.0, f64::max));
    let ratio = median(ratios);
    println!("{count} areas: median {ratio:.2}, most {most:.2}");
    assert!(count > 20 && ratio <= 2.0);
}
