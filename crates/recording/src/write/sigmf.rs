//! Writes SigMF metadata: for new recordings, and to annotate existing ones.

use std::path::Path;

use serde_json::{Value, json};

use meteorgram_files::folder_of;

use super::Destination;
use crate::names::{self, SIGMF_META};
use crate::text::printable_path;
use crate::{Error, Recording, Result};

/// Metadata with one capture and no annotations.
pub(super) fn metadata(datatype: &str, sample_rate: f64) -> Value {
    json!({
        "global": {
            "core:datatype": datatype,
            "core:sample_rate": sample_rate,
            "core:version": "1.2.0",
            "core:recorder": "meteorgram",
        },
        "captures": [{ "core:sample_start": 0 }],
        "annotations": [],
    })
}

pub(super) fn to_bytes(metadata: &Value) -> Vec<u8> {
    format!("{metadata:#}\n").into_bytes()
}

/// A stretch of a recording to point out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Annotation {
    /// Where it begins, in seconds from the start of the recording.
    pub start_s: f64,
    /// Where it ends.
    pub end_s: f64,
    /// A short name.
    pub label: String,
    /// A longer text.
    pub comment: Option<String>,
    /// The lowest and highest frequency, in Hz as the tuner counts them.
    pub band_hz: Option<[f64; 2]>,
}

impl Annotation {
    /// An annotation with no comment, over the whole band.
    pub fn new(start_s: f64, end_s: f64, label: impl Into<String>) -> Self {
        Self { start_s, end_s, label: label.into(), comment: None, band_hz: None }
    }
}

/// A new SigMF metadata file that annotates a recording.
pub struct AnnotationFile {
    destination: Destination<'static>,
    metadata: Value,
    sample_rate: f64,
    frequency_hz: f64,
    samples: u64,
}

impl AnnotationFile {
    /// Fails unless `path` is a new `.sigmf-meta` file. Nothing appears there until [`finish`](Self::finish).
    pub fn create(path: impl AsRef<Path>, recording: &Recording) -> Result<Self> {
        let path = path.as_ref();
        if names::extension(path) != SIGMF_META {
            return Err(Error::BadOption(format!(
                "annotations need a name that ends in .sigmf-meta, and {} does not",
                printable_path(path)
            )));
        }
        let destination = Destination::create_new(path)?;
        let (dataset, info) = (recording.dataset(), recording.info());
        let sample_rate = recording.signal().sample_rate();
        let mut metadata = metadata(&dataset.datatype, sample_rate);
        let file = dataset.file.as_deref();
        let name = file.and_then(Path::file_name).and_then(|name| name.to_str());
        let real_folder = |path: &Path| folder_of(path).canonicalize().ok();
        let is_beside = file.is_some_and(|file| real_folder(file) == real_folder(path));
        metadata["global"]["core:num_channels"] = dataset.channels.into();
        metadata["global"]["core:description"] =
            format!("Annotations for {}: {info}", name.unwrap_or("a stream")).into();
        match (dataset.placement, name) {
            (Some(placement), Some(name)) if is_beside => {
                metadata["global"]["core:dataset"] = name.into();
                metadata["global"]["core:trailing_bytes"] = placement.trailing_bytes.into();
                let capture = |&(start, header): &(u64, u64)| json!({ "core:sample_start": start, "core:header_bytes": header });
                metadata["captures"] = placement.captures.iter().map(capture).collect();
            }
            _ => metadata["global"]["core:metadata_only"] = true.into(),
        }
        if let (Some(frequency), Some(captures)) =
            (info.frequency_hz(), metadata["captures"].as_array_mut())
        {
            captures.iter_mut().for_each(|capture| capture["core:frequency"] = frequency.into());
        }
        let (frequency_hz, samples) =
            (info.frequency_hz().unwrap_or(0.0), info.samples().unwrap_or(u64::MAX));
        Ok(Self { destination, metadata, sample_rate, frequency_hz, samples })
    }

    /// Whether other programs can open the samples through this file. SigMF allows that only in the
    /// recording's own folder, and not for FLAC, 24-bit samples or a stream; then the file is metadata only.
    pub fn names_dataset(&self) -> bool {
        self.metadata["global"].get("core:dataset").is_some()
    }

    /// Writes the file, with the annotations in order of time.
    pub fn finish(mut self, annotations: &[Annotation]) -> Result<()> {
        let index = |time_s: f64| ((time_s * self.sample_rate).round() as u64).min(self.samples);
        let mut sorted: Vec<&Annotation> = annotations.iter().collect();
        sorted.sort_by_key(|annotation| index(annotation.start_s));
        let entry = |annotation: &Annotation| {
            let mut entry = json!({
                "core:sample_start": index(annotation.start_s),
                "core:sample_count": index(annotation.end_s).saturating_sub(index(annotation.start_s)),
                "core:label": annotation.label,
                "core:generator": "meteorgram",
            });
            if let Some(comment) = &annotation.comment {
                entry["core:comment"] = comment.as_str().into();
            }
            if let Some([low, high]) =
                annotation.band_hz.filter(|band| band.iter().all(|edge| edge.is_finite()))
            {
                entry["core:freq_lower_edge"] = (self.frequency_hz + low).into();
                entry["core:freq_upper_edge"] = (self.frequency_hz + high).into();
            }
            entry
        };
        self.metadata["annotations"] = sorted.into_iter().map(entry).collect();
        self.destination.write(&to_bytes(&self.metadata))?;
        self.destination.commit()
    }
}
