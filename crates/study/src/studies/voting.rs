//! What a majority of copies gains, and how often a checksum passes a wrong message.

use super::random::Random;
use super::scale::Scale;
use crate::majority::{COPIES, votes};
use crate::report::words::scientific;
use crate::report::{Axis, Plot, Series, Stroke, Table};
use crate::statistics::binomial;
use crate::{Estimate, Report};
use meteorgram_protocol::{BitRate, Flag, Profile};
use rayon::prelude::*;

const MESSAGES: usize = 50_000;
const BIT_ERROR_RATES: [f64; 7] = [0.001, 0.002, 0.005, 0.01, 0.02, 0.05, 0.1];
/// T, INF and CS of the longest frame.
const BYTES: usize = BitRate::R2400.max_content_bytes();
const BITS: usize = 8 * BYTES;

/// Wrong bits, wrong frames, and the wrong frames that the CRC and the XOR pass.
type Counts = [u64; 4];

/// Whether `errors` turn a random message into one that passes its checksum.
fn passes(profile: Profile, errors: &[bool], random: &mut Random) -> bool {
    let body_bytes = BYTES - profile.checksum_bytes();
    let mut content: Vec<u8> = (0..body_bytes).map(|_| random.word() as u8).collect();
    content.extend(profile.checksum(Flag::DEFAULT, &content));
    for (byte, errors) in content.iter_mut().zip(errors.chunks(8)) {
        *byte ^= errors.iter().fold(0, |mask, &wrong| mask << 1 | u8::from(wrong));
    }
    profile.checksum(Flag::DEFAULT, &content[..body_bytes]) == content[body_bytes..]
}

/// The voter treats ones and zeros alike, so it votes on the errors themselves.
fn one_message(bit_error_rate: f64, mut random: Random) -> [Counts; COPIES.len()] {
    let copy = |_| (0..BITS).map(|_| random.chance(bit_error_rate)).collect();
    let voted: Vec<_> = votes((0..COPIES[COPIES.len() - 1]).map(copy)).collect();
    COPIES.map(|copies| {
        let errors = &voted[copies - 1];
        let wrong = errors.iter().filter(|&&wrong| wrong).count() as u64;
        let [crc, xor] =
            Profile::ALL.map(|profile| wrong > 0 && passes(profile, errors, &mut random));
        [wrong, (wrong > 0).into(), crc.into(), xor.into()]
    })
}

/// The error rates of a bit and of a frame, and the chance of a wrong frame that the XOR passes.
fn theory(bit_error_rate: f64, copies: usize) -> [f64; 3] {
    let copies = copies as u32;
    let bit = binomial(copies, bit_error_rate, copies.div_ceil(2)..=copies);
    // The XOR passes if each of the eight places in a byte has an even number of errors. The terms
    // are summed apart from that for none, which would swamp them.
    let column = BYTES as u32;
    let clean = binomial(column, bit, 0..=0);
    let even = binomial(column, bit, (2..=column).step_by(2));
    let xor = clean.powi(8) * libm::expm1(8.0 * libm::log1p(even / clean));
    [bit, -libm::expm1(BITS as f64 * libm::log1p(-bit)), xor]
}

/// The Eb/N0 at which nine votes in ten are right, for ideal non-coherent FSK.
fn needed_db(copies: usize) -> f64 {
    let frame_error_rate =
        |db: f64| theory(libm::exp(-libm::exp10(db / 10.0) / 2.0) / 2.0, copies)[1];
    let mut levels = (0..2000).map(|hundredths| f64::from(hundredths) / 100.0);
    levels.find(|&db| frame_error_rate(db) <= 0.1).unwrap_or(f64::NAN)
}

pub(super) fn run(scale: Scale) -> Report {
    let messages = scale.of(MESSAGES);
    let add = |a: [Counts; 4], b: [Counts; 4]| {
        std::array::from_fn(|row| std::array::from_fn(|column| a[row][column] + b[row][column]))
    };
    let counts: Vec<[Counts; 4]> = (BIT_ERROR_RATES.iter().enumerate())
        .map(|(index, &rate)| {
            let numbers = (index * messages..(index + 1) * messages).into_par_iter();
            let each = numbers.map(|number| one_message(rate, Random::new(scale.seed, number)));
            each.reduce(Default::default, add)
        })
        .collect();

    let mut table = Table::new(
        "voting",
        &[
            "Copies",
            "BER in",
            "BER out",
            "BER theory",
            "FER",
            "FER theory",
            "XOR wrong",
            "XOR low",
            "XOR high",
            "XOR theory",
            "CRC wrong",
        ],
    );
    let mut gains = Table::new("voting-gain", &["Copies", "Eb/N0 for FER 0.1, dB", "Gain, dB"]);
    let mut series: [Vec<Series>; 3] = Default::default();
    for (row, copies) in COPIES.into_iter().enumerate() {
        let mut measured = Vec::new();
        for (rate, counts) in BIT_ERROR_RATES.into_iter().zip(&counts) {
            let [bits, frames, crc, xor] = counts[row];
            let [frames, crc, xor] =
                [frames, crc, xor].map(|it| Estimate::proportion(it, messages as u64));
            let (bits, ideal) =
                (Estimate::proportion(bits, (messages * BITS) as u64), theory(rate, copies));
            let rates = [
                bits.value,
                ideal[0],
                frames.value,
                ideal[1],
                xor.value,
                xor.low,
                xor.high,
                ideal[2],
                crc.value,
            ];
            table.push(
                [copies.to_string(), rate.to_string()].into_iter().chain(rates.map(scientific)),
            );
            measured.push((rate, [bits, frames, xor]));
        }
        let (needed, label) =
            (needed_db(copies), format!("{copies} cop{}", if copies == 1 { "y" } else { "ies" }));
        gains.row(&[&copies, &format!("{needed:.1}"), &format!("{:.1}", needed_db(1) - needed)]);
        for (kind, series) in series.iter_mut().enumerate() {
            let points = measured.iter().map(|(rate, all)| (*rate, all[kind]));
            series.push(Series::of_estimates(&label, row, points).with_stroke(Stroke::Dots));
            let rates = (0..=200).map(|step| libm::exp10(-3.0 + f64::from(step) / 100.0));
            series.push(Series::new(
                "",
                row,
                Stroke::Dashed,
                rates.map(|it| (it, theory(it, copies)[kind])),
            ));
        }
    }

    let mut report = Report::new("Majority voting, and what the checksum lets through");
    report.paragraph(format!(
        "{messages} messages for each row: the {BITS} bits of T, INF and CS in the longest frame, \
         with independent errors in each copy, through the model's voter. XOR wrong and CRC wrong \
         are the shares of all votes that are wrong and pass. Low and high bound a 95% interval."
    ));
    report.table(table);
    report.paragraph("In theory, for ideal non-coherent FSK with every copy at one level:");
    report.table(gains);
    let plots = [
        ("Bit errors after the vote", -8),
        ("Frames wrong after the vote", -5),
        ("Wrong frames that the XOR passes", -5),
    ];
    for ((title, lowest), mut series) in plots.into_iter().zip(series) {
        series.push(Series::new("theory", 6, Stroke::Dashed, []));
        let x = Axis::decades("Bit error rate of each copy", -3, -1);
        let x = x.with_ticks(BIT_ERROR_RATES.map(|rate| (rate, rate.to_string())));
        report.plot(Plot::new(title, x, Axis::decades("Probability", lowest, 0), series));
    }
    report
}
