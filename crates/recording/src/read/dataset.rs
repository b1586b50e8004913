//! Describes an open recording in SigMF's terms.

use std::path::PathBuf;

use super::Info;
use super::source::{Body, Source};
use crate::SampleFormat;
use crate::format::Number;

/// More runs than this would take the metadata past its own limit.
const MAX_RUNS: usize = 50_000;

pub(crate) struct Dataset {
    pub datatype: String,
    pub channels: usize,
    /// The file that holds the samples, unless they came from a stream.
    pub file: Option<PathBuf>,
    /// Nothing if SigMF cannot describe that file's bytes.
    pub placement: Option<Placement>,
}

pub(crate) struct Placement {
    /// For each run of samples, its first sample and the other bytes just before it.
    pub captures: Vec<(u64, u64)>,
    pub trailing_bytes: u64,
}

impl Dataset {
    pub(super) fn new(info: &Info, reopened: Option<Source>) -> Self {
        let (mut format, mut channels) = (info.header.format, info.header.channels);
        // Neighbouring real channels that were read as I and Q are one complex channel to SigMF.
        if format.kind != info.signal.kind()
            && info.signal.kind() == crate::Kind::Iq
            && channels % 2 == 0
            && info.lanes.first.is_multiple_of(2)
        {
            (format.kind, channels) = (crate::Kind::Iq, channels / 2);
        }
        let datatype = format.datatype();
        let stand_in = || SampleFormat::new(format.kind, Number::Float, 4).datatype();
        Self {
            placement: reopened.filter(|_| datatype.is_some()).and_then(placement),
            datatype: datatype.or_else(stand_in).unwrap_or_default(),
            channels,
            file: info.header.file.clone(),
        }
    }
}

fn placement(Source { header, body }: Source) -> Option<Placement> {
    let Body::Pcm(pcm) = body else { return None };
    let frame = header.frame_bytes() as u64;
    let (mut captures, mut bytes, mut end, mut describable) = (Vec::new(), 0, 0, true);
    let visit = |offset: u64, len: u64| {
        if offset > end || captures.is_empty() {
            describable &= bytes % frame == 0 && captures.len() < MAX_RUNS;
            if describable {
                captures.push((bytes / frame, offset - end));
            }
        }
        (bytes, end) = (bytes + len, offset + len);
    };
    pcm.for_each_run(visit).ok()?;
    let trailing_bytes = header.file?.metadata().ok()?.len().checked_sub(end)? + bytes % frame;
    (describable && !captures.is_empty()).then_some(Placement { captures, trailing_bytes })
}
