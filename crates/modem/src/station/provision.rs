//! Writing a standalone station's image through its serial port.

use super::{Host, HostError, Line};
use meteorgram_protocol::serial::Command;
use meteorgram_protocol::standalone::{
    Action, BLOCK_BYTES, CHUNK_BYTES, PAD_BLOCKS, Standing, State,
};
use std::time::Duration;

/// Enough to check the largest image, and for the slowest erase.
const PATIENCE: Duration = Duration::from_secs(90);
const TICKETS: u8 = 7;

/// Why a station did not take an image.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum ProvisionError {
    /// The line or the station failed.
    #[error(transparent)]
    Host(#[from] HostError),
    /// Its bitstream has no standalone part.
    #[error("this station is not standalone; build its bitstream with --standalone")]
    NotStandalone,
    /// The reset at the end would lose them.
    #[error("messages wait in the station; read them first with `station listen`")]
    MessagesWait,
    /// An erase or a write did not succeed.
    #[error(
        "the flash does not hold what was written at offset {0:#x} of the image; it may be locked, or smaller than the image"
    )]
    Differs(u32),
    /// The station is in this state, and not ready.
    #[error("the station says: {0}")]
    Says(State),
}

impl<L: Line> Host<L> {
    /// Erases the old image and writes `image`. The station compares each piece, and after a reset checks the whole.
    /// `written` hears of the bytes that are done.
    #[doc(hidden)]
    pub fn provision(
        &mut self,
        image: &[u8],
        mut written: impl FnMut(usize),
    ) -> Result<(), ProvisionError> {
        let standing = self.standing_when(|it| it.state != State::Starting)?;
        self.refresh()?;
        if self.report().transmitting {
            return Err(HostError::Transmitting.into());
        } else if self.waiting().is_some() && standing.state != State::Ready {
            return Err(ProvisionError::MessagesWait);
        }
        let mut ticket = standing.ticket;
        let blocks = (image.len() as u32).div_ceil(BLOCK_BYTES).max(PAD_BLOCKS.into());
        for block in 0..blocks {
            self.request(Action::Erase, &mut ticket, block * BLOCK_BYTES, &[])?;
        }
        // Backwards, so that the image has no header until it is whole.
        for (place, chunk) in image.chunks(CHUNK_BYTES).enumerate().rev() {
            self.request(Action::Write, &mut ticket, (place * CHUNK_BYTES) as u32, chunk)?;
            written(chunk.len());
        }
        self.restart()?;
        match self.standing_when(|it| it.state != State::Starting)?.state {
            State::Ready => Ok(()),
            state => Err(ProvisionError::Says(state)),
        }
    }

    /// The reset keeps the station from answering, so this asks until the state has changed.
    fn restart(&mut self) -> Result<(), ProvisionError> {
        let (command, deadline) =
            (Command::Store(Action::Restart.request(1, 0, &[])), self.line().elapsed() + PATIENCE);
        while self.standing_when(|_| true)?.state == State::Provisioning {
            if self.line().elapsed() > deadline {
                return Err(ProvisionError::Says(State::Provisioning));
            }
            self.tell(&command)?;
        }
        Ok(())
    }

    /// Gives the request the ticket after `ticket`, and waits until the station shows that.
    #[doc(hidden)]
    pub fn request(
        &mut self,
        action: Action,
        ticket: &mut u8,
        offset: u32,
        chunk: &[u8],
    ) -> Result<(), ProvisionError> {
        *ticket = *ticket % TICKETS + 1;
        let (command, deadline) = (
            Command::Store(action.request(*ticket, offset, chunk)),
            self.line().elapsed() + PATIENCE,
        );
        // It refuses while it is busy.
        while let Err(error) = self.command(&command) {
            if !matches!(error, HostError::Refused) || self.line().elapsed() > deadline {
                return Err(error.into());
            }
        }
        match self.standing_when(|it| it.ticket == *ticket || it.state == State::NoFlash)? {
            Standing { state: State::NoFlash, .. } => Err(ProvisionError::Says(State::NoFlash)),
            Standing { has_failed: true, .. } => Err(ProvisionError::Differs(offset)),
            _ => Ok(()),
        }
    }

    /// Lets a standalone station load its image, since it reports its bitstream's settings until then.
    #[doc(hidden)]
    pub fn await_start(&mut self) -> Result<(), HostError> {
        if !self.report().build.commands {
            return Ok(());
        }
        match self.standing_when(|it| it.state != State::Starting) {
            Ok(_) => self.refresh().map(drop),
            Err(ProvisionError::Host(error)) => Err(error),
            Err(_) => Ok(()),
        }
    }

    /// Asks for the details until they are as wanted.
    #[doc(hidden)]
    pub fn standing_when(
        &mut self,
        is_wanted: impl Fn(&Standing) -> bool,
    ) -> Result<Standing, ProvisionError> {
        let deadline = self.line().elapsed() + PATIENCE;
        loop {
            let standing = self
                .details()?
                .and_then(|details| details.standalone)
                .ok_or(ProvisionError::NotStandalone)?;
            if is_wanted(&standing) {
                return Ok(standing);
            } else if self.line().elapsed() > deadline {
                return Err(ProvisionError::Says(standing.state));
            }
        }
    }
}
