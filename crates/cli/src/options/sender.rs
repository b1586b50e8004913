use super::AirOptions;
use crate::exit::usage;
use meteorgram_network::{Compression, Network, NetworkError, SendError, SendOptions};
use meteorgram_protocol::{Frame, Message, Sequence};
use std::path::PathBuf;

// The network, and how a message is framed in it.
#[derive(Clone, clap::Args)]
pub struct SenderOptions {
    #[command(flatten)]
    pub air: AirOptions,
    /// The address to call, as a flag or a name in the network file [default: 0x46B213E7]
    #[arg(long, visible_alias = "to", help_heading = "Network")]
    pub flag: Option<String>,
    /// The sequence number, 0 to 15 [default: the next one that these words have not had lately]
    #[arg(long, value_name = "N", help_heading = "Message")]
    pub sequence: Option<Sequence>,
    /// Encrypt and authenticate with this pad: a name in the network file, or a .send.pad file
    #[arg(long, help_heading = "Message")]
    pub pad: Option<PathBuf>,
}

impl SenderOptions {
    /// The bytes that the message may take.
    pub fn capacity(&self, network: &Network) -> usize {
        network.capacity(self.pad.is_some())
    }

    /// Frames `message`. This spends a sequence number and a page of the pad, so check all else first.
    pub fn frame(
        &self,
        network: &Network,
        message: &Message,
        compression: Compression,
    ) -> anyhow::Result<Frame> {
        let mut options = SendOptions::stepping();
        let to = self.flag.as_deref().map(|name| network.address(name));
        options.to = to.transpose().map_err(usage)?;
        (options.sequence, options.compression) = (self.sequence, compression);
        let mut network = network.clone();
        let pad = self.pad.as_deref().map(|pad| network.adopt_pad(pad));
        options.pad = pad.transpose().map_err(usage)?;
        let outgoing = network.send(message, &options).map_err(|error| match error {
            SendError::Network(NetworkError::WhichAddress(known)) => {
                usage(format!("say which address to call with --flag; the network has {known}"))
            }
            SendError::Network(error) => usage(error),
            error => error.into(),
        })?;
        outgoing.warnings.iter().for_each(|warning| warning!("{warning}"));
        Ok(outgoing.frame)
    }
}
