//! The files that `rx` writes when the recording has ended.

use anyhow::ensure;
use meteorgram_recording::{AnnotationFile, Block, PictureFormat, Recording, Spectrogram};
use meteorgram_sdr::{Marks, Mode, Reception};
use std::path::{Path, PathBuf};

#[derive(clap::Args)]
pub struct ProductOptions {
    /// Draw a spectrogram with flags and deliveries, as .png or .svg
    #[arg(long, value_name = "FILE", help_heading = "Files to write")]
    picture: Option<PathBuf>,
    /// Write the deliveries as annotations to a new .sigmf-meta file
    #[arg(long, value_name = "FILE", help_heading = "Files to write")]
    annotations: Option<PathBuf>,
}

pub struct Products {
    picture: Option<(PathBuf, Spectrogram)>,
    annotations: Option<(PathBuf, AnnotationFile)>,
    marks: Option<Marks>,
}

impl ProductOptions {
    /// Refuses a bad name now, and not after hours of samples.
    pub fn start(self, recording: &Recording, mode: Mode) -> anyhow::Result<Products> {
        if let Some(path) = &self.picture {
            PictureFormat::of(path)?;
            let folder = path.parent().filter(|folder| *folder != Path::new(""));
            ensure!(
                folder.is_none_or(Path::is_dir),
                "cannot write {}: its folder does not exist",
                path.display()
            );
        }
        let annotate = |path| AnnotationFile::create(&path, recording).map(|file| (path, file));
        Ok(Products {
            marks: (self.picture.is_some() || self.annotations.is_some()).then(|| Marks::new(mode)),
            picture: self.picture.map(|path| (path, Spectrogram::new(recording.signal()))),
            annotations: self.annotations.map(annotate).transpose()?,
        })
    }
}

impl Products {
    pub fn push(&mut self, block: Block<'_>) {
        self.picture.iter_mut().for_each(|(_, spectrogram)| spectrogram.push(block));
    }

    pub fn flag(&mut self, time_s: f64) {
        self.marks.iter_mut().for_each(|marks| marks.flag(time_s));
    }

    pub fn delivery(&mut self, reception: &Reception, text: &str) {
        self.marks.iter_mut().for_each(|marks| marks.delivery(reception, text));
    }

    pub fn save(self, title: &str) -> anyhow::Result<()> {
        let Some(marks) = self.marks else { return Ok(()) };
        if marks.left_out() > 0 {
            warning!("the last {} deliveries are too many to be marked", marks.left_out());
        }
        if let Some((path, file)) = self.annotations {
            let scope = if file.names_dataset() { "" } else { ", as metadata without a dataset" };
            file.finish(marks.annotations())?;
            note!("wrote {}{scope}", path.display());
        }
        if let Some((path, spectrogram)) = self.picture {
            spectrogram.save(&path, title, &marks.for_picture())?;
            note!("wrote {}", path.display());
        }
        Ok(())
    }
}
