//! The fields of SigMF metadata that bear on reading. All others are passed over, and take no memory.

use meteorgram_files::decode_lossy;
use serde::{Deserialize, Deserializer, de};

use super::header::Retune;
use super::input::Input;
use super::run::Run;
use crate::limits::{MAX_METADATA_BYTES, MAX_METADATA_DEPTH};
use crate::text::printable;
use crate::{Error, Result};

#[derive(Deserialize)]
pub(super) struct Metadata {
    pub global: Global,
    #[serde(default)]
    pub captures: Vec<Capture>,
}

#[derive(Deserialize)]
pub(super) struct Global {
    #[serde(rename = "core:datatype")]
    pub datatype: Option<String>,
    #[serde(rename = "core:sample_rate")]
    pub sample_rate: Option<Number>,
    #[serde(rename = "core:num_channels")]
    pub channels: Option<Count>,
    #[serde(rename = "core:dataset")]
    pub dataset: Option<String>,
    #[serde(rename = "core:description")]
    pub description: Option<String>,
    #[serde(rename = "core:metadata_only", default)]
    pub metadata_only: bool,
    #[serde(rename = "core:offset", default)]
    offset: Count,
    #[serde(rename = "core:trailing_bytes", default)]
    trailing_bytes: Count,
}

/// Read from a JSON object only: the short array form that serde also takes would let a small
/// file fill a lot of memory.
pub(super) struct Capture(pub CaptureFields);

#[derive(Deserialize)]
pub(super) struct CaptureFields {
    #[serde(rename = "core:sample_start")]
    sample_start: Count,
    #[serde(rename = "core:header_bytes", default)]
    header_bytes: Count,
    #[serde(rename = "core:frequency")]
    frequency_hz: Option<Number>,
}

impl<'de> Deserialize<'de> for Capture {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Object;
        impl<'de> de::Visitor<'de> for Object {
            type Value = Capture;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a capture object")
            }

            fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Capture, A::Error> {
                CaptureFields::deserialize(de::value::MapAccessDeserializer::new(map)).map(Capture)
            }
        }
        deserializer.deserialize_map(Object)
    }
}

/// A number, which some writers put in quotes.
#[derive(Clone, Copy)]
pub(super) struct Number(pub f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct BareOrQuoted;
        impl de::Visitor<'_> for BareOrQuoted {
            type Value = f64;

            fn expecting(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.write_str("a number, with no unit and no commas")
            }

            fn visit_f64<E>(self, value: f64) -> Result<f64, E> {
                Ok(value)
            }

            fn visit_u64<E>(self, value: u64) -> Result<f64, E> {
                Ok(value as f64)
            }

            fn visit_i64<E>(self, value: i64) -> Result<f64, E> {
                Ok(value as f64)
            }

            fn visit_str<E: de::Error>(self, text: &str) -> Result<f64, E> {
                let value = text.trim().parse().ok().filter(|value: &f64| value.is_finite());
                value.ok_or_else(|| E::invalid_value(de::Unexpected::Str(text), &self))
            }
        }
        deserializer.deserialize_any(BareOrQuoted).map(Self)
    }
}

/// A whole number, which some writers spell `2.0`.
#[derive(Clone, Copy, Default, Deserialize)]
#[serde(try_from = "Number")]
pub(super) struct Count(pub u64);

impl TryFrom<Number> for Count {
    type Error = &'static str;

    fn try_from(Number(value): Number) -> Result<Self, Self::Error> {
        (value >= 0.0 && value.fract() == 0.0)
            .then_some(Self(value as u64))
            .ok_or("expected a whole number from 0 up")
    }
}

fn damaged(cause: &str) -> Error {
    Error::Damaged(format!("the SigMF metadata is not valid: {}", printable(cause)))
}

impl Metadata {
    pub fn read(input: &mut Input, size: u64) -> Result<Self> {
        if size > MAX_METADATA_BYTES {
            return Err(Error::PastLimit(format!(
                "the SigMF metadata has {size} bytes, past the limit of {} MiB",
                MAX_METADATA_BYTES >> 20
            )));
        }
        // A legacy code page can only show in free text, which is not used.
        let text = decode_lossy(input.take_vec(size as usize)?);
        let text = text.trim_end_matches(['\0', '\u{1a}']);
        if text.trim().is_empty() {
            return Err(damaged("it is empty"));
        }
        check_shape(text)?;
        serde_json::from_str(text).map_err(|cause| damaged(&cause.to_string()))
    }

    /// The first frequency that a capture states.
    pub fn frequency_hz(&self) -> Option<f64> {
        self.captures.iter().find_map(|capture| Some(capture.0.frequency_hz?.0))
    }

    /// The captures at which the frequency changes.
    pub fn retunes(&self) -> Vec<Retune> {
        let (start, first_hz) = (self.first_sample(), self.frequency_hz().unwrap_or_default());
        let retune = |Capture(capture): &Capture| {
            let sample = capture.sample_start.0.saturating_sub(start);
            Some(Retune { sample, by_hz: capture.frequency_hz?.0 - first_hz })
        };
        let mut retunes: Vec<_> = self.captures.iter().filter_map(retune).collect();
        retunes.sort_by_key(|retune| retune.sample);
        let mut last_hz = 0.0;
        retunes.retain(|retune| std::mem::replace(&mut last_hz, retune.by_hz) != retune.by_hz);
        retunes
    }

    /// The number that the captures give to the dataset's first sample.
    fn first_sample(&self) -> u64 {
        let first = self.captures.first().map_or(0, |capture| capture.0.sample_start.0);
        self.global.offset.0.min(first)
    }

    /// Where the samples lie in a dataset of `size` bytes (if known), as runs and the gaps before them.
    pub fn into_runs(self, frame_bytes: u64, size: Option<u64>) -> Result<Vec<(u64, Run)>> {
        let trailing = self.global.trailing_bytes.0;
        let too_small = || {
            Error::Damaged(
                "the dataset is smaller than its core:header_bytes and core:trailing_bytes".into(),
            )
        };
        let mut left = size.unwrap_or(u64::MAX).checked_sub(trailing).ok_or_else(too_small)?;
        let mut start = self.first_sample();
        let (mut runs, mut gap) = (Vec::new(), 0);
        for Capture(capture) in self.captures.iter().filter(|capture| capture.0.header_bytes.0 > 0)
        {
            let frames = capture
                .sample_start
                .0
                .checked_sub(start)
                .ok_or_else(|| damaged("the captures are out of order"))?;
            let bytes = frames.saturating_mul(frame_bytes);
            if bytes > left {
                // The dataset ends before this capture; the run's size lets the reader say so.
                runs.push((gap, Run::exactly(if trailing == 0 { bytes } else { left })));
                return Ok(runs);
            }
            runs.push((gap, Run::exactly(bytes)));
            (start, gap) = (capture.sample_start.0, capture.header_bytes.0);
            left = (left - bytes).checked_sub(gap).ok_or_else(too_small)?;
        }
        runs.push((gap, Run { bytes: left, open_ended: size.is_none() }));
        Ok(runs)
    }
}

/// Bounds the nesting, and the length of a string, which an error message would copy.
fn check_shape(text: &str) -> Result<()> {
    const MAX_STRING_BYTES: usize = 1 << 20;
    let (mut depth, mut string_start) = (0usize, None);
    let mut bytes = text.bytes().enumerate();
    while let Some((index, byte)) = bytes.next() {
        match (byte, string_start) {
            (_, Some(start)) if index - start > MAX_STRING_BYTES => {
                return Err(Error::PastLimit(
                    "a string in the SigMF metadata is past the limit of 1 MiB".into(),
                ));
            }
            (b'\\', Some(_)) => _ = bytes.next(),
            (b'"', Some(_)) => string_start = None,
            (b'"', None) => string_start = Some(index),
            (b'[' | b'{', None) => depth += 1,
            (b']' | b'}', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MAX_METADATA_DEPTH {
            return Err(Error::PastLimit(format!(
                "the SigMF metadata is nested past the limit of {MAX_METADATA_DEPTH} levels"
            )));
        }
    }
    Ok(())
}
