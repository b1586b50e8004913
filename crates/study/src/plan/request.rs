//! What is to be planned, and the link file that holds it.

use crate::StudyError;
use crate::error::check;
use meteorgram_channel::ChannelError;
use meteorgram_channel::link::{Link, When};
use meteorgram_files::read_text;
use meteorgram_protocol::{AirMode, BitRate, Flag, Profile};
use serde::{Deserialize, Serialize};
use std::path::Path;

const VERSION: u32 = 1;
const MAX_FILE_BYTES: u64 = 1 << 16;
const MAX_NAME_CHARACTERS: f64 = 200.0;

/// A link, a message and a probability. The default is the paper's trial link.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(from = "Keys", into = "Keys")]
#[non_exhaustive]
pub struct Request {
    version: u32,
    /// What the report is called: up to 200 characters.
    pub name: Option<String>,
    /// The checksum, and the receiver unless [`mode`](Self::mode) is another.
    pub profile: Profile,
    is_coded: bool,
    /// The rate on the air.
    pub bit_rate: BitRate,
    /// The address.
    pub flag: Flag,
    /// The length of INF; the longest that fits if it is not given.
    pub payload_bytes: Option<usize>,
    /// With which the message must arrive: 0.01 to 0.999.
    pub probability: f64,
    /// Local solar time at the middle of the path, 0 to 24; the day's mean rate if it is not given.
    pub local_hour: Option<f64>,
    /// 1 to 12; the year's mean rate if it is not given.
    pub month: Option<u8>,
    /// Of the middle of the path, east positive. It turns a trial's UTC into local time.
    pub longitude_deg: Option<f64>,
    /// The two stations.
    pub link: Link,
}

/// A request as it is stored, where `profile` names any mode.
#[derive(Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
struct Keys {
    version: u32,
    name: Option<String>,
    profile: AirMode,
    bit_rate: BitRate,
    flag: Flag,
    payload_bytes: Option<usize>,
    probability: f64,
    local_hour: Option<f64>,
    month: Option<u8>,
    longitude_deg: Option<f64>,
    link: Link,
}

impl From<Keys> for Request {
    fn from(keys: Keys) -> Self {
        let (profile, is_coded) = keys.profile.parts();
        Self {
            profile,
            is_coded,
            version: keys.version,
            name: keys.name,
            bit_rate: keys.bit_rate,
            flag: keys.flag,
            payload_bytes: keys.payload_bytes,
            probability: keys.probability,
            local_hour: keys.local_hour,
            month: keys.month,
            longitude_deg: keys.longitude_deg,
            link: keys.link,
        }
    }
}

impl From<Request> for Keys {
    fn from(request: Request) -> Self {
        Self {
            profile: request.mode(),
            version: request.version,
            name: request.name,
            bit_rate: request.bit_rate,
            flag: request.flag,
            payload_bytes: request.payload_bytes,
            probability: request.probability,
            local_hour: request.local_hour,
            month: request.month,
            longitude_deg: request.longitude_deg,
            link: request.link,
        }
    }
}

impl Default for Request {
    fn default() -> Self {
        Keys::default().into()
    }
}

impl Default for Keys {
    fn default() -> Self {
        Self {
            version: VERSION,
            name: None,
            profile: AirMode::default(),
            bit_rate: BitRate::default(),
            flag: Flag::DEFAULT,
            payload_bytes: None,
            probability: 0.9,
            local_hour: None,
            month: None,
            longitude_deg: None,
            link: Link::default(),
        }
    }
}

impl Request {
    /// Reads a link file.
    pub fn load(path: &Path) -> Result<Self, StudyError> {
        let file = read_text(path, MAX_FILE_BYTES)?;
        let request: Self = file.versioned_toml(VERSION)?;
        let Err(error) = request.check_ranges() else { return Ok(request) };
        let key = match error {
            ChannelError::OutOfRange { name, .. } => name.rsplit(' ').next().unwrap_or(name),
            _ => "",
        };
        let lines = file.text().split_inclusive('\n');
        let before = lines.take_while(|line| !line.split('#').next().unwrap_or("").contains(key));
        Err(file.error_at(before.map(str::len).sum(), error).into())
    }

    /// The mode that is planned for.
    pub const fn mode(&self) -> AirMode {
        AirMode::of(self.profile, self.is_coded)
    }

    /// Chooses any mode, and sets `profile` to its checksum.
    pub const fn set_mode(&mut self, mode: AirMode) {
        (self.profile, self.is_coded) = mode.parts();
    }

    /// Checks every setting, and that the message fits a frame.
    pub fn validate(&self) -> Result<(), StudyError> {
        self.check_ranges()?;
        let longest = self.mode().max_payload_bytes(self.bit_rate);
        Ok(check("payload_bytes", self.message_bytes() as f64, 1.0..=longest as f64)?)
    }

    /// Options may yet change the profile and the rate, so the message's length is not checked.
    fn check_ranges(&self) -> Result<(), ChannelError> {
        let characters = self.name.as_ref().map_or(0, |name| name.chars().count());
        check("the length of name", characters as f64, 0.0..=MAX_NAME_CHARACTERS)?;
        check("probability", self.probability, 0.01..=0.999)?;
        check("longitude_deg", self.longitude_deg.unwrap_or(0.0), -180.0..=180.0)?;
        self.when().rate_factor()?;
        self.link.validate()
    }

    pub(super) fn message_bytes(&self) -> usize {
        self.payload_bytes.unwrap_or(self.mode().max_payload_bytes(self.bit_rate))
    }

    pub(super) fn when(&self) -> When {
        When { local_hour: self.local_hour, month: self.month }
    }
}
