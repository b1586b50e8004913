use super::cap::CapOptions;
use crate::exit::usage;
use anyhow::{Context, ensure};
use meteorgram_network::{Compression, Network};
use meteorgram_protocol::Message;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

/// Far above what a frame holds, so that the refusal can say by how much a file is too long.
const MAX_DATA_BYTES: u64 = 1 << 20;

// What to say: exactly one of the group `message`. A command with a default message makes it optional
// with `#[command(mut_group("message", |group| group.required(false)))]`.
#[derive(Clone, clap::Args)]
#[command(group = clap::ArgGroup::new("message").required(true))]
pub struct MessageOptions {
    /// The number of a stored voice message, 0 to 255
    #[arg(long, value_name = "N", group = "message", help_heading = "Message")]
    voice: Option<u8>,
    /// Digits, U, space, -, ( and )
    #[arg(long, value_name = "S", group = "message", allow_hyphen_values = true)]
    #[arg(help_heading = "Message")]
    numeric: Option<String>,
    /// Any text: 7 bits a character where it can be, UTF-8 where it must
    #[arg(long, value_name = "S", group = "message", allow_hyphen_values = true)]
    #[arg(help_heading = "Message")]
    text: Option<String>,
    /// The bytes of a file, or of standard input for -
    #[arg(long, value_name = "FILE", group = "message", help_heading = "Message")]
    data: Option<PathBuf>,
    /// The number of a stored template, 0 to 255
    #[arg(long, value_name = "N", group = "message", help_heading = "Message")]
    template: Option<u8>,
    /// A value for the template, once for each field. Without a network file: the values alone, in order
    #[arg(long = "field", value_name = "NAME=VALUE", allow_hyphen_values = true)]
    #[arg(conflicts_with_all = ["voice", "numeric", "text", "data", "cap"], help_heading = "Message")]
    fields: Vec<String>,
    /// A public warning in CAP 1.1 or 1.2, alone or in Atom or EDXL; - is standard input
    #[arg(long, value_name = "FILE", group = "message", help_heading = "Message")]
    cap: Option<PathBuf>,
    /// Compress a text, as the coded profile does by itself. Older receivers cannot read it
    #[arg(long, help_heading = "Message")]
    compress: bool,
    /// Send a text plain, even in the coded profile
    #[arg(long, conflicts_with_all = ["compress", "cap"], help_heading = "Message")]
    no_compress: bool,
    #[command(flatten)]
    from_cap: CapOptions,
}

impl MessageOptions {
    /// Whether a message is given.
    pub fn is_given(&self) -> bool {
        let texts = self.numeric.is_some() || self.text.is_some();
        let files = self.data.is_some() || self.cap.is_some();
        texts || files || self.voice.is_some() || self.template.is_some()
    }

    pub fn compression(&self) -> Compression {
        match self {
            Self { compress: true, .. } => Compression::Always,
            Self { no_compress: true, .. } => Compression::Never,
            _ => Compression::WhenCoded,
        }
    }

    /// The message, or an error if none is given. A CAP alert is made to fit `capacity` bytes.
    pub fn message(&self, network: &Network, capacity: usize) -> anyhow::Result<Message> {
        Ok(match self {
            Self { voice: Some(number), .. } => Message::Voice(*number),
            Self { numeric: Some(digits), .. } => Message::Numeric(digits.clone()),
            Self { text: Some(text), .. } => Message::Text(text.clone()),
            Self { data: Some(path), .. } => Message::Data(read_data(path)?),
            Self { template: Some(number), .. } => self.filled_template(network, *number)?,
            Self { cap: Some(path), .. } => {
                Message::Cap(self.from_cap.alert(path, capacity)?.into())
            }
            _ => return Err(usage("give --voice, --numeric, --text, --data, --template or --cap")),
        })
    }

    fn filled_template(&self, network: &Network, number: u8) -> anyhow::Result<Message> {
        if !network.has_templates() {
            return Ok(Message::Template { number, fields: self.fields.clone() });
        }
        let named = self.fields.iter().map(|field| {
            field.split_once('=').ok_or_else(|| usage(format!("field {field:?} is not NAME=VALUE")))
        });
        network.template_message(number, &named.collect::<Result<Vec<_>, _>>()?).map_err(usage)
    }
}

fn read_data(path: &Path) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    let mut read = |input: &mut dyn Read| input.take(MAX_DATA_BYTES + 1).read_to_end(&mut bytes);
    let length = if path == Path::new("-") {
        read(&mut io::stdin())
    } else {
        File::open(path).and_then(|mut file| read(&mut file))
    };
    let length = length.with_context(|| format!("{}: cannot read it", path.display()))?;
    ensure!(
        length as u64 <= MAX_DATA_BYTES,
        "{}: it is over 1 MiB, and a frame holds little more than 100 bytes",
        path.display()
    );
    Ok(bytes)
}
