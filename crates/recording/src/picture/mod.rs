//! A picture of a recording.

mod columns;
mod encode;
mod layout;
mod mark;
mod scene;

pub use mark::{Mark, MarkKind};

use std::path::Path;

use crate::text::printable_path;
use crate::write::Destination;
use crate::{Block, Error, Result, Signal, names};
use columns::Columns;

/// The file format of a picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PictureFormat {
    /// PNG, whose labels show ASCII and a `?` for any other character.
    Png,
    /// SVG, whose labels are text.
    Svg,
}

impl PictureFormat {
    /// The format that a file's extension names.
    pub fn of(path: impl AsRef<Path>) -> Result<Self> {
        match names::extension(path.as_ref()).as_str() {
            "png" => Ok(Self::Png),
            "svg" => Ok(Self::Svg),
            _ => Err(Error::BadOption(format!(
                "a picture's name must end in .png or .svg, and {} does not",
                printable_path(path.as_ref())
            ))),
        }
    }
}

/// Gathers a spectrogram of the input's whole band, in bounded memory whatever its length.
pub struct Spectrogram {
    columns: Columns,
    sample_rate: f64,
}

impl Spectrogram {
    /// Begins a spectrogram of `signal`.
    pub fn new(signal: Signal) -> Self {
        Self { columns: Columns::new(signal), sample_rate: signal.sample_rate() }
    }

    /// Takes in the next samples.
    pub fn push(&mut self, block: Block<'_>) {
        self.columns.push(block);
    }

    /// The bytes of a picture of everything so far.
    pub fn render(&self, format: PictureFormat, title: &str, marks: &[Mark]) -> Result<Vec<u8>> {
        let scene = layout::draw(&self.columns, self.sample_rate, title, marks);
        let bytes = match format {
            PictureFormat::Png => encode::png(&scene),
            PictureFormat::Svg => encode::svg(&scene),
        };
        bytes.map_err(|cause| Error::Io { action: "encode the picture".into(), cause })
    }

    /// Writes the picture in the format that the name gives, whole or not at all.
    pub fn save(&self, path: impl AsRef<Path>, title: &str, marks: &[Mark]) -> Result<()> {
        let bytes = self.render(PictureFormat::of(&path)?, title, marks)?;
        let mut file = Destination::replace(path.as_ref())?;
        file.write(&bytes)?;
        file.commit()
    }
}
