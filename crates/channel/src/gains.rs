//! Measured gains of an echo, read from CSV.

use crate::ChannelError;
use crate::gains_csv::{Point, parse};
use meteorgram_files::{decode_lossy, read_bytes};
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use std::{
    fmt,
    path::{Path, PathBuf},
    sync::Arc,
};

const MAX_FILE_BYTES: u64 = 16 << 20;

/// Complex gain against time, from a CSV file of up to 16 MiB with the columns `t_s,re,im`.
///
/// The first row is the trail's start, the largest gain is its peak, and straight lines join the
/// rows. In a scenario this is the file's name, which
/// [`Channel::read_gains`](crate::Channel::read_gains) then reads. Clones share the data.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Gains {
    file: PathBuf,
    #[serde(skip)]
    points: Arc<[Point]>,
}

impl Gains {
    /// Reads `file`.
    pub fn read(file: impl Into<PathBuf>) -> Result<Self, ChannelError> {
        let mut gains = Self { file: file.into(), points: Arc::default() };
        gains.read_from(Path::new(""))?;
        Ok(gains)
    }

    /// The time from the first row to the last.
    pub fn duration_s(&self) -> f64 {
        self.points.last().map_or(0.0, |point| point.0)
    }

    pub(crate) fn read_from(&mut self, folder: &Path) -> Result<(), ChannelError> {
        if self.points.is_empty() {
            let file = folder.join(&self.file);
            let bytes = read_bytes(&file, MAX_FILE_BYTES).map_err(|error| error.cause);
            let points = bytes.and_then(|bytes| parse(&decode_lossy(bytes))).and_then(normalize);
            self.points = points.map_err(|cause| ChannelError::Gains { file, cause })?;
        }
        Ok(())
    }

    pub(crate) fn validate(&self) -> Result<(), ChannelError> {
        if self.points.is_empty() {
            let cause = "it has not been read; call Channel::read_gains first".into();
            return Err(ChannelError::Gains { file: self.file.clone(), cause });
        }
        Ok(())
    }

    pub(crate) fn at(&self, age_s: f64) -> Complex64 {
        let next = self.points.partition_point(|point| point.0 <= age_s);
        match self.points.get(next.saturating_sub(1)..=next) {
            Some(&[(from_s, from), (to_s, to)]) => {
                from + (to - from) * ((age_s - from_s) / (to_s - from_s))
            }
            _ => Complex64::ZERO,
        }
    }
}

impl fmt::Debug for Gains {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Gains({:?}, {} rows)", self.file, self.points.len())
    }
}

fn normalize(points: Vec<Point>) -> Result<Arc<[Point]>, String> {
    let [(first_s, _), _, ..] = points[..] else {
        return Err("it needs two rows of gains or more".into());
    };
    let peak = points.iter().map(|point| point.1.norm_sqr()).fold(0.0, f64::max).sqrt();
    if peak == 0.0 {
        return Err("every gain is zero".into());
    }
    Ok(points.iter().map(|(time_s, gain)| (time_s - first_s, gain / peak)).collect())
}
