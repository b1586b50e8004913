//! Finds the dataset that SigMF metadata describes, in a folder or an archive.

use std::path::{Path, PathBuf};

use meteorgram_files::folder_of;

use super::header::Header;
use super::input::Input;
use super::metadata::Metadata;
use super::source::{Body, Pcm, Source};
use super::tar;
use crate::limits::MAX_METADATA_BYTES;
use crate::names::{self, SIGMF_DATA, SIGMF_META};
use crate::text::{printable, printable_path};
use crate::{Error, Result, SampleFormat};

fn read_metadata(path: &Path) -> Result<Metadata> {
    let mut input = Input::open(path)?;
    let size = input.len().unwrap_or(MAX_METADATA_BYTES);
    Metadata::read(&mut input, size)
}

pub(super) fn open_metadata(path: &Path, forced: Option<SampleFormat>) -> Result<Source> {
    let metadata = read_metadata(path)?;
    let dataset = match dataset_name(&metadata)? {
        Some(name) => named_dataset(folder_of(path), name)?,
        None => names::sibling(path, SIGMF_DATA),
    };
    if metadata.global.metadata_only && !dataset.exists() {
        return Err(Error::Unsupported("this SigMF file is metadata only, with no samples".into()));
    }
    open_dataset(metadata, &dataset, forced)
}

/// Opens a dataset by its own name, if metadata beside it describes it.
pub(super) fn open_described(path: &Path, forced: Option<SampleFormat>) -> Result<Option<Source>> {
    let beside = names::sibling(path, SIGMF_META);
    if names::extension(path) == SIGMF_DATA && (beside.exists() || forced.is_none()) {
        return open_dataset(read_metadata(&beside)?, path, forced).map(Some);
    }
    let (own, hints) = (path.with_added_extension(SIGMF_META), names::hints(path));
    let needs_own = forced.is_none() && hints.format.is_some() && hints.sample_rate.is_none();
    for candidate in [&own, &beside].into_iter().filter(|candidate| candidate.is_file()) {
        match read_metadata(candidate) {
            Ok(metadata)
                if metadata.global.dataset.as_deref().map(std::ffi::OsStr::new)
                    == path.file_name() =>
            {
                return open_dataset(metadata, path, forced).map(Some);
            }
            Err(fault) if needs_own && *candidate == own => {
                let name = printable_path(&own);
                let advice = "mend it, or give the format and the sample rate";
                return Err(Error::Damaged(format!("in {name}, {fault}; {advice}")));
            }
            // It may belong to another recording, so its faults are not ours.
            _ => {}
        }
    }
    Ok(None)
}

fn dataset_name(metadata: &Metadata) -> Result<Option<&str>> {
    match metadata.global.dataset.as_deref() {
        Some(name)
            if matches!(name, "" | "." | "..")
                || name.contains(['/', '\\', '\0'])
                || (cfg!(windows) && name.contains(':')) =>
        {
            Err(outside_folder(name))
        }
        name => Ok(name),
    }
}

fn outside_folder(name: &str) -> Error {
    Error::Damaged(format!(
        "core:dataset must name a file in the metadata's own folder, and \"{}\" does not",
        printable(name)
    ))
}

fn named_dataset(folder: &Path, name: &str) -> Result<PathBuf> {
    let path = folder.join(name);
    let target = path.canonicalize().map_err(Error::on("open the dataset", &path))?;
    let folder = folder.canonicalize().map_err(Error::on("open", folder))?;
    if target.starts_with(folder) && target.is_file() {
        Ok(path)
    } else {
        Err(outside_folder(name))
    }
}

fn open_dataset(metadata: Metadata, path: &Path, forced: Option<SampleFormat>) -> Result<Source> {
    let input = Input::open(path)?;
    let size = input.len();
    if size == Some(0) {
        return Err(Error::Damaged(format!("the dataset {} is empty", printable_path(path))));
    }
    source(metadata, "SigMF", input, size, path, forced)
}

pub(super) fn open_archive(path: &Path, forced: Option<SampleFormat>) -> Result<Source> {
    let entries = tar::list(path)?;
    let at = |entry: &tar::Entry| -> Result<Input> {
        let mut input = Input::open(path)?;
        input.skip(entry.offset)?;
        Ok(input)
    };
    // macOS adds a `._` twin of each file to the archives that it makes.
    let is_metadata = |entry: &&tar::Entry| {
        names::extension(Path::new(&entry.name)) == SIGMF_META
            && !split(&entry.name).1.starts_with("._")
    };
    let described = match entries.iter().filter(is_metadata).collect::<Vec<_>>()[..] {
        [entry] => entry,
        [] => {
            return Err(Error::Damaged(
                "the SigMF archive holds no .sigmf-meta file, or is cut short".into(),
            ));
        }
        ref several => {
            return Err(Error::Unsupported(format!(
                "the SigMF archive holds {} recordings; unpack it with tar and name one",
                several.len()
            )));
        }
    };
    let metadata = Metadata::read(&mut at(described)?, described.size)?;
    let (folder, name) = split(&described.name);
    let conforming = Path::new(name).with_extension(SIGMF_DATA).to_string_lossy().into_owned();
    let wanted = dataset_name(&metadata)?.unwrap_or(&conforming);
    let dataset = entries
        .iter()
        .find(|entry| {
            split(&entry.name).0 == folder && split(&entry.name).1.eq_ignore_ascii_case(wanted)
        })
        .ok_or_else(|| {
            Error::Damaged(format!(
                "the SigMF archive lacks the dataset \"{}\" beside its metadata",
                printable(wanted)
            ))
        })?;
    source(metadata, "SigMF archive", at(dataset)?, Some(dataset.size), path, forced)
}

/// An entry's folder and file name.
fn split(name: &str) -> (&str, &str) {
    let name = name.trim_start_matches("./");
    name.rsplit_once('/').unwrap_or(("", name))
}

fn source(
    metadata: Metadata,
    container: &'static str,
    input: Input,
    size: Option<u64>,
    path: &Path,
    forced: Option<SampleFormat>,
) -> Result<Source> {
    let datatype = metadata.global.datatype.as_deref().unwrap_or_default();
    let format = forced
        .or_else(|| SampleFormat::from_datatype(&datatype.trim().to_ascii_lowercase()))
        .ok_or_else(|| {
            Error::Damaged(format!(
                "core:datatype is \"{}\", and not a SigMF datatype such as cf32_le, ci16_le or cu8",
                printable(datatype)
            ))
        })?;
    let channels =
        super::select::check_channels(metadata.global.channels.map_or(1, |count| count.0))?;
    let header = Header {
        sample_rate: metadata.global.sample_rate.map(|rate| rate.0),
        frequency_hz: metadata.frequency_hz(),
        comment: metadata.global.description.clone(),
        file: input.len().map(|_| path.to_owned()),
        retunes: metadata.retunes(),
        ..Header::new(container, format, channels)
    };
    let runs = metadata.into_runs(header.frame_bytes() as u64, size)?;
    Ok(Source { header, body: Body::Pcm(Pcm::listed(input, runs)) })
}
