//! The CSV file of an echo's gains, as spreadsheets and scripts write it.

use csv_core::{ReadFieldResult, ReaderBuilder};
use num_complex::Complex64;

const COLUMNS: [&str; 3] = ["t_s", "re", "im"];
/// The last stands for any run of spaces.
const SEPARATORS: [u8; 5] = *b";\t,| ";
const LARGEST: f64 = 1e12;
const QUOTED_CHARACTERS: usize = 40;

/// A time, and the gain then.
pub(crate) type Point = (f64, Complex64);

/// A line, and its number in the file.
type Line<'a> = (&'a str, usize);

/// Splits lines into cells.
struct Splitter {
    reader: csv_core::Reader,
    separator: u8,
}

impl Splitter {
    fn new(separator: u8) -> Self {
        Self { reader: ReaderBuilder::new().delimiter(separator).build(), separator }
    }

    fn cells(&mut self, line: &str) -> Vec<String> {
        self.reader.reset();
        let (mut rest, mut cell, mut cells) = (line.as_bytes(), vec![0; line.len() + 1], vec![]);
        let mut length = 0;
        loop {
            let (result, read, written) = self.reader.read_field(rest, &mut cell[length..]);
            (rest, length) = (&rest[read..], length + written);
            match result {
                ReadFieldResult::InputEmpty => {}
                ReadFieldResult::Field { .. } => {
                    let text = String::from_utf8_lossy(&cell[..std::mem::take(&mut length)]);
                    // A space before a quote keeps the quote in the cell.
                    let text = text.trim().trim_matches('"').trim();
                    if self.separator != b' ' || !text.is_empty() {
                        cells.push(text.to_owned());
                    }
                }
                ReadFieldResult::OutputFull | ReadFieldResult::End => return cells,
            }
        }
    }
}

/// The line that names the columns.
struct Header {
    separator: u8,
    names: Vec<String>,
    places: [usize; 3],
}

impl Header {
    /// The header, and its place among `lines`.
    fn find(lines: &[Line]) -> Result<(usize, Self), String> {
        let headers = lines.iter().enumerate();
        let mut headers = headers.filter_map(|(index, it)| Some((index, Self::parse(it.0)?)));
        let mut found = headers
            .next()
            .ok_or("a line above the numbers must name the columns t_s, re and im")?;
        // A comment may mention the columns before the header does.
        while lines[found.0].0.starts_with('#')
            && let Some(later) = headers.next()
            && lines[found.0..later.0].iter().all(|it| it.0.starts_with('#'))
        {
            found = later;
        }
        Ok(found)
    }

    /// Passes over a row of units, if the time is in seconds.
    fn without_units<'a>(&self, lines: &'a [Line<'a>]) -> Result<&'a [Line<'a>], String> {
        let has_value = |line: &str| line.contains(|c: char| c.is_numeric() || c == '#');
        let Some(((first, number), rest)) = lines.split_first().filter(|(it, _)| !has_value(it.0))
        else {
            return Ok(lines);
        };
        let units = Splitter::new(self.separator).cells(first);
        let unit = units.get(self.places[0]).map_or("", |it| it.trim_matches(['(', ')', '[', ']']));
        if ["s", "sec", "seconds"].iter().any(|seconds| unit.eq_ignore_ascii_case(seconds)) {
            Ok(rest)
        } else {
            Err(format!("line {number}: t_s must be a number, or its unit, which is s"))
        }
    }

    fn parse(line: &str) -> Option<Self> {
        let letters = |name: &str| {
            name.to_ascii_lowercase()
                .replace(|c: char| c.is_whitespace() || "_()[]".contains(c), "")
        };
        if !letters(line).contains(&letters(COLUMNS[0])) {
            return None;
        }
        // numpy writes the header as a comment.
        let line = line.trim_start().trim_start_matches('#');
        SEPARATORS.into_iter().find_map(|separator| {
            let names = Splitter::new(separator).cells(line);
            let place = |column| names.iter().position(|it| letters(it) == letters(column));
            let [time, re, im] = COLUMNS.map(place);
            Some(Self { separator, places: [time?, re?, im?], names })
        })
    }
}

/// Reads the rows under the header. Whatever stands above it is a title.
pub(crate) fn parse(text: &str) -> Result<Vec<Point>, String> {
    let is_blank = |line: &str| line.chars().all(|c| c.is_whitespace() || ",;|\"".contains(c));
    let lines: Vec<Line> = text.lines().zip(1..).filter(|it| !is_blank(it.0)).collect();
    let (index, header) = Header::find(&lines)?;
    let Header { separator, ref names, places } = header;
    let lines = header.without_units(&lines[index + 1..])?;

    let (mut splitter, mut rows) = (Splitter::new(separator), Vec::new());
    for &(line, number) in lines {
        let row = splitter.cells(line);
        if row.iter().skip(names.len()).any(|cell| !cell.is_empty()) {
            return Err(format!("line {number} has more cells than the header has names"));
        }
        rows.push((number, places.map(|place| row.get(place).cloned().unwrap_or_default())));
    }
    let cells = || rows.iter().flat_map(|(_, cells)| cells);
    let has_points = cells().any(|cell| cell.contains('.'));
    let has_decimal_commas = cells().any(|cell| cell.contains(',') && !is_grouped(cell, ','));

    let mut points: Vec<Point> = Vec::new();
    for (line, cells) in &rows {
        let value = |column: usize| {
            let (name, cell) = (&names[places[column]], &cells[column]);
            let is_unclear = if has_decimal_commas {
                is_grouped(cell, '.')
            } else {
                is_grouped(cell, ',') && (has_points || separator != b';')
            };
            if is_unclear {
                return Err(format!(
                    "line {line}: {name} is {cell}, whose mark may be decimal or for thousands; \
                     save the file with decimal points and no thousands separators"
                ));
            }
            let value = cell.replace(',', ".").replace(['\u{2212}', '\u{2013}'], "-").parse().ok();
            value.filter(|value: &f64| value.abs() <= LARGEST).ok_or_else(|| {
                format!(
                    "line {line}: {name} must be a number from -{LARGEST:e} to {LARGEST:e}, \
                     with no unit and no thousands separators, not {:?}",
                    cell.chars().take(QUOTED_CHARACTERS).collect::<String>()
                )
            })
        };
        let point = (value(0)?, Complex64::new(value(1)?, value(2)?));
        if points.last().is_some_and(|last| last.0 >= point.0) {
            return Err(format!("line {line}: t_s must be later than in the row before"));
        }
        points.push(point);
    }
    Ok(points)
}

/// Whether `mark` stands where it could separate thousands, as in `1,200`.
fn is_grouped(cell: &str, mark: char) -> bool {
    let digits = |part: &str| part.bytes().all(|byte| byte.is_ascii_digit());
    let size = cell.trim_start_matches(['+', '-', '\u{2212}', '\u{2013}']);
    size.split_once(mark).is_some_and(|(high, low)| {
        (1..=3).contains(&high.len())
            && !high.starts_with('0')
            && low.len() == 3
            && digits(high)
            && digits(low)
    })
}
