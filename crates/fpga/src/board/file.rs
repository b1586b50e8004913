//! Reads and checks a board file.

use super::Board;
use super::flash::{self, FlashEntry};
use super::pin::{Active, FixedPin, Pin, Port, Pull, STANDARDS};
use crate::device::{DEVICES, Device, Family, check_pin};
use meteorgram_files::{FileError, TextFile};
use meteorgram_gateware::FIXED_PINS;
use serde::Deserialize;
use serde::de::{self, Deserializer, MapAccess, value::MapAccessDeserializer};
use std::collections::BTreeMap;
use std::fmt;
use toml::Spanned;

const VERSION: u32 = 1;
const CLOCK_MHZ: std::ops::RangeInclusive<f64> = 1.0..=400.0;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct BoardFile {
    #[serde(rename = "version")]
    _version: u32,
    #[serde(default)]
    description: String,
    device: Spanned<String>,
    package: Spanned<String>,
    speed: Option<Spanned<u8>>,
    clock_mhz: Spanned<f64>,
    loader: Option<Spanned<String>>,
    pins: Spanned<BTreeMap<Port, Spanned<PinEntry>>>,
    #[serde(default)]
    fixed: BTreeMap<String, Spanned<FixedEntry>>,
    flash: Option<Spanned<FlashEntry>>,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields, expecting = "a table such as { pin = \"L2\", level = \"high\" }")]
struct FixedEntry {
    pin: Site,
    level: String,
    standard: Option<String>,
}

/// `35`, `"B2"`, or a table.
struct PinEntry(PinTable);

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PinTable {
    pin: Site,
    active: Option<Active>,
    pull: Option<Pull>,
    standard: Option<String>,
}

#[derive(Clone, Deserialize)]
#[serde(untagged, expecting = "expected a pin such as 35 or \"B2\"")]
enum Site {
    Number(i64),
    Name(String),
}

impl<'de> Deserialize<'de> for PinEntry {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Visitor;

        fn plain(pin: Site) -> PinTable {
            PinTable { pin, active: None, pull: None, standard: None }
        }

        impl<'de> de::Visitor<'de> for Visitor {
            type Value = PinTable;

            fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.write_str("a pin such as 35, \"B2\" or { pin = \"B2\", active = \"low\" }")
            }

            fn visit_i64<E>(self, number: i64) -> Result<PinTable, E> {
                Ok(plain(Site::Number(number)))
            }

            fn visit_str<E>(self, name: &str) -> Result<PinTable, E> {
                Ok(plain(Site::Name(name.into())))
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<PinTable, A::Error> {
                PinTable::deserialize(MapAccessDeserializer::new(map))
            }
        }

        deserializer.deserialize_any(Visitor).map(Self)
    }
}

pub(super) fn parse(name: String, text: &TextFile) -> Result<Board, FileError> {
    let file: BoardFile = text.versioned_toml(VERSION)?;
    let device = choose("device", file.device.get_ref(), &DEVICES, |device| device.name)
        .map_err(at(text, &file.device))?;
    let package = choose("package", file.package.get_ref(), device.packages, |name| name)
        .map_err(at(text, &file.package))?;
    let speed = match &file.speed {
        Some(speed) => Some(check_speed(&device, *speed.get_ref()).map_err(at(text, speed))?),
        None => None,
    };
    if !CLOCK_MHZ.contains(file.clock_mhz.get_ref()) {
        let cause =
            format!("the clock is in MHz, from {} to {}", CLOCK_MHZ.start(), CLOCK_MHZ.end());
        return Err(at(text, &file.clock_mhz)(cause));
    }
    let loader = match &file.loader {
        Some(loader) => Some(check_loader(loader.get_ref()).map_err(at(text, loader))?),
        None => None,
    };

    let mut entries: Vec<_> = file.pins.get_ref().iter().collect();
    entries.sort_by_key(|(_, entry)| entry.span().start);
    let mut pins = BTreeMap::<Port, Pin>::new();
    for (&port, entry) in entries {
        let pin = check_entry(&device, package, Some(port), &entry.get_ref().0)
            .map_err(at(text, entry))?;
        if let Some((other, _)) = pins.iter().find(|(_, other)| other.site == pin.site) {
            let cause = format!("pin {} is given to both {other} and {port}", pin.site);
            return Err(at(text, entry)(cause));
        }
        pins.insert(port, pin);
    }
    check_complete(&pins).map_err(at(text, &file.pins))?;

    let mut entries: Vec<_> = file.fixed.iter().collect();
    entries.sort_by_key(|(_, entry)| entry.span().start);
    let mut fixed = Vec::new();
    for (name, entry) in entries {
        let new = check_fixed(&device, package, name, entry.get_ref()).map_err(at(text, entry))?;
        check_room(&new, &pins, &fixed).map_err(at(text, entry))?;
        fixed.push(new);
    }

    let area = |entry: &Spanned<FlashEntry>| {
        flash::check(entry.get_ref(), &device, &pins).map_err(at(text, entry))
    };
    let flash = file.flash.as_ref().map(area).transpose()?;

    Ok(Board {
        flash,
        name,
        built_in: false,
        description: file.description,
        text: text.text().into(),
        device,
        package,
        speed,
        clock_hz: (file.clock_mhz.get_ref() * 1e6).round() as u32,
        loader,
        pins,
        fixed,
    })
}

fn at<'a, T>(text: &'a TextFile, value: &'a Spanned<T>) -> impl Fn(String) -> FileError + 'a {
    |cause| text.error_at(value.span().start, cause)
}

/// The choice with that name, in either case.
fn choose<T: Copy>(
    kind: &str,
    given: &str,
    choices: &[T],
    name: impl Fn(T) -> &'static str,
) -> Result<T, String> {
    let choices = choices.iter().copied();
    choices.clone().find(|&choice| name(choice).eq_ignore_ascii_case(given.trim())).ok_or_else(
        || {
            format!(
                "the {kind} must be one of {}",
                choices.map(&name).collect::<Vec<_>>().join(", ")
            )
        },
    )
}

fn check_speed(device: &Device, speed: u8) -> Result<u8, String> {
    match (device.family, speed) {
        (Family::Ice40, _) => Err("iCE40 has no speed grades; leave `speed` out".into()),
        (_, 6 | 7) if device.name.starts_with("um5g") => Err("this device has only speed 8".into()),
        (_, 6..=8) => Ok(speed),
        _ => Err("the speed grade must be 6, 7 or 8".into()),
    }
}

fn check_loader(name: &str) -> Result<String, String> {
    let name = name.trim();
    let plain = name.starts_with(|c: char| c.is_ascii_alphanumeric())
        && name.len() <= 64
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "_-.".contains(c));
    if !plain {
        return Err(
            "the loader is one name from `openFPGALoader --list-boards`, with no options".into()
        );
    }
    Ok(name.into())
}

fn check_entry(
    device: &Device,
    package: &str,
    port: Option<Port>,
    entry: &PinTable,
) -> Result<Pin, String> {
    let site = match &entry.pin {
        Site::Number(number) => number.to_string(),
        Site::Name(name) => name.trim().to_ascii_uppercase(),
    };
    check_pin(package, &site)
        .map_err(|form| format!("the pins of package {package} are {form}"))?;
    if entry.active.is_some() && !port.is_some_and(Port::has_polarity) {
        return Err("only the buttons and the LEDs have an active level".into());
    }
    if device.family == Family::Ice40 && entry.standard.is_some() {
        return Err("an iCE40 pin follows its bank's supply; leave `standard` out".into());
    }
    if device.family == Family::Ice40 && entry.pull == Some(Pull::Down) {
        return Err("iCE40 has no pull-down; `pull` must be \"up\" or \"none\"".into());
    }
    let standard = match &entry.standard {
        Some(given) => choose("standard", given, &STANDARDS, |name| name)?,
        None => STANDARDS[0],
    };
    Ok(Pin {
        site,
        active: entry.active.unwrap_or(Active::High),
        pull: entry
            .pull
            .or(port.map(|port| port.default_pull(device.family)))
            .unwrap_or(Pull::None),
        standard,
    })
}

fn check_fixed(
    device: &Device,
    package: &str,
    name: &str,
    entry: &FixedEntry,
) -> Result<FixedPin, String> {
    if name.is_empty() || !name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
        return Err("the name of a fixed pin takes only letters, digits and _".into());
    }
    let levels = [("high", true), ("low", false)];
    let (_, high) = choose("level", &entry.level, &levels, |level| level.0)?;
    let table = PinTable {
        pin: entry.pin.clone(),
        active: None,
        pull: None,
        standard: entry.standard.clone(),
    };
    Ok(FixedPin { name: name.into(), pin: check_entry(device, package, None, &table)?, high })
}

fn check_room(
    new: &FixedPin,
    pins: &BTreeMap<Port, Pin>,
    fixed: &[FixedPin],
) -> Result<(), String> {
    let ports = pins.iter().map(|(port, pin)| (port.name(), pin));
    let mut taken = ports.chain(fixed.iter().map(|other| (&*other.name, &other.pin)));
    match taken.find(|(_, pin)| pin.site == new.pin.site) {
        Some((other, pin)) => {
            Err(format!("pin {} is given to both {other} and {}", pin.site, new.name))
        }
        None if fixed.len() == FIXED_PINS => {
            Err(format!("a station holds at most {FIXED_PINS} pins at a fixed level"))
        }
        None => Ok(()),
    }
}

fn check_complete(pins: &BTreeMap<Port, Pin>) -> Result<(), String> {
    let missing = |ports: &[Port]| -> Vec<_> {
        ports.iter().filter(|port| !pins.contains_key(port)).map(|port| port.name()).collect()
    };
    let (needed, i2s) = (missing(&[Port::Clock, Port::UartRx, Port::UartTx]), missing(&Port::I2S));
    if !needed.is_empty() {
        Err(format!("every station needs a pin for {}", needed.join(" and ")))
    } else if (1..Port::I2S.len()).contains(&i2s.len()) {
        Err(format!("I2S takes all eight pins or none; add {}", i2s.join(", ")))
    } else if (1..Port::JACK.len()).contains(&missing(&Port::JACK).len()) {
        Err(format!(
            "the jack takes all eight pins or none; add {}",
            missing(&Port::JACK).join(", ")
        ))
    } else if missing(&[Port::FlashWp, Port::FlashHold]).len() == 1 {
        Err("give both flash_wp and flash_hold, or neither".into())
    } else if !i2s.is_empty() && !pins.contains_key(&Port::Slicer) {
        Err(format!("the receiver has no input; add slicer, or {}", i2s.join(", ")))
    } else {
        Ok(())
    }
}
