//! Puts a simulated board's serial port where host programs can open it.

use super::Line;
use meteorgram_protocol::serial::wire::DELIMITER;
use serialport::{SerialPort, TTYPort};
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

/// Bytes taken from the host at a time. It is what the line carries in one of the board's steps.
const MOUTHFUL: usize = 24;

/// A board that has said nothing for this long is a slow one.
const LULL: Duration = Duration::from_secs(3);

/// The board's end of a pseudo-terminal.
pub struct PseudoTerminal {
    port: TTYPort,
    name: String,
    started: Instant,
    last_said: Instant,
}

impl PseudoTerminal {
    /// Makes a new one.
    pub fn new() -> io::Result<Self> {
        let (mut port, far_end) = TTYPort::pair()?;
        port.set_timeout(Duration::ZERO)?;
        let name = far_end.name().ok_or_else(|| io::Error::other("it has no name"))?;
        Ok(Self { port, name, started: Instant::now(), last_said: Instant::now() })
    }

    /// The port for a host to open.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Runs `board` for a moment, no faster than real time, and carries the bytes both ways.
    pub fn serve(&mut self, board: &mut impl Line) -> io::Result<()> {
        // As on a real wire, what is sent while no host reads is lost.
        let mut bytes = [0; MOUTHFUL];
        let heard = self.port.read(&mut bytes);
        let has_host = heard.as_ref().err().is_none_or(super::line::is_lull);
        board.send(&bytes[..heard.unwrap_or(0)])?;
        let mut said = board.receive()?;
        if said.is_empty() && self.last_said.elapsed() >= LULL {
            // An empty frame, which tells the host to go on waiting.
            said.push(DELIMITER);
        }
        if !said.is_empty() {
            self.last_said = Instant::now();
        }
        if has_host {
            let _ = self.port.write_all(&said);
        }
        std::thread::sleep(board.elapsed().saturating_sub(self.started.elapsed()));
        Ok(())
    }
}
