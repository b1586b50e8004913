//! From a delivered frame to an alert.

use crate::pad::{Claim, Pad, Unsealed};
use crate::{Alert, Network, PadError, unix_s};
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
    /// It is a heartbeat.
    #[error("it is a heartbeat, which only shows that the link works")]
    Heartbeat,
}

impl Rejection {
    /// Whether another pad, or the same one mended, may yet make an alert of it.
    #[doc(hidden)]
    pub fn awaits_pad(&self) -> bool {
        match self {
            Self::NoPad | Self::NotAuthentic | Self::Pad(_) => true,
            Self::Unprotected | Self::Replay { .. } | Self::Heartbeat => false,
        }
    }
}

/// An alert that is not yet in its pad's replay record. Dropped, it can be received again.
pub struct Examined {
    /// The alert.
    pub alert: Alert,
    claim: Option<Box<Claim>>,
}

impl Examined {
    /// Puts it in the replay record.
    pub fn accept(self) -> Result<Alert, PadError> {
        self.claim.map_or(Ok(()), |claim| claim.spend()).map(|()| self.alert)
    }
}

impl Network {
    /// Authenticates, decrypts and decodes what a receiver delivered on `flag`. A protected alert
    /// is in the replay record on the disk when this returns.
    pub fn receive(&self, flag: Flag, body: &Body) -> Result<Alert, Rejection> {
        self.examine(flag, body)?.accept().map_err(Rejection::Pad)
    }

    /// The same in two steps, for a caller that must first put the alert somewhere safe.
    #[doc(hidden)]
    pub fn examine(&self, flag: Flag, body: &Body) -> Result<Examined, Rejection> {
        let examined = self.examine_anyway(flag, body)?;
        let fault = examined.claim.as_ref().and_then(|claim| claim.fault()).cloned();
        fault.map_or(Ok(examined), |fault| Err(Rejection::Pad(fault)))
    }

    /// The same even if the replay record cannot be written, for a caller with a record of its own.
    #[doc(hidden)]
    pub fn examine_anyway(&self, flag: Flag, body: &Body) -> Result<Examined, Rejection> {
        if matches!(Message::from_body(body), Ok(Message::Heartbeat(_))) {
            return Err(Rejection::Heartbeat);
        }
        let (pad, plain, claim) = if body.status().is_encrypted() {
            self.unseal(flag, body).map(|(pad, plain, claim)| (Some(pad), plain, Some(claim)))?
        } else if self.accept_only_protected {
            return Err(Rejection::Unprotected);
        } else {
            (None, body.clone(), None)
        };
        let alert = self.alert(flag, body.clone(), plain, pad, unix_s() as i64);
        Ok(Examined { alert, claim })
    }

    /// The alert that a body with this plain form is, at so many seconds since 1970.
    #[doc(hidden)]
    pub fn alert(
        &self,
        flag: Flag,
        body: Body,
        plain: Body,
        pad: Option<String>,
        unix_s: i64,
    ) -> Alert {
        let message = Message::from_body(&plain);
        let (has_expired, is_in_area) = match &message {
            Ok(Message::Cap(cap)) => {
                (cap.has_expired(unix_s), self.position.and_then(|it| cap.covers(it)))
            }
            _ => (false, None),
        };
        let expiry = if has_expired { "[EXPIRED] " } else { "" };
        let place = match is_in_area {
            Some(true) => "[IN THE AREA] ",
            Some(false) => "[OUTSIDE THE AREA] ",
            None if self.position.is_some() && matches!(message, Ok(Message::Cap(_))) => {
                "[MAY BE IN THE AREA] "
            }
            None => "",
        };
        let display = match &message {
            Ok(message) => format!("{expiry}{place}{}", self.describe(message)),
            Err(undecoded) => undecoded.to_string(),
        };
        let address = self.name_of(flag).map(String::from);
        Alert { flag, address, body, plain, message, display, pad, has_expired, is_in_area }
    }

    fn unseal(&self, flag: Flag, body: &Body) -> Result<(String, Body, Box<Claim>), Rejection> {
        let mut rejection = Rejection::NoPad;
        for (name, path) in &self.pads {
            match Pad::unseal(path, flag, body) {
                Ok(Unsealed::Fresh(plain, claim)) => return Ok((name.clone(), plain, claim)),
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
