//! What a station tells its host.

use super::registers::{REGISTERS, from_registers};
use crate::{AirMode, AirModes, BitRate, Body, Flag, Profile, Settings};

/// The version of the protocol, which opens every report.
pub const VERSION: u8 = 1;

/// The bytes before the registers.
pub(super) const STATUS_BYTES: usize = 14;

// The last of those bytes. It is zero from a station that knows only the first seven commands.
const HELD_MASK: u8 = 0b111;
const ACTIVE_SHIFT: u8 = 3;
const ACTIVE_MASK: u8 = 0b11;
const INVERTED_BIT: u8 = 5;
pub(super) const DETAILS_BIT: u8 = 7;

const _: () = assert!(AirMode::ALL.len() <= HELD_MASK.count_ones() as usize);

/// What the station's bitstream holds, and which part of it is in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Build {
    /// The mode in use.
    pub mode: AirMode,
    /// Every mode that it has a receiver for.
    pub modes: AirModes,
    /// The checksum that it sends and checks now.
    pub profile: Profile,
    /// The rate on the air.
    pub bit_rate: BitRate,
    /// The combining or the coded receiver is in use, which takes neither thresholds nor a lock rule.
    pub combining: bool,
    /// It takes sliced bits on a pin, and so measures no level.
    pub sliced: bool,
    /// The addresses that it has room for.
    pub addresses: usize,
    /// It can send and test itself.
    pub transmitter: bool,
    /// It takes commands. Without, its settings are fixed and it reports each message once.
    pub commands: bool,
    /// It has key times and answers [`Command::Details`](super::Command::Details), as release 0.1.0 does not.
    pub details: bool,
}

impl Build {
    /// Whether any of its receivers uses the thresholds and the lock rule.
    pub const fn has_thresholds(&self) -> bool {
        !self.combining || self.modes.contains(AirMode::Paper)
    }
}

/// Counts since reset or the last clear. Each sticks at its type's maximum.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Counters {
    /// Flags found.
    pub flags: u16,
    /// Candidates that failed their checksum.
    pub checksums_failed: u16,
    /// Samples dropped because the receiver was behind.
    pub overruns: u8,
    /// Input samples at the converter's full scale.
    pub clipped: u8,
    /// Messages dropped because the queue was full.
    pub lost: u8,
    /// Damaged frames from the host.
    pub bad_commands: u8,
}

/// The state of the latest self-test.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum SelfTest {
    /// The station has no transmitter.
    Absent,
    /// The receiver is listening to the station's own transmitter.
    Running,
    /// The message came through.
    Passed,
    /// The air time ran out first, or the test was stopped.
    Failed,
}

/// The oldest message in a station's queue.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Waiting {
    /// The flag that was called.
    pub flag: Flag,
    /// T and INF.
    pub body: Body,
    /// The receiver's `m_axis_tuser`: level, inversion, frequency offset, fragments and address.
    pub details: u32,
}

/// A station's whole state. It comes after each command, with each new message, and about once a second.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Report {
    /// What the station is.
    pub build: Build,
    /// The tag of the last command; 0 after reset.
    pub tag: u8,
    /// That command was not carried out.
    pub refused: bool,
    /// A message is on the air, or about to be.
    pub transmitting: bool,
    /// The latest self-test.
    pub self_test: SelfTest,
    /// The paper's receiver has seen an inverted signal since its last message, or the last clear.
    pub inverted: bool,
    /// The counters.
    pub counters: Counters,
    /// The receiver's settings.
    pub settings: Settings,
    /// How many messages have left the queue, modulo 256. It is the number of the waiting one.
    pub number: u8,
    /// The oldest message that has not been acknowledged.
    pub waiting: Option<Waiting>,
}

/// A sound frame that is no report.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ReportError {
    /// The station speaks another version.
    #[error("the station speaks version {0} of the serial protocol, and this program {VERSION}")]
    Version(u8),
    /// A field is missing or out of range.
    #[error("the station's report has no valid {0}")]
    Field(&'static str),
}

/// The second byte of a report.
pub fn description(
    profile: Profile,
    bit_rate: BitRate,
    [combining, sliced, transmitter]: [bool; 3],
    addresses: usize,
) -> u8 {
    AirMode::from(profile).number() & 1
        | ((bit_rate.bits_per_second() / 1200) as u8) << 1
        | u8::from(combining) << 3
        | u8::from(sliced) << 4
        | (addresses as u8) << 5
        | u8::from(transmitter) << 7
}

/// The bits of a report's byte 13 that say which modes are held.
pub fn held_modes(modes: AirModes) -> u8 {
    modes.0
}

/// The mode in use and those held, from the profile in byte 1 and from byte 13.
fn modes(profile: Profile, byte: u8) -> Option<(AirMode, AirModes)> {
    let held = AirModes(byte & HELD_MASK);
    if held == AirModes::default() {
        return Some((profile.into(), AirModes::from_iter([profile.into()])));
    }
    let active = held.iter().find(|mode| mode.number() == byte >> ACTIVE_SHIFT & ACTIVE_MASK)?;
    // The two bytes disagree if the mode changed while the report was on its way out.
    (active.checksum() == profile).then_some((active, held))
}

impl Report {
    /// Reads the content of a frame from a station.
    pub fn from_bytes(content: &[u8]) -> Result<Self, ReportError> {
        use ReportError::Field;
        let (status, rest) = content.split_first_chunk::<STATUS_BYTES>().ok_or(Field("status"))?;
        let [version, built, tag, state, .., overruns, clipped, lost, bad_commands, number, last] =
            *status;
        if version != VERSION {
            return Err(ReportError::Version(version));
        }
        let bit = |byte: u8, place: u8| byte >> place & 1 == 1;
        let profile = if bit(built, 0) { Profile::Paper } else { Profile::Standard };
        let (mode, modes) = modes(profile, last).ok_or(Field("profile"))?;
        let build = Build {
            mode,
            modes,
            profile,
            bit_rate: BitRate::try_from(1200 * u32::from(built >> 1 & 3))
                .map_err(|_| Field("bit rate"))?,
            combining: bit(built, 3),
            sliced: bit(built, 4),
            addresses: usize::from(built >> 5 & 3),
            transmitter: bit(built, 7),
            commands: bit(state, 0),
            details: bit(state, 0) && last != 0,
        };
        let (registers, message) =
            rest.split_first_chunk::<REGISTERS>().ok_or(Field("settings"))?;
        let settings =
            from_registers(registers, build.has_thresholds()).ok_or(Field("settings"))?;
        let waiting = match message {
            [] => None,
            _ => Some(Waiting::from_bytes(message, &settings).ok_or(Field("message"))?),
        };
        let word = |at: usize| u16::from_be_bytes([status[at], status[at + 1]]);
        let (flags, checksums_failed) = (word(4), word(6));
        Ok(Self {
            build,
            tag,
            refused: bit(state, 1),
            transmitting: bit(state, 2),
            self_test: match (build.transmitter, bit(state, 3), bit(state, 4)) {
                (false, ..) => SelfTest::Absent,
                (_, true, _) => SelfTest::Running,
                (_, _, true) => SelfTest::Passed,
                _ => SelfTest::Failed,
            },
            inverted: bit(last, INVERTED_BIT),
            counters: Counters { flags, checksums_failed, overruns, clipped, lost, bad_commands },
            settings,
            number,
            waiting,
        })
    }
}

impl Waiting {
    fn from_bytes(bytes: &[u8], settings: &Settings) -> Option<Self> {
        let (&[low, middle, high], body) = bytes.split_first_chunk()?;
        Some(Self {
            flag: *settings.addresses.flags().get(usize::from(high >> 4))?,
            body: Body::from_bytes(body.to_vec()).ok()?,
            details: u32::from_le_bytes([low, middle, high, 0]),
        })
    }
}
