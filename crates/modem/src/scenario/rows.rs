//! The signals that matter most, in the groups on which a waveform opens.

use meteorgram_simulator::Format::{Analog, Binary, Decimal, Hex, SignedAnalog, SignedDecimal};
use meteorgram_simulator::{Design, Format};

/// A title, and dotted paths.
pub(super) type Group = (String, Vec<(String, Format)>);
type Rows = (&'static str, &'static [(&'static str, Format)]);

const MESSAGES: &[(&str, Format)] = &[
    ("checksum_failed", Binary),
    ("repeated", Binary),
    ("m_axis_tvalid", Binary),
    ("m_axis_tlast", Binary),
    ("m_axis_tdata", Hex),
];

const PAPER: &[Rows] = &[
    (
        "Matched filter",
        &[
            ("matched_filters.0.register3.q", Hex),
            ("matched_filters.0.register1.q", Hex),
            ("matched_filters.0.start_threshold", SignedDecimal),
            ("matched_filters.0.sum.q", SignedAnalog),
            ("matched_filters.0.end_threshold", SignedDecimal),
            ("matched_filters.0.start.q", Binary),
            ("matched_filters.0.finish.q", Binary),
        ],
    ),
    (
        "Subclock synchronizer",
        &[
            ("synchronizer.sum.q", SignedAnalog),
            ("synchronizer.rule.winner", Decimal),
            ("synchronizer.locked", Binary),
            ("synchronizer.timing", Decimal),
        ],
    ),
    (
        "Majority voter",
        &[
            ("voter.votes.sum", SignedAnalog),
            ("voter.copies.q", Decimal),
            ("voter.against", Binary),
            ("voter.majority.q", Binary),
        ],
    ),
    (
        "Frames of the paper's receiver",
        &[
            ("discriminator.level", Analog),
            ("symbol", SignedDecimal),
            ("flag_found", Binary),
            ("end_found", Binary),
            ("deframer.in_frame", Binary),
            ("flag_address", Decimal),
        ],
    ),
    ("Messages of the paper's receiver", MESSAGES),
];

const COMBINING: &[Rows] = &[
    (
        "Markers",
        &[
            ("demodulator.gain.running_level", Analog),
            ("trigger.peak_size.q", Analog),
            ("flag_found", Binary),
            ("flag_address", Decimal),
            ("scheduler.backward", Binary),
        ],
    ),
    (
        "Fragments",
        &[
            ("tracker.state.q", Binary),
            ("symbol_valid", Binary),
            ("symbol", SignedAnalog),
            ("sums.fragments", Decimal),
        ],
    ),
    ("Decoder", &[("decoder.state.q", Binary), ("decoder.bytes", Decimal)]),
    ("Messages of the combining receiver", MESSAGES),
];

const CODED: &[Rows] = &[
    (
        "Pilots",
        &[
            ("ring.gain.running_level", Analog),
            ("scheduler.state.q", Binary),
            ("locator.best_score.q", Analog),
            ("flag_found", Binary),
            ("flag_address", Decimal),
            ("locator.pair", Decimal),
        ],
    ),
    ("Votes", &[("symbol_valid", Binary), ("symbol", SignedAnalog), ("ledger.fragments", Decimal)]),
    ("Length classes", &[("decoder.state.q", Binary), ("decoder.class_number.q", Decimal)]),
    ("Messages of the coded receiver", MESSAGES),
];

/// A station's slow pins and its samples, or a receiver's samples.
const OUTSIDE: &[(&str, Format)] = &[
    ("s_axis_tdata", Hex),
    ("radio.sample", Hex),
    ("slicer", Binary),
    ("uart_rx", Binary),
    ("uart_tx", Binary),
    ("key", Binary),
    ("led_flag", Binary),
    ("led_message", Binary),
];

/// The groups of each receiver in `design`, wherever it lies, and then those of the design's ports.
pub(super) fn groups(design: &Design) -> Vec<Group> {
    let paths: Vec<_> = design.signal_paths().collect();
    let mut groups = Vec::new();
    for rows in [PAPER, COMBINING, CODED] {
        let telltale = rows[0].1[0].0;
        let receivers = paths.iter().filter_map(|path| path.strip_suffix(telltale));
        // The paper's receiver has a demodulator too, but one level further down.
        for receiver in
            receivers.filter(|receiver| paths.contains(&format!("{receiver}flag_found")))
        {
            let within = |&(path, format): &(&str, _)| (format!("{receiver}{path}"), format);
            groups.extend(
                rows.iter()
                    .map(|(title, rows)| ((*title).into(), rows.iter().map(within).collect())),
            );
        }
    }
    let outside = OUTSIDE.iter().map(|&(path, format)| (path.to_owned(), format));
    groups.push(("Outside".into(), outside.filter(|(path, _)| paths.contains(path)).collect()));
    groups
}

/// `pattern`, or what it was called in a design of one receiver if `design` knows it only so.
pub(super) fn locate(design: &Design, pattern: &str) -> String {
    let pattern = match pattern.strip_prefix("filters.") {
        Some(rest) => format!("matched_filters.{rest}"),
        None => pattern.to_owned(),
    };
    let first = pattern.split(['.', '$']).next().unwrap_or_default();
    let stem = first.split(['*', '?']).next().unwrap_or_default();
    let holds = |block: &&str| {
        design.signal_paths().any(|path| path.starts_with(&format!("{block}{stem}")))
    };
    format!("{}{pattern}", ["", "combining.", "paper."].into_iter().find(holds).unwrap_or_default())
}
