//! From a message to a frame that is safe to put on the air.

use crate::pad::Pad;
use crate::sequence::{Words, random_choices};
use crate::{FileError, Network, NetworkError, PAD_OVERHEAD_BYTES, PadError, SequenceStore};
use meteorgram_protocol::{
    AirMode, Body, Flag, Frame, FrameError, Hazard, Message, MessageError, Sequence,
};

/// How many sequence numbers a protected send tries when the profile refuses its frame.
const SEQUENCE_ATTEMPTS: usize = 4;

/// The same for pad pages. In a large network, random bits often hold some flag.
const PAGE_ATTEMPTS: usize = 16;

/// A pad with this few pages left gets a warning.
const LOW_PAGES: u32 = 10;

/// Whether a text is compressed, where that makes it shorter. Release ff81bb4 cannot read it then.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compression {
    /// In the coded profile, which that release lacks too.
    #[default]
    WhenCoded,
    /// In every profile.
    Always,
    /// In none.
    Never,
}

impl Compression {
    /// T and INF of `message` in `mode`, where INF may take `capacity` bytes.
    #[doc(hidden)]
    pub fn body(
        self,
        message: &Message,
        mode: AirMode,
        sequence: Sequence,
        capacity: usize,
    ) -> Result<Body, MessageError> {
        if self == Self::Always || self == Self::WhenCoded && mode == AirMode::Coded {
            message.to_compressed_body(sequence, capacity)
        } else {
            message.to_body(sequence, capacity)
        }
    }
}

/// The choices of one send. The default touches no file.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct SendOptions {
    /// Whom to call; [`Network::address`] finds a name's flag. Needed if the network has several.
    pub to: Option<Flag>,
    /// The sequence number, if the sender chooses it.
    pub sequence: Option<Sequence>,
    /// What steps the sequence number otherwise. With neither, the number is random.
    pub store: Option<SequenceStore>,
    /// The name of the pad that protects the message.
    pub pad: Option<String>,
    /// Whether a text is compressed.
    pub compression: Compression,
    /// The numbers of the messages that it will take turns with. A coded receiver changes over
    /// sooner between messages whose numbers differ modulo 4.
    #[doc(hidden)]
    pub beside: Vec<Sequence>,
}

impl SendOptions {
    /// The default, but stepping the sequence number in the user's store.
    pub fn stepping() -> Self {
        Self { store: Some(SequenceStore::of_user()), ..Self::default() }
    }
}

/// A frame whose sequence number and pad page are already on the disk as used.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outgoing {
    /// What to repeat on the air.
    pub frame: Frame,
    /// What the operator should be told.
    pub warnings: Vec<SendWarning>,
}

/// Something amiss that does not stop an alert.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SendWarning {
    /// The sequence store cannot be read or written.
    #[error(
        "the sequence number cannot be stepped ({0}), so a receiver may take this alert or the next for a repeat"
    )]
    SequenceStore(FileError),
    /// The network stores texts of this kind, but not this one.
    #[error("the network has no stored text number {0}")]
    NoStoredText(u8),
    /// The pad is nearly used up.
    #[error("pages left on the pad: {0}; hand out a new one")]
    PadLow(u32),
    /// These words have had every sequence number within the hour.
    #[error(
        "these words have had every sequence number within the hour, so a receiver may take this alert for a repeat; change a word"
    )]
    MayRepeat,
    /// The network accepts only protected alerts, and this one has no pad.
    #[error(
        "this network accepts only protected alerts, so its receivers will reject this one; send it with --pad"
    )]
    Unprotected,
}

/// Why a message is not sent.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SendError {
    /// The address, template or pad does not fit the network.
    #[error(transparent)]
    Network(#[from] NetworkError),
    /// The message is empty, too long or not in its format's alphabet.
    #[error(transparent)]
    Message(#[from] MessageError),
    /// The message is too long beside a pad's page number and authenticator.
    #[error("{0} (protection takes {PAD_OVERHEAD_BYTES} bytes of the frame)")]
    ProtectedTooLong(MessageError),
    /// The body does not fit a frame.
    #[error(transparent)]
    Frame(#[from] FrameError),
    /// A receiver would not read the frame as sent.
    #[error("{0}; {remedy}", remedy = remedy(.0))]
    Hazard(Hazard),
    /// The pad cannot be used.
    #[error(transparent)]
    Pad(#[from] PadError),
}

fn remedy(hazard: &Hazard) -> &'static str {
    match hazard {
        Hazard::EmbeddedFrame { .. } => "change the message",
        _ => "change the message or its sequence number, or use the standard profile",
    }
}

impl Network {
    /// Encodes, numbers, protects, frames and checks `message`.
    pub fn send(&self, message: &Message, options: &SendOptions) -> Result<Outgoing, SendError> {
        let flag = options.to.map_or_else(|| self.sole_address(), Ok)?;
        self.refuse_complement(flag).map_err(NetworkError::from)?;
        let mut warnings = Vec::from_iter(self.check_stored_text(message)?);
        let pad_path = options.pad.as_deref().map(|name| self.pad_path(name)).transpose()?;

        // A pad's pages make each of its messages new, and its words are not for the disk.
        let body =
            |sequence, capacity| options.compression.body(message, self.mode(), sequence, capacity);
        let numbered_zero = body(Sequence::default(), usize::MAX).ok();
        let words =
            numbered_zero.filter(|_| pad_path.is_none()).map(|body| Words::new(flag, &body));
        let counters = options.store.as_ref().map(SequenceStore::lock);
        let stepped = counters.as_ref().map(|locked| {
            locked.as_ref().map_err(Clone::clone)?.choices(flag, words, &options.beside)
        });
        let choices = match (options.sequence, stepped) {
            (Some(sequence), _) => vec![sequence],
            (None, Some(Ok(choices))) => choices,
            (None, unusable) => {
                warnings.extend(unusable.and_then(Result::err).map(SendWarning::SequenceStore));
                random_choices()
            }
        };
        let mut sequence = choices[0];

        let mut pad = pad_path.map(Pad::open).transpose()?;
        let mut hazards = Vec::new();
        let frame = loop {
            let plain = body(sequence, self.capacity(pad.is_some()));
            let hazard = match self.checked_frame(plain, flag, pad.as_mut()) {
                Err(SendError::Hazard(hazard)) => hazard,
                result => break result?,
            };
            // Another number changes T and the checksum; another page, all of INF. A hazard that
            // comes back is not of the page's making, and is not worth more pages.
            let tried = hazards.len() + 1;
            let other = choices.get(tried).filter(|_| pad.is_none() || tried < SEQUENCE_ATTEMPTS);
            let turn_page = pad.is_some() && tried < PAGE_ATTEMPTS && !hazards.contains(&hazard);
            if let Some(&other) = other {
                sequence = other;
            } else if !turn_page {
                return Err(SendError::Hazard(hazard));
            }
            hazards.push(hazard);
        };

        if let Some(Ok(counters)) = counters {
            if options.sequence.is_none() && counters.is_recent(words, sequence) {
                warnings.push(SendWarning::MayRepeat);
            }
            warnings.extend(
                counters.record(flag, words, sequence).err().map(SendWarning::SequenceStore),
            );
        }
        if self.accept_only_protected && pad.is_none() {
            warnings.push(SendWarning::Unprotected);
        }
        let pages_left = pad.map(|pad| pad.pages_left());
        warnings.extend(pages_left.filter(|&left| left <= LOW_PAGES).map(SendWarning::PadLow));
        Ok(Outgoing { frame, warnings })
    }

    fn checked_frame(
        &self,
        plain: Result<Body, MessageError>,
        flag: Flag,
        pad: Option<&mut Pad>,
    ) -> Result<Frame, SendError> {
        let body = match (plain, pad) {
            (Ok(plain), Some(pad)) => pad.seal(flag, &plain)?,
            (
                Err(
                    error @ (MessageError::TooLong { .. }
                    | MessageError::Utf8TooLong { .. }
                    | MessageError::CompressedTooLong { .. }),
                ),
                Some(_),
            ) => {
                return Err(SendError::ProtectedTooLong(error));
            }
            (plain, _) => plain?,
        };
        let frame = Frame::in_mode(self.mode(), self.bit_rate, flag, body)?;
        frame.check(&self.flags(), self.receiver.thresholds).map_err(SendError::Hazard)?;
        Ok(frame)
    }

    fn check_stored_text(&self, message: &Message) -> Result<Option<SendWarning>, NetworkError> {
        let missing = match message {
            Message::Voice(number) => {
                (!self.voice.is_empty() && !self.voice.contains_key(number)).then_some(*number)
            }
            Message::Template { number, fields } => match self.templates.get(number) {
                Some(template) if template.fields().len() != fields.len() => {
                    return Err(NetworkError::fields(*number, template));
                }
                stored => (stored.is_none() && !self.templates.is_empty()).then_some(*number),
            },
            _ => None,
        };
        Ok(missing.map(SendWarning::NoStoredText))
    }
}
