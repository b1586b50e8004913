//! The wire to a station.

use super::HostError;
use serialport::SerialPort;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

/// Carries bytes both ways, and keeps the time by which a host judges that an answer is late.
pub trait Line {
    /// Sends all of `bytes`.
    fn send(&mut self, bytes: &[u8]) -> io::Result<()>;

    /// What has arrived. If nothing has, it waits some hundredths of a second.
    fn receive(&mut self) -> io::Result<Vec<u8>>;

    /// The time since the line was opened.
    fn elapsed(&self) -> Duration;
}

impl<L: Line> Line for &mut L {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        L::send(self, bytes)
    }

    fn receive(&mut self) -> io::Result<Vec<u8>> {
        L::receive(self)
    }

    fn elapsed(&self) -> Duration {
        L::elapsed(self)
    }
}

/// A serial port, held for this program alone.
pub struct SerialLine {
    port: Box<dyn SerialPort>,
    opened: Instant,
}

impl SerialLine {
    /// Opens a port such as `/dev/ttyUSB1` or `COM3`, and drops what it had buffered.
    pub fn open(name: &str, baud: u32) -> Result<Self, HostError> {
        let open = || {
            let builder = serialport::new(name, baud).timeout(Duration::from_millis(50));
            let port = builder.open_native()?;
            // The lock that remains keeps other hosts out. This flag would too, but on a
            // pseudo-terminal it outlives a program that is killed.
            #[cfg(unix)]
            let port = {
                let mut port = port;
                port.set_exclusive(false).map(|()| port)?
            };
            port.clear(serialport::ClearBuffer::Input).map(|()| Box::new(port))
        };
        let port = open().map_err(|error| HostError::Open(error.into()))?;
        Ok(Self { port, opened: Instant::now() })
    }
}

/// Whether the port is sound, and only had nothing to give or no room to take.
pub(super) fn is_lull(error: &io::Error) -> bool {
    use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
    matches!(error.kind(), TimedOut | Interrupted | WouldBlock)
}

impl Line for SerialLine {
    fn send(&mut self, bytes: &[u8]) -> io::Result<()> {
        // A frame that is cut short fails its checksum, and is sent again.
        self.port
            .write_all(bytes)
            .or_else(|error| if is_lull(&error) { Ok(()) } else { Err(error) })
    }

    fn receive(&mut self) -> io::Result<Vec<u8>> {
        let mut bytes = [0; 512];
        match self.port.read(&mut bytes) {
            Ok(0) => Err(io::ErrorKind::UnexpectedEof.into()),
            Ok(count) => Ok(bytes[..count].to_vec()),
            Err(error) if is_lull(&error) => Ok(Vec::new()),
            Err(error) => Err(error),
        }
    }

    fn elapsed(&self) -> Duration {
        self.opened.elapsed()
    }
}
