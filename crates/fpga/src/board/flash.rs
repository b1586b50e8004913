//! The part of a board's flash that a standalone station may write.

use super::pin::{Pin, Port};
use crate::{Device, Family};
use meteorgram_protocol::standalone::Area;
use serde::Deserialize;
use std::collections::BTreeMap;

/// Above the plain bitstream of an ECP5 with more than 25k cells, whose block RAM has contents.
const ABOVE_LARGE_BITSTREAM: u32 = 0x30_0000;
const SMALL_CELLS: u32 = 25_000;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct FlashEntry {
    start: u32,
    size: u32,
}

pub(super) fn check(
    entry: &FlashEntry,
    device: &Device,
    pins: &BTreeMap<Port, Pin>,
) -> Result<Area, String> {
    let has = |port| pins.contains_key(&port);
    if ![Port::FlashCs, Port::FlashMosi, Port::FlashMiso].into_iter().all(has) {
        Err("the flash needs the pins flash_cs, flash_mosi and flash_miso".into())
    } else if has(Port::FlashSck) != (device.family == Family::Ice40) {
        Err("the flash needs the pin flash_sck on iCE40, and has none on ECP5".into())
    } else if device.cells > SMALL_CELLS && entry.start < ABOVE_LARGE_BITSTREAM {
        Err(format!(
            "this device's bitstream may reach to {ABOVE_LARGE_BITSTREAM:#X}, so the area must start there or above"
        ))
    } else {
        Area::new(entry.start, entry.size).map_err(|error| error.to_string())
    }
}
