//! From CAP files to the air and back.

mod areas;
mod figures;
mod fitting;
mod geometry;
mod reading;

use meteorgram_cap::{CapError, Choice, Compact, Document};
use meteorgram_protocol::{Message, Sequence};
use proptest::test_runner::{Config, RngSeed};

const FLOOD: &str = include_str!("../../../../docs/flood.xml");
const POLYGON: &str = "<polygon>46.10,7.05 46.16,7.02 46.31,7.48 46.24,7.52 46.10,7.05</polygon>";
const HEADLINE: &str = "Flash flood warning for the lower valley";

fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// `FLOOD` with the first of each text replaced.
fn flood(changes: &[(&str, &str)]) -> String {
    changes.iter().fold(FLOOD.into(), |xml, (old, new)| {
        assert!(xml.contains(old), "{old}");
        xml.replacen(old, new, 1)
    })
}

/// Also checks that a receiver reads back just what the sender was shown.
fn compact_as(
    xml: impl AsRef<[u8]>,
    choice: &Choice,
    capacity: usize,
) -> Result<Compact, CapError> {
    let compact =
        Document::from_bytes("a.xml".as_ref(), xml.as_ref())?.compact(choice, capacity)?;
    let message = Message::Cap(compact.alert.clone().into());
    let body = message.to_body(Sequence::default(), capacity).unwrap();
    assert_eq!((body.payload().len(), Message::from_body(&body)), (compact.bytes, Ok(message)));
    Ok(compact)
}

fn compact(xml: impl AsRef<[u8]>) -> Compact {
    compact_as(xml, &Choice::default(), 118).unwrap()
}

fn warns(compact: &Compact, words: &str) -> bool {
    compact.remarks.warnings.iter().any(|warning| warning.contains(words))
}
