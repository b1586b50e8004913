//! From a delivered frame to an alert.

use crate::{Alert, Network, PadError, pad::Pad, pad::Unsealed};
use meteorgram_protocol::{Body, Flag, Message, terminal_safe};

/// Why a delivered frame is not an alert.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Rejection {
    /// It is not protected, and the station accepts nothing else.
    #[error("it is not protected by a pad, and this station accepts only protected alerts")]
    Unprotected,
    /// It is protected, and the station has no pad to receive with.
    #[error("it is encrypted, and this station has no pad to receive with")]
    NoPad,
    /// No pad of the station authenticates it.
    #[error("no pad of this station authenticates it: it is forged, damaged or under another pad")]
    NotAuthentic,
    /// It is authentic, and its page has been accepted before.
    #[error("page {page} of pad {pad:?} has been accepted before: it is a repeat or a replay")]
    Replay {
        /// The pad's name.
        pad: String,
        /// The page.
        page: u16,
    },
    /// A pad that might authenticate it cannot be used.
    #[error("it cannot be checked: {0}")]
    Pad(PadError),
}

impl Network {
    /// Authenticates, decrypts and decodes what a receiver delivered on `flag`. A protected alert
    /// is in the replay record on the disk when this returns.
    pub fn receive(&self, flag: Flag, body: &Body) -> Result<Alert, Rejection> {
        let (pad, plain) = if body.status().is_encrypted() {
            self.unseal(flag, body).map(|(pad, plain)| (Some(pad), plain))?
        } else if self.accept_only_protected {
            return Err(Rejection::Unprotected);
        } else {
            (None, body.clone())
        };
        let message = Message::from_body(&plain);
        let display = match &message {
            Ok(message) => self.describe(message),
            Err(undecoded) => undecoded.to_string(),
        };
        let address = self.name_of(flag).map(String::from);
        Ok(Alert { flag, address, body: body.clone(), plain, message, display, pad })
    }

    fn unseal(&self, flag: Flag, body: &Body) -> Result<(String, Body), Rejection> {
        let mut rejection = Rejection::NoPad;
        for (name, path) in &self.pads {
            match Pad::unseal(path, flag, body) {
                Ok(Unsealed::Fresh(plain)) => return Ok((name.clone(), plain)),
                Ok(Unsealed::Replay(page)) => {
                    return Err(Rejection::Replay { pad: name.clone(), page });
                }
                Ok(Unsealed::NotAuthentic) if rejection == Rejection::NoPad => {
                    rejection = Rejection::NotAuthentic;
                }
                Ok(Unsealed::NotAuthentic | Unsealed::SendingCopy) => {}
                Err(error) => rejection = Rejection::Pad(error),
            }
        }
        Err(rejection)
    }

    fn describe(&self, message: &Message) -> String {
        let stored = match message {
            Message::Voice(number) => self.voice.get(number).cloned(),
            Message::Template { number, fields } => {
                self.templates.get(number).and_then(|template| template.fill(fields))
            }
            _ => None,
        };
        stored.map_or_else(|| message.to_string(), |text| terminal_safe(&text))
    }
}
