//! Puts a simulated board's serial port where host programs can open it.

use super::Line;
use serialport::{SerialPort, TTYPort};
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};

/// Bytes taken from the host at a time. It is what the line carries in one of the board's steps.
const MOUTHFUL: usize = 24;

/// The board's end of a pseudo-terminal.
pub struct PseudoTerminal {
    port: TTYPort,
    name: String,
    started: Instant,
}

impl PseudoTerminal {
    /// Makes a new one.
    pub fn new() -> io::Result<Self> {
        let (mut port, far_end) = TTYPort::pair()?;
        port.set_timeout(Duration::ZERO)?;
        let name = far_end.name().ok_or_else(|| io::Error::other("it has no name"))?;
        Ok(Self { port, name, started: Instant::now() })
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
        let said = board.receive()?;
        if has_host {
            let _ = self.port.write_all(&said);
        }
        std::thread::sleep(board.elapsed().saturating_sub(self.started.elapsed()));
        Ok(())
    }
}
