//! Measured gains of an echo, read from CSV.

use crate::ChannelError;
use num_complex::Complex64;
use serde::{Deserialize, Serialize};
use std::{
    fmt,
    fs::File,
    io::Read,
    path::{Path, PathBuf},
    sync::Arc,
};

const MAX_FILE_BYTES: u64 = 16 << 20;
const COLUMNS: [&str; 3] = ["t_s", "re", "im"];

type Point = (f64, Complex64);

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
            let points = read_text(&file).and_then(|text| parse(&text)).and_then(normalize);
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

fn read_text(file: &Path) -> Result<String, String> {
    let mut bytes = Vec::new();
    File::open(file)
        .and_then(|file| file.take(MAX_FILE_BYTES + 1).read_to_end(&mut bytes))
        .map_err(|error| error.to_string())?;
    if bytes.len() as u64 > MAX_FILE_BYTES {
        return Err(format!("it is larger than {} MiB", MAX_FILE_BYTES >> 20));
    }
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
    };
    let text = match bytes[..] {
        [0xFF, 0xFE, ..] | [_, 0, ..] => utf16(u16::from_le_bytes),
        [0xFE, 0xFF, ..] | [0, ..] => utf16(u16::from_be_bytes),
        _ => String::from_utf8_lossy(&bytes).into_owned(),
    };
    Ok(text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn cells(line: &str, separator: char) -> Vec<&str> {
    line.split(separator).map(|cell| cell.trim().trim_matches('"').trim()).collect()
}

fn parse(text: &str) -> Result<Vec<Point>, String> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;\"".contains(c));
    // Only above the header is `#` a comment: below, it begins a spreadsheet's error, like #N/A.
    let mut lines = (text.lines().zip(1..).filter(|(line, _)| !is_blank(line)))
        .skip_while(|(line, _)| line.starts_with('#') || line.starts_with("sep="));
    let header = lines.next().map_or("", |(line, _)| line);
    let separator = [';', '\t'].into_iter().find(|&mark| header.contains(mark)).unwrap_or(',');
    let names = cells(header, separator);
    let places = COLUMNS.map(|column| names.iter().position(|it| it.eq_ignore_ascii_case(column)));
    let [Some(time), Some(re), Some(im)] = places else {
        return Err("its first line must name the columns t_s, re and im".into());
    };

    let mut points: Vec<Point> = Vec::new();
    for (line, number) in lines {
        let row = cells(line, separator);
        if row.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
            return Err(format!("line {number} has more cells than the first line has names"));
        }
        let value = |place: usize| {
            // Spreadsheets that separate with semicolons or tabs may write decimal commas.
            let cell = row.get(place).and_then(|cell| cell.replace(',', ".").parse::<f64>().ok());
            cell.filter(|value| value.abs() <= 1e12).ok_or_else(|| {
                format!("line {number}: {} must be a number from -1e12 to 1e12", names[place])
            })
        };
        let point = (value(time)?, Complex64::new(value(re)?, value(im)?));
        if points.last().is_some_and(|last| last.0 >= point.0) {
            return Err(format!("line {number}: t_s must be later than in the row before"));
        }
        points.push(point);
    }
    Ok(points)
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
