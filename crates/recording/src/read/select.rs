//! Works out which of a recording's channels carry the signal.

use super::ReadOptions;
use super::decode::Lanes;
use super::header::Header;
use crate::limits::MAX_CHANNELS;
use crate::{Error, Kind, Result};

pub(super) fn check_channels(channels: u64) -> Result<usize> {
    if (1..=MAX_CHANNELS as u64).contains(&channels) {
        Ok(channels as usize)
    } else {
        Err(Error::PastLimit(format!(
            "the recording states {channels} channels, outside the limits of 1 to {MAX_CHANNELS}"
        )))
    }
}

/// The values to read, and their kind unless only the samples can tell.
pub(super) fn select(header: &Header, options: &ReadOptions) -> Result<(Lanes, Option<Kind>)> {
    let channels = check_channels(header.channels as u64)?;
    let complex = header.format.kind == Kind::Iq;
    let index = match options.channel {
        Some(channel) if (1..=channels).contains(&channel) => channel - 1,
        Some(channel) => {
            return Err(Error::BadOption(format!(
                "there is no channel {channel}; the recording has {channels}, counted from 1"
            )));
        }
        None if channels == 2 && !complex => {
            return Ok((Lanes { per_frame: 2, first: 0, pair: true }, options.kind));
        }
        None if channels == 1 => 0,
        None => return Err(Error::SeveralChannels(channels)),
    };
    let kind = options.kind.unwrap_or(header.format.kind);
    let values = if complex { 2 } else { 1 };
    let lanes =
        Lanes { per_frame: channels * values, first: index * values, pair: kind == Kind::Iq };
    if lanes.pair && lanes.first + 1 == lanes.per_frame {
        return Err(Error::BadOption(format!(
            "I/Q takes two channels, and the recording has none after channel {}",
            index + 1
        )));
    }
    Ok((lanes, Some(kind)))
}
