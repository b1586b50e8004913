//! What a file's name says about its samples.

use std::path::{Path, PathBuf};

use meteorgram_files::folder_of;

use crate::SampleFormat;

pub(crate) const SIGMF_META: &str = "sigmf-meta";
pub(crate) const SIGMF_DATA: &str = "sigmf-data";

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct NameHints {
    pub format: Option<SampleFormat>,
    pub sample_rate: Option<f64>,
    pub frequency_hz: Option<f64>,
}

/// The extension in lower case, or nothing.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_ascii_lowercase()
}

/// The file beside `path` with another extension, in whichever letter case it exists.
pub(crate) fn sibling(path: &Path, extension: &str) -> PathBuf {
    let plain = path.with_extension(extension);
    let search = || {
        let wanted = plain.file_name()?;
        let mut entries = folder_of(path).read_dir().ok()?.flatten().map(|entry| entry.path());
        entries.find(|entry| {
            entry.file_stem() == plain.file_stem()
                && entry.file_name().is_some_and(|name| name.eq_ignore_ascii_case(wanted))
        })
    };
    if plain.exists() { plain } else { search().unwrap_or(plain) }
}

pub(crate) fn hints(path: &Path) -> NameHints {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let format = SampleFormat::named(&extension(path));
    let fields: Vec<&str> = stem.split('_').collect();
    if let [.., frequency, rate, "fc"] = fields[..]
        && stem.contains("gqrx")
    {
        return NameHints {
            format: format.or(Some(SampleFormat::CF32)),
            sample_rate: number(rate),
            frequency_hz: number(frequency),
        };
    }
    // SatDump gave I/Q the extensions of audio: 2026-08-12_03-15-00_48000SPS_45073000Hz.s16.
    let is_satdump = matches!(fields[..], [.., _, rate, frequency]
        if rate.strip_suffix("sps").and_then(number).is_some()
            && frequency.strip_suffix("hz").and_then(number).is_some());
    let says_iq = is_satdump || words(&stem).iter().any(|word| word == "iq" || word == "baseband");
    let format = if says_iq { format.map(SampleFormat::paired) } else { format };
    let (mut rates, mut frequencies) = (Vec::new(), Vec::new());
    for word in words(&stem) {
        let unit = word.trim_start_matches(|c: char| c.is_ascii_digit() || c == '.');
        let Some(value) = number(&word[..word.len() - unit.len()]) else { continue };
        match unit {
            "sps" => rates.push(value),
            "k" | "ksps" => rates.push(scaled(value, 1e3)),
            "msps" => rates.push(scaled(value, 1e6)),
            "hz" => frequencies.push(value),
            "khz" => frequencies.push(scaled(value, 1e3)),
            "m" | "mhz" => frequencies.push(scaled(value, 1e6)),
            "ghz" => frequencies.push(scaled(value, 1e9)),
            _ => {}
        }
    }
    // osmocom_fft writes name-f4.507300e+07-s4.800000e+04-t20260812031500.cfile.
    let tagged = |tag: char| {
        let values = stem.split('-').filter_map(move |part| part.strip_prefix(tag));
        values.filter(|value| value.contains("e+")).filter_map(|value| value.parse::<f64>().ok())
    };
    rates.extend(tagged('s'));
    frequencies.extend(tagged('f'));
    rates.dedup();
    NameHints {
        format,
        // Of two different rates, either could be the wrong one.
        sample_rate: rates.first().copied().filter(|_| rates.len() == 1),
        frequency_hz: frequencies.first().copied(),
    }
}

fn words(stem: &str) -> Vec<String> {
    let mut words = Vec::new();
    for (index, part) in stem.split(['-', ' ']).enumerate() {
        // Universal Radio Hacker writes 2.4 MS/s as `-2_4MSps`.
        let decimal = index > 0
            && (part.ends_with("sps") || part.ends_with("hz"))
            && part.split_once('_').is_some_and(|(whole, rest)| {
                whole.len() <= 3 && number(whole).is_some() && !rest.contains('_')
            });
        if decimal {
            words.push(part.replace('_', "."));
        } else {
            words.extend(part.split('_').map(str::to_owned));
        }
    }
    words
}

fn number(text: &str) -> Option<f64> {
    text.parse().ok().filter(|_| text.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.'))
}

/// Rounds to a millihertz, so that `9.6k` is exactly 9600.
fn scaled(value: f64, unit: f64) -> f64 {
    (value * unit * 1e3).round() / 1e3
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_give_format_rate_and_frequency() {
        let (cf32, cu8) = (Some(SampleFormat::CF32), Some(SampleFormat::CU8));
        for (name, format, sample_rate, frequency_hz) in [
            ("GQRX_20260812_031500_45113000_1800000_FC.RAW", cf32, Some(1.8e6), Some(45.113e6)),
            ("g001_433.92M_250k.cu8", cu8, Some(250e3), Some(433.92e6)),
            ("G001_433.92M_1024K.CU8", cu8, Some(1024e3), Some(433.92e6)),
            ("RTL-433_92MHz-2_4MSps-1MHz.complex16u", cu8, Some(2.4e6), Some(433.92e6)),
            (
                "a-f4.507300e+07-s4.800000e+04-t20260812031500.cfile",
                cf32,
                Some(48e3),
                Some(45.073e6),
            ),
            ("2026-08-12_03-15-00_48000SPS_45073000Hz.f32", cf32, Some(48e3), Some(45.073e6)),
            ("night_IQ_250k.u8", cu8, Some(250e3), None),
            ("take-2_9.6k.cfile", cf32, Some(9600.0), None),
            ("48k_to_12k.cf32", cf32, None, None),
            ("8k_folder/no_rate.cf32", cf32, None, None),
            ("capture.raw", None, None, None),
        ] {
            assert_eq!(
                hints(Path::new(name)),
                NameHints { format, sample_rate, frequency_hz },
                "{name}"
            );
        }
    }
}
