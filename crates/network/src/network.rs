//! A network: what its stations agree on, and what this one listens to.

use crate::name::normalized;
use crate::{PAD_OVERHEAD_BYTES, PadError, PadStatus, Standalone, template::Template};
use meteorgram_protocol::cap::Position;
use meteorgram_protocol::{
    Addresses, AirMode, BitRate, BookReport, Flag, FlagError, MAX_ADDRESSES, Message, Profile,
    Settings, SettingsError,
};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

/// The air interface's limit on a frame.
pub(crate) const MAX_FRAME_MS: u32 = 300;

/// A network as one station knows it. The default is a station without a network file.
///
/// The public fields are those that a command line may override.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Network {
    /// The checksum, and the receiver unless [`mode`](Self::mode) is another.
    pub profile: Profile,
    pub(crate) is_coded: bool,
    /// The rate on the air.
    pub bit_rate: BitRate,
    /// Whether an alert without a pad's protection is rejected.
    pub accept_only_protected: bool,
    /// Where the station is, so that it can say whether an alert's area holds it.
    #[doc(hidden)]
    pub position: Option<Position>,
    pub(crate) max_frame_ms: u32,
    pub(crate) addresses: Vec<(String, Flag)>,
    pub(crate) listen: Option<Addresses>,
    pub(crate) receiver: Settings,
    pub(crate) voice: BTreeMap<u8, String>,
    pub(crate) templates: BTreeMap<u8, Template>,
    pub(crate) pads: BTreeMap<String, PathBuf>,
    pub(crate) standalone: Standalone,
}

impl Default for Network {
    fn default() -> Self {
        Self {
            profile: Profile::default(),
            is_coded: false,
            bit_rate: BitRate::default(),
            accept_only_protected: false,
            position: None,
            max_frame_ms: MAX_FRAME_MS,
            addresses: Vec::new(),
            listen: None,
            receiver: Settings::default(),
            voice: BTreeMap::new(),
            templates: BTreeMap::new(),
            pads: BTreeMap::new(),
            standalone: Standalone::default(),
        }
    }
}

/// A request that does not fit the network.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NetworkError {
    /// A name or number that the network does not have.
    #[error("the network has no {kind} {name:?}; it has {known}")]
    Unknown {
        /// What was asked for: an address, a template or a pad.
        kind: &'static str,
        /// Its name or number.
        name: String,
        /// The first few that there are.
        known: String,
    },
    /// No address was given, and the network has several.
    #[error("say which address to call; the network has {0}")]
    WhichAddress(String),
    /// The network has more addresses than a receiver takes, and none were chosen.
    #[error(
        "the network has {0} addresses; choose up to {MAX_ADDRESSES} for this station with `listen = [...]`"
    )]
    WhichToListenOn(usize),
    /// A template's values do not match its blanks.
    #[error("template {number} takes one value for each of its fields: {fields}")]
    Fields {
        /// The template.
        number: u8,
        /// Its blanks.
        fields: String,
    },
    /// A word that is no flag.
    #[error(transparent)]
    Flag(#[from] FlagError),
    /// Flags that cannot be used together.
    #[error(transparent)]
    Settings(#[from] SettingsError),
}

impl NetworkError {
    fn unknown<T: ToString>(
        kind: &'static str,
        name: &str,
        known: impl Iterator<Item = T>,
    ) -> Self {
        Self::Unknown { kind, name: name.into(), known: listing(known) }
    }

    pub(crate) fn fields(number: u8, template: &Template) -> Self {
        Self::Fields { number, fields: listing(template.fields().iter()) }
    }
}

fn listing<T: ToString>(mut items: impl Iterator<Item = T>) -> String {
    let shown: Vec<String> = items.by_ref().take(12).map(|item| item.to_string()).collect();
    match items.count() {
        0 if shown.is_empty() => "none".into(),
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

impl Network {
    /// The named addresses, in the file's order.
    pub fn addresses(&self) -> impl Iterator<Item = (&str, Flag)> {
        self.addresses.iter().map(|(name, flag)| (name.as_str(), *flag))
    }

    /// The flag for an address's name, or for a flag written like `0x46B213E7`.
    pub fn address(&self, name: &str) -> Result<Flag, NetworkError> {
        let name = &*normalized(name);
        if let Some((_, flag)) = self.addresses().find(|&(known, _)| known == name) {
            return Ok(flag);
        }
        let bare_hex = name.len() == 8 && name.bytes().all(|byte| byte.is_ascii_hexdigit());
        if bare_hex || name.starts_with("0x") || name.starts_with("0X") {
            return Ok(name.parse()?);
        }
        Err(NetworkError::unknown("address", name, self.addresses().map(|(name, _)| name)))
    }

    /// Makes this station listen on `flags`, in place of the file's choice.
    pub fn listen_on(&mut self, flags: &[Flag]) -> Result<(), NetworkError> {
        flags.iter().try_for_each(|&flag| self.refuse_complement(flag))?;
        self.listen = Some(Addresses::new(flags)?);
        Ok(())
    }

    /// What to set the receiver to. Unless told otherwise, it listens on all the network's addresses.
    pub fn settings(&self) -> Result<Settings, NetworkError> {
        let mut settings = self.receiver.clone();
        settings.addresses = match (&self.listen, self.flags()) {
            (Some(chosen), _) => chosen.clone(),
            (None, all) if all.len() <= MAX_ADDRESSES => Addresses::new(&all)?,
            (None, all) => return Err(NetworkError::WhichToListenOn(all.len())),
        };
        Ok(settings)
    }

    /// How well the network's flags stay apart, at its thresholds.
    pub fn book_report(&self) -> BookReport {
        BookReport::new(&self.flags(), self.receiver.thresholds)
    }

    /// The mode that the network uses.
    pub const fn mode(&self) -> AirMode {
        AirMode::of(self.profile, self.is_coded)
    }

    /// Chooses any mode, and sets `profile` to its checksum.
    pub const fn set_mode(&mut self, mode: AirMode) {
        (self.profile, self.is_coded) = mode.parts();
    }

    /// The bytes that a message may take, with or without a pad. The frame time limit does not
    /// apply to a coded message, of which any stretch counts.
    pub fn capacity(&self, protected: bool) -> usize {
        let frame_ms = if self.mode() == AirMode::Coded { MAX_FRAME_MS } else { self.max_frame_ms };
        let frame_bytes = (frame_ms * self.bit_rate.bits_per_second() / 8000) as usize;
        let given_up = self.bit_rate.max_frame_bits() / 8 - frame_bytes;
        let overhead = if protected { PAD_OVERHEAD_BYTES } else { 0 };
        self.mode().max_payload_bytes(self.bit_rate).saturating_sub(given_up + overhead)
    }

    /// What a station without a host plays and sounds.
    #[doc(hidden)]
    pub fn standalone(&self) -> &Standalone {
        &self.standalone
    }

    /// The files of its pads.
    #[doc(hidden)]
    pub fn pad_paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.pads.values()
    }

    /// The stored texts of voice messages, by number.
    #[doc(hidden)]
    pub fn voice_texts(&self) -> &BTreeMap<u8, String> {
        &self.voice
    }

    /// Whether the network stores any template, and so knows the names of fields.
    pub fn has_templates(&self) -> bool {
        !self.templates.is_empty()
    }

    /// The message for template `number`, from its fields' names and values in any order.
    pub fn template_message(
        &self,
        number: u8,
        values: &[(&str, &str)],
    ) -> Result<Message, NetworkError> {
        let template = self.templates.get(&number).ok_or_else(|| {
            NetworkError::unknown("template", &number.to_string(), self.templates.keys())
        })?;
        let value = |field: &String| values.iter().find(|(name, _)| normalized(name) == *field);
        let fields: Option<Vec<String>> =
            template.fields().iter().map(|field| Some(value(field)?.1.into())).collect();
        match fields {
            Some(fields) if fields.len() == values.len() => {
                Ok(Message::Template { number, fields })
            }
            _ => Err(NetworkError::fields(number, template)),
        }
    }

    /// Each pad's name and state. A receiver asks at its start, so as not to find a fault when an alert comes.
    pub fn pads(&self) -> impl Iterator<Item = (&str, Result<PadStatus, PadError>)> {
        self.pads.iter().map(|(name, path)| (name.as_str(), PadStatus::read(path)))
    }

    /// The name of a pad that the user gives by name or by path. A file that the network does not
    /// list yet is added, under its own name less `.send.pad` or `.receive.pad`.
    pub fn adopt_pad(&mut self, given: &Path) -> Result<String, NetworkError> {
        let text = normalized(&given.to_string_lossy());
        let looks_like_path = given.is_file() || text.contains('/') || text.ends_with(".pad");
        if self.pads.contains_key(&text) || !looks_like_path {
            return self.pad_path(&text).map(|_| text);
        }
        let file = normalized(&given.file_name().unwrap_or_default().to_string_lossy());
        let stem = [".send.pad", ".receive.pad"].iter().find_map(|end| file.strip_suffix(end));
        let name = stem.filter(|stem| !self.pads.contains_key(*stem)).unwrap_or(&text).to_owned();
        self.pads.insert(name.clone(), given.into());
        Ok(name)
    }

    pub(crate) fn pad_path(&self, name: &str) -> Result<&Path, NetworkError> {
        let path = self.pads.get(&normalized(name)).map(PathBuf::as_path);
        path.ok_or_else(|| NetworkError::unknown("pad", name, self.pads.keys()))
    }

    /// Every flag that a station may be listening on.
    pub(crate) fn flags(&self) -> Vec<Flag> {
        let mut flags: Vec<Flag> = self.addresses().map(|(_, flag)| flag).collect();
        for flag in self.listen.iter().flat_map(Addresses::flags) {
            if !flags.contains(flag) {
                flags.push(*flag);
            }
        }
        if flags.is_empty() { vec![Flag::DEFAULT] } else { flags }
    }

    /// The address to call when none is given: the only one.
    pub fn sole_address(&self) -> Result<Flag, NetworkError> {
        match self.flags()[..] {
            [flag] => Ok(flag),
            ref flags => Err(NetworkError::WhichAddress(listing(
                flags.iter().map(|&flag| self.name_of(flag).map_or(flag.to_string(), String::from)),
            ))),
        }
    }

    /// The name of the address with this flag.
    #[doc(hidden)]
    pub fn name_of(&self, flag: Flag) -> Option<&str> {
        self.addresses().find(|&(_, known)| known == flag).map(|(name, _)| name)
    }

    pub(crate) fn refuse_complement(&self, flag: Flag) -> Result<(), SettingsError> {
        match self.addresses().find(|(_, known)| known.end_word() == flag.word()) {
            Some((_, known)) => Err(SettingsError::Complementary(known, flag)),
            None => Ok(()),
        }
    }
}
